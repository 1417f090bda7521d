package io.horpca.testing;

import io.horpca.linalg.Factorizations;
import io.horpca.linalg.Matrix;
import io.horpca.linalg.ModeProducts;
import io.horpca.tensor.Box;
import io.horpca.tensor.Shape;
import java.util.Arrays;
import java.util.function.UnaryOperator;

/** Slow, obvious operations on small row-major tensors: the twins of the fast ones. */
public final class Tensors {
  private Tensors() {}

  /** Returns the Frobenius norm. */
  public static double norm(double[] x) {
    return Math.sqrt(Arrays.stream(x).map(value -> value * value).sum());
  }

  /** Returns a * x + b * y. */
  public static double[] combine(double a, double[] x, double b, double[] y) {
    double[] sum = new double[x.length];
    Arrays.setAll(sum, i -> a * x[i] + b * y[i]);
    return sum;
  }

  /** Returns the distance from the truth, relative to the truth's norm. */
  public static double error(double[] estimate, double[] truth) {
    return norm(combine(1, estimate, -1, truth)) / norm(truth);
  }

  /** Returns all singular values of an unfolding. */
  public static double[] singularValues(double[] x, Shape shape, int mode) {
    return Factorizations.svd(ModeProducts.unfold(x, Box.of(shape).extents(), mode)).values();
  }

  /** Returns the sum of the singular values of an unfolding. */
  public static double nuclearNorm(double[] x, Shape shape, int mode) {
    return Arrays.stream(singularValues(x, shape, mode)).sum();
  }

  /** Maps the singular values of an unfolding, by a full SVD. */
  public static double[] spectral(
      double[] x, Shape shape, int mode, UnaryOperator<double[]> shrink) {
    var svd = Factorizations.svd(ModeProducts.unfold(x, Box.of(shape).extents(), mode));
    double[] values = Arrays.copyOf(shrink.apply(svd.values()), svd.values().length);
    Matrix unfolded = svd.left().scaleColumns(values).timesTranspose(svd.right());
    int inner = (int) shape.stride(mode);
    int size = unfolded.rows();
    double[] folded = new double[x.length];
    Arrays.setAll(
        folded, i -> unfolded.get(i / inner % size, i / inner / size * inner + i % inner));
    return folded;
  }

  /** Returns the values moved towards 0 by a threshold. */
  public static double[] soft(double[] x, double threshold) {
    return Arrays.stream(x)
        .map(v -> Math.signum(v) * Math.max(0, Math.abs(v) - threshold))
        .toArray();
  }
}
