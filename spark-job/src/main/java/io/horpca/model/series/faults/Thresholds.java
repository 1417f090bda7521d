package io.horpca.model.series.faults;

import io.horpca.stats.Descriptive;
import io.horpca.stats.RobustScale;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;

/**
 * How far the {@link RunningMedians} of each series' residuals may stray. Real residuals are
 * autocorrelated and heavy-tailed, so no formula gives this: it is extrapolated, for each window
 * length, from the quantiles of the medians themselves. Fits store it as JSON.
 *
 * @param limits by series and level
 * @param scales by series, the standard deviation of its residuals
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Thresholds(double[][] limits, double[] scales) implements Serializable {
  /** The 90th percentile of a normal variable's absolute value, over the median. */
  private static final double NORMAL_TAIL = 1.6449 / RobustScale.NORMAL_MAD;

  /**
   * A limit is the median times a power of that ratio. This power gives 6 standard deviations for
   * normal residuals, which a billion windows pass twice, and more for heavier tails.
   */
  private static final double TAIL_POWER =
      Math.log(6 / RobustScale.NORMAL_MAD) / Math.log(NORMAL_TAIL);

  /**
   * The longest window fits this many times into the record, so that its quantiles mean something.
   */
  private static final int MIN_WINDOWS = 10;

  /**
   * In standard deviations of the prediction. A smaller departure is no fault however long it
   * lasts: a repair would be off by as much.
   */
  private static final double MIN_LIMIT = 2;

  /**
   * Estimates them from the residuals of each series that are not known to be faulty.
   *
   * @param length the number of times in the record
   */
  static Thresholds fit(List<double[]> residuals, int length) {
    int levels = 0;
    while ((long) RunningMedians.width(levels) * MIN_WINDOWS <= length) {
      levels++;
    }
    int count = residuals.size();
    double[][] medians = new double[levels][count];
    double[][] tails = new double[levels][count];
    for (int s = 0; s < count; s++) {
      double[][] running = RunningMedians.of(residuals.get(s), levels);
      for (int level = 0; level < levels; level++) {
        double[] sorted =
            Descriptive.sorted(Descriptive.abs(Descriptive.finiteSample(running[level])));
        boolean enough = running[level].length >= MIN_WINDOWS;
        medians[level][s] = enough ? Descriptive.quantileOfSorted(sorted, 0.5) : Double.NaN;
        tails[level][s] = Descriptive.quantileOfSorted(sorted, 0.9) / medians[level][s];
      }
    }
    double[][] limits = new double[count][levels];
    for (int level = 0; level < levels; level++) {
      double tail =
          Math.max(NORMAL_TAIL, Descriptive.median(Descriptive.finiteSample(tails[level])));
      double[] own = atLeastTheirMedian(medians[level]);
      for (int s = 0; s < count; s++) {
        double limit =
            Double.isNaN(medians[level][s])
                ? Double.MAX_VALUE
                : own[s] * Math.pow(tail, TAIL_POWER);

        limits[s][level] = Math.max(MIN_LIMIT, limit);
      }
    }
    return new Thresholds(
        limits,
        atLeastTheirMedian(
            residuals.stream()
                .map(Descriptive::finiteSample)
                .mapToDouble(RobustScale::mad)
                .toArray()));
  }

  /**
   * Returns the limit of a single residual of a series, extrapolated likewise from some of them. It
   * is never below that of normal residuals of the series' usual scale.
   */
  double ofOneResidual(int series, double[] residuals) {
    double[] sorted = Descriptive.sorted(Descriptive.abs(Descriptive.finiteSample(residuals)));
    double median = Descriptive.quantileOfSorted(sorted, 0.5);
    double tail = median > 0 ? Descriptive.quantileOfSorted(sorted, 0.9) / median : 0;
    double normal = RobustScale.NORMAL_MAD * scales[series] * Math.pow(NORMAL_TAIL, TAIL_POWER);
    return Math.max(Math.max(LeaveOneOut.REJECTED, normal), median * Math.pow(tail, TAIL_POWER));
  }

  /** A series that nearly copies another has tiny residuals, until they differ as others do. */
  private static double[] atLeastTheirMedian(double[] scales) {
    double median = Math.max(1e-6, Descriptive.median(Descriptive.finiteSample(scales)));
    return Arrays.stream(scales).map(scale -> scale > median ? scale : median).toArray();
  }
}
