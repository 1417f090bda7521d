package io.horpca.io.table.group;

import io.horpca.io.table.layout.ColumnRoles;
import io.horpca.io.table.scan.RowBatch;
import io.horpca.io.table.scan.RowBatchBuilder;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/**
 * Parses the rows of one partition into batches that each hold rows of one group. A row has the
 * values of {@link ColumnRoles#columns}, and then those of the group columns.
 */
final class GroupBatcher implements Iterator<Tuple2<List<String>, RowBatch>> {
  /** Buffering some megabytes of rows keeps the batches of interleaved groups from being tiny. */
  private static final int BUFFERED_FIELDS = 1 << 20;

  private final Iterator<@Nullable Object[]> rows;
  private final ColumnRoles roles;
  private final List<Double> missingValues;
  private final Deque<Tuple2<List<String>, RowBatch>> ready = new ArrayDeque<>();
  private long sequence;

  GroupBatcher(
      int partition,
      Iterator<@Nullable Object[]> rows,
      ColumnRoles roles,
      List<Double> missingValues) {
    this.rows = rows;
    this.roles = roles;
    this.missingValues = missingValues;
    sequence = (long) partition << Integer.SIZE;
  }

  @Override
  public boolean hasNext() {
    return !ready.isEmpty() || rows.hasNext();
  }

  @Override
  public Tuple2<List<String>, RowBatch> next() {
    if (ready.isEmpty()) {
      readAhead()
          .forEach(
              (labels, own) ->
                  ready.add(
                      new Tuple2<>(
                          labels, RowBatchBuilder.parse(sequence++, own, roles, missingValues))));
    }
    return ready.remove();
  }

  private Map<List<String>, List<@Nullable Object[]>> readAhead() {
    int firstLabel = roles.columns().size();
    Map<List<String>, List<@Nullable Object[]>> buffered = new LinkedHashMap<>();
    for (int left = 1 + BUFFERED_FIELDS / roles.columns().size();
        left > 0 && rows.hasNext();
        left--) {
      @Nullable Object[] row = rows.next();
      List<String> labels = new ArrayList<>();
      for (int column = firstLabel; column < row.length; column++) {
        labels.add(RowBatchBuilder.label(row[column]));
      }
      buffered.computeIfAbsent(labels, group -> new ArrayList<>()).add(row);
    }
    return buffered;
  }
}
