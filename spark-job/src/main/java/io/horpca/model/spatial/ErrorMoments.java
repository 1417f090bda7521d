package io.horpca.model.spatial;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The errors of a few predictors at hidden cells, as sums that give any blend's squared error, and
 * the standard error of its gain over the first predictor. The errors under one cloud are alike, so
 * the independent units are clusters of cells.
 */
final class ErrorMoments implements Serializable {
  private static final long serialVersionUID = 1L;

  private final int predictors;

  /** The errors' Gram matrix, row by row, and then the number of cells. */
  private final double[] sums;

  /** The Gram matrix of the clusters' own sums. */
  private final double[] squares;

  ErrorMoments(int predictors) {
    this.predictors = predictors;
    sums = new double[predictors * predictors + 1];
    squares = new double[sums.length * sums.length];
  }

  /** Adds a cluster, which has each predictor's error at each of its cells. */
  void addCluster(Iterable<double[]> cells) {
    double[] own = new double[sums.length];
    for (double[] errors : cells) {
      addOuterProduct(errors, own);
      own[own.length - 1]++;
    }
    Arrays.setAll(sums, i -> sums[i] + own[i]);
    addOuterProduct(own, squares);
  }

  ErrorMoments merge(ErrorMoments other) {
    Arrays.setAll(sums, i -> sums[i] + other.sums[i]);
    Arrays.setAll(squares, i -> squares[i] + other.squares[i]);
    return this;
  }

  /** Returns a blend's mean squared error; NaN without any cell. */
  double meanSquare(double[] weights) {
    return quadraticForm(sums, weights) / cells();
  }

  /** Returns the cluster-robust standard error of the mean squared error that a blend saves. */
  double standardErrorOfGain(double[] weights) {
    // Its product with a cluster's sums is that cluster's gain, less its share of the whole gain.
    double[] contrast = new double[sums.length];
    addOuterProduct(weights, contrast);
    contrast[0] -= 1;
    contrast[sums.length - 1] = sums[0] / cells() - meanSquare(weights);
    return Math.sqrt(Math.max(0, quadraticForm(squares, contrast))) / cells();
  }

  private double cells() {
    return sums[predictors * predictors];
  }

  private static void addOuterProduct(double[] x, double[] matrix) {
    for (int pair = 0; pair < x.length * x.length; pair++) {
      matrix[pair] += x[pair / x.length] * x[pair % x.length];
    }
  }

  private static double quadraticForm(double[] matrix, double[] x) {
    return IntStream.range(0, x.length * x.length)
        .mapToDouble(pair -> matrix[pair] * x[pair / x.length] * x[pair % x.length])
        .sum();
  }
}
