package io.horpca.model.series.incremental;

import io.horpca.model.series.layout.SeriesAxes;
import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * The latest periods of a fit's series, which it keeps so that later readings continue them. Cells
 * are identified by their time, so adding the same readings twice, or in another order, gives the
 * same window. The arrays are by series and time, and read-only.
 *
 * @param period the number of times in a period
 * @param periods their ascending numbers. Those without any reading are left out
 * @param readings as they came, outliers included; NaN where missing
 * @param fills at the gaps and the outliers, a draw from the predictive distribution. NaN at the
 *     sound readings, and where nothing is known
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record SlidingWindow(int period, long[] periods, double[][] readings, double[][] fills)
    implements Serializable {
  /** These give a seasonal mean to a fifth of a series' standard deviation. */
  private static final int PERIODS = 28;

  /**
   * The autoregression of a full neighbourhood has about 70 coefficients for each series. Fitted to
   * this many times, they add under 4% to its error.
   */
  private static final int TIMES = 1024;

  /** The driver holds two arrays of at most this many cells: 128 MB. */
  private static final long MAX_CELLS = 1 << 23;

  /** Returns the number of periods to keep of some series, which is 0 if they are too many. */
  public static int capacity(SeriesAxes axes) {
    return (int) Math.min(fullLength(axes.period()), MAX_CELLS / (axes.series() * axes.period()));
  }

  private static int fullLength(int period) {
    return Math.max(PERIODS, (TIMES + period - 1) / period);
  }

  /** Returns the window of some series that has no periods. */
  public static SlidingWindow empty(SeriesAxes axes) {
    double[][] none = new double[(int) axes.series()][];
    Arrays.fill(none, new double[0]);
    return new SlidingWindow(axes.period(), new long[0], none, none);
  }

  int times() {
    return periods.length * period;
  }

  /** Returns the reading of a cell unless it is an outlier; else NaN. */
  double sound(int series, int time) {
    return Double.isNaN(fills[series][time]) ? readings[series][time] : Double.NaN;
  }

  /** Returns the times at which any series has a reading. */
  BitSet observedTimes() {
    BitSet observed = new BitSet();
    for (double[] series : readings) {
      for (int t = observed.nextClearBit(0); t < series.length; t = observed.nextClearBit(t + 1)) {
        observed.set(t, !Double.isNaN(series[t]));
      }
    }
    return observed;
  }

  /** Returns the time of a series' first reading, or the window's length if it has none. */
  int firstReading(int series) {
    int t = 0;
    while (t < times() && Double.isNaN(readings[series][t])) {
      t++;
    }
    return t;
  }

  /** Returns the series that have had no reading in a window of full length. */
  public BitSet retired() {
    BitSet retired = new BitSet();
    if (periodsAt(observedTimes()).length >= fullLength(period)) {
      IntStream.range(0, readings.length)
          .filter(series -> firstReading(series) == times())
          .forEach(retired::set);
    }
    return retired;
  }

  /** Returns the numbers of the periods that hold some times. */
  long[] periodsAt(BitSet times) {
    return times.stream().map(t -> t / period).distinct().mapToLong(i -> periods[i]).toArray();
  }

  /** Returns this window with only some of its periods. */
  SlidingWindow keeping(long[] numbers) {
    return new SlidingWindow(period, numbers, at(numbers, readings), at(numbers, fills));
  }

  /** Returns the window of other series, given the number of each in this one, or -1. */
  SlidingWindow select(int[] series) {
    double[] missing = new double[times()];
    Arrays.fill(missing, Double.NaN);
    return new SlidingWindow(
        period,
        periods,
        Arrays.stream(series).mapToObj(s -> s < 0 ? missing : readings[s]).toArray(double[][]::new),
        Arrays.stream(series).mapToObj(s -> s < 0 ? missing : fills[s]).toArray(double[][]::new));
  }

  /**
   * Returns the latest periods of this window and of one that was cleaned after it. The other's
   * cells win, except that a gap never replaces a reading.
   */
  SlidingWindow merge(SlidingWindow other, int capacity) {
    long[] all = union(periods, other.periods);
    long[] latest = Arrays.copyOfRange(all, Math.max(0, all.length - capacity), all.length);
    SlidingWindow merged = keeping(latest);
    SlidingWindow added = other.keeping(latest);
    for (int s = 0; s < readings.length; s++) {
      for (int t = 0; t < merged.times(); t++) {
        if (!Double.isNaN(added.readings[s][t])
            || (Double.isNaN(merged.readings[s][t]) && !Double.isNaN(added.fills[s][t]))) {
          merged.readings[s][t] = added.readings[s][t];
          merged.fills[s][t] = added.fills[s][t];
        }
      }
    }
    return merged;
  }

  static long[] union(long[] first, long[] second) {
    return LongStream.concat(Arrays.stream(first), Arrays.stream(second))
        .sorted()
        .distinct()
        .toArray();
  }

  /** Copies the values of some periods, which are NaN for those that this window lacks. */
  private double[][] at(long[] numbers, double[][] values) {
    double[][] copy = new double[values.length][numbers.length * period];
    for (int i = 0; i < numbers.length; i++) {
      int own = Arrays.binarySearch(periods, numbers[i]);
      for (int s = 0; s < values.length; s++) {
        if (own < 0) {
          Arrays.fill(copy[s], i * period, (i + 1) * period, Double.NaN);
        } else {
          System.arraycopy(values[s], own * period, copy[s], i * period, period);
        }
      }
    }
    return copy;
  }
}
