package io.horpca.model.sparse;

import static io.horpca.model.sparse.SmallMatrices.add;
import static io.horpca.model.sparse.SmallMatrices.dot;
import static io.horpca.model.sparse.SmallMatrices.inverse;
import static io.horpca.model.sparse.SmallMatrices.plus;
import static io.horpca.model.sparse.SmallMatrices.times;

import io.horpca.stats.Descriptive;
import io.horpca.stats.RobustScale;
import java.io.Serializable;
import java.util.Arrays;

/** One series' posterior under a {@link FactorModel}, by iteratively reweighted least squares. */
final class SeriesFit implements Serializable {
  private static final long serialVersionUID = 1L;

  /**
   * Normal noise stays within this many deviations 99.7% of the time, and there has full weight.
   */
  private static final double FULL_WEIGHT = 3;

  /** The variable's noise counts as this many readings, which alone give a variance to 45%. */
  private static final double NOISE_PRIOR_READINGS = 10;

  /** The weights fall with the fourth power of a residual, so they settle in a few rounds. */
  private static final int MAX_ROUNDS = 5;

  private static final double WEIGHT_TOLERANCE = 0.05;

  final ObservedSeries readings;
  final double[] weights;
  final double[] residuals;
  double[] loadings;
  double[] covariance = {};

  /** The variance of its noise. */
  double noise;

  /** What the uncertainty of its loadings adds to the variance at a typical time. */
  final double loadingVariance;

  SeriesFit(ObservedSeries readings, FactorModel model) {
    this.readings = readings;
    weights = new double[readings.size()];
    residuals = new double[readings.size()];
    loadings = model.priorMeans[readings.variable];
    noise = model.noise[readings.variable];
    // No regression may see an error code, so the first weights come from the readings' own spread.
    double median = Descriptive.median(readings.values);
    Arrays.setAll(residuals, i -> readings.values[i] - median);
    double spread = Math.max(1, RobustScale.mad(residuals));
    Arrays.setAll(weights, i -> weight(residuals[i], spread));
    boolean settled = false;
    for (int round = 0; round < MAX_ROUNDS && !settled; round++) {
      regress(model);
      settled = reweigh(model) <= WEIGHT_TOLERANCE;
    }
    loadingVariance = dot(covariance, model.meanMoment);
  }

  private static double weight(double residual, double deviation) {
    double ratio = Math.min(1, FULL_WEIGHT * deviation / Math.abs(residual));
    return ratio * ratio * ratio * ratio;
  }

  private void regress(FactorModel model) {
    int width = model.width();
    double[] moment = new double[width * width];
    double[] score = new double[width];
    for (int i = 0; i < weights.length; i++) {
      add(moment, weights[i], model.moments[readings.times[i]]);
      add(score, weights[i] * readings.values[i], model.regressors[readings.times[i]]);
    }
    double[] prior = model.priorPrecisions[readings.variable];
    double[] priorScore = times(prior, model.priorMeans[readings.variable], width);
    covariance = inverse(plus(prior, 1 / noise, moment), width);
    loadings = times(covariance, plus(priorScore, 1 / noise, score), width);

    // The expected sum of squares: that at the posterior means, and what their uncertainty adds.
    double squares = dot(covariance, moment) + dot(loadings, times(moment, loadings, width));
    double count = 0;
    for (int i = 0; i < weights.length; i++) {
      double fitted = lowRank(model, readings.times[i]);
      residuals[i] = readings.values[i] - fitted;
      squares += weights[i] * residuals[i] * residuals[i] - weights[i] * fitted * fitted;
      count += weights[i];
    }
    noise =
        (NOISE_PRIOR_READINGS * model.noise[readings.variable] + Math.max(0, squares))
            / (NOISE_PRIOR_READINGS + count);
  }

  /** Returns the largest change of a weight. */
  private double reweigh(FactorModel model) {
    double change = 0;
    for (int i = 0; i < weights.length; i++) {
      double weight =
          weight(residuals[i], Math.sqrt(noise + model.timeVariances[readings.times[i]]));
      change = Math.max(change, Math.abs(weight - weights[i]));
      weights[i] = weight;
    }
    return change;
  }

  double lowRank(FactorModel model, int time) {
    return dot(loadings, model.regressors[time]);
  }

  /** Returns the variance of the low-rank value at a time. */
  double modelVariance(FactorModel model, int time) {
    return loadingVariance + model.timeVariances[time];
  }

  /** Tells whether a reading is a gross error, given how much wider than normal the errors are. */
  boolean isOutlier(FactorModel model, int reading, double tailFactor) {
    double deviation = Math.sqrt(noise + modelVariance(model, readings.times[reading]));
    return Math.abs(residuals[reading])
        > RobustScale.GROSS_ERROR * Math.max(1, tailFactor) * deviation;
  }

  /** Returns the residuals of the readings that are no outliers. */
  ObservedSeries inlierResiduals(FactorModel model, double tailFactor) {
    return new ObservedSeries(readings.number, readings.variable, readings.times, residuals)
        .filter(i -> !isOutlier(model, i, tailFactor));
  }
}
