package io.horpca.pipeline.domain;

import io.horpca.io.result.TensorKey;
import java.util.Arrays;
import java.util.List;

/** One series' part of each tensor of a result, as the keys of the same names describe it. */
final class SeriesRepairs {
  /** The tensors, in the order of {@link #columns}. */
  static final List<TensorKey> KEYS =
      List.of(
          TensorKey.LOW_RANK,
          TensorKey.SPARSE,
          TensorKey.ESTIMATE,
          TensorKey.LOWER,
          TensorKey.UPPER,
          TensorKey.FAULT);

  final double[] lowRank;
  final double[] sparse;
  final double[] estimate;
  final double[] lower;
  final double[] upper;
  final double[] fault;

  /** Creates those of a series without outliers or intervals. */
  SeriesRepairs(int length) {
    lowRank = new double[length];
    sparse = new double[length];
    estimate = new double[length];
    fault = new double[length];
    lower = new double[length];
    Arrays.fill(lower, Double.NaN);
    upper = lower.clone();
  }

  /** Returns the sparse value of an outlier, which must not be 0 however near the model it is. */
  static double flag(double residual) {
    return Math.abs(residual) >= Float.MIN_NORMAL ? residual : Float.MIN_NORMAL;
  }

  List<double[]> columns() {
    return List.of(lowRank, sparse, estimate, lower, upper, fault);
  }

  /** Returns half the width of an interval; NaN if there is none. */
  double halfWidth(int time) {
    return (upper[time] - lower[time]) / 2;
  }
}
