package io.horpca.pipeline;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.SourceKind;
import io.horpca.io.TensorSource;
import io.horpca.io.table.time.TimeSpan;
import io.horpca.model.Algorithm;
import io.horpca.model.series.layout.Neighbourhoods;
import io.horpca.model.series.layout.SeriesAxes;
import io.horpca.model.sparse.SparseRecovery;
import io.horpca.model.window.WindowedRecovery;
import io.horpca.pipeline.options.WindowLength;
import io.horpca.spark.ClusterResources;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Shape;
import io.horpca.tensor.Timeline;
import io.horpca.tensor.Windows;
import io.horpca.tensor.Workload;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Decides whether {@code auto} recovers its input in windows of time, and in which. */
final class WindowPlan {
  /** A window is cut no shorter than about half its length, and the series models need 72 steps. */
  private static final long MIN_STEPS = 144;

  /** Half of this many periods still show a pattern, and leave one of them to overlap. */
  private static final long MIN_PERIODS = 8;

  /**
   * Unless the user asks for it, a window is never shorter than this many times the minimum. Faults
   * that last for half a window are not found, so spilling is the lesser evil.
   */
  private static final long MIN_DEFAULT_FACTOR = 8;

  /** The margin at either end of a window is this part of it, which adds a third to the work. */
  private static final long MARGIN_DIVISOR = 8;

  /** Beside a window's solve, the cache holds passing blocks of the input and of the results. */
  private static final double MAX_CACHE_FRACTION = 0.75;

  private WindowPlan() {}

  /**
   * Returns an algorithm in the user's windows. Without those, time series are cut into the longest
   * windows that fit in memory, if the whole does not.
   */
  static Algorithm around(
      Algorithm algorithm,
      RunRequest request,
      ModelRegistry.Context context,
      @Nullable TimeSpan step,
      Precision precision,
      ClusterResources resources) {
    WindowLength given = context.options().window();
    Timeline time = context.time();
    boolean hasDenseSeries =
        time != null
            && context.source().kind() != SourceKind.VIDEO
            && !(algorithm instanceof SparseRecovery);
    if (!request.modelName().equals("auto") || (given == null && !hasDenseSeries)) {
      return algorithm;
    }
    require(
        time != null,
        "`window` cuts time, and the input has none. Name a table's with `time` or an array's with `smooth`, or leave it out.");
    TensorSource source = context.source();
    Shape shape = source.shape();
    SeriesAxes axes = new SeriesAxes(shape, Objects.requireNonNull(time), null);
    long length = shape.size(time.firstMode());
    long least =
        Math.max(
            axes.period() > 1 ? MIN_PERIODS : 1, (MIN_STEPS + axes.period() - 1) / axes.period());
    long size;
    if (given == null) {
      Workload work = algorithm.workload(shape, source.precision(), precision);
      size = Math.max(MIN_DEFAULT_FACTOR * least, longestThatFits(axes, work, resources));
    } else {
      size = given.steps(step) / axes.period();
      require(
          size >= Math.min(least, length),
          "`window` is %s, which is too short to learn from; use at least %d steps.",
          given,
          least * axes.period());
    }
    return size >= length
        ? algorithm
        : new WindowedRecovery(
            algorithm, time, Windows.of(length, size, size / MARGIN_DIVISOR), resources);
  }

  /**
   * Returns the most slices of the first time mode whose solve fits in the cache, and whose
   * neighbourhoods fit in the rest of the heap. Finished windows may fill all of the cache.
   */
  static long longestThatFits(SeriesAxes axes, Workload work, ClusterResources resources) {
    Shape shape = axes.shape();
    long length = axes.times() / axes.period();
    double bytes =
        (double) shape.cells()
            * work.peakBytesPerCell(Grid.whole(shape), resources.retryPolicy().cachedIterations());
    int cores = resources.coresPerExecutor();
    long outsideCache = cores * resources.taskBytes();
    long unusedCache = (resources.cacheBytes() - (long) bytes) / resources.executors();
    if (unusedCache >= 0
        && axes.times()
            <= Neighbourhoods.maxTimes(axes.series(), cores, outsideCache + unusedCache)) {
      return length;
    }
    return Math.min(
        (long) (MAX_CACHE_FRACTION * (double) resources.cacheBytes() / bytes * (double) length),
        Neighbourhoods.maxTimes(axes.series(), cores, outsideCache) / axes.period());
  }
}
