package io.horpca.model.auto.validation;

import io.horpca.linalg.Hashing;
import io.horpca.spark.BlockTensor;
import io.horpca.spark.TensorStats;
import io.horpca.tensor.Block;
import io.horpca.tensor.Shape;
import io.horpca.tensor.Timeline;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/**
 * A sub-tensor that is small enough to solve many times over: some slices of each mode, or all of a
 * small tensor. It has about the ranks, the noise and the gross errors of the whole.
 */
public final class SubTensor {
  /** Solves of this size take about a second. */
  private static final int CELLS = 1 << 18;

  /** With many missing entries, the sub-tensor is up to this much larger. */
  private static final double MAX_GROWTH = 4;

  /**
   * Variables and the positions in a period are subsampled only if this much longer than the other
   * modes.
   */
  private static final double KEEP_WHOLE_FACTOR = 16;

  /**
   * A sub-tensor that spans all of time takes windows of this many periods, or of so many steps.
   */
  private static final int PERIODS_IN_WINDOW = 4;

  private static final int STEPS_IN_WINDOW = 48;

  private final Shape whole;
  private final Shape shape;
  private final int[][] slices;
  private final double[] values;
  private final BaselineImputer baseline;

  private SubTensor(
      BlockTensor data,
      int[][] slices,
      @Nullable Timeline timeline,
      @Nullable Integer variableMode) {
    this.slices = slices;
    whole = data.shape();
    shape = Shape.of(Arrays.stream(slices).mapToLong(chosen -> chosen.length).toArray());
    values = gather(data, shape, slices);
    baseline = new BaselineImputer(shape, timeline, variableMode);
  }

  /**
   * Draws a stratified sample of each mode's slices, but one contiguous window of time. One pass.
   */
  public static SubTensor of(
      BlockTensor data,
      TensorStats stats,
      @Nullable Timeline timeline,
      @Nullable Integer variableMode,
      long seed) {
    long[] sizes = sizes(stats, timeline, variableMode);
    int[][] slices = new int[sizes.length][];
    for (int mode = 0; mode < sizes.length; mode++) {
      int size = (int) data.shape().size(mode);
      BitSet empty = stats.emptySlices(mode);
      slices[mode] =
          timeline != null && timeline.spans(mode)
              ? centralWindow(size, (int) sizes[mode], empty)
              : stratified(size, (int) sizes[mode], empty, Hashing.mix(seed, mode));
    }
    return new SubTensor(data, slices, timeline, variableMode);
  }

  private static long[] sizes(
      TensorStats stats, @Nullable Timeline timeline, @Nullable Integer variableMode) {
    long[] sizes = stats.shape().sizes();
    double budget = CELLS * Math.min(MAX_GROWTH, 1 / Math.sqrt(stats.observedFraction()));
    if (stats.shape().cells() <= 2 * budget) {
      return sizes; // A sample would save less than measuring again on the whole would cost.
    }
    double[] weights = new double[sizes.length];
    Arrays.fill(weights, 1);
    if (variableMode != null) {
      weights[variableMode] = KEEP_WHOLE_FACTOR;
    }
    if (timeline != null && timeline.lastMode() > timeline.firstMode()) {
      weights[timeline.lastMode()] = KEEP_WHOLE_FACTOR;
    }
    while (Shape.of(sizes).cells() > budget) {
      int longest = 0;
      for (int mode = 1; mode < sizes.length; mode++) {
        if ((sizes[mode] - 1) / weights[mode] > (sizes[longest] - 1) / weights[longest]) {
          longest = mode;
        }
      }
      sizes[longest] -= Math.max(1, sizes[longest] / 32);
    }
    return sizes;
  }

  /**
   * Returns a sub-tensor of the same size whose time is short windows from all over the tensor's,
   * so that no season or hour speaks for the rest. One pass, unless this one has all of time.
   */
  public SubTensor overAllTime(BlockTensor data) {
    Timeline time = baseline.timeline();
    if (time == null || hasAllTime()) {
      return this;
    }
    int[][] windowed = slices.clone();
    for (int mode = time.firstMode(); mode <= time.lastMode(); mode++) {
      int length = mode == time.lastMode() ? STEPS_IN_WINDOW : PERIODS_IN_WINDOW;
      windowed[mode] = windows(whole.size(mode), slices[mode].length, length);
    }
    return new SubTensor(data, windowed, time, baseline.variableMode());
  }

