package io.horpca.report.sensors;

import io.horpca.io.table.time.GridClock;
import io.horpca.io.table.time.TimeGrid;
import io.horpca.io.table.time.TimeKind;
import io.horpca.io.table.time.TimeSpan;
import io.horpca.report.page.Formatting;
import io.horpca.report.page.TimeChart.Tick;
import io.horpca.report.page.TimeChart.Times;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** Writes the slots of a table's time grid as people do, by the clock of the table's zone. */
record SlotClock(TimeGrid grid) {
  /** As many labels as fit side by side on a phone. */
  private static final int MAX_TICKS = 7;

  private static final long MINUTE = 60 * TimeSpan.SECOND;

  /** Numbers the round spans of time of one length, and gives the pattern of their labels. */
  private record Interval(ToLongFunction<LocalDateTime> number, String pattern) {}

  private static final List<Interval> INTERVALS =
      Stream.of(
              LongStream.of(1, 5, 15, 30).mapToObj(n -> seconds(n, "HH:mm:ss")),
              LongStream.of(1, 5, 15, 30, 60, 180, 360, 720)
                  .mapToObj(n -> seconds(60 * n, "HH:mm")),
              LongStream.of(1, 2, 4, 7, 14).mapToObj(SlotClock::days),
              LongStream.of(1, 2, 3, 6).mapToObj(n -> months(n, "MMM uuuu")),
              LongStream.of(1, 2, 5, 10, 20, 50, 100, 1000).mapToObj(n -> months(12 * n, "uuuu")))
          .flatMap(intervals -> intervals)
          .toList();

  private static Interval seconds(long length, String pattern) {
    return new Interval(time -> Math.floorDiv(time.toEpochSecond(ZoneOffset.UTC), length), pattern);
  }

  /** Weeks start on Mondays, and 1970 began three days after one. */
  private static Interval days(long length) {
    return new Interval(
        time -> Math.floorDiv(time.toLocalDate().toEpochDay() + 3, length), "d MMM");
  }

  private static Interval months(long length, String pattern) {
    return new Interval(
        time -> Math.floorDiv(12L * time.getYear() + time.getMonthValue() - 1, length), pattern);
  }

  /** Returns the time of a slot, no more exactly than the step needs. */
  String label(long slot) {
    return isNumber() ? grid.label(slot) : format(slot, datePattern() + clockPattern(", "));
  }

  /** Returns a span of slots, as in "9 May 2024, 06:00 to 14:00". */
  String range(long first, long last) {
    if (first == last) {
      return label(first);
    }
    boolean oneDay = !isNumber() && local(first).toLocalDate().equals(local(last).toLocalDate());
    return label(first) + " to " + (oneDay ? format(last, clockPattern("")) : label(last));
  }

  /** Returns the length of a number of steps, in the largest unit of which it has two. */
  String duration(long steps) {
    if (isNumber()) {
      return Formatting.count(steps, "step");
    }
    long length = steps * grid.step();
    if (grid.clock() == GridClock.MONTHS) {
      return length % 12 == 0 ? amount(length, 12, "year") : amount(length, 1, "month");
    } else if (length >= 2 * TimeSpan.DAY || length == TimeSpan.DAY) {
      return amount(length, TimeSpan.DAY, "day");
    } else if (length >= 2 * TimeSpan.HOUR || length == TimeSpan.HOUR) {
      return amount(length, TimeSpan.HOUR, "hour");
    }
    return length >= 2 * MINUTE || length == MINUTE
        ? amount(length, MINUTE, "minute")
        : amount(length, TimeSpan.SECOND, "second");
  }

  private static String amount(long length, long unit, String noun) {
    String number = Formatting.number((double) length / (double) unit, 2);
    return number + " " + noun + (number.equals("1") ? "" : "s");
  }

  /** Returns what a reader must know of the times: their range, their step and any zone. */
  List<String> facts() {
    if (isNumber()) {
      return List.of("times " + range(grid.firstSlot(), grid.lastSlot()));
    }
    String days =
        Stream.of(grid.firstSlot(), grid.lastSlot())
            .map(slot -> format(slot, datePattern()))
            .distinct()
            .reduce((first, last) -> first + " to " + last)
            .orElseThrow();
    String step = "every " + duration(1).replaceFirst("^1 ", "");
    String zone = grid.zone().normalized().equals(ZoneOffset.UTC) ? "UTC" : grid.zone().getId();
    return grid.kind() == TimeKind.INSTANT
        ? List.of(days, step, "times in " + zone)
        : List.of(days, step);
  }

  /** Returns an axis of points that each start {@code stride} slots after the last. */
  Times axis(long first, int stride, int points) {
    List<Long> slots = IntStream.range(0, points).mapToObj(i -> first + (long) i * stride).toList();
    List<String> labels = slots.stream().map(this::label).toList();
    if (!isNumber() && points > 1) {
      List<LocalDateTime> times = slots.stream().map(this::local).toList();
      for (Interval interval : INTERVALS) {
        List<Tick> ticks = ticks(times, interval);
        if (ticks.size() <= MAX_TICKS && ticks.size() < points - 1) {
          return ticks.isEmpty() ? Times.evenly(labels) : new Times(labels, ticks);
        }
      }
    }
    return Times.evenly(labels);
  }

  private static List<Tick> ticks(List<LocalDateTime> times, Interval interval) {
    long[] numbers = times.stream().mapToLong(interval.number()).toArray();
    return IntStream.range(1, numbers.length)
        .filter(point -> numbers[point] != numbers[point - 1])
        .limit(MAX_TICKS + 1)
        .mapToObj(
            point -> {
              LocalDateTime time = times.get(point);
              boolean newDay =
                  interval.pattern().startsWith("HH")
                      && !time.toLocalDate().equals(times.get(point - 1).toLocalDate());
              return new Tick(point, format(time, newDay ? "d MMM" : interval.pattern()));
            })
        .toList();
  }

  private boolean isNumber() {
    return grid.kind() == TimeKind.NUMBER;
  }

  private String datePattern() {
    return grid.clock() == GridClock.MONTHS ? "MMM uuuu" : "d MMM uuuu";
  }

  private String clockPattern(String prefix) {
    boolean wholeDays =
        grid.step() % TimeSpan.DAY == 0 && local(0).toLocalTime().equals(LocalTime.MIDNIGHT);
    if (wholeDays || grid.clock() == GridClock.MONTHS) {
      return "";
    }
    String seconds = grid.step() % TimeSpan.SECOND == 0 ? ":ss" : ":ss.SSS";
    return prefix + "HH:mm" + (grid.step() % MINUTE == 0 ? "" : seconds);
  }

  private LocalDateTime local(long slot) {
    return TimeKind.local(grid.time(slot), grid.zone());
  }

  private String format(long slot, String pattern) {
    return format(local(slot), pattern);
  }

  private static String format(LocalDateTime time, String pattern) {
    return DateTimeFormatter.ofPattern(pattern, Locale.ENGLISH).format(time);
  }
}
