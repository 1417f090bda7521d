package io.horpca.io.table.time;

import io.horpca.io.table.base.NumberParser;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.Month;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A date, with or without a time of day, as people and programs write them: {@code
 * 2024-03-10T18:00:00+01:00}, {@code 10/03/2024 18.00.00}, {@code Mar 10, 2024 6:00 PM EST}, {@code
 * 20240310:1800}. An interval stands for its start. Nothing here guesses the order of a date's
 * numbers.
 */
public final class DateTimeText {
  private static final String WEEKDAY = "(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6},? )?";
  private static final String DATE =
      "(?:(?<year>\\d{4})[-/.](?:(?<month>\\d\\d?)|(?<nameWithin>[a-z]{3,9}))[-/.](?<day>\\d\\d?)"
          + "|(?<yearOfMonth>\\d{4})[-/](?<wholeMonth>\\d\\d)$"
          + "|(?<ordinalYear>\\d{4})-(?<ordinal>\\d{3})(?=[t ]\\d)"
          + "|(?<compact>(?:19|20)\\d{6})"
          + "|(?<left>\\d\\d?)(?<mark>[-/.])(?<right>\\d\\d?)\\k<mark>(?<lastYear>\\d{4}|\\d\\d)"
          + "|(?:(?<dayBefore>\\d\\d?)(?:[- /]|\\. ?)?(?<nameAfter>[a-z]{3,9})"
          + "|(?<nameBefore>[a-z]{3,9})\\.? (?<dayAfter>\\d\\d?)(?!\\d)),?[- /]?(?<namedYear>\\d{4}|\\d\\d))";
  private static final String BEFORE_TIME = "(?:[t_:-]|,?\\h+|(?<=\\d{8}))";
  private static final String HALF = "[ap](?:\\.?\\h?m\\.?)?";
  private static final String TIME =
      "(?<hour>\\d\\d?)(?:(?<minute>[:.]\\d\\d?|[h-]?\\d\\d)(?:(?<second>[:.]\\d\\d?|(?:(?<=-\\d\\d)-)?\\d\\d)"
          + "(?:[.,:](?<fraction>\\d{1,9}))?)?)?\\h?(?<half>"
          + HALF
          + ")?(?: ?(?<zone>"
          + ZoneText.PATTERN
          + ")(?<zoneName>(?<=\\d) [a-z]{3,4}| ?[(\\[][^)\\]]+[)\\]])?)?";
  private static final String INTERVAL_END =
      "(?:(?:/| - )(?:p\\w+|\\d[-\\d/.]{5,9}(?:[t ]\\d[-+:.\\dz]*)?|\\d\\d?:\\d\\d)(?: \\([a-z/]+\\))?)?";
  private static final Pattern DATE_TIME =
      Pattern.compile(
          WEEKDAY + DATE + "(?:" + BEFORE_TIME + TIME + ")?" + INTERVAL_END,
          Pattern.CASE_INSENSITIVE);
  private static final Pattern TIME_OF_DAY =
      Pattern.compile(
          "\\d\\d?(:\\d\\d?(:\\d\\d?(\\.\\d+)?)?|\\.\\d\\d\\.\\d\\d)\\h?("
              + HALF
              + ")?( ?("
              + ZoneText.PATTERN
              + ")| - \\d\\d?:\\d\\d)?",
          Pattern.CASE_INSENSITIVE);

  /** Rewrites a rarer form as one that {@link #DATE_TIME} reads. */
  private record Rewrite(Pattern form, String replacement) {
    Rewrite(String form, String replacement) {
      this(Pattern.compile("^" + form + "$", Pattern.CASE_INSENSITIVE), replacement);
    }
  }

  private static final List<Rewrite> REWRITES =
      List.of(
          // C's ctime, as in Sun Mar 10 18:00:00 UTC 2024.
          new Rewrite(WEEKDAY + "([a-z]{3}) +(\\d\\d?) (\\d\\d:.+) (\\d{4})", "$1 $2 $4 $3"),
          new Rewrite("(\\d\\d?:[\\d:]+(?: ?[ap]m)?),? (.{6,})", "$2 $1"),
          new Rewrite("(\\d{4})[:年](\\d\\d?)[:月](\\d\\d?)(?:日|(?= ))(.*)", "$1-$2-$3$4"),
          new Rewrite("(\\d\\d)(\\d\\d)(\\d\\d)[ t](\\d\\d:?\\d\\d(?::?\\d\\d)?)", "$1-$2-$3 $4"),
          // Whole months.
          new Rewrite("(\\d{4})m(\\d\\d)", "$1-$2"),
          new Rewrite("(\\d\\d?)/((?:19|20)\\d\\d)", "$2-$1-1"),
          new Rewrite("([a-z]{3,9})[- ](\\d{4})", "$2-$1-1"));

  /** Two-digit years up to this one are in the 2000s, and later ones in the 1900s. */
  private static final int PIVOT_YEAR = 68;

  private final Matcher matcher;

  private DateTimeText(Matcher matcher) {
    this.matcher = matcher;
  }