  public boolean hasAllTime() {
    Timeline time = baseline.timeline();
    return time == null
        || ProblemInfo.timeModes(time).stream()
            .allMatch(mode -> shape.size(mode) == whole.size(mode));
  }

  /** Returns windows of at least a length, each from the middle of its own stratum of a mode. */
  private static int[] windows(long size, int count, int length) {
    long parts = Math.max(1, count / length);
    return IntStream.range(0, count)
        .map(i -> i + (int) ((i * parts / count * 2 + 1) * (size - count) / (2 * parts)))
        .toArray();
  }

  /** Returns adjacent slices from about the middle, where there are observed entries. */
  private static int[] centralWindow(int size, int count, BitSet empty) {
    int next = empty.nextClearBit((size - count) / 2);
    int end = next < size ? Math.min(size, next + count) : empty.previousClearBit(size - 1) + 1;
    int first = Math.max(0, end - count);
    return IntStream.range(first, first + count).toArray();
  }

  /** Returns a slice from each of {@code count} equal strata: one that is not empty, if it can. */
  private static int[] stratified(int size, int count, BitSet empty, long seed) {
    int[] slices = new int[count];
    for (int part = 0; part < count; part++) {
      int start = (int) ((long) part * size / count);
      int end = (int) ((part + 1L) * size / count);
      int drawn = start + Math.floorMod(Hashing.mix(seed, part), end - start);
      int next = empty.nextClearBit(drawn);
      slices[part] = next < end ? next : Math.max(start, empty.previousClearBit(drawn));
    }
    return slices;
  }

  /** Returns the sample's shape. */
  Shape shape() {
    return shape;
  }

  /** Returns the shape of the tensor that it was drawn from. */
  Shape wholeShape() {
    return whole;
  }

  public boolean isWhole() {
    return shape.equals(whole);
  }

  /** Returns the row-major cells, which the caller must not change. NaN marks a missing one. */
  public double[] values() {
    return values;
  }

  BaselineImputer baseline() {
    return baseline;
  }

  double observedFraction() {
    long observed = Arrays.stream(values).filter(Double::isFinite).count();
    return (double) Math.max(1, observed) / values.length;
  }

  /** Returns the index in the whole tensor of one of the sample's cells. It keeps their order. */
  public long wholeIndex(long cell) {
    long[] coordinates = shape.coordinates(cell);
    Arrays.setAll(coordinates, mode -> slices[mode][(int) coordinates[mode]]);
    return whole.index(coordinates);
  }

  /** Returns the slice of the whole tensor that one of the sample's is. */
  int wholeSlice(int mode, int slice) {
    return slices[mode][slice];
  }

  /** Returns the same cells of another tensor of the whole's shape. One pass. */
  public double[] valuesOf(BlockTensor other) {
    return gather(other, shape, slices);
  }

  private static double[] gather(BlockTensor tensor, Shape shape, int[][] slices) {
    double[] values = new double[(int) shape.cells()];

    for (var part :
        tensor.perBlock().map(block -> pick(block, shape, slices)).records().collect()) {
      for (int i = 0; i < part._1().length; i++) {
        values[part._1()[i]] = Double.isFinite(part._2()[i]) ? part._2()[i] : Double.NaN;
      }
    }
    return values;
  }

  /** Returns the indices in the sub-tensor of the entries that a block holds, and their values. */
  private static Tuple2<int[], double[]> pick(Block block, Shape shape, int[][] slices) {
    int[] indices = {0};
    int[] offsets = {0};
    for (int mode = 0; mode < slices.length; mode++) {
      int[] chosen = slices[mode];
      long start = block.box().start(mode);
      long end = block.box().end(mode);
      int[] inside =
          IntStream.range(0, chosen.length)
              .filter(i -> chosen[i] >= start && chosen[i] < end)
              .toArray();
      int[] local = Arrays.stream(inside).map(i -> (int) (chosen[i] - start)).toArray();
      indices = extended(indices, (int) shape.size(mode), inside);
      offsets = extended(offsets, block.box().extent(mode), local);
    }
    return new Tuple2<>(indices, Arrays.stream(offsets).mapToDouble(block.cells()::get).toArray());
  }

  /** Returns the row-major indices that follow from some by adding a mode's coordinates. */
  private static int[] extended(int[] indices, int size, int[] coordinates) {
    int count = coordinates.length;
    int[] longer = new int[indices.length * count];
    Arrays.setAll(longer, i -> indices[i / count] * size + coordinates[i % count]);
    return longer;
  }
}
