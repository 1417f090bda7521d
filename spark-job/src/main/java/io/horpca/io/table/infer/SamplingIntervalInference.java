package io.horpca.io.table.infer;

import io.horpca.io.table.scan.TimestampSample;
import io.horpca.io.table.time.TimeKind;
import io.horpca.io.table.time.TimeSpan;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Map;
import java.util.stream.LongStream;

/** Infers the sampling interval of a table's readings, which is the default {@code step}. */
final class SamplingIntervalInference {
  private static final double MEAN_MONTH = 30.44 * TimeSpan.DAY;

  /**
   * An interval that makes up this fraction of all intervals is a candidate. Beside a frequent one,
   * rarer ones come from irregular readings.
   */
  private static final double FREQUENT_FRACTION = 0.1;

  /** A grid of which the readings fill less than this fraction is only the clock's resolution. */
  private static final double MIN_FILLED_FRACTION = 0.01;

  /** An interval that occurs less often may divide the others by chance. */
  private static final int MIN_OCCURRENCES = 3;

  /**
   * A candidate must divide this fraction of all intervals; if none does, the sampling is
   * irregular.
   */
  private static final double MIN_REGULAR_FRACTION = 0.8;

  private static final long[] ROUND_SECONDS = {
    1, 2, 5, 10, 15, 20, 30, 60, 120, 300, 600, 900, 1200, 1800, 3600, 7200, 10_800, 14_400, 21_600,
    28_800, 43_200, 86_400, 604_800
  };

  private SamplingIntervalInference() {}

  /**
   * Returns the sampling interval. With only one distinct time it is a day, or 1 for plain numbers.
   */
  static TimeSpan infer(TimestampSample timestamps, TimeKind kind, ZoneId zone) {
    long[] intervals = timestamps.intervals();
    if (kind == TimeKind.NUMBER) {
      long step =
          intervals.length == 0
              ? TimeSpan.SECOND
              : baseInterval(intervals, decimalSteps().toArray());
      return new TimeSpan(step, TimeSpan.Unit.MILLIONTHS);
    }
    if (intervals.length == 0) {
      return new TimeSpan(TimeSpan.DAY, TimeSpan.Unit.MICROS);
    }
    if (isMonthly(intervals, timestamps.seriesTimes(), zone)) {
      long[] months =
          Arrays.stream(intervals).map(interval -> Math.round(interval / MEAN_MONTH)).toArray();
      return new TimeSpan(baseInterval(months, new long[] {1, 3, 6, 12}), TimeSpan.Unit.MONTHS);
    }
    LongStream wholeSeconds =
        Arrays.stream(ROUND_SECONDS).map(seconds -> seconds * TimeSpan.SECOND);
    long[] roundSteps =
        LongStream.concat(decimalSteps().filter(s -> s < TimeSpan.SECOND), wholeSeconds).toArray();
    return new TimeSpan(baseInterval(intervals, roundSteps), TimeSpan.Unit.MICROS);
  }

  /**
   * Distinguishes calendar months from intervals of 28 or 30 days, whose day of the month drifts.
   */
  private static boolean isMonthly(long[] intervals, long[] times, ZoneId zone) {
    if (Arrays.stream(intervals).anyMatch(interval -> interval < 27 * TimeSpan.DAY)) {
      return false;
    }
    LongStream days =
        Arrays.stream(times)
            .map(
                time -> {
                  LocalDate date = TimeKind.local(time, zone).toLocalDate();
                  return date.getDayOfMonth() == date.lengthOfMonth() ? 0 : date.getDayOfMonth();
                });
    return days.distinct().count() <= 2
        || Arrays.stream(intervals).anyMatch(g -> g == 31 * TimeSpan.DAY);
  }

  /**
   * Returns the smallest frequent interval that divides most of the others, or else the round step
   * that the most intervals are nearest to.
   */
  private static long baseInterval(long[] intervals, long[] roundSteps) {
    var frequencies = TimestampSample.frequencies(Arrays.stream(intervals));
    // Where most slots are empty, no interval is frequent, but one step is about the most common.
    double amongTheCommonest =
        Math.max(
            frequencies.get(0).getValue() / 3.0,
            Math.max(MIN_OCCURRENCES, MIN_FILLED_FRACTION * intervals.length));
    double enough = Math.min(FREQUENT_FRACTION * intervals.length, amongTheCommonest);
    return frequencies.stream()
        .filter(interval -> interval.getValue() >= enough)
        .map(Map.Entry::getKey)
        .filter(
            s ->
                Arrays.stream(intervals).filter(g -> g % s == 0).count()
                    >= MIN_REGULAR_FRACTION * intervals.length)
        .min(Comparator.naturalOrder())
        .orElseGet(
            () ->
                TimestampSample.frequencies(
                        Arrays.stream(intervals).map(g -> nearest(roundSteps, g)))
                    .get(0)
                    .getKey());
  }

  private static long nearest(long[] sorted, long interval) {
    int index = 0;
    while (index + 1 < sorted.length
        && interval > Math.sqrt((double) sorted[index] * sorted[index + 1])) {
      index++;
    }
    return sorted[index];
  }

  private static LongStream decimalSteps() {
    return LongStream.iterate(1, power -> power * 10)
        .limit(18)
        .flatMap(power -> LongStream.of(power, 2 * power, 5 * power));
  }
}