  /** Returns the parts of a text that has the form of a date, or else null. */
  public static @Nullable DateTimeText of(String text) {
    String written = NumberParser.unguarded(text.strip());
    Matcher matcher = DATE_TIME.matcher(written);
    if (matcher.matches()) {
      return new DateTimeText(matcher);
    }
    for (Rewrite rewrite : REWRITES) {
      Matcher rare = rewrite.form.matcher(written);
      if (rare.matches() && matcher.reset(rare.replaceFirst(rewrite.replacement)).matches()) {
        return new DateTimeText(matcher);
      }
    }
    return null;
  }

  /** Tells whether a text is a valid date in some order. */
  public static boolean isDate(String text) {
    DateTimeText parts = of(text);
    return parts != null
        && Arrays.stream(DateOrder.values()).anyMatch(order -> parts.valid(order).isPresent());
  }

  /** Tells whether a text is a time of day without a date. */
  public static boolean isTimeOfDay(String text) {
    return TIME_OF_DAY.matcher(text.strip()).matches();
  }

  /** Tells whether the date has a time of day. */
  public boolean hasTimeOfDay() {
    return has("hour");
  }

  /** Tells whether it states its zone or its offset. */
  public boolean hasOffset() {
    return has("zone");
  }

  /** Tells whether the date is three numbers that start with no long year, so needs an order. */
  public boolean needsOrder() {
    return has("left");
  }

  /** Returns the three numbers of a date that {@link #needsOrder}, as they are written. */
  public String numbers() {
    return matcher.group().substring(matcher.start("left"), matcher.end("lastYear"));
  }

  /** Returns the date and the time as they are written, if they are valid in this order. */
  public Optional<LocalDateTime> valid(DateOrder order) {
    try {
      return Optional.of(local(order)).filter(local -> local.getYear() > 0);
    } catch (DateTimeException e) {
      return Optional.empty();
    }
  }

  /**
   * Returns the epoch microseconds, in the zone unless the text has an offset. Throws if the date
   * is invalid.
   */
  long time(DateOrder order, ZoneId zone) {
    return TimeKind.micros(local(order), hasOffset() ? offset() : zone);
  }

  private ZoneOffset offset() {
    return ZoneText.offset(matcher.group("zone"));
  }

  private LocalDateTime local(DateOrder order) {
    int hour = number("hour");
    if (has("half") && hour <= 12) {
      hour = hour % 12 + (matcher.group("half").matches("[pP].*") ? 12 : 0);
    }
    String fraction = has("fraction") ? matcher.group("fraction") : "";
    int nanos = Integer.parseInt((fraction + "000000000").substring(0, 9));
    // Loggers that stamp the end of an interval write 24:00.
    LocalTime timeOfDay =
        LocalTime.of(hour == 24 ? 0 : hour, number("minute"), number("second"), nanos);
    return date(order).plusDays(hour == 24 ? 1 : 0).atTime(timeOfDay);
  }

  private LocalDate date(DateOrder order) {
    if (has("year")) {
      int month = has("month") ? number("month") : month(matcher.group("nameWithin"));
      return LocalDate.of(number("year"), month, number("day"));
    }
    if (has("yearOfMonth")) {
      return LocalDate.of(number("yearOfMonth"), number("wholeMonth"), 1);
    }
    if (has("ordinal")) {
      return LocalDate.ofYearDay(number("ordinalYear"), number("ordinal"));
    }
    if (has("compact")) {
      int digits = number("compact");
      return LocalDate.of(digits / 10_000, digits / 100 % 100, digits % 100);
    }
    if (needsOrder()) {
      return switch (order) {
        case DAY_FIRST -> LocalDate.of(year("lastYear"), number("right"), number("left"));
        case MONTH_FIRST -> LocalDate.of(year("lastYear"), number("left"), number("right"));
        case YEAR_FIRST -> LocalDate.of(year("left"), number("right"), number("lastYear"));
      };
    }
    return has("dayBefore")
        ? LocalDate.of(year("namedYear"), month(matcher.group("nameAfter")), number("dayBefore"))
        : LocalDate.of(year("namedYear"), month(matcher.group("nameBefore")), number("dayAfter"));
  }

  private int year(String group) {
    return fullYear(number(group));
  }

  /** Tells whether years with two digits would run from one end of their century to the other. */
  public static boolean spansPivot(int firstYear, int lastYear) {
    return firstYear == fullYear(PIVOT_YEAR + 1) && lastYear == fullYear(PIVOT_YEAR);
  }

  static int fullYear(int year) {
    return year >= 100 ? year : year + (year <= PIVOT_YEAR ? 2000 : 1900);
  }

  /** Returns the number of a month from its English name, or at least its first three letters. */
  static int month(String name) {
    for (Month month : Month.values()) {
      if (name.length() >= 3 && month.name().startsWith(name.toUpperCase(Locale.ROOT))) {
        return month.getValue();
      }
    }
    throw new DateTimeException(name + " is not a month");
  }

  private boolean has(String group) {
    return matcher.start(group) >= 0;
  }

  /** Returns a group's digits, which may follow a separator; 0 if the group is absent. */
  private int number(String group) {
    String text = matcher.group(group);
    return text == null
        ? 0
        : Integer.parseInt(text.substring(Character.isDigit(text.charAt(0)) ? 0 : 1));
  }
}
