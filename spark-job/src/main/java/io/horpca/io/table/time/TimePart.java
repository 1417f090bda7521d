package io.horpca.io.table.time;

import io.horpca.io.table.base.NumberParser;
import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What one of the columns that together hold a time contributes to it. */
public enum TimePart {
  /** Text that is taken as it is, such as a whole time or a time of day. */
  TEXT,
  /** A date as text, which may carry a midnight that means nothing. */
  DATE,
  /** Digits in pairs, as in 240313 and 2403131800, whose first three are a date in some order. */
  DIGIT_PAIRS,
  /** Digits that start with a date whose year is last, as in 13032024. */
  DIGITS_YEAR_LAST,
  /** A spreadsheet's serial day. */
  SERIAL_DAY,
  YEAR,
  /** A number or an English name. */
  MONTH,
  DAY,
  /** From 1, with or without a fraction. */
  DAY_OF_YEAR,
  /** From 0 to 24, with or without a fraction. */
  HOUR,
  /** As in 930 for 09:30. */
  HOUR_MINUTE,
  /** As in 93000 for 09:30:00. */
  HOUR_MINUTE_SECOND,
  /** A spreadsheet's time of day, from 0 to 1. */
  DAY_FRACTION,
  MINUTE,
  SECOND,
  /** An offset or the abbreviation of a zone. */
  ZONE;

  private static final LocalDate SERIAL_DAY_ZERO = LocalDate.of(1899, 12, 30);
  private static final Pattern MIDNIGHT = Pattern.compile("[T ]00?:00(:00(\\.0+)?)?$");

  /** Tells whether a text is a valid value of this part. */
  public boolean accepts(String text) {
    try {
      Sum sum = new Sum();
      sum.add(this, text);
      return this == ZONE ? ZoneText.isZone(text) : DateTimeText.isDate(sum.text());
    } catch (DateTimeException | ArithmeticException | NumberFormatException e) {
      return false;
    }
  }

  /**
   * Joins the first values of a row, one for each part, into one time value. Returns null if any is
   * missing, and a text that is no time if any is invalid.
   */
  public static @Nullable Object join(List<TimePart> parts, @Nullable Object[] row) {
    if (parts.size() == 1 && parts.get(0) == TEXT) {
      return NumberParser.isMissing(row[0]) ? null : row[0];
    }
    List<String> texts = new ArrayList<>();
    for (int i = 0; i < parts.size(); i++) {
      Object value = row[i];
      if (NumberParser.isMissing(value)) {
        return null;
      }
      texts.add(
          value instanceof Double whole && whole % 1 == 0
              ? Long.toString(whole.longValue())
              : String.valueOf(value));
    }
    try {
      Sum sum = new Sum();
      for (int i = 0; i < parts.size(); i++) {
        sum.add(parts.get(i), texts.get(i));
      }
      return sum.isText() ? String.join(" ", texts) : sum.text();
    } catch (DateTimeException | ArithmeticException | NumberFormatException e) {
      return String.join(" | ", texts);
    }
  }

  /** The parts so far. Its start, in a leap year and a long month, lets any one part be valid. */
  private static final class Sum {
    private int year = 2000;
    private int month = 1;
    private int day = 1;
    private int dayOfYear;
    private @Nullable String date;
    private boolean hasDate;

    /** The microseconds of the day, from the parts of a clock or else from the day's fraction. */
    private long clock = -1;

    private long dayFraction = -1;
    private String rest = "";
    private String zone = "";

    void add(TimePart part, String text) {
      hasDate |= part.compareTo(DATE) >= 0 && part.compareTo(DAY_OF_YEAR) <= 0;
      switch (part) {
        case TEXT -> rest += " " + text;
        case ZONE -> zone = " " + text;
        case DATE -> date = MIDNIGHT.matcher(text).replaceFirst("");
        case DIGIT_PAIRS -> date = separated(text, 2);
        case DIGITS_YEAR_LAST -> date = separated(text, 4);
        case SERIAL_DAY -> date = SERIAL_DAY_ZERO.plusDays(whole(text, 1, 99_999)).toString();
        case YEAR -> year = year(whole(text, 0, 9999));
        case MONTH -> month = month(text);
        case DAY -> day = whole(text, 1, 31);
        case DAY_OF_YEAR -> addDayOfYear(text);
        case HOUR -> addTime(scaled(number(text), TimeSpan.HOUR));
        case DAY_FRACTION -> addTime(scaled(number(text), TimeSpan.DAY));
        case HOUR_MINUTE -> addClock(whole(text, 0, 2400) * 100);
        case HOUR_MINUTE_SECOND -> addClock(whole(text, 0, 240_000));
        case MINUTE -> addTime(whole(text, 0, 60) * 60L * TimeSpan.SECOND);
        case SECOND -> addTime(seconds(text));
      }
    }

