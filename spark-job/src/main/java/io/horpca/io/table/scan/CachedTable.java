package io.horpca.io.table.scan;

import io.horpca.io.table.base.Table;
import io.horpca.io.table.layout.ColumnRoles;
import io.horpca.spark.PerBlock;
import io.horpca.spark.Records;
import java.util.Iterator;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.storage.StorageLevel;

/** A table's rows, parsed once and cached as columnar batches until this is closed. */
public record CachedTable(ColumnRoles roles, Records<RowBatch> batches) implements AutoCloseable {
  /** Defines the cached RDD lazily; the first job on it reads the table. */
  public static CachedTable of(Table table, ColumnRoles roles, List<Double> missingValues) {
    JavaRDD<RowBatch> batches =
        table
            .rows(roles.columns())
            .mapPartitionsWithIndex(
                (index, rows) -> new RowBatchBuilder(index, rows, roles, missingValues), false);
    return of(roles, batches);
  }

  /** Caches batches that are in the order of their rows, lazily. */
  public static CachedTable of(ColumnRoles roles, JavaRDD<RowBatch> batches) {
    return new CachedTable(
        roles, Records.of(batches.setName("table rows").persist(StorageLevel.MEMORY_AND_DISK())));
  }

  /** Computes the table's statistics in one pass. The driver must hold all distinct labels. */
  public TableStats computeStats() {
    ColumnRoles columns = roles;

    return aggregate(
        partition -> {
          TableStats stats = new TableStats(columns);
          partition.forEachRemaining(stats::add);
          return stats;
        },
        TableStats::merge);
  }

  /** Summarises each partition, and merges the summaries in the order of the rows. One pass. */
  public <T> T aggregate(
      PerBlock.Mapper<Iterator<RowBatch>, T> summarise, PerBlock.Combiner<T, T, T> merge) {
    return batches.aggregate(summarise, merge);
  }

  @Override
  public void close() {
    batches.uncache();
  }
}
