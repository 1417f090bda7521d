package io.horpca.model;

import java.util.function.Function;

/**
 * An algorithm that can repeat its fit on other data without tuning again, as calibration needs.
 */
public interface TunedAlgorithm extends Algorithm {
  /**
   * A solution, and the way to fit again under its hyperparameters.
   *
   * @param refit solves a problem on the same grid, whose checkpoints must be a stage of their own
   * @param validationCells the ascending indices of the cells whose errors chose the
   *     hyperparameters
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record Tuned(Solution solution, Function<Problem, Solution> refit, long[] validationCells) {
    /** Frees the solver's state before a refit; see {@link Solution#materialize}. */
    public Tuned materialize() {
      return new Tuned(solution.materialize(), refit, validationCells);
    }
  }

  /** Tunes and solves. */
  Tuned tune(Problem problem);

  @Override
  default Solution solve(Problem problem) {
    return tune(problem).solution();
  }
}
