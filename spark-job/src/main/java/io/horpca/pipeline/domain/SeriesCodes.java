package io.horpca.pipeline.domain;

import io.horpca.io.result.AlignedBlocks;
import io.horpca.io.result.OutputTensors;
import io.horpca.io.result.TensorKey;
import io.horpca.spark.BlockTensor;
import io.horpca.tensor.Block;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Precision;
import io.horpca.tensor.SeriesGrid;
import io.horpca.tensor.Timeline;
import java.io.Serializable;

/** Updates a result's tensor of codes from the input, one whole series at a time. */
final class SeriesCodes {
  private SeriesCodes() {}

  /** The update of one series. */
  @FunctionalInterface
  interface Marker extends Serializable {
    /** Writes the codes of the {@code length} cells that start at {@code first} in both blocks. */
    void mark(Block input, Block codes, int first, int stride, int length);
  }

  /**
   * Returns the updated tensor, lazily. If the result lacks it, all codes start at 0. It shuffles
   * if the grid partitions time.
   */
  static BlockTensor update(OutputTensors result, TensorKey key, Timeline time, Marker marker) {
    Grid grid = SeriesGrid.of(result.input().grid(), time);
    return new BlockTensor(
            grid,
            Precision.SINGLE,
            result.join(grid, key).map(blocks -> update(blocks, key, time, marker)))
        .reblock(result.input().grid());
  }

  private static Block update(AlignedBlocks blocks, TensorKey key, Timeline time, Marker marker) {
    Block input = blocks.input();
    Block earlier = blocks.find(key);
    Block codes =
        new Block(
            input.box(),
            earlier == null
                ? DenseBuffer.zeros(Precision.SINGLE, input.box().cells())
                : earlier.cells().copy(Precision.SINGLE));
    SeriesGrid.forEachSeries(
        input.box(),
        time,
        (first, stride, length) -> marker.mark(input, codes, first, stride, length));
    return codes;
  }
}
