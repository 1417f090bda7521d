package io.horpca.model.sparse;

import static io.horpca.model.sparse.SmallMatrices.add;
import static io.horpca.model.sparse.SmallMatrices.dot;
import static io.horpca.model.sparse.SmallMatrices.identity;
import static io.horpca.model.sparse.SmallMatrices.inverse;
import static io.horpca.model.sparse.SmallMatrices.plusOuter;
import static io.horpca.model.sparse.SmallMatrices.scaled;

import java.io.Serializable;
import java.util.Arrays;

/**
 * A dynamic factor model: series s reads u(s) . v(t) plus noise at time t, where v(t) is the {@link
 * TimeFactors} followed by a 1. The loadings u(s) of one variable's series share a Gaussian prior.
 * The model is fitted by variational EM (Ilin and Raiko, 2010; Luttinen, 2013), whose posterior
 * covariances keep a series with few readings from being overfitted. It holds nothing by series.
 */
final class FactorModel implements Serializable {
  private static final long serialVersionUID = 1L;

  /** Exact data would else drive the noise to 0. In units of the data's variance. */
  static final double MIN_NOISE = 1e-12;

  final TimeFactors time;

  /** By time, the mean of v(t) and of v(t) v(t)'. */
  final double[][] regressors;

  final double[][] moments;

  /** The mean of those second moments over all times. */
  final double[] meanMoment;

  /** By variable, the prior of the loadings, and the typical variance of the noise. */
  final double[][] priorMeans;

  final double[][] priorPrecisions;
  final double[] noise;

  /** By time, what the uncertainty of its factors adds to the variance of a typical series. */
  final double[] timeVariances;

  private FactorModel(
      TimeFactors time,
      double[][] priorMeans,
      double[][] priorPrecisions,
      double[] noise,
      double[] loadingMoment) {
    this.time = time;
    this.priorMeans = priorMeans;
    this.priorPrecisions = priorPrecisions;
    this.noise = noise;
    int rank = time.rank();
    int length = time.means.length;
    regressors = new double[length][];
    moments = new double[length][];
    timeVariances = new double[length];
    meanMoment = new double[width() * width()];
    for (int t = 0; t < length; t++) {
      regressors[t] = Arrays.copyOf(time.means[t], width());
      regressors[t][rank] = 1;
      double[] covariance = new double[meanMoment.length];
      for (int i = 0; i < rank; i++) {
        System.arraycopy(time.covariances[t], i * rank, covariance, i * width(), rank);
      }
      moments[t] = plusOuter(covariance, regressors[t], regressors[t]);
      timeVariances[t] = dot(covariance, loadingMoment);
      add(meanMoment, 1.0 / length, moments[t]);
    }
  }

  /** Returns the starting point for standardized data, all of whose variance is taken for noise. */
  static FactorModel initial(TimeFactors time, int variables) {
    int width = time.rank() + 1;
    double[][] precisions = new double[variables][];
    Arrays.setAll(precisions, variable -> identity(width, 1));
    double[] noise = new double[variables];
    Arrays.fill(noise, 1);
    return new FactorModel(
        time, new double[variables][width], precisions, noise, new double[width * width]);
  }

  /** Returns the number of loadings of a series. */
  int width() {
    return time.rank() + 1;
  }

  /** Returns the next iterate. Unless it {@code learns}, it keeps the priors as they are. */
  FactorModel next(SufficientStatistics sums, boolean learns) {
    double[][] means = priorMeans.clone();
    double[][] precisions = priorPrecisions.clone();
    double[] variances = noise.clone();
    double[] loadingMoment = new double[meanMoment.length];
    double total = Arrays.stream(sums.series).sum();
    for (int variable = 0; variable < noise.length; variable++) {
      double count = sums.series[variable];
      if (count > 0) {
        variances[variable] = Math.max(MIN_NOISE, Math.exp(sums.logNoise[variable] / count));
        add(loadingMoment, 1 / total, sums.loadingMoments[variable]);
        if (learns) {
          means[variable] = scaled(sums.loadings[variable], 1 / count);
          double[] scatter =
              plusOuter(
                  sums.loadingMoments[variable], scaled(means[variable], -count), means[variable]);
          // One more series of the initial prior keeps the covariance of a few from collapsing.
          add(scatter, 1, identity(width(), variances[variable]));
          precisions[variable] = inverse(scaled(scatter, 1 / count), width());
        }
      }
    }
    return new FactorModel(
        time.smoothed(sums.precisions, sums.scores, learns),
        means,
        precisions,
        variances,
        loadingMoment);
  }
}
