package io.horpca.pipeline.domain;

import io.horpca.io.result.AlignedBlocks;
import io.horpca.io.result.TensorKey;
import io.horpca.tensor.Block;
import io.horpca.tensor.Box;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Shape;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Applies the variables' transforms to one block. A variable's first channel takes its own slice,
 * and the sines of the angles follow the last variable. A block must hold all variables and whole
 * series, which in a table's tensor are contiguous.
 *
 * @param mode the mode of the channels
 * @param addsMode whether the input lacks that mode, since it has one variable
 * @param length the number of cells in a series
 */
record BlockCodec(List<Domain> domains, int mode, boolean addsMode, int length)
    implements Serializable {
  /** Returns, for each variable, the slices of its channels. */
  int[][] slices() {
    int[][] slices = new int[domains.size()][];
    int sines = 0;
    for (int variable = 0; variable < slices.length; variable++) {
      boolean isAngle = domains.get(variable).period() != null;
      slices[variable] =
          isAngle ? new int[] {variable, slices.length + sines} : new int[] {variable};
      sines += isAngle ? 1 : 0;
    }
    return slices;
  }

  int channels() {
    return Arrays.stream(slices()).mapToInt(own -> own.length).sum();
  }

  /** Returns a size or an origin of the input, with a given entry for the mode of the channels. */
  long[] widen(long[] byMode, long entry) {
    if (mode < 0) {
      return byMode;
    }
    List<Long> widened = new ArrayList<>(Arrays.stream(byMode).boxed().toList());
    if (!addsMode) {
      widened.remove(mode);
    }
    widened.add(mode, entry);
    return widened.stream().mapToLong(Long::longValue).toArray();
  }

  /** Returns the grid of the channels whose blocks match those of a grid of the input. */
  Grid widen(Grid grid) {
    return Grid.of(
        Shape.of(widen(grid.shape().sizes(), channels())), widen(grid.blockShape(), channels()));
  }

  /** Returns the channels of some possible readings, as the cells of a box of the widened grid. */
  Block encode(Block readings, Box target) {
    double[] cells = new double[target.cells()];
    forEachSeries(
        readings,
        (transform, series, offset, channelOffsets) -> {
          double[][] channels =
              transform == null ? new double[][] {series} : transform.encode(series);
          for (int channel = 0; channel < channels.length; channel++) {
            System.arraycopy(channels[channel], 0, cells, channelOffsets[channel], length);
          }
        });
    return new Block(target, DenseBuffer.of(cells));
  }

  /** Returns the repairs of some possible readings, given those of their channels. */
  AlignedBlocks decode(
      Block readings, AlignedBlocks channels, LastTotals.Before totals, boolean keepsOutliers) {
    List<TensorKey> keys = SeriesRepairs.KEYS;
    double[][] cells = new double[keys.size()][readings.box().cells()];
    forEachSeries(
        readings,
        (transform, series, offset, channelOffsets) -> {
          List<SeriesRepairs> own =
              Arrays.stream(channelOffsets).mapToObj(first -> read(channels, first)).toList();
          SeriesTransform decoder =
              transform instanceof TotalTransform
                  ? totals.transformAt(readings.box().coordinates(offset), keepsOutliers)
                  : transform;
          SeriesRepairs repairs = decoder == null ? own.get(0) : decoder.decode(series, own);
          List<double[]> columns = repairs.columns();
          for (int key = 0; key < keys.size(); key++) {
            System.arraycopy(columns.get(key), 0, cells[key], offset, length);
          }
        });
    AlignedBlocks decoded = new AlignedBlocks(readings);
    for (int key = 0; key < keys.size(); key++) {
      decoded = decoded.with(keys.get(key), new Block(readings.box(), DenseBuffer.of(cells[key])));
    }
    return decoded;
  }

  private SeriesRepairs read(AlignedBlocks blocks, int offset) {
    SeriesRepairs series = new SeriesRepairs(length);
    List<double[]> columns = series.columns();
    for (int key = 0; key < columns.size(); key++) {
      Block block = blocks.find(SeriesRepairs.KEYS.get(key));
      if (block != null) {
        block.cells().read(offset, columns.get(key), 0, length);
      }
    }
    return series;
  }

  private interface SeriesStep {
    void run(
        @Nullable SeriesTransform transform, double[] series, int offset, int[] channelOffsets);
  }

  private void forEachSeries(Block readings, SeriesStep step) {
    Box box = readings.box();
    int inner = mode < 0 ? box.cells() : box.product(addsMode ? mode : mode + 1, box.order());
    int[][] slices = slices();
    int channels = channels();
    double[] series = new double[length];
    for (int offset = 0, cells = box.cells(); offset < cells; offset += length) {
      int variable = offset / inner % slices.length;
      int first = offset / inner / slices.length * channels * inner + offset % inner;
      readings.cells().read(offset, series, 0, length);
      step.run(
          domains.get(variable).transform(),
          series,
          offset,
          Arrays.stream(slices[variable]).map(slice -> first + slice * inner).toArray());
    }
  }
}
