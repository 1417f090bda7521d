package io.horpca.run;

import io.horpca.tensor.Block;
import io.horpca.tensor.BlockRdds;
import io.horpca.tensor.BlockTensor;
import io.horpca.tensor.Cells;
import java.util.HashMap;
import java.util.Map;
import org.apache.spark.util.CollectionAccumulator;

/**
 * Counts the outliers while the sparse tensor is computed for another purpose, which saves a pass.
 * Counts are kept by block, so a block that is computed twice is counted once.
 */
public final class OutlierTally {
  private final BlockTensor sparse;
  private final CollectionAccumulator<long[]> counts;

  /** Watches a sparse tensor. */
  public OutlierTally(BlockTensor source) {
    CollectionAccumulator<long[]> seen = source.spark().sc().collectionAccumulator();
    counts = seen;
    sparse =
        new BlockTensor(
            source.grid(),
            source.precision(),
            BlockRdds.map(
                source.blocks(),
                (number, block) -> {
                  seen.add(new long[] {number, nonZeros(block)});
                  return block;
                }));
  }

  /** Returns the tensor to use in place of the watched one. */
  public BlockTensor sparse() {
    return sparse;
  }

  /** Returns the number of cells that are not 0, after one pass if none has been made yet. */
  public long total() {
    Map<Long, Long> byBlock = new HashMap<>();
    counts.value().forEach(count -> byBlock.put(count[0], count[1]));
    if (byBlock.size() < sparse.grid().blocks()) {
      sparse.blocks().count();
      counts.value().forEach(count -> byBlock.put(count[0], count[1]));
    }
    return byBlock.values().stream().mapToLong(Long::longValue).sum();
  }

  private static long nonZeros(Block block) {
    Cells cells = block.cells();
    long count = 0;
    for (int i = 0; i < cells.length(); i++) {
      count += cells.get(i) != 0 ? 1 : 0;
    }
    return count;
  }
}