    boolean isText() {
      return !hasDate && clock < 0;
    }

    String text() {
      String start = date;
      if (start == null) {
        start =
            (dayOfYear > 0 ? LocalDate.ofYearDay(year, dayOfYear) : LocalDate.of(year, month, day))
                .toString();
      }
      long micros = clock >= 0 ? clock : dayFraction;
      if (micros < 0) {
        return start + rest + zone;
      }
      long seconds = micros / TimeSpan.SECOND;
      return String.format(
          Locale.ROOT,
          "%s %02d:%02d:%02d.%06d%s%s",
          start,
          seconds / 3600,
          seconds / 60 % 60,
          seconds % 60,
          micros % TimeSpan.SECOND,
          rest,
          zone);
    }

    private void addDayOfYear(String text) {
      BigDecimal days = number(text);
      dayOfYear = within(days.intValue(), 1, 366);
      if (days.scale() > 0) {
        dayFraction = scaled(days.subtract(BigDecimal.valueOf(dayOfYear)), TimeSpan.DAY);
      }
    }

    private void addClock(int digits) {
      int minutes = digits / 10_000 * 60 + within(digits / 100 % 100, 0, 59);
      addTime((minutes * 60L + within(digits % 100, 0, 59)) * TimeSpan.SECOND);
    }

    private void addTime(long more) {
      clock = Math.max(0, clock) + more;
    }
  }

  private static int year(int number) {
    return number < 100 ? DateTimeText.fullYear(number) : within(number, 1000, 9999);
  }

  private static int month(String text) {
    return NumberParser.isNumber(text) ? whole(text, 1, 12) : DateTimeText.month(text);
  }

  private static long seconds(String text) {
    BigDecimal seconds = number(text);
    within(seconds.intValue(), 0, 60);
    return seconds.movePointRight(6).longValue();
  }

  /** Puts separators into digits. As a number, they may have lost a leading zero. */
  private static String separated(String text, int lastDigits) {
    String digits = text.length() % 2 == 0 ? text : "0" + text;
    int end = 4 + lastDigits;
    if (digits.length() < end || !digits.chars().allMatch(Character::isDigit)) {
      throw new DateTimeException(text + " is no date");
    }
    return (digits.substring(0, 2) + "-" + digits.substring(2, 4) + "-" + digits.substring(4, end))
        + (digits.length() > end ? " " + digits.substring(end) : "");
  }

  /**
   * Converts a number of some unit to microseconds. It is rounded to the minute if its decimals
   * cannot tell it from that, so that hour 0.17 is 00:10; and otherwise to the second.
   */
  private static long scaled(BigDecimal number, long unit) {
    double micros = number.doubleValue() * (double) unit;
    double minute = 60.0 * TimeSpan.SECOND;
    double resolution = number.ulp().doubleValue() * (double) unit;
    double step =
        Math.abs(Math.IEEEremainder(micros, minute)) <= resolution ? minute : TimeSpan.SECOND;
    return Math.round(Math.rint(micros / step) * step);
  }

  private static BigDecimal number(String text) {
    BigDecimal number = new BigDecimal(NumberParser.unguarded(text.strip()).replace(',', '.'));
    if (number.signum() < 0 || Math.abs(number.scale()) > 40 || number.doubleValue() > 1e6) {
      throw new DateTimeException(text + " is out of range");
    }
    return number;
  }

  private static int whole(String text, int least, int most) {
    return within(number(text).intValueExact(), least, most);
  }

  private static int within(int value, int least, int most) {
    if (value < least || value > most) {
      throw new DateTimeException(value + " is out of range");
    }
    return value;
  }
}
