package io.horpca.model.sparse;

import io.horpca.linalg.Hashing;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Readings that are hidden from a fit, in two folds: one chooses the rank and the kriging, and the
 * other measures the error.
 *
 * @param probability with which a reading is hidden
 */
record HoldOut(double probability, long seed) implements Serializable {
  /** Hides nothing. */
  static final HoldOut NONE = new HoldOut(0, 0);

  /** As in the validation of dense tensors, a tenth leaves the problem almost as it is. */
  private static final double MAX_FRACTION = 0.1;

  /** This many errors give their 90th percentile to about 1%. */
  private static final double MAX_READINGS = 1 << 15;

  /**
   * What a fit predicts of one hidden reading.
   *
   * @param residual the reading minus its low-rank value
   * @param baselineError that of linear interpolation
   */
  record HiddenReading(
      boolean tunes,
      int variable,
      double residual,
      ResidualKriging.Nearest nearest,
      double noise,
      double modelVariance,
      double baselineError)
      implements Serializable {
    double error(ResidualKriging kriging) {
      return kriging.predict(nearest).residual() - residual;
    }

    /** Returns the error in multiples of the deviation that the model expects. */
    double score(ResidualKriging kriging) {
      return Math.abs(error(kriging))
          / Math.sqrt(noise * kriging.predict(nearest).unexplained() + modelVariance);
    }
  }

  static HoldOut of(long readings, long seed) {
    return new HoldOut(Math.min(MAX_FRACTION, MAX_READINGS / (double) readings), seed);
  }

  private double draw(ObservedSeries series, int reading) {
    return Hashing.uniform(Hashing.mix(seed, series.number), series.times[reading]);
  }

  /** Returns the readings of a series that a fit may see. */
  ObservedSeries training(ObservedSeries series) {
    return probability == 0 ? series : series.filter(i -> draw(series, i) >= probability);
  }

  /** Predicts the hidden readings of a series from its others. */
  List<HiddenReading> predict(ObservedSeries series, FactorModel model) {
    ObservedSeries training = training(series);
    List<HiddenReading> hidden = new ArrayList<>();
    if (training.size() == 0 || training.size() == series.size()) {
      return hidden;
    }
    SeriesFit fit = new SeriesFit(training, model);
    ObservedSeries residuals = fit.inlierResiduals(model, 1);
    ObservedSeries inliers = training.filter(i -> !fit.isOutlier(model, i, 1));
    for (int i = 0; i < series.size(); i++) {
      if (draw(series, i) < probability) {
        int time = series.times[i];
        int next = -Arrays.binarySearch(residuals.times, time) - 1;
        hidden.add(
            new HiddenReading(
                draw(series, i) < probability / 2,
                series.variable,
                series.values[i] - fit.lowRank(model, time),
                ResidualKriging.Nearest.of(residuals, next, time),
                fit.noise,
                fit.modelVariance(model, time),
                interpolate(ResidualKriging.Nearest.of(inliers, next, time)) - series.values[i]));
      }
    }
    return hidden;
  }

  private static double interpolate(ResidualKriging.Nearest nearest) {
    double left = 1 / nearest.sinceBefore();
    double right = 1 / nearest.untilAfter();
    return (left * nearest.before() + right * nearest.after())
        / Math.max(Double.MIN_NORMAL, left + right);
  }
}
