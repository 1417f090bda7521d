package io.horpca.pipeline;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.TensorSource;
import io.horpca.io.result.TensorKey;
import io.horpca.io.result.Unscaling;
import io.horpca.spark.BlockTensor;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Shape;
import java.util.Arrays;

/** Collects a box of a source to the driver. */
public final class TensorCollector {
  private TensorCollector() {}

  /**
   * Returns the cells from {@code from} up to but not {@code to}, in row-major order and in the
   * user's units. It reads only that box where the format allows.
   */
  public static double[] collect(TensorSource source, long[] from, long[] to) {
    requireBox(source.shape(), from, to);
    TensorSource box = source;
    for (int mode = 0; mode < from.length; mode++) {
      box = box.slice(mode, from[mode], to[mode]);
    }
    BlockTensor cells = box.read(box.defaultGrid());
    return Unscaling.apply(cells, TensorKey.Kind.VALUE, box.scaling().orElse(null)).toArray();
  }

  private static void requireBox(Shape shape, long[] from, long[] to) {
    boolean inside = from.length == shape.order() && to.length == shape.order();
    long cells = 1;
    for (int mode = 0; inside && mode < shape.order(); mode++) {
      inside = 0 <= from[mode] && from[mode] < to[mode] && to[mode] <= shape.size(mode);
      cells *= to[mode] - from[mode];
    }
    require(
        inside,
        "The box from %s to %s is empty, or not within the tensor (%s).",
        Arrays.toString(from),
        Arrays.toString(to),
        shape);
    require(
        cells <= Grid.MAX_BLOCK_CELLS,
        "%d cells are too many for one array; take a smaller box, or save the result.",
        cells);
  }
}
