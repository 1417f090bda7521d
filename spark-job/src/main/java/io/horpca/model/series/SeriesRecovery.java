package io.horpca.model.series;

import io.horpca.model.Algorithm;
import io.horpca.model.Problem;
import io.horpca.model.Solution;
import io.horpca.model.TunedAlgorithm;
import io.horpca.model.series.layout.Neighbourhoods;
import io.horpca.model.series.layout.SeriesAxes;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Scaling;
import io.horpca.tensor.Shape;
import io.horpca.tensor.Timeline;
import io.horpca.tensor.Workload;
import java.io.Serializable;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Recovers a tensor of time series whose faults and gaps last, which the paper's independent errors
 * do not. A low-rank fit absorbs a lasting fault as one more component, and fills a long outage
 * worse than a regression on the neighbours. So, around a low-rank algorithm:
 *
 * <ol>
 *   <li>The series are grouped into {@link Neighbourhoods}, each of which is a task's work.
 *   <li>A {@link FaultDetector} finds the lasting faults, which are then treated as missing.
 *   <li>The low-rank algorithm fits the rest, and finds the spikes.
 *   <li>{@link HeldOutGaps} like the real ones are hidden from a second low-rank fit and from the
 *       Gaussian {@link Predictors}. A {@link Calibration} on them gives their blend, the intervals
 *       and the error to expect.
 *   <li>That blend fills the gaps and replaces the outliers.
 * </ol>
 *
 * @param scaling how a table's variables were standardized; null for an array
 */
public record SeriesRecovery(TunedAlgorithm lowRank, Timeline timeline, @Nullable Scaling scaling)
    implements Algorithm, Serializable {
  /** A shorter record has too few times to regress a neighbourhood's series on each other. */
  public static final int MIN_TIMES = 72;

  /** The driver holds a few numbers for each series, and a task several copies of a whole one. */
  public static final int MAX_SERIES = 1 << 22;

  private static final int MAX_TIMES = 1 << 24;

  @Override
  public Workload workload(Shape shape, Precision data, Precision state) {
    // Beside the second fit lie its training readings, the first fit's two tensors, and the
    // neighbourhoods' readings and predictions.
    return lowRank
        .workload(shape, data, state)
        .plusCopies(data.bytes() + 2 * state.bytes() + 2 * Double.BYTES);
  }

  /** Tells whether a tensor has enough times to learn from, and not too many times or series. */
  public static boolean suits(Shape shape, Timeline timeline) {
    SeriesAxes axes = new SeriesAxes(shape, timeline, null);
    return axes.series() <= MAX_SERIES && axes.times() >= MIN_TIMES && axes.times() <= MAX_TIMES;
  }

  /** Returns the warning, if there is any, about a number of lasting faults. */
  public static List<String> faultWarnings(int episodes) {
    return episodes == 0
        ? List.of()
        : List.of(
            String.format(
                Locale.ROOT,
                "%,d lasting %s found, such as a stuck, shifted or drifting sensor. Faulty readings count as outliers, and the output 'episodes' lists each fault.",
                episodes,
                episodes == 1 ? "fault was" : "faults were"));
  }

  @Override
  public Solution solve(Problem problem) {
    SeriesAxes axes = new SeriesAxes(problem.data().shape(), timeline, scaling);
    List<int[]> neighbourhoods = Neighbourhoods.of(problem.data(), axes);
    if (neighbourhoods.isEmpty()) {
      return lowRank.solve(problem);
    }
    SeriesRun run = new SeriesRun(problem, axes, neighbourhoods);
    try {
      return run.solve(lowRank);
    } catch (Throwable e) {
      run.close();
      throw e;
    }
  }
}
