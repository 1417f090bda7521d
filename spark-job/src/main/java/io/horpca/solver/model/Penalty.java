package io.horpca.solver.model;

import java.io.Serializable;

/**
 * The schedule of an ADAL: the constraints' squared violations are weighted by 1 / (2 mu), so every
 * threshold is proportional to mu.
 */
record Penalty(double mu) implements Serializable {
  private static final double IMBALANCE = 2;
  private static final double STEP = 1.5;

  /** The residuals come an iteration late, so a change shows only in every second. */
  private static final int PERIOD = 2;

  /** ADAL's proof of convergence needs a penalty that stops changing. */
  private static final int LAST_CHANGE = 300;

  /** Returns a penalty that evens the residuals out: a smaller mu presses the primal one down. */
  Penalty balanced(double primal, double dual, int iteration) {
    if (iteration % PERIOD != 0 || iteration > LAST_CHANGE) {
      return this;
    }
    if (primal > IMBALANCE * dual) {
      return new Penalty(mu / STEP);
    }
    return dual > IMBALANCE * primal ? new Penalty(mu * STEP) : this;
  }
}
