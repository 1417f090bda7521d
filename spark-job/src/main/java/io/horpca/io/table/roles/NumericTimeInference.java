package io.horpca.io.table.roles;

import io.horpca.io.table.base.ColumnNames;
import io.horpca.io.table.time.DateTimeText;
import io.horpca.io.table.time.TimeFormat;
import io.horpca.io.table.time.TimePart;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Recognises times that are written as one number. */
final class NumericTimeInference {
  private static final Pattern DATE_NAME =
      Pattern.compile("(.*_)?(date|datum|day|month|period)(_?time)?|[ymdh]{6,}(ss)?");

  private static final String ORDINAL_DAY = "(19|20)\\d\\d([0-2]\\d\\d|3[0-6]\\d)";
  private static final String ORDINAL_MINUTE = ORDINAL_DAY + "([01]\\d|2[0-3])[0-5]\\d";

  /** So many different numbers are unlikely all to be valid times by chance. */
  private static final int CONVINCING_COUNT = 12;

  /** Serial days from 1970 to 2079. */
  private static final double MIN_SERIAL_DAY = 25_569;

  private static final double MAX_SERIAL_DAY = 65_380;

  private NumericTimeInference() {}

  private static boolean isNamedDate(HeadSample head, int column) {
    return DATE_NAME.matcher(ColumnNames.withoutUnit(head.name(column))).matches();
  }

  private static boolean isNamedTime(HeadSample head, int column) {
    return isNamedDate(head, column) || ColumnNames.mayBeTime(head.name(column));
  }

  /** Tells whether a column of numbers holds times in one of the forms here. */
  static boolean isTime(HeadSample head, int column) {
    return isCompact(head, column)
        || digits(head, column).isPresent()
        || format(head, column).isPresent();
  }

  /** Tells whether it holds such times, and they are whole days. */
  static boolean isDate(HeadSample head, int column) {
    if (isSerialDays(head, column)) {
      return Arrays.stream(head.numbers(column)).allMatch(day -> day % 1 == 0);
    }
    int length = digits(head, column).equals(Optional.of(TimePart.DIGIT_PAIRS)) ? 6 : 8;
    return (isCompact(head, column) || digits(head, column).isPresent())
        && head.nearlyAll(column, text -> text.length() <= length);
  }

  /** Digits that start with the year, such as 20240313 and 202403131800. */
  private static boolean isCompact(HeadSample head, int column) {
    return head.type(column) == ColumnType.INTEGERS
        && head.nearlyAll(column, DateTimeText::isDate)
        && (isNamedTime(head, column)
            || (!ColumnNames.isIdentifier(head.name(column))
                && head.distinct(List.of(column)) > 2));
  }

  /** Returns the form of a column of digits whose dates need an order, if it is one. */
  static Optional<TimePart> digits(HeadSample head, int column) {
    if (!isNamedTime(head, column)
        || !head.nearlyAll(column, text -> text.matches("\\d{5,14}"))
        || isCompact(head, column)
        || format(head, column).isPresent()) {
      return Optional.empty();
    }
    List<String> texts = head.texts(column);
    boolean isShort = texts.stream().allMatch(text -> text.length() <= 8);
    // Longer ones could be epoch timestamps, and shorter ones a count of steps.
    if (isShort ? !isNamedDate(head, column) : head.distinct(List.of(column)) < CONVINCING_COUNT) {
      return Optional.empty();
    }
    if (texts.stream().allMatch(text -> text.matches("\\d{3,4}(19|20)\\d\\d(\\d\\d)*"))
        && texts.stream().allMatch(TimePart.DIGITS_YEAR_LAST::accepts)) {
      return Optional.of(TimePart.DIGITS_YEAR_LAST);
    }
    return Optional.of(TimePart.DIGIT_PAIRS)
        .filter(pairs -> texts.stream().allMatch(pairs::accepts));
  }

  /**
   * Returns the format of months such as 202403, days such as 2024073 with or without a time, or
   * serial days.
   */
  static Optional<String> format(HeadSample head, int column) {
    if (!head.type(column).isNumeric()) {
      return Optional.empty();
    }
    if (isNamedDate(head, column)) {
      if (head.nearlyAll(column, text -> text.matches("(18|19|20)\\d\\d(0[1-9]|1[0-2])"))) {
        return Optional.of("yyyyMM");
      }
      if (head.nearlyAll(column, text -> text.matches(ORDINAL_DAY))) {
        return Optional.of("yyyyDDD");
      }
    }
    if (isNamedTime(head, column) && head.distinct(List.of(column)) >= CONVINCING_COUNT) {
      if (head.nearlyAll(column, text -> text.matches(ORDINAL_MINUTE))) {
        return Optional.of("yyyyDDDHHmm");
      }
      if (head.texts(column).stream().allMatch(text -> text.matches(ORDINAL_MINUTE + "[0-5]\\d"))) {
        return Optional.of("yyyyDDDHHmmss");
      }
    }
    return isSerialDays(head, column) ? Optional.of(TimeFormat.SPREADSHEET) : Optional.empty();
  }

  /**
   * Numbers in the range of a spreadsheet's dates are such if the name says "date", or if their
   * usual step is a whole fraction of a day.
   */
  static boolean isSerialDays(HeadSample head, int column) {
    if (!head.type(column).isNumeric() || !isNamedTime(head, column)) {
      return false;
    }
    double[] days = Arrays.stream(head.numbers(column)).sorted().distinct().toArray();
    if (days.length == 0 || days[0] < MIN_SERIAL_DAY || days[days.length - 1] > MAX_SERIAL_DAY) {
      return false;
    }
    if (isNamedDate(head, column) || days.length == 1) {
      return isNamedDate(head, column);
    }
    double[] steps =
        IntStream.range(1, days.length).mapToDouble(i -> days[i] - days[i - 1]).sorted().toArray();
    long seconds = Math.round(steps[steps.length / 2] * 86_400);
    long minutes = Math.round(seconds / 60.0);
    // Tenths, hundredths and so on are steps of plain numbers, and odd ones of a day.
    boolean isRound =
        minutes == 0 ? seconds > 0 && 60 % seconds == 0 : 60 % minutes == 0 || minutes % 60 == 0;
    return isRound && minutes < 1440 && (minutes == 0 || Math.abs(seconds - 60 * minutes) <= 9);
  }
}
