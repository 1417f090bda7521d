package io.horpca.io.table.time;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.tensor.BadInputException;
import java.io.Serializable;
import java.math.BigDecimal;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A length of time as users write it: {@code 15m}, {@code 1d}, {@code 3mo}, or a bare number. */
public record TimeSpan(long amount, Unit unit) implements Serializable {
  /** A second, in the microseconds that times are held in; also the plain number 1. */
  public static final long SECOND = 1_000_000;

  /** A day of 24 hours. */
  public static final long DAY = 86_400 * SECOND;

  static final long MINUTE = 60 * SECOND;
  public static final long HOUR = 60 * MINUTE;
  public static final long WEEK = 7 * DAY;

  private static final Pattern SYNTAX = Pattern.compile("(\\d{1,12}(?:\\.\\d{1,9})?) ?([a-zA-Z]*)");

  /** Longest first. A capital M is left out, since some mean minutes by it and some months. */
  private static final List<Map.Entry<List<String>, TimeSpan>> SUFFIXES =
      List.of(
          suffix(12, Unit.MONTHS, "y", "Y", "year", "years"),
          suffix(1, Unit.MONTHS, "mo", "month", "months"),
          suffix(WEEK, Unit.MICROS, "w", "W", "week", "weeks"),
          suffix(DAY, Unit.MICROS, "d", "D", "day", "days"),
          suffix(HOUR, Unit.MICROS, "h", "H", "hour", "hours"),
          suffix(MINUTE, Unit.MICROS, "m", "min", "minute", "minutes"),
          suffix(SECOND, Unit.MICROS, "s", "sec", "second", "seconds"),
          suffix(1000, Unit.MICROS, "ms"),
          suffix(1, Unit.MICROS, "us"),
          suffix(SECOND, Unit.MILLIONTHS, ""));

  /** The unit of a span's amount. */
  public enum Unit {
    MICROS,
    MONTHS,
    /** Millionths of a bare number. */
    MILLIONTHS
  }

  private static Map.Entry<List<String>, TimeSpan> suffix(long amount, Unit unit, String... names) {
    return Map.entry(List.of(names), new TimeSpan(amount, unit));
  }

  /** Parses an option's value. The error for an invalid one names the option. */
  public static TimeSpan parse(String option, String text) {
    Matcher matcher = SYNTAX.matcher(text.strip());
    if (matcher.matches()) {
      for (Map.Entry<List<String>, TimeSpan> suffix : SUFFIXES) {
        if (suffix.getKey().contains(matcher.group(2))) {
          TimeSpan one = suffix.getValue();
          BigDecimal amount = new BigDecimal(matcher.group(1)).multiply(new BigDecimal(one.amount));
          require(
              amount.signum() > 0
                  && amount.stripTrailingZeros().scale() <= 0
                  && amount.doubleValue() < 1e18,
              "%s is %s; use a positive length in whole microseconds or whole months.",
              option,
              text);
          return new TimeSpan(amount.longValue(), one.unit);
        }
      }
    }
    throw new BadInputException(
        "%s is '%s'; write a number and a unit (ms, s, m, h, d, w, mo or y), such as 15m."
            .formatted(option, text));
  }

  @Override
  public String toString() {
    for (Map.Entry<List<String>, TimeSpan> suffix : SUFFIXES) {
      TimeSpan one = suffix.getValue();
      if (one.unit == unit && amount >= one.amount && amount % one.amount == 0) {
        return amount / one.amount + suffix.getKey().get(0);
      }
    }
    return TimeKind.NUMBER.format(amount, ZoneOffset.UTC);
  }
}
