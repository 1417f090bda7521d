package io.horpca.stats;

import java.util.Arrays;

/** Estimators of scale that gross errors cannot inflate. Each is 0 for an empty sample. */
public final class RobustScale {
  /**
   * A residual beyond this many standard deviations is a gross error. One normal value in 1.7
   * million is, so even a large clean tensor has hardly any.
   */
  public static final double GROSS_ERROR = 5;

  /** The upper quartile of the standard normal distribution, which is its MAD. */
  public static final double NORMAL_MAD = 0.6745;

  private RobustScale() {}

  /** Returns the median absolute residual, scaled to estimate a normal standard deviation. */
  public static double mad(double[] residuals) {
    return Descriptive.median(Descriptive.abs(residuals)) / NORMAL_MAD;
  }

  /**
   * Returns the root mean square of the residuals within {@link #GROSS_ERROR} times their {@link
   * #mad}. It keeps the MAD's breakdown point of one half, and unlike the MAD it reflects the heavy
   * tails of real residuals.
   */
  public static double trimmedRms(double[] residuals) {
    return trimmedRms(residuals, GROSS_ERROR * mad(residuals));
  }

  /** Returns the root mean square of the residuals whose absolute value is within a limit. */
  public static double trimmedRms(double[] residuals, double limit) {
    double sum = 0;
    int count = 0;
    for (double residual : residuals) {
      if (Math.abs(residual) <= limit) {
        sum += residual * residual;
        count++;
      }
    }
    return Math.sqrt(sum / Math.max(1, count));
  }

  /** Returns the standard deviation of values once clipped to centre +/- a positive limit. */
  public static double winsorizedDeviation(double[] values, double centre, double limit) {
    // In units of the limit, so that squares neither overflow nor underflow.
    return limit
        * Descriptive.standardDeviation(
            Arrays.stream(values)
                .map(value -> Math.max(-1, Math.min(1, (value - centre) / limit)))
                .toArray());
  }
}
