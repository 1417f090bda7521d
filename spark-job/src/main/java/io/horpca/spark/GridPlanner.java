package io.horpca.spark;

import io.horpca.tensor.Grid;
import io.horpca.tensor.Shape;
import io.horpca.tensor.Workload;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Chooses a tensor's grid: the fewest blocks that keep every core busy and fit in a task's memory.
 * It partitions the modes for which the all-reduce of the sketches moves the least data.
 */
public final class GridPlanner {
  /** Up to this size, an iteration in one task costs less than scheduling a Spark job for it. */
  public static final long SINGLE_BLOCK_CELLS = 1 << 21;

  /** Limits an array of doubles to 256 MB, so that a block is cheap to recompute or to move. */
  private static final long MAX_BLOCK_CELLS = 1 << 25;

  private static final long MIN_BLOCK_CELLS = 1 << 19;

  /** Later modes cost slightly more to partition, since files store the last modes contiguously. */
  private static final double LATER_MODE_PENALTY = 0.05;

  private static final double UNPARTITIONED_MODE_PENALTY = 1e6;

  private GridPlanner() {}

  /** Returns the grid for a tensor. */
  public static Grid plan(Shape shape, Workload workload, ClusterResources resources) {
    Grid coarse = planWithin(shape, workload, resources, workload.taskBytesPerCell());
    double bytes =
        (double) shape.cells()
            * workload.peakBytesPerCell(coarse, resources.retryPolicy().cachedIterations());
    if (bytes <= (double) resources.cacheBytes()) {
      return coarse;
    }
    // A block that is read back from disk, and the garbage from deserializing it, take heap
    // outside Spark's managed memory.
    double spilled =
        2.5 * workload.peakBytesPerCell(coarse, RetryPolicy.RETRIES.cachedIterations());
    return planWithin(shape, workload, resources, spilled);
  }

  /** Plans for tasks that hold so many bytes for each cell, outside Spark's managed memory. */
  private static Grid planWithin(
      Shape shape, Workload workload, ClusterResources resources, double taskBytesPerCell) {
    long cellsPerTask = (long) ((double) resources.taskBytes() / Math.max(1, taskBytesPerCell));
    long maxBlockCells = Math.max(1 << 16, Math.min(MAX_BLOCK_CELLS, cellsPerTask));
    if (shape.cells() <= Math.min(SINGLE_BLOCK_CELLS, maxBlockCells)) {
      return Grid.whole(shape);
    }
    long tasks = Math.max(2, Math.min(resources.cores(), shape.cells() / MIN_BLOCK_CELLS));
    long[] blockCounts = new long[shape.order()];
    Arrays.fill(blockCounts, 1);
    for (int factor : smoothFactorization(tasks)) {
      splitCheapestMode(shape, workload, blockCounts, factor);
    }
    while (cells(extents(shape, blockCounts)) > maxBlockCells) {
      splitCheapestMode(shape, workload, blockCounts, 2);
    }
    return Grid.of(shape, extents(shape, blockCounts));
  }

  /** Factors the largest number up to {@code limit} that has no prime above 7, largest first. */
  private static List<Integer> smoothFactorization(long limit) {
    for (long candidate = limit; ; candidate--) {
      List<Integer> factors = new ArrayList<>();
      long rest = candidate;
      for (int prime : new int[] {7, 5, 3, 2}) {
        for (; rest % prime == 0; rest /= prime) {
          factors.add(prime);
        }
      }
      if (rest == 1) {
        return factors;
      }
    }
  }

  /** Multiplies the number of blocks along the cheapest mode by {@code factor}. */
  private static void splitCheapestMode(
      Shape shape, Workload workload, long[] blockCounts, int factor) {
    int best = -1;
    double minCost = Double.POSITIVE_INFINITY;
    for (int mode = 0; mode < blockCounts.length; mode++) {
      if (blockCounts[mode] >= shape.size(mode)) {
        continue;
      }
      long[] trial = blockCounts.clone();
      trial[mode] *= factor;
      double cost = cost(shape, workload, extents(shape, trial));
      if (cost < minCost) {
        minCost = cost;
        best = mode;
      }
    }
    if (best >= 0) {
      blockCounts[best] *= factor;
    }
  }

  /**
   * Returns the communication cost of a block shape. A sketch of width k sends k numbers for each
   * partial row of the unfolding that a block holds, which is k / (local row length) for each cell.
   */
  private static double cost(Shape shape, Workload workload, long[] extents) {
    double cost = 0;
    for (int mode = 0; mode < extents.length; mode++) {
      double weight = 1 + LATER_MODE_PENALTY * mode;
      boolean partitioned = extents[mode] < shape.size(mode);
      if (partitioned) {
        cost += 1e-3 * weight / (double) extents[mode];
        cost += workload.unpartitionedModes().contains(mode) ? UNPARTITIONED_MODE_PENALTY : 0;
      }
      if (workload.modes().contains(mode)) {
        long localRowLength = Workload.localRowLength(shape, extents, mode);
        cost +=
            localRowLength < Workload.rowLength(shape, mode) ? weight / (double) localRowLength : 0;
      }
    }
    return cost;
  }

  private static long[] extents(Shape shape, long[] blockCounts) {
    long[] extents = new long[blockCounts.length];
    Arrays.setAll(extents, mode -> (shape.size(mode) + blockCounts[mode] - 1) / blockCounts[mode]);
    return extents;
  }

  private static long cells(long[] extents) {
    return Arrays.stream(extents).reduce(1, Math::multiplyExact);
  }
}
