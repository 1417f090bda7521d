package io.horpca.decompose;

import io.horpca.tensor.Box;

/** What the tests of this package do with small decompositions. */
final class Tuckers {
  private Tuckers() {}

  /** Returns every cell, in row-major order. */
  static double[] whole(Tucker tucker) {
    return tucker.expand(Box.of(tucker.shape()));
  }
}
