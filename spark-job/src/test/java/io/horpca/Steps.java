package io.horpca;

import io.horpca.solver.Iteration;
import java.util.List;

/** Makes the steps that only a run can make, for tests of listeners in other packages. */
public final class Steps {
  private Steps() {}

  /** Returns an iteration that is still far from converging. */
  public static Summary.Step unfinished(int number, List<Integer> ranks) {
    return new Summary.Step(new Iteration(number, 1e-2, 1e-3, 1, ranks, 0.1));
  }
}
