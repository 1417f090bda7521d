package io.horpca.io.result;

import io.horpca.spark.BlockTensor;
import io.horpca.tensor.Block;
import io.horpca.tensor.Box;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Scaling;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Converts a tensor whose variables a source has standardised back to the user's units. */
public final class Unscaling {
  private Unscaling() {}

  /** Returns the converted tensor, lazily; the same tensor if there is no scaling. */
  public static BlockTensor apply(
      BlockTensor tensor, TensorKey.Kind kind, @Nullable Scaling scaling) {
    return scaling == null || kind == TensorKey.Kind.CODE
        ? tensor
        : tensor.map(Precision.DOUBLE, block -> apply(block, kind, scaling));
  }

  /**
   * Returns a tensor in the user's units standardised, lazily; the same tensor if there is no
   * scaling.
   */
  public static BlockTensor invert(
      BlockTensor tensor, TensorKey.Kind kind, @Nullable Scaling scaling) {
    if (scaling == null) {
      return tensor;
    }
    List<Double> centres =
        IntStream.range(0, scaling.scales().size())
            .mapToObj(slice -> scaling.scaled(slice, 0))
            .toList();
    return apply(
        tensor,
        kind,
        new Scaling(
            scaling.mode(), centres, scaling.scales().stream().map(scale -> 1 / scale).toList()));
  }

  private static DenseBuffer apply(Block block, TensorKey.Kind kind, Scaling scaling) {
    Box box = block.box();
    int mode = scaling.mode();
    int stride = box.product(mode + 1, box.order());
    double[] values = new double[box.cells()];
    for (int i = 0; i < values.length; i++) {
      int slice = (int) box.start(mode) + i / stride % box.extent(mode);
      double value = block.cells().get(i);
      values[i] =
          switch (kind) {
            case VALUE -> scaling.unscaled(slice, value);
            case DIFFERENCE -> value * scaling.scales().get(slice);
            case CODE -> value;
          };
    }
    return DenseBuffer.of(values);
  }
}
