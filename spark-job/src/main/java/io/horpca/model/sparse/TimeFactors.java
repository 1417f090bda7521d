package io.horpca.model.sparse;

import static io.horpca.model.sparse.SmallMatrices.add;
import static io.horpca.model.sparse.SmallMatrices.identity;
import static io.horpca.model.sparse.SmallMatrices.inverse;
import static io.horpca.model.sparse.SmallMatrices.plus;
import static io.horpca.model.sparse.SmallMatrices.plusOuter;
import static io.horpca.model.sparse.SmallMatrices.scaled;
import static io.horpca.model.sparse.SmallMatrices.symmetrized;
import static io.horpca.model.sparse.SmallMatrices.times;
import static io.horpca.model.sparse.SmallMatrices.transposed;

import io.horpca.linalg.Hashing;
import java.io.Serializable;
import java.util.Arrays;

/**
 * The factors f(t) that all series share, as a Gaussian posterior, with their prior: f(t) = c(t) +
 * z(t) for a periodic c, and z(t) = A z(t - 1) + w with w ~ N(0, Q).
 */
final class TimeFactors implements Serializable {
  private static final long serialVersionUID = 1L;

  /** The autocorrelation that the factors start with: smooth, yet free to turn within ten steps. */
  private static final double INITIAL_CORRELATION = 0.9;

  /** Keeps Q invertible where a factor is exactly predictable, as a sine wave is. */
  private static final double MIN_INNOVATION = 1e-6;

  /** The posterior, by time. */
  final double[][] means;

  final double[][] covariances;

  /** The pattern c, by position in the period. */
  private final double[][] seasonal;

  private final double[] transition;
  private final double[] innovation;

  private TimeFactors(
      double[][] means,
      double[][] covariances,
      double[][] seasonal,
      double[] transition,
      double[] innovation) {
    this.means = means;
    this.covariances = covariances;
    this.seasonal = seasonal;
    this.transition = transition;
    this.innovation = innovation;
  }

  /** Draws factors of unit variance from the initial prior. */
  static TimeFactors random(int length, int period, int rank, long seed) {
    double variance = 1 - INITIAL_CORRELATION * INITIAL_CORRELATION;
    double[][] means = new double[length][rank];
    for (int t = 0; t < length; t++) {
      for (int j = 0; j < rank; j++) {
        double draw = Hashing.normal(seed + j, t);
        means[t][j] =
            t == 0 ? draw : INITIAL_CORRELATION * means[t - 1][j] + Math.sqrt(variance) * draw;
      }
    }
    return new TimeFactors(
        means,
        new double[length][rank * rank],
        new double[period][rank],
        identity(rank, INITIAL_CORRELATION),
        identity(rank, variance));
  }

  int rank() {
    return means[0].length;
  }

  /**
   * Returns the posterior given each time's normal equations, by block tridiagonal elimination,
   * which is the Kalman smoother in information form.
   *
   * @param learns whether to estimate the prior too
   */
  TimeFactors smoothed(double[][] precisions, double[][] scores, boolean learns) {
    int n = rank();
    int length = means.length;
    double[] inverseQ = inverse(innovation, n);
    double[] coupling = times(inverseQ, transition, n);
    double[] couplingBack = transposed(coupling, n);
    double[] fromNext = times(couplingBack, transition, n);
    double[][] covariance = new double[length][];
    double[][] z = new double[length][];
    for (int t = 0; t < length; t++) {
      // The first state has a standard normal prior, which is the scale that the factors start on.
      double[] precision = plus(precisions[t], 1, t == 0 ? identity(n, 1) : inverseQ);
      double[] score = plus(scores[t], -1, times(precisions[t], seasonal[t % seasonal.length], n));
      add(precision, t + 1 < length ? 1 : 0, fromNext);
      if (t > 0) {
        add(precision, -1, times(coupling, times(covariance[t - 1], couplingBack, n), n));
        add(score, 1, times(coupling, z[t - 1], n));
      }
      covariance[t] = inverse(precision, n);
      z[t] = times(covariance[t], score, n);
    }
    double[] lagged = new double[n * n];
    for (int t = length - 2; t >= 0; t--) {
      double[] gain = times(covariance[t], couplingBack, n);
      double[] cross = times(covariance[t + 1], transposed(gain, n), n);
      add(z[t], 1, times(gain, z[t + 1], n));
      add(covariance[t], 1, times(gain, cross, n));
      add(lagged, 1, cross);
    }
    double[][] factors = new double[length][];
    Arrays.setAll(factors, t -> plus(z[t], 1, seasonal[t % seasonal.length]));
    return learns
        ? learnt(factors, covariance, lagged, seasonal.length)
        : new TimeFactors(factors, covariance, seasonal, transition, innovation);
  }

  /** The M-step. {@code lagged} is the sum over t of the covariance of z(t + 1) with z(t). */
  private static TimeFactors learnt(
      double[][] factors, double[][] covariance, double[] lagged, int period) {
    int n = factors[0].length;
    int length = factors.length;
    double[][] pattern = new double[period][n];
    for (int t = 0; t < length; t++) {
      int occurrences = (length - t % period + period - 1) / period;
      add(pattern[t % period], 1.0 / occurrences, factors[t]);
    }
    double[] before = identity(n, MIN_INNOVATION);
    double[] after = identity(n, MIN_INNOVATION * length);
    double[] across = lagged;
    for (int t = 1; t < length; t++) {
      double[] previous = plus(factors[t - 1], -1, pattern[(t - 1) % period]);
      double[] current = plus(factors[t], -1, pattern[t % period]);
      add(before, 1, plusOuter(covariance[t - 1], previous, previous));
      add(after, 1, plusOuter(covariance[t], current, current));
      across = plusOuter(across, current, previous);
    }
    double[] transition = times(across, inverse(before, n), n);
    double[] residual = plus(after, -1, times(transition, transposed(across, n), n));
    return new TimeFactors(
        factors, covariance, pattern, transition, scaled(symmetrized(residual, n), 1.0 / length));
  }
}
