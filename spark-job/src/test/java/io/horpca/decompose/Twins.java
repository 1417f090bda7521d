package io.horpca.decompose;

import io.horpca.linalg.Factorizations;
import io.horpca.linalg.ModeProducts;
import io.horpca.tensor.Box;
import io.horpca.tensor.Shape;

/** Slow and obvious computations that the tests compare with. */
final class Twins {
  private Twins() {}

  static double[] singularValues(double[] tensor, Shape shape, int mode) {
    return Factorizations.svd(ModeProducts.unfold(tensor, Box.of(shape).extents(), mode)).values();
  }

  static double[] whole(Tucker tucker) {
    return tucker.expand(Box.of(tucker.shape()));
  }

  static double relativeError(double[] estimate, double[] truth) {
    double error = 0;
    double size = 0;
    for (int i = 0; i < truth.length; i++) {
      error += Math.pow(estimate[i] - truth[i], 2);
      size += Math.pow(truth[i], 2);
    }
    return Math.sqrt(error / size);
  }
}
