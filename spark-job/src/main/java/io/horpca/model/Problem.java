package io.horpca.model;

import io.horpca.solver.Solver;
import io.horpca.solver.SolverConfig;
import io.horpca.solver.SolverResult;
import io.horpca.solver.SplittingScheme;
import io.horpca.spark.BlockTensor;
import io.horpca.spark.TensorStats;
import io.horpca.tensor.Box;
import java.io.Serializable;

/**
 * A distributed tensor to recover, and how to run.
 *
 * @param data persisted by the caller until the solution is closed. A cell that is not finite is
 *     missing
 * @param stats of the data, with at least one observed cell
 */
public record Problem(BlockTensor data, TensorStats stats, SolverConfig config)
    implements SchemeRunner<BlockTensor> {
  /** Returns the same problem under another configuration. */
  public Problem with(SolverConfig other) {
    return new Problem(data, stats, other);
  }

  @Override
  public <S extends Serializable> SolverResult<S, BlockTensor> run(
      SplittingScheme<S> scheme, SolverConfig config) {
    return Solver.run(scheme, data, stats, config);
  }

  /** Tells whether the problem is small enough to {@link #collect} and solve on the driver. */
  public boolean runsOnDriver() {
    return data.engine().isInMemory() || Solver.runsOnDriver(data.grid(), config);
  }

  /** Brings the data to the driver, in one job. */
  public LocalProblem collect() {
    return new LocalProblem(data.collect(Box.of(data.shape())).cells(), stats, config);
  }
}
