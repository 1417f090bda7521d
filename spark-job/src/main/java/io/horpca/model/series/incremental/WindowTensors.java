package io.horpca.model.series.incremental;

import io.horpca.decompose.TuckerDecomposition;
import io.horpca.linalg.Hashing;
import io.horpca.model.Repairs;
import io.horpca.model.Solution;
import io.horpca.model.series.SeriesTensors;
import io.horpca.model.series.fill.Predictors;
import io.horpca.model.series.layout.SeriesAxes;
import io.horpca.spark.BlockTensor;
import io.horpca.tensor.Block;
import io.horpca.tensor.Box;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Shape;
import java.util.Arrays;
import java.util.Objects;
import java.util.stream.LongStream;

/** Converts between tensors and {@link SlidingWindow}s. */
public final class WindowTensors {
  private WindowTensors() {}

  /**
   * Returns the last periods of some data with the repairs of its solution. It takes two passes,
   * which bring those periods to the driver.
   *
   * @param firstPeriod the number of the data's first period
   */
  public static SlidingWindow ofSolution(
      BlockTensor data, Solution solution, SeriesAxes axes, long firstPeriod) {
    Box last = lastPeriods(axes);
    BlockTensor kept = SeriesTensors.inliers(data, solution.sparse());
    BlockTensor fills = SeriesTensors.atGaps(draws(solution, firstPeriod), kept);
    SlidingWindow all =
        new SlidingWindow(
            axes.period(),
            numbers(last, axes, firstPeriod),
            rows(data.collect(last), axes),
            rows(fills.collect(last), axes));
    return all.keeping(all.periodsAt(all.observedTimes()));
  }

  /** Returns a window that has no readings, but only the last periods of a low-rank tensor. */
  static SlidingWindow ofLowRank(TuckerDecomposition tucker, SeriesAxes axes, long firstPeriod) {
    Box last = lastPeriods(axes);
    DenseBuffer missing = DenseBuffer.filled(Precision.DOUBLE, last.cells(), Double.NaN);
    return new SlidingWindow(
        axes.period(),
        numbers(last, axes, firstPeriod),
        rows(new Block(last, missing), axes),
        rows(new Block(last, DenseBuffer.of(tucker.expand(last))), axes));
  }

  /** Returns the axes of the same series over another number of periods. */
  static SeriesAxes withPeriods(SeriesAxes axes, long periods) {
    long[] sizes = axes.shape().sizes();
    sizes[axes.timeline().firstMode()] = periods;
    return new SeriesAxes(Shape.of(sizes), axes.timeline(), axes.scaling());
  }

  /** Returns the row-major cells of a tensor, given by series and time. */
  static double[] cells(double[][] values, SeriesAxes axes) {
    Box whole = Box.of(axes.shape());
    int[] origins = axes.seriesIn(whole).offsets();
    int[] times = axes.timesIn(whole).offsets();
    double[] cells = new double[whole.cells()];
    for (int s = 0; s < origins.length; s++) {
      for (int t = 0; t < times.length; t++) {
        cells[origins[s] + times[t]] = values[s][t];
      }
    }
    return cells;
  }

  /** Returns the estimates, each with normal noise of the size that its interval implies. */
  private static BlockTensor draws(Solution solution, long seed) {
    Repairs repairs = solution.repairs();
    BlockTensor estimate = Objects.requireNonNullElse(repairs.estimate(), solution.lowRank());
    Repairs.Interval interval = repairs.interval();
    if (interval == null) {
      return estimate;
    }
    Shape shape = estimate.shape();
    return estimate.zip(
        SeriesTensors.combine(interval.upper(), interval.lower(), (upper, lower) -> upper - lower),
        Precision.DOUBLE,
        (means, widths) -> {
          DenseBuffer cells = means.cells().copy(Precision.DOUBLE);
          means
              .box()
              .forEachRun(
                  shape,
                  (offset, first, length) -> {
                    for (int i = 0; i < length; i++) {
                      double deviation =
                          widths.cells().get(offset + i) / (2 * Predictors.NORMAL_BOUND);
                      if (deviation > 0) {
                        double noise = deviation * Hashing.normal(seed, first + i);
                        cells.set(offset + i, cells.get(offset + i) + noise);
                      }
                    }
                  });
          return cells;
        });
  }

  private static Box lastPeriods(SeriesAxes axes) {
    int mode = axes.timeline().firstMode();
    long periods = Math.min(axes.shape().size(mode), Math.max(1, SlidingWindow.capacity(axes)));
    long[] origin = new long[axes.shape().order()];
    origin[mode] = axes.shape().size(mode) - periods;
    return new Box(origin, Box.of(withPeriods(axes, periods).shape()).extents());
  }

  private static long[] numbers(Box box, SeriesAxes axes, long firstPeriod) {
    int mode = axes.timeline().firstMode();
    return LongStream.range(firstPeriod + box.start(mode), firstPeriod + box.end(mode)).toArray();
  }

  /** Returns a block of whole periods by series and time, with NaN for all that is not finite. */
  private static double[][] rows(Block block, SeriesAxes axes) {
    int[] times = axes.timesIn(block.box()).offsets();
    return Arrays.stream(axes.seriesIn(block.box()).offsets())
        .mapToObj(
            origin ->
                Arrays.stream(times)
                    .mapToDouble(time -> block.cells().get(origin + time))
                    .map(value -> Double.isFinite(value) ? value : Double.NaN)
                    .toArray())
        .toArray(double[][]::new);
  }
}
