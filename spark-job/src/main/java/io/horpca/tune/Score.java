package io.horpca.tune;

import java.io.Serializable;

/**
 * How one iterate predicts the held-out cells, in the data's units.
 *
 * @param step how often the level had fallen
 * @param rank the sum of its ranks
 * @param errors prediction minus reading, for each cell, times its variable's weight. Read-only
 * @param noise their spread, gross errors aside
 * @param balancedNoise the same, with each error unweighted and divided by its cell's scale
 * @param size the spread of the predictions themselves
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and too many numbers to box.
record Score(int step, int rank, double[] errors, double noise, double balancedNoise, double size)
    implements Serializable {

  /** The median error understates the mean square, which the tolerance is meant to bound. */
  private static final double EXACT_SHARE = 0.25;

  /** A residual within this many tolerances may be the solver's own, and proves nothing. */
  private static final double SOLVER_ERRORS = 10;

  private static final double ROUNDING = 1e-12;

  /** Tells whether the readings that are not gross errors are predicted within a tolerance. */
  boolean isExact(double tolerance) {
    return noise <= EXACT_SHARE * tolerance * size;
  }

  /** Returns the size above which a singular value stands out, as a multiple of the edge. */
  double noiseFloor(double tolerance) {
    return Math.max(balancedNoise, SOLVER_ERRORS * tolerance * size);
  }

  /** Returns the residual, over its cell's scale, beyond which a reading is an outlier. */
  double outlierBound(double tolerance) {
    return errors.length == 0
        ? Double.POSITIVE_INFINITY
        : Math.max(Statistics.GROSS * balancedNoise, SOLVER_ERRORS * tolerance * size);
  }

  /**
   * Returns the share of another's loss that this iterate saves on the same cells. The loss is
   * Huber's: squared up to a knee and linear beyond, where a gross error among the held-out
   * readings costs both iterates nearly alike.
   *
   * @param knee in multiples of the noise
   */
  double gainOver(Score other, double knee) {
    double unit = Math.max(Math.min(noise, other.noise), ROUNDING * size);
    if (!(unit > 0)) {
      return 0;
    }
    double gain = 0;
    double ordinary = 0;
    for (int i = 0; i < errors.length; i++) {
      double theirs = Math.abs(other.errors[i]) / unit;
      gain += huber(theirs / knee) - huber(Math.abs(errors[i]) / unit / knee);
      ordinary += theirs < Statistics.GROSS ? huber(theirs / knee) : 0;
    }
    return gain / Math.max(ordinary, 1);
  }

  private static double huber(double size) {
    return size < 1 ? size * size / 2 : size - 0.5;
  }
}
