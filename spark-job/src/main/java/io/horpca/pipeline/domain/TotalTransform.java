package io.horpca.pipeline.domain;

import io.horpca.tensor.FaultKind;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Fits a running total as its increments. The rise across a gap is known from the readings on both
 * sides, and is shared out in proportion to the estimated increments. The outliers are the readings
 * that are out of order, and those that stand still within a lasting fault of the increments. A
 * total that jumps and stays there cannot be mended without changing all that follow.
 *
 * @param start the first time that is no padding
 * @param previous the total just before that time; null if it is not known
 * @param keepsOutliers whether the flagged readings stay in the result
 */
record TotalTransform(int start, LastTotals.@Nullable Total previous, boolean keepsOutliers)
    implements SeriesTransform {
  /**
   * A decrease is an error if leaving out this many readings restores the order, and else a
   * restart. With many more, a total that restarts each day would seem to be in error.
   */
  private static final int MAX_OUT_OF_ORDER = 3;

  /**
   * The error of a sum of n increments grows as a power of n: 1/2 if theirs are independent, and 1
   * if they err alike. Between two readings what they share cancels, and this middle value gives
   * about 90% coverage on summed air quality and on white noise.
   */
  private static final double BRIDGE_EXPONENT = 0.75;

  /** Creates the transform of a total that continues no other. */
  TotalTransform() {
    this(0, null, false);
  }

  @Override
  public double[][] encode(double[] readings) {
    double[] totals = inOrder(readings);
    double[] increments = new double[totals.length];
    Arrays.setAll(
        increments,
        t -> t > 0 && totals[t] >= totals[t - 1] ? totals[t] - totals[t - 1] : Double.NaN);
    return new double[][] {increments};
  }

  @Override
  public SeriesRepairs decode(double[] readings, List<SeriesRepairs> channels) {
    SeriesRepairs increments = channels.get(0);
    double[] totals = inOrder(readings);
    SeriesRepairs total = new SeriesRepairs(totals.length);
    removeStuck(totals, increments, total);
    int before = -1;
    for (int t = 0; t <= totals.length; t++) {
      if (t == totals.length || !Double.isNaN(totals[t])) {
        double right = t == totals.length ? Double.NaN : totals[t];
        if (t > before + 1) {
          double left = before < 0 ? Double.NaN : totals[before];
          fill(new End(before, left, 0), new End(t, right, 0), increments, total);
        }
        // A reading below the previous total shows that to be a wrong estimate, or a restart.
        if (before < 0 && previous != null && !(right < previous.value())) {
          End left = new End(start - 1, previous.value(), previous.halfWidth());
          fill(left, new End(t, right, 0), increments, total);
        }
        before = t;
      }
    }
    for (int t = 0; t < totals.length; t++) {
      if (Double.isNaN(totals[t])) {
        total.lowRank[t] = total.estimate[t];
        total.sparse[t] =
            Double.isNaN(readings[t]) ? 0 : SeriesRepairs.flag(readings[t] - total.estimate[t]);
      } else {
        total.lowRank[t] =
            t > 0 && totals[t] >= totals[t - 1]
                ? totals[t - 1] + Math.max(0, increments.lowRank[t])
                : totals[t];
      }
    }
    if (keepsOutliers) {
      confineToReadings(readings, total);
    }
    return total;
  }

  /**
   * Confines each gap's estimates to the readings on its two sides, if those are in order. Where
   * flagged readings stay in the result, the total would else fall from a fill to a stuck reading.
   */
  private static void confineToReadings(double[] readings, SeriesRepairs total) {
    int before = -1;
    for (int after = 0; after < readings.length; after++) {
      if (!Double.isNaN(readings[after])) {
        boolean inOrder = before >= 0 && readings[before] <= readings[after];
        for (int t = before + 1; inOrder && t < after; t++) {
          total.estimate[t] =
              Math.max(readings[before], Math.min(readings[after], total.estimate[t]));
          total.lower[t] = Math.min(total.lower[t], total.estimate[t]);
          total.upper[t] = Math.max(total.upper[t], total.estimate[t]);
        }
        before = after;
      }
    }
  }

  /** Removes the readings that repeat the one before within a lasting fault of the increments. */
  private void removeStuck(double[] totals, SeriesRepairs increments, SeriesRepairs total) {
    int last = -1;
    for (int t = 0; t < totals.length; t++) {
      if (last >= 0 && totals[t] == totals[last] && increments.fault[t] != 0) {
        totals[t] = Double.NaN;
        total.fault[t] = FaultKind.STUCK.code();
      } else if (!Double.isNaN(totals[t])) {
        last = t;
      }
    }
    // The first reading has no increment, so only the previous total shows that it is stuck too.
    if (previous != null
        && start + 1 < totals.length
        && total.fault[start + 1] != 0
        && totals[start] <= previous.value()) {
      totals[start] = Double.NaN;
      total.fault[start] = FaultKind.STUCK.code();
    }
  }

  /** The total at one end of a gap, with the half-width of its interval; NaN if there is none. */
  private record End(int time, double value, double halfWidth) {}

  private static void fill(End from, End to, SeriesRepairs increments, SeriesRepairs total) {
    int before = from.time();
    int after = to.time();
    double left = from.value();
    double right = to.value() < left ? Double.NaN : to.value();
    // The errors of neighbouring increments are taken to be fully correlated, so their widths add
    // up.
    int steps = after - before;
    double[] rise = new double[steps + 1];
    double[] width = new double[steps + 1];
    width[0] = from.halfWidth();
    for (int i = 1; i <= steps; i++) {
      int t = Math.min(before + i, total.estimate.length - 1);
      rise[i] = rise[i - 1] + Math.max(0, increments.estimate[t]);
      width[i] = width[i - 1] + increments.halfWidth(t);
    }
    double floor = Double.isNaN(left) ? Double.NEGATIVE_INFINITY : left - from.halfWidth();
    double ceiling = Double.isNaN(right) ? Double.POSITIVE_INFINITY : right;
    for (int i = 1; i < steps; i++) {
      double remaining = width[steps] - width[i];
      double estimate;
      double halfWidth;
      if (Double.isNaN(right)) {
        estimate = left + rise[i];
        halfWidth = width[i];
      } else if (Double.isNaN(left)) {
        estimate = right - (rise[steps] - rise[i]);
        halfWidth = remaining;
      } else {
        estimate =
            Math.min(
                right,
                left
                    + (right - left)
                        * (rise[steps] > 0 ? rise[i] / rise[steps] : (double) i / steps));
        // Two independent predictions, one from each side, combine by adding their precisions.
        double fromLeft = width[i] * Math.pow(i, BRIDGE_EXPONENT - 1);
        double fromRight = remaining * Math.pow(steps - i, BRIDGE_EXPONENT - 1);
        halfWidth = width[steps] == 0 ? 0 : fromLeft * fromRight / Math.hypot(fromLeft, fromRight);
      }
      total.estimate[before + i] = estimate;
      total.lower[before + i] = Math.max(floor, estimate - halfWidth);
      total.upper[before + i] = Math.min(ceiling, estimate + halfWidth);
    }
  }

  /**
   * Returns a series without its short dips and peaks. A drop to 0 that lasts is always a restart.
   */
  private static double[] inOrder(double[] readings) {
    int[] times =
        IntStream.range(0, readings.length).filter(t -> !Double.isNaN(readings[t])).toArray();
    int[] kept = new int[times.length];
    int count = 0;
    for (int next = 0; next < times.length; next++) {
      double value = readings[times[next]];
      if (count > 0 && value < readings[kept[count - 1]]) {
        int dip = 1;
        while (dip <= MAX_OUT_OF_ORDER
            && next + dip < times.length
            && readings[times[next + dip]] < readings[kept[count - 1]]) {
          dip++;
        }
        int peak = 1;
        while (peak <= MAX_OUT_OF_ORDER
            && peak < count
            && readings[kept[count - 1 - peak]] > value) {
          peak++;
        }
        boolean isPeak = peak <= MAX_OUT_OF_ORDER && value != 0;
        if (dip <= MAX_OUT_OF_ORDER && next + dip < times.length && (!isPeak || dip <= peak)) {
          continue;
        }
        count -= isPeak ? peak : 0;
      }
      kept[count++] = times[next];
    }
    double[] totals = new double[readings.length];
    Arrays.fill(totals, Double.NaN);
    Arrays.stream(kept, 0, count).forEach(t -> totals[t] = readings[t]);
    return totals;
  }
}
