package io.horpca.model.paper;

import io.horpca.model.LocalAlgorithm;
import io.horpca.model.LocalProblem;
import io.horpca.model.LocalSolution;
import io.horpca.model.Problem;
import io.horpca.model.SchemeRunner;
import io.horpca.model.Solution;
import io.horpca.solver.SolverResult;
import io.horpca.solver.block.OutputSlot;
import io.horpca.spark.BlockTensor;
import io.horpca.tensor.DenseBuffer;

/** A model of the paper: it sets up one scheme, which then runs on an array or on Spark. */
public interface PaperModel extends LocalAlgorithm {
  /** Resolves the defaults from the data. It may run another model first, to estimate ranks. */
  Formulation formulate(SchemeRunner<?> problem);

  @Override
  default LocalSolution solveLocally(LocalProblem problem) {
    Formulation model = formulate(problem);
    try (var result = problem.run(model.scheme(), problem.config())) {
      DenseBuffer sparse = result.output(OutputSlot.SPARSE);
      return new LocalSolution(
          result.output(OutputSlot.LOW_RANK),
          sparse,
          model.components(result),
          model.spectraByMode(result),
          result.trace(),
          model.diagnostics(result, problem.stats(), () -> sparse.countNonZeros() > 0));
    }
  }

  @Override
  default Solution solve(Problem problem) {
    if (problem.runsOnDriver()) {
      return solveLocally(problem.collect()).broadcast(problem.data());
    }
    Formulation model = formulate(problem);
    SolverResult<?, BlockTensor> result = problem.run(model.scheme(), problem.config());
    try {
      return Solution.of(
          problem.data().engine(),
          result,
          model.components(result),
          model.spectraByMode(result),
          model.diagnostics(
              result, problem.stats(), () -> hasNonZeros(result.output(OutputSlot.SPARSE))));
    } catch (Throwable e) {
      result.close();
      throw e;
    }
  }

  private static boolean hasNonZeros(BlockTensor tensor) {
    return tensor.aggregate(block -> block.cells().countNonZeros() > 0, Boolean::logicalOr);
  }
}
