package io.horpca.solver.model;

import io.horpca.solver.Assessment;
import io.horpca.solver.Sums;
import io.horpca.tensor.Census;
import java.io.Serializable;

/**
 * Reads three sums of squares as relative residuals.
 *
 * @param leastNorm the positive norm below which the iterate counts as 0
 */
record Residuals(double leastNorm) implements Serializable {
  static final int PRIMAL = 0;
  static final int DUAL = 1;
  static final int SIZE = 2;

  static Residuals of(Census census) {
    return new Residuals(Defaults.leastNorm(census));
  }

  double primal(Sums sums) {
    return relative(sums, PRIMAL);
  }

  double dual(Sums sums) {
    return relative(sums, DUAL);
  }

  Assessment assess(Sums sums, double mu, Assessment.Phase phase) {
    return new Assessment(primal(sums), dual(sums), mu, phase);
  }

  private double relative(Sums sums, int sum) {
    return Math.sqrt(sums.get(sum)) / Math.max(leastNorm, Math.sqrt(sums.get(SIZE)));
  }
}
