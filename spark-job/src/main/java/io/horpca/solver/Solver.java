package io.horpca.solver;

import io.horpca.solver.svt.Route;
import io.horpca.spark.BlockTensor;
import io.horpca.spark.DistributedBlocks;
import io.horpca.spark.GridPlanner;
import io.horpca.spark.PerBlock;
import io.horpca.spark.SparkInternals;
import io.horpca.spark.TensorStats;
import io.horpca.tensor.Block;
import io.horpca.tensor.Box;
import io.horpca.tensor.Grid;
import java.io.Serializable;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs a {@link SplittingScheme} on Spark. {@link LocalSolver} does so without it. */
public final class Solver {
  private static final Logger LOG = LoggerFactory.getLogger(Solver.class);

  /** Executors that die this often in one run are not preempted but broken. */
  private static final int MAX_LOSSES = 20;

  private Solver() {}

  /** Runs a scheme until it converges or reaches its limit. The outputs are lazy. */
  public static <S extends Serializable> SolverResult<S, BlockTensor> run(
      SplittingScheme<S> scheme, BlockTensor data, TensorStats stats, SolverConfig config) {
    Grid grid = data.grid();
    if (data.engine().isInMemory() || runsOnDriver(grid, config)) {
      return LocalSolver.run(
              scheme, grid.shape(), data.collect(Box.of(grid.shape())).cells(), config)
          .mapOutputs(cells -> BlockTensor.broadcast(data.engine(), grid, cells));
    }
    boolean fullyObserved = stats.observed() == grid.shape().cells();
    PerBlock<Block> blocks = DistributedBlocks.of(data);
    return retryOnLostState(
            () -> new SolverLoop<>(scheme, grid, blocks, fullyObserved, config).run())
        .mapOutputs(output -> new BlockTensor(grid, config.precision(), output.rdd()));
  }

  /**
   * Tells whether a tensor is one block so small that a job for each iteration would cost more than
   * the arithmetic, and whether its solve fits in half of the driver's heap.
   */
  public static boolean runsOnDriver(Grid grid, SolverConfig config) {
    long cells = grid.shape().cells();
    // For each mode, at most two arrays of state, two operands and an output; then B, X and E.
    long arrays = 5L * grid.shape().order() + 3;
    return grid.blocks() == 1
        && config.route() != Route.SHUFFLE
        && cells <= GridPlanner.SINGLE_BLOCK_CELLS
        && cells * arrays * Double.BYTES <= Runtime.getRuntime().maxMemory() / 2;
  }

  /**
   * Does some work, and does it again if it fails because a solver's state was lost with an
   * executor. That state has no lineage, so Spark cannot recompute it; the solve can, from its last
   * checkpoint or from the start. The work must hold both the solve and every use of its result.
   */
  public static <T> T retryOnLostState(Supplier<T> work) {
    for (int losses = 1; ; losses++) {
      try {
        return work.get();
      } catch (Exception e) { // Spark's own are checked, but Scala throws them undeclared.
        if (losses == MAX_LOSSES || !SparkInternals.isLostCheckpoint(e)) {
          throw e;
        }
        LOG.warn("An executor was lost with its blocks; going back to the last checkpoint.");
      }
    }
  }
}
