package io.horpca.model.series.fill;

import java.io.Serializable;
import java.util.List;
import java.util.Map;

/**
 * Turns the predictions for a missing value into an estimate and a 90% interval. Fits store it as
 * JSON.
 *
 * @param classFactors by class of gap, the multiple of kriging's own interval
 * @param variableFactors a further factor for each variable that had enough held-out gaps
 * @param lowRankBounds by variable, the half-width of a low-rank value's interval
 */
public record Filler(
    Blend blend,
    List<Double> classFactors,
    Map<Integer, Double> variableFactors,
    Map<Integer, Double> lowRankBounds)
    implements Serializable {
  /** An estimate and its interval. */
  public record Fill(double estimate, double lower, double upper) {}

  /** Returns the blend of some predictions. */
  public Fill fill(Prediction prediction) {
    double estimate = blend.estimate(prediction);
    double factor =
        classFactors.get(prediction.gapClass())
            * variableFactors.getOrDefault(prediction.variable(), 1.0);
    return new Fill(
        estimate, estimate - factor * prediction.below(), estimate + factor * prediction.above());
  }

  /**
   * Returns the half-width of a low-rank value's interval, for a series in no neighbourhood; NaN if
   * unknown.
   */
  public double lowRankBound(int variable) {
    return lowRankBounds.getOrDefault(variable, Double.NaN);
  }
}
