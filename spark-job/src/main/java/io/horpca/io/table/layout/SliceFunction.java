package io.horpca.io.table.layout;

import io.horpca.spark.BlockTensor;
import io.horpca.tensor.Block;
import io.horpca.tensor.Box;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Scaling;
import java.io.Serializable;

/** A function of a cell's value and its slice in one mode, such as the scaling of each variable. */
@FunctionalInterface
public interface SliceFunction extends Serializable {
  /** Returns the new value of a cell in this slice. */
  double apply(int slice, double value);

  /** Returns a tensor of readings with its variables standardized, lazily. */
  static BlockTensor standardize(BlockTensor readings, Scaling scaling) {
    SliceFunction scaled = scaling::scaled;
    return readings.map(Precision.DOUBLE, block -> scaled.map(block, scaling.mode()));
  }

  /** Applies the function to every cell of a block, and returns the results in a new buffer. */
  default DenseBuffer map(Block block, int mode) {
    Box box = block.box();
    int run = box.product(mode + 1, box.order());
    double[] mapped = new double[box.cells()];
    for (int start = 0; start < mapped.length; start += run) {
      int slice = (int) box.start(mode) + start / run % box.extent(mode);
      for (int i = start; i < start + run; i++) {
        mapped[i] = apply(slice, block.cells().get(i));
      }
    }
    return DenseBuffer.of(mapped);
  }
}
