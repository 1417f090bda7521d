package io.horpca.model.series;

import io.horpca.model.series.faults.Panel;
import io.horpca.model.series.fill.Filler;
import io.horpca.model.series.layout.Patch;
import io.horpca.model.series.layout.SeriesAxes;
import io.horpca.spark.BlockTensor;
import io.horpca.spark.PerBlock;
import io.horpca.tensor.Block;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Shape;
import java.io.Serializable;
import java.util.Arrays;

/** The lazy, block-wise operations of a recovery of series. All tensors and patches are aligned. */
public final class SeriesTensors {
  private SeriesTensors() {}

  /** Returns a tensor in which the cells of some patches are missing. */
  static BlockTensor without(BlockTensor tensor, PerBlock<Patch[]> patches) {
    return patched(tensor, patches, (patch, cell) -> Double.NaN);
  }

  /** Returns a tensor in which the cells of some patches hold one of their columns. */
  public static BlockTensor with(BlockTensor tensor, PerBlock<Patch[]> patches, int column) {
    return patched(tensor, patches, (patch, cell) -> patch.value(cell, column));
  }

  private interface PatchValue extends Serializable {
    double at(Patch patch, int cell);
  }

  private static BlockTensor patched(
      BlockTensor tensor, PerBlock<Patch[]> patches, PatchValue value) {
    return new BlockTensor(
        tensor.grid(),
        tensor.precision(),
        tensor
            .perBlock()
            .zip(
                patches,
                (block, own) -> {
                  DenseBuffer cells = block.cells().copy(block.cells().precision());
                  for (Patch patch : own) {
                    for (int cell = 0; cell < patch.size(); cell++) {
                      cells.set(patch.offset(cell), value.at(patch, cell));
                    }
                  }
                  return new Block(block.box(), cells);
                }));
  }

  /** A function of the matching cells of two tensors. */
  public interface CellFunction extends Serializable {
    /** Returns the value of one cell. */
    double apply(double first, double second);
  }

  /** Returns a function of two tensors, in the first one's precision. */
  public static BlockTensor combine(BlockTensor first, BlockTensor second, CellFunction function) {
    Precision precision = first.precision();
    return first.zip(
        second,
        precision,
        (one, other) -> {
          DenseBuffer cells = DenseBuffer.zeros(precision, one.cells().length());
          for (int i = 0; i < cells.length(); i++) {
            cells.set(i, function.apply(one.cells().get(i), other.cells().get(i)));
          }
          return cells;
        });
  }

  /** Returns predictions where a tensor is missing, and NaN where it is not. */
  public static BlockTensor atGaps(BlockTensor predictions, BlockTensor tensor) {
    return combine(
        predictions, tensor, (predicted, value) -> Double.isFinite(value) ? Double.NaN : predicted);
  }

  /** Returns a tensor in which the outliers are missing. */
  public static BlockTensor inliers(BlockTensor tensor, BlockTensor sparse) {
    return combine(tensor, sparse, (value, outlier) -> outlier == 0 ? value : Double.NaN);
  }

  /**
   * Returns the sparse tensor, given low-rank values that are NaN at the readings to keep. An
   * outlier that happens to equal its low-rank value is still marked as one.
   */
  public static BlockTensor sparse(BlockTensor data, BlockTensor toFill) {
    return combine(
        toFill,
        data,
        (predicted, value) ->
            !Double.isFinite(value) || Double.isNaN(predicted)
                ? 0
                : value == predicted ? Float.MIN_NORMAL : value - predicted);
  }

  /** Returns the panel of some series' values. */
  public static Panel panel(SeriesAxes axes, int[] series, double[][] values) {
    return new Panel(
        values,
        Arrays.stream(series).map(axes::variableOf).toArray(),
        Arrays.stream(series).mapToDouble(axes::zeroOf).toArray(),
        axes.period());
  }

  /** Returns a tensor in which the cells at some ascending indices are missing. */
  static BlockTensor withoutCells(BlockTensor tensor, long[] indices) {
    Shape shape = tensor.shape();
    return tensor.map(
        tensor.precision(),
        block -> {
          DenseBuffer cells = block.cells().copy(block.cells().precision());
          block
              .box()
              .forEachRun(
                  shape,
                  (offset, first, length) -> {
                    int found = Arrays.binarySearch(indices, first);
                    for (int i = found < 0 ? -found - 1 : found;
                        i < indices.length && indices[i] < first + length;
                        i++) {
                      cells.set(offset + (int) (indices[i] - first), Double.NaN);
                    }
                  });
          return cells;
        });
  }

  /** Returns low-rank predictions moved by a multiple of their variable's bound. */
  static BlockTensor bound(BlockTensor predictions, SeriesAxes axes, Filler filler, int sign) {
    return predictions.map(
        predictions.precision(),
        block -> {
          DenseBuffer cells = block.cells().copy(block.cells().precision());
          SeriesAxes.Indices series = axes.seriesIn(block.box());
          int[] times = axes.timesIn(block.box()).offsets();
          for (int i = 0; i < series.numbers().length; i++) {
            double move = sign * filler.lowRankBound(axes.variableOf(series.numbers()[i]));
            for (int time : times) {
              cells.set(series.offsets()[i] + time, cells.get(series.offsets()[i] + time) + move);
            }
          }
          return cells;
        });
  }
}
