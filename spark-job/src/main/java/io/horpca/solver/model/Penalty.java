package io.horpca.solver.model;

import io.horpca.solver.Feedback;
import java.io.Serializable;

/**
 * The schedule of an ADAL: the constraints' squared violations are weighted by 1 / (2 mu), so every
 * threshold is proportional to mu.
 */
record Penalty(double mu) implements Serializable {
  static double P(String n, double d) {
    return Double.parseDouble(System.getProperty(n, "" + d));
  }

  /** Returns a penalty that evens out the relative residuals of the iteration before. */
  Penalty balanced(double primal, double dual, Feedback feedback) {
    int k = feedback.iteration();
    if (k > P("until", 300) || k % (int) P("every", 2) != 0) return this;
    double f = P("f", 1.5), b = P("b", 1);
    return new Penalty(
        primal > P("gap", 2) * b * dual ? mu / f : b * dual > P("gap", 2) * primal ? mu * f : mu);
  }
}
