package io.horpca.io.table.roles;

import static io.horpca.io.table.time.TimePart.DAY;
import static io.horpca.io.table.time.TimePart.DAY_OF_YEAR;
import static io.horpca.io.table.time.TimePart.HOUR;
import static io.horpca.io.table.time.TimePart.MINUTE;
import static io.horpca.io.table.time.TimePart.MONTH;
import static io.horpca.io.table.time.TimePart.SECOND;
import static io.horpca.io.table.time.TimePart.YEAR;

import io.horpca.io.table.base.ColumnNames;
import io.horpca.io.table.time.DateTimeText;
import io.horpca.io.table.time.TimePart;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Infers which part of a time a column holds, from its name and its first values. */
final class TimePartInference {
  private static final List<TimePart> CALENDAR = List.of(YEAR, MONTH, DAY, HOUR, MINUTE, SECOND);

  /** Names that mean nothing else. */
  private static final Pattern FULL_NAME =
      Pattern.compile(
          "year|month|day|hour|minute|second|do_?y|day_?of_?(year|week)|week_?day|time\\w*_nano(s|seconds)");

  /**
   * All names, also in the main European languages. The short ones also stand for millimetres, a
   * minimum or a heart rate.
   */
  private static final Map<TimePart, Pattern> NAMES =
      Map.of(
          MONTH, Pattern.compile("month|mm|mo|mon|mnth|monat|maand|m[eê]s|mese|mois"),
          DAY, Pattern.compile("day|dd|dy|da|day_?of_?month|[dt]ag|d[ií]a|jour|giorno"),
          DAY_OF_YEAR,
              Pattern.compile("do_?y|day_?of_?year|(j|jul|julian|y)_?day|jul(ian)?|ddd|jd|day"),
          HOUR,
              Pattern.compile(
                  "hours?|hh(24)?|hrs?|he?|time|hhmm(ss)?|hr_?mi?n|hour_?(min|minute|ending|of_?day)"
                      + "|stunde|uur|h?ora|heure"),
          MINUTE, Pattern.compile("minut(es?|o)|mm|min|mn|mi"),
          SECOND, Pattern.compile("seconds?|ss|secs?"));

  /** A long name with a word before or after it, as in obs_year, unless that changes its count. */
  private static final Pattern QUALIFIED =
      Pattern.compile(
          "^(?!.*(?:water|hydro|fiscal|week))(?:[a-z]+_(year|month|day|doy|hour|minute)"
              + "|(year|month|day|doy|hour_minute|hour|minute)_[a-z]+)$");

  private static final Pattern ZONE_NAME = Pattern.compile("(.*_)?(tz|time_?zone)(_.*)?");
  private static final Pattern OFFSET_NAME = Pattern.compile("(?i)(utc|gmt)[ _]?offset");

  private final HeadSample head;

  TimePartInference(HeadSample head) {
    this.head = head;
  }

  /** Tells whether a column of this name is a part of a time, whatever it holds. */
  static boolean hasFullName(String name) {
    return FULL_NAME.matcher(ColumnNames.withoutUnit(name)).matches();
  }

  static boolean isNamedLikePart(String name) {
    return Stream.concat(CALENDAR.stream(), Stream.of(DAY_OF_YEAR))
        .anyMatch(p -> mayBeNamed(name, p));
  }

  private static boolean mayBeNamed(String name, TimePart part) {
    return isNamed(name, part)
        || isNamed(QUALIFIED.matcher(ColumnNames.withoutUnit(name)).replaceFirst("$1$2"), part);
  }

  static boolean isNamed(String name, TimePart part) {
    Pattern names = NAMES.get(part);
    return names == null
        ? ColumnNames.isYear(name)
        : names.matcher(ColumnNames.withoutUnit(name)).matches();
  }

  /** Returns the columns of a year with its month and day, or its day; none if there are none. */
  List<Integer> date(List<Integer> candidates) {
    List<Integer> columns = new ArrayList<>();
    if (!add(YEAR, candidates, columns)) {
      return List.of();
    }
    List<Integer> byMonth = new ArrayList<>(columns);
    if (add(MONTH, candidates, byMonth) && add(DAY, candidates, byMonth)) {
      return byMonth;
    }
    return add(DAY_OF_YEAR, candidates, columns)
        ? columns
        : byMonth.size() > 1 ? byMonth : List.of();
  }

  /** Returns a date's columns followed by those of the time of day; none if there are none. */
  List<Integer> withClock(List<Integer> date, List<Integer> candidates) {
    List<Integer> columns = new ArrayList<>(date);
    if (date.isEmpty() || !add(HOUR, candidates, columns)) {
      return List.of();
    }
    if (add(MINUTE, candidates, columns)) {
      add(SECOND, candidates, columns);
    }
    return columns;
  }

