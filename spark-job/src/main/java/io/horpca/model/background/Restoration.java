package io.horpca.model.background;

import io.horpca.model.Problem;
import io.horpca.model.Repairs;
import io.horpca.model.Solution;
import io.horpca.spark.BlockTensor;
import io.horpca.spark.PerBlock;
import io.horpca.stats.Descriptive;
import io.horpca.tensor.Block;
import io.horpca.tensor.Box;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Shape;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import scala.Tuple2;

/**
 * Adapts the solution of {@code auto} to video. A moving object is no less an outlier of the
 * low-rank tensor than damage is, so of those outliers only the lone specks stay flagged.
 */
public final class Restoration {
  /** Smaller slices are more often sensors by days than pictures. */
  private static final int MIN_SIDE = 32;

  /** The side of the crops by which footage is recognised. */
  private static final int MAX_SIDE = 256;

  /**
   * Distant pixels of a fixed scene differ by several times as much as distant frames. Empirical.
   */
  private static final double MIN_RATIO = 3;

  private Restoration() {}

  /** Tells whether a tensor of frames by rows by columns holds only 8-bit values, as pixels do. */
  public static boolean hasPixels(Problem problem) {
    Shape shape = problem.data().shape();
    return (shape.order() == 3 || (shape.order() == 4 && shape.size(3) == 3))
        && Math.min(shape.size(1), shape.size(2)) >= MIN_SIDE
        && Arrays.stream(problem.stats().sample())
            .allMatch(v -> v >= 0 && v <= 255 && v == Math.rint(v));
  }

  /**
   * Tells whether distant frames show one picture, whose neighbouring pixels are alike. Two passes.
   */
  public static boolean showsFixedCamera(BlockTensor frames) {
    long count = frames.shape().size(0);
    Block early = crop(frames, count / 4);
    DenseBuffer first = early.cells();
    DenseBuffer second = crop(frames, 3 * count / 4).cells();
    int channels = early.box().product(3, early.box().order());
    double inSpace =
        medianDifference(first, first, first.length() / 3 / channels * channels + 7 * channels);
    return count > 3
        && inSpace > MIN_RATIO * medianDifference(first, second, 0)
        && inSpace > 2 * medianDifference(first, first, channels);
  }

  private static Block crop(BlockTensor frames, long frame) {
    long[] origin = new long[frames.shape().order()];
    int[] extents = new int[origin.length];
    Arrays.setAll(
        extents, mode -> mode == 0 ? 1 : (int) Math.min(MAX_SIDE, frames.shape().size(mode)));
    Arrays.setAll(
        origin, mode -> mode == 0 ? frame : (frames.shape().size(mode) - extents[mode]) / 2);
    return frames.collect(new Box(origin, extents));
  }

  private static double medianDifference(DenseBuffer first, DenseBuffer second, int lag) {
    DoubleStream.Builder differences = DoubleStream.builder();
    for (int i = 0; i < first.length(); i++) {
      differences.add(Math.abs(first.get(i) - second.get((i + lag) % first.length())));
    }
    double[] sorted = differences.build().filter(Double::isFinite).sorted().toArray();
    return sorted.length == 0 ? Double.NaN : Descriptive.quantileOfSorted(sorted, 0.5);
  }

  /**
   * Returns the solution in which coherent outliers are kept as content, and specks and gaps within
   * content are estimated from it. It shuffles the tensors only if their grid partitions a frame.
   */
  public static Solution keepingContent(
      BlockTensor data, Solution solution, List<String> warnings) {
    Grid grid = data.grid();
    VideoAxes axes = new VideoAxes(data.shape(), 0);
    Repairs repairs = solution.repairs();
    BlockTensor estimate = repairs.estimate() == null ? solution.lowRank() : repairs.estimate();
    BlockTensor frames = data.reblock(axes.frameGrid(grid));
    PerBlock<Despeckler.Result> results =
        frames
            .zipBlocks(solution.sparse(), Tuple2::new)
            .zip(
                estimate.reblock(frames.grid(), frames.perBlock().partitions()).perBlock(),
                (both, fills) -> Despeckler.run(axes, both._1(), both._2(), fills))
            .cache("horpca restoration");
    BlockTensor sparse =
        new BlockTensor(
                frames.grid(),
                solution.sparse().precision(),
                results.map(Despeckler.Result::sparse))
            .reblock(grid);
    BlockTensor fills =
        new BlockTensor(
                frames.grid(), estimate.precision(), results.map(Despeckler.Result::estimate))
            .reblock(grid);
    Repairs.Interval interval = repairs.interval();
    if (interval != null) {
      // The calibration knows the errors of the low-rank tensor, and not those within content.
      BlockTensor valid =
          new BlockTensor(
                  frames.grid(), Precision.SINGLE, results.map(Despeckler.Result::calibrated))
              .reblock(grid);
      interval =
          new Repairs.Interval(masked(interval.lower(), valid), masked(interval.upper(), valid));
    }
    Runnable release =
        () -> {
          results.uncache();
          solution.close();
        };
    return new Solution(
            solution.lowRank(),
            sparse,
            solution.trace(),
            solution.diagnostics().plusWarnings(warnings),
            release)
        .with(new Repairs(fills, interval, repairs.faults(), repairs.state()));
  }

  private static BlockTensor masked(BlockTensor bound, BlockTensor valid) {
    return bound.zip(
        valid,
        bound.precision(),
        (values, flags) -> {
          DenseBuffer cells = values.cells().copy(values.cells().precision());
          for (int i = 0; i < cells.length(); i++) {
            cells.set(i, flags.cells().get(i) == 0 ? Double.NaN : cells.get(i));
          }
          return cells;
        });
  }
}
