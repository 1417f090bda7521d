package io.horpca.report.sensors;

import io.horpca.io.result.AlignedBlocks;
import io.horpca.io.result.Coverage;
import io.horpca.io.result.OutputTensors;
import io.horpca.io.result.TensorKey;
import io.horpca.report.page.TimeChart.Role;
import io.horpca.spark.BlockRdds;
import io.horpca.spark.JavaSerialized;
import io.horpca.tensor.Block;
import io.horpca.tensor.Box;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Shape;
import io.horpca.tensor.Timeline;
import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A stretch of one series, as the means in a bounded number of bins: of the readings that were
 * kept, of those that were flagged, of the estimates and of the ends of their intervals.
 */
final class SeriesExcerpt implements Serializable {
  private static final long serialVersionUID = 1L;

  private final long series;
  private final SlotBins bins;
  private final Map<Role, double[]> sums = new HashMap<>();
  private final Map<Role, int[]> counts = new HashMap<>();

  /** Describes an excerpt of the series that starts at a cell, for {@link #fetch} to fill. */
  SeriesExcerpt(long series, SlotBins bins) {
    this.series = series;
    this.bins = bins;
  }

  long series() {
    return series;
  }

  SlotBins bins() {
    return bins;
  }

  /** Returns the mean in each bin, which is NaN where there is nothing of that role. */
  double[] means(Role role) {
    double[] sum = sums(role);
    int[] count = counts(role);
    return IntStream.range(0, sum.length).mapToDouble(bin -> sum[bin] / count[bin]).toArray();
  }

  /** Fills excerpts by one job, on only the blocks that they touch. It shuffles nothing. */
  static void fetch(List<SeriesExcerpt> excerpts, OutputTensors result, Timeline time) {
    Grid grid = result.input().grid();
    Shape shape = grid.shape();
    SeriesExcerpt[] wanted = excerpts.toArray(SeriesExcerpt[]::new);
    List<JavaSerialized<SeriesExcerpt[]>> found =
        BlockRdds.collectPartitionsOf(
            result
                .with(TensorKey.ESTIMATE, result.get(TensorKey.ESTIMATE))
                .join(
                    grid,
                    TensorKey.SPARSE,
                    TensorKey.ESTIMATE,
                    TensorKey.LOWER,
                    TensorKey.UPPER,
                    TensorKey.COVERAGE)
                .map(
                    blocks ->
                        new JavaSerialized<>(
                            Arrays.stream(wanted)
                                .map(each -> each.read(blocks, shape, time))
                                .toArray(SeriesExcerpt[]::new)))
                .rdd(),
            excerpts.stream()
                .flatMapToInt(each -> Arrays.stream(grid.blocksTouching(each.box(shape, time)))));
    for (JavaSerialized<SeriesExcerpt[]> block : found) {
      SeriesExcerpt[] parts = block.open();
      IntStream.range(0, wanted.length).forEach(index -> wanted[index].add(parts[index]));
    }
  }

  /** Returns the whole periods that hold the excerpt. */
  private Box box(Shape shape, Timeline time) {
    long[] origin = shape.coordinates(series);
    int[] extents = new int[origin.length];
    Arrays.fill(extents, 1);
    long period = period(shape, time);
    extents[time.lastMode()] = (int) period;
    origin[time.firstMode()] = bins.first() / period;
    extents[time.firstMode()] = (int) (bins.last() / period - bins.first() / period + 1);
    return new Box(origin, extents);
  }

  private static long period(Shape shape, Timeline time) {
    return time.firstMode() == time.lastMode() ? 1 : shape.size(time.lastMode());
  }

  /** Returns the part of this excerpt that lies in a block. */
  private SeriesExcerpt read(AlignedBlocks blocks, Shape shape, Timeline time) {
    SeriesExcerpt part = new SeriesExcerpt(series, bins);
    Box whole = blocks.input().box();
    Box own = box(shape, time).intersect(whole).orElse(null);
    for (int index = 0; own != null && index < own.cells(); index++) {
      long[] cell = own.coordinates(index);
      long slot = (shape.index(cell) - series) / shape.stride(time.lastMode());
      if (slot >= bins.first() && slot <= bins.last()) {
        part.addCell(blocks, whole.offsetOf(cell), bins.of(slot));
      }
    }
    return part;
  }

  private void addCell(AlignedBlocks blocks, int offset, int bin) {
    boolean observed = Double.isFinite(blocks.input().cells().get(offset));
    boolean flagged = observed && blocks.get(TensorKey.SPARSE).cells().get(offset) != 0;
    addValue(flagged ? Role.FLAGGED : Role.READINGS, bin, blocks.input(), offset);
    Coverage coverage = Coverage.at(blocks.find(TensorKey.COVERAGE), offset);
    if (flagged || (!observed && coverage == Coverage.COVERED)) {
      addValue(Role.REPAIR, bin, blocks.get(TensorKey.ESTIMATE), offset);
      addValue(Role.LOWER, bin, blocks.find(TensorKey.LOWER), offset);
      addValue(Role.UPPER, bin, blocks.find(TensorKey.UPPER), offset);
    }
  }

  private void addValue(Role role, int bin, @Nullable Block block, int offset) {
    if (block != null && Double.isFinite(block.cells().get(offset))) {
      sums(role)[bin] += block.cells().get(offset);
      counts(role)[bin]++;
    }
  }

  private void add(SeriesExcerpt part) {
    for (Role role : part.sums.keySet()) {
      double[] sum = sums(role);
      int[] count = counts(role);
      Arrays.setAll(sum, bin -> sum[bin] + part.sums(role)[bin]);
      Arrays.setAll(count, bin -> count[bin] + part.counts(role)[bin]);
    }
  }

  private double[] sums(Role role) {
    return sums.computeIfAbsent(role, absent -> new double[bins.count()]);
  }

  private int[] counts(Role role) {
    return counts.computeIfAbsent(role, absent -> new int[bins.count()]);
  }
}
