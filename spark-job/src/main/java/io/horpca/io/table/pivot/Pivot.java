package io.horpca.io.table.pivot;

import io.horpca.io.table.base.TableWarnings;
import io.horpca.io.table.layout.ColumnRoles;
import io.horpca.io.table.layout.DuplicatePolicy;
import io.horpca.io.table.layout.TableLayout;
import io.horpca.io.table.scan.CachedTable;
import io.horpca.io.table.scan.RowBatch;
import io.horpca.spark.BlockTensor;
import io.horpca.spark.Records;
import io.horpca.tensor.BadInputException;
import io.horpca.tensor.Block;
import io.horpca.tensor.Box;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Precision;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.apache.commons.collections4.iterators.LazyIteratorChain;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/**
 * Pivots a table's rows into a tensor's dense blocks, with one shuffle of 12 bytes per reading.
 * Each batch of rows sends one {@link CooChunk} to each block that it touches, which avoids the
 * overhead of a shuffle record per cell.
 */
public final class Pivot {
  private Pivot() {}

  /** Returns the tensor of unscaled readings, lazily. Cells without a reading are NaN. */
  public static BlockTensor toTensor(
      CachedTable cached, TableLayout layout, Grid grid, TableWarnings warnings) {
    ColumnRoles roles = cached.roles();
    Records<Tuple2<Integer, CooChunk>> chunks =
        cached
            .batches()
            .mapPartitions(
                batches ->
                    toChunks(
                        batches,
                        new CooEncoder(roles, layout),
                        layout.duplicates(),
                        grid,
                        warnings));
    DuplicatePolicy policy = layout.duplicates();
    // Every later task serializes this closure, so it captures the labels only if it needs them.
    TableLayout errorLayout = policy == DuplicatePolicy.FAIL ? layout : null;
    return new BlockTensor(
        grid,
        Precision.DOUBLE,
        chunks
            .engine()
            .numbers(grid.blocks(), grid.blocks())
            .receive(
                chunks,
                (block, received) ->
                    buildBlock(grid.box(block), received, policy, errorLayout, warnings)));
  }

  /** Returns the number of readings that the tensor is made from, in one pass over the rows. */
  public static long countReadings(CachedTable cached, TableLayout layout) {
    ColumnRoles roles = cached.roles();
    return cached.aggregate(
        batches -> {
          CooEncoder encoder = new CooEncoder(roles, layout);
          long[] count = {0};
          batches.forEachRemaining(
              batch -> encoder.forEach(batch, (cell, time, value) -> count[0]++));
          return count[0];
        },
        Long::sum);
  }

  private static Iterator<Tuple2<Integer, CooChunk>> toChunks(
      Iterator<RowBatch> batches,
      CooEncoder encoder,
      DuplicatePolicy policy,
      Grid grid,
      TableWarnings warnings) {
    return new LazyIteratorChain<>() {
      @Override
      protected @Nullable Iterator<Tuple2<Integer, CooChunk>> nextIterator(int count) {
        if (!batches.hasNext()) {
          return null;
        }
        RowBatch batch = batches.next();
        warnings.count(
            Long.toString(batch.sequence),
            encoder.countOffGrid(batch),
            "row(s) have a time between the grid's, and come back with the time of their slot.");
        BlockRouter router = new BlockRouter(grid, policy);
        encoder.forEach(batch, router);
        return router.chunks(batch.sequence);
      }
    };
  }

  private static Block buildBlock(
      Box box,
      List<CooChunk> received,
      DuplicatePolicy policy,
      @Nullable TableLayout errorLayout,
      TableWarnings warnings) {
    BlockBuilder builder = new BlockBuilder(box.cells(), policy);
    List<CooChunk> chunks = new ArrayList<>(received);
    chunks.sort(Comparator.comparingLong(chunk -> chunk.sequence));
    chunks.forEach(builder::add);
    if (errorLayout != null && builder.duplicates() > 0) {
      throw new BadInputException(
          "The table has several readings of %s. Add the column that tells them apart to `modes`, or use `duplicates` mean, first or last."
              .formatted(errorLayout.describe(box.coordinates(builder.firstDuplicate()))));
    }
    warnings.count(box.toString(), builder.duplicates(), policy.warning());
    return new Block(box, builder.cells());
  }

  /**
   * Routes readings to the chunk of their block. Consecutive rows usually fall in the same block,
   * so the last block is tried first.
   */
  private static final class BlockRouter implements CooEncoder.Visitor {
    private final Grid grid;
    private final DuplicatePolicy policy;
    private final Map<Integer, CooChunk.Builder> builders = new HashMap<>();
    private CooChunk.@Nullable Builder last;

    BlockRouter(Grid grid, DuplicatePolicy policy) {
      this.grid = grid;
      this.policy = policy;
    }

    @Override
    public void visit(long[] coordinates, long time, double value) {
      if (last == null || !last.add(coordinates, time, value)) {
        last =
            builders.computeIfAbsent(
                grid.blockOf(coordinates), block -> new CooChunk.Builder(grid.box(block), policy));
        last.add(coordinates, time, value);
      }
    }

    Iterator<Tuple2<Integer, CooChunk>> chunks(long sequence) {
      return builders.entrySet().stream()
          .map(each -> new Tuple2<>(each.getKey(), each.getValue().build(sequence)))
          .iterator();
    }
  }
}