  /**
   * Appends the first candidate that is named like a part and holds its values. A part of the time
   * of day with a short name must also tell rows apart, or be constant below the hour.
   */
  private boolean add(TimePart part, List<Integer> candidates, List<Integer> columns) {
    Optional<Integer> found =
        candidates.stream()
            .filter(c -> !columns.contains(c) && mayBeNamed(head.name(c), part))
            .sorted(Comparator.comparing(c -> !isNamed(head.name(c), part)))
            .filter(c -> head.nearlyAll(c, (part == HOUR ? clock(c) : part)::accepts))
            .filter(
                c ->
                    part.compareTo(HOUR) < 0
                        || hasFullName(head.name(c))
                        || head.refines(columns, c)
                        || (part != HOUR && head.distinct(List.of(c)) == 1))
            .findFirst();
    found.ifPresent(columns::add);
    return found.isPresent();
  }

  /** Returns the column that gives the zone of each row's time, if there is one. */
  Optional<Integer> zone(List<Integer> candidates) {
    return candidates.stream().filter(this::isZone).findFirst();
  }

  /** Returns the column that says AM or PM, if a time needs one to tell its rows apart. */
  Optional<Integer> halfOfDay(List<Integer> time, List<Integer> candidates) {
    return candidates.stream()
        .filter(column -> isHalfOfDay(column) && head.distinct(List.of(column)) > 1)
        .filter(
            column ->
                head.distinct(time)
                    < head.distinct(Stream.concat(time.stream(), Stream.of(column)).toList()))
        .findFirst();
  }

  private boolean isHalfOfDay(int column) {
    return head.nearlyAll(column, text -> text.matches("(?i)[ap]m"));
  }

  /** Without such a name, only abbreviations that can be little else count. */
  private boolean isZone(int column) {
    String name = ColumnNames.withoutUnit(head.name(column));
    return head.nearlyAll(column, TimePart.ZONE::accepts)
        && (ZONE_NAME.matcher(name).matches()
            || OFFSET_NAME.matcher(head.name(column)).matches()
            || head.texts(column).stream()
                .allMatch(text -> text.matches("\\p{Upper}{1,2}[SD]T|CES?T|UTC|GMT")));
  }

  /**
   * Returns the part that each of a time's columns holds. One without a known name follows the
   * last.
   */
  List<TimePart> parts(List<Integer> columns) {
    List<TimePart> parts = new ArrayList<>();
    for (int column : columns) {
      parts.add(part(column, columns, parts));
    }
    return List.copyOf(parts);
  }

  private TimePart part(int column, List<Integer> columns, List<TimePart> earlier) {
    if (isZone(column)) {
      return TimePart.ZONE;
    }
    Optional<TimePart> digits = NumericTimeInference.digits(head, column);
    if (digits.isPresent()) {
      return digits.get();
    }
    if (columns.stream().filter(other -> !isZone(other)).count() == 1) {
      return TimePart.TEXT;
    }
    if (head.nearlyAll(column, DateTimeText::isDate)) {
      return TimePart.DATE;
    }
    if (head.type(column).isTemporal() || isHalfOfDay(column)) {
      return TimePart.TEXT;
    }
    if (earlier.isEmpty() && NumericTimeInference.isSerialDays(head, column)) {
      return TimePart.SERIAL_DAY;
    }
    TimePart next = next(earlier);
    TimePart part =
        Stream.of(next, YEAR, MONTH, DAY, DAY_OF_YEAR, HOUR, MINUTE, SECOND)
            .filter(each -> !earlier.contains(each) && mayBeNamed(head.name(column), each))
            .findFirst()
            .orElse(next);
    if (part == HOUR) {
      return clock(column);
    }
    boolean hasMonth = columns.stream().anyMatch(other -> mayBeNamed(head.name(other), MONTH));
    boolean isDayOfYear =
        part == DAY
            ? !hasMonth && !earlier.contains(MONTH)
            : part == MONTH && !head.nearlyAll(column, MONTH::accepts);
    return isDayOfYear ? DAY_OF_YEAR : part;
  }

  private static TimePart next(List<TimePart> earlier) {
    if (earlier.isEmpty()) {
      return YEAR;
    }
    return switch (earlier.get(earlier.size() - 1)) {
      case YEAR -> MONTH;
      case MONTH -> DAY;
      case HOUR -> MINUTE;
      case MINUTE, HOUR_MINUTE -> SECOND;
      default -> HOUR;
    };
  }

  /** Tells from its range how a column writes the time of day. */
  private TimePart clock(int column) {
    String name = ColumnNames.withoutUnit(head.name(column));
    double[] numbers = head.numbers(column);
    double most = Arrays.stream(numbers).max().orElse(0);
    int digits = head.texts(column).stream().mapToInt(String::length).max().orElse(0);
    boolean whole = head.nearlyAll(column, text -> text.chars().allMatch(Character::isDigit));
    if (most > 2400 || name.equals("hhmmss") || (whole && digits == 6)) {
      return TimePart.HOUR_MINUTE_SECOND;
    }
    if (most > 24 || name.matches("hhmm|h.*_?mi?n.*") || (whole && digits == 4)) {
      return TimePart.HOUR_MINUTE;
    }
    return name.equals("time") && most <= 1 && !whole ? TimePart.DAY_FRACTION : HOUR;
  }
}
