package io.horpca.model.series.fill;

import java.io.Serializable;

/**
 * What the predictors say of one missing value, in the tensor's units.
 *
 * @param gapClass among the {@link GapClasses}
 * @param kriging from the other series and the times around, by a vector autoregression
 * @param regression from the other series at the same time. It is the steadier in a long outage
 * @param interpolation linear, between the series' own readings. It assumes the least, and is the
 *     baseline
 * @param below how far kriging's own 90% interval reaches below it. Positive
 * @param above how far it reaches above. Positive
 */
public record Prediction(
    int variable,
    int gapClass,
    double kriging,
    double regression,
    double interpolation,
    double lowRank,
    double below,
    double above)
    implements Serializable {
  /** The number of predictors. */
  static final int PREDICTORS = 4;

  /** Returns this prediction with kriging's value in the place of the low-rank one. */
  public Prediction withoutLowRank() {
    return new Prediction(
        variable, gapClass, kriging, regression, interpolation, kriging, below, above);
  }

  /** Returns the predictors' values, kriging's first. */
  double[] values() {
    return new double[] {kriging, regression, interpolation, lowRank};
  }

  /**
   * Returns the square of the interval's width, which is in proportion to the expected squared
   * error.
   */
  double variance() {
    return (below + above) * (below + above);
  }
}
