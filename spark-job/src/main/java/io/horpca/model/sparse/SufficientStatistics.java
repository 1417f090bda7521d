package io.horpca.model.sparse;

import static io.horpca.model.sparse.SmallMatrices.add;
import static io.horpca.model.sparse.SmallMatrices.plusOuter;

import java.io.Serializable;
import java.util.Arrays;

/** What the series of one task contribute to the next {@link FactorModel}. */
final class SufficientStatistics implements Serializable {
  private static final long serialVersionUID = 1L;

  /** By time, the normal equations of its factors. */
  final double[][] precisions;

  final double[][] scores;

  /** By variable, its number of series and the sums over them. */
  final double[] series;

  final double[] logNoise;
  final double[][] loadings;
  final double[][] loadingMoments;

  SufficientStatistics(FactorModel model) {
    int rank = model.time.rank();
    int variables = model.noise.length;
    precisions = new double[model.regressors.length][rank * rank];
    scores = new double[model.regressors.length][rank];
    series = new double[variables];
    logNoise = new double[variables];
    loadings = new double[variables][model.width()];
    loadingMoments = new double[variables][model.width() * model.width()];
  }

  void include(SeriesFit fit) {
    ObservedSeries own = fit.readings;
    int width = fit.loadings.length;
    int rank = width - 1;
    double[] moment = plusOuter(fit.covariance, fit.loadings, fit.loadings);
    double[] ofFactors = new double[rank * rank];
    for (int i = 0; i < rank; i++) {
      System.arraycopy(moment, i * width, ofFactors, i * rank, rank);
    }
    for (int i = 0; i < own.size(); i++) {
      double weight = fit.weights[i] / fit.noise;
      add(precisions[own.times[i]], weight, ofFactors);
      for (int j = 0; j < rank; j++) {
        scores[own.times[i]][j] +=
            weight * (own.values[i] * fit.loadings[j] - moment[rank * width + j]);
      }
    }
    series[own.variable]++;
    logNoise[own.variable] += Math.log(fit.noise);
    add(loadings[own.variable], 1, fit.loadings);
    add(loadingMoments[own.variable], 1, moment);
  }

  /** Returns the mean logarithm of the series' noise variances, which falls as the fit improves. */
  double meanLogNoise() {
    return Arrays.stream(logNoise).sum() / Arrays.stream(series).sum();
  }

  SufficientStatistics merge(SufficientStatistics other) {
    for (int t = 0; t < scores.length; t++) {
      add(precisions[t], 1, other.precisions[t]);
      add(scores[t], 1, other.scores[t]);
    }
    add(series, 1, other.series);
    add(logNoise, 1, other.logNoise);
    for (int variable = 0; variable < series.length; variable++) {
      add(loadings[variable], 1, other.loadings[variable]);
      add(loadingMoments[variable], 1, other.loadingMoments[variable]);
    }
    return this;
  }
}
