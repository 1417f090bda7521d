package io.horpca.runner.paper;

/**
 * How one run did.
 *
 * @param alpha lambda times the root of the largest size; NaN if no lambda was given
 * @param iterations 0 where they do not compare with the solver's
 */
record Score(double error, double alpha, int iterations, boolean converged) {}
