package io.horpca.model.series.incremental;

import java.io.Serializable;
import java.util.Arrays;

/**
 * Places some periods, which need not be consecutive, on one time axis. A break between two is
 * shortened to a length over which a series forgets its past, so that it costs little.
 */
final class PeriodLayout implements Serializable {
  private static final long serialVersionUID = 1L;

  /** An autoregression with a memory of a day's hours keeps 5% of its state over so many times. */
  private static final int MEMORY = 72;

  private final int period;
  private final long[] periods;
  private final int[] starts;

  /** Takes the ascending numbers of one or more periods. */
  PeriodLayout(int period, long[] periods) {
    this.period = period;
    this.periods = periods;
    starts = new int[periods.length];
    for (int i = 1; i < periods.length; i++) {
      long skipped = Math.min(periods[i] - periods[i - 1] - 1, memory() / period);
      starts[i] = starts[i - 1] + (1 + (int) skipped) * period;
    }
  }

  /** Returns the number of times, in whole periods, beyond which readings tell nothing more. */
  int memory() {
    return (MEMORY + period - 1) / period * period;
  }

  /** Returns the first time of one of the periods. */
  int start(long number) {
    return starts[Arrays.binarySearch(periods, number)];
  }

  /** Returns the values of some of the periods in their places, and NaN at the other times. */
  double[] place(long[] numbers, double[] values) {
    double[] placed = new double[starts[starts.length - 1] + period];
    Arrays.fill(placed, Double.NaN);
    for (int i = 0; i < numbers.length; i++) {
      System.arraycopy(values, i * period, placed, start(numbers[i]), period);
    }
    return placed;
  }
}
