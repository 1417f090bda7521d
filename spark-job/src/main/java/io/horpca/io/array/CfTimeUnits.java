package io.horpca.io.array;

import java.time.LocalTime;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The units of a CF time coordinate, such as {@code hours since 1900-01-01 00:00:00}. */
public final class CfTimeUnits {
  private static final double DAY = 86400;

  /** The length of each unit in seconds, by a pattern of its singular. */
  private static final Map<String, Double> SECONDS =
      Map.of(
          "week", 7 * DAY,
          "day|d", DAY,
          "hour|hr|h", 3600.0,
          "minute|min", 60.0,
          "second|sec|s", 1.0,
          "millisecond|msec|m", 1e-3,
          "microsecond", 1e-6,
          "nanosecond", 1e-9);

  private static final Pattern UNITS = Pattern.compile("([a-z]+?)s? +since +(.*)");
  private static final Pattern EPOCH =
      Pattern.compile(
          "(\\d{1,4})-(\\d{1,2})-(\\d{1,2})"
              + "(?:(?: +|t)(\\d{1,2})(?::(\\d{1,2})(?::(\\d{1,2}(?:\\.\\d*)?))?)?)?"
              + " ?(?:z|utc|gmt|([+-]| )(\\d{1,2}?):?(\\d\\d)??)?");

  /** About 30,000 years. */
  private static final double MAX_SECONDS = 1e12;

  private final String text;
  private final CfCalendar calendar;

  // Each is NaN if it is not known.
  private final double unitSeconds;
  private final double epochSeconds;

  private CfTimeUnits(Matcher units, String calendarName) {
    text = units.group() + " in " + calendarName;
    Optional<CfCalendar> known = CfCalendar.named(calendarName);
    calendar = known.orElse(CfCalendar.STANDARD);
    String unit = units.group(1);
    unitSeconds =
        unit.equals("month") && calendar == CfCalendar.THIRTY_DAY_MONTHS
            ? 30 * DAY
            : SECONDS.entrySet().stream()
                .filter(entry -> unit.matches(entry.getKey()))
                .mapToDouble(Map.Entry::getValue)
                .findAny()
                .orElse(Double.NaN);
    epochSeconds = known.isEmpty() ? Double.NaN : epoch(units.group(2), calendar);
  }

  /** Returns the units of a coordinate with these attributes, if it is a time. */
  public static Optional<CfTimeUnits> of(Map<String, String> attributes) {
    Matcher units = UNITS.matcher(normalize(attributes.getOrDefault("units", "")));
    return units.matches()
        ? Optional.of(
            new CfTimeUnits(units, normalize(attributes.getOrDefault("calendar", "standard"))))
        : Optional.empty();
  }

  private static String normalize(String text) {
    return text.strip().toLowerCase(Locale.ROOT);
  }

  private static double epoch(String text, CfCalendar calendar) {
    Matcher parts = EPOCH.matcher(text);
    if (!parts.matches() || field(parts, 2) < 1 || field(parts, 2) > 12) {
      return Double.NaN;
    }
    long day = calendar.day((int) field(parts, 1), (int) field(parts, 2), (int) field(parts, 3));
    double zone =
        ("-".equals(parts.group(7)) ? -1 : 1) * (3600 * field(parts, 8) + 60 * field(parts, 9));
    return DAY * (double) day
        + 3600 * field(parts, 4)
        + 60 * field(parts, 5)
        + field(parts, 6)
        - zone;
  }

  private static double field(Matcher parts, int group) {
    return parts.group(group) == null ? 0 : Double.parseDouble(parts.group(group));
  }

  /** Returns a time in other units; NaN if the two cannot be compared. */
  public double convert(double value, CfTimeUnits target) {
    if (text.equals(target.text)) {
      return value;
    }
    return calendar.sharesDaysWith(target.calendar)
        ? (epochSeconds - target.epochSeconds + value * unitSeconds) / target.unitSeconds
        : Double.NaN;
  }

  /**
   * Returns the time that a number stands for, as ISO 8601 writes it and to the millisecond, if it
   * is known. The date is one of the file's calendar, such as February 30.
   */
  Optional<String> label(double value) {
    double seconds = epochSeconds + value * unitSeconds;
    if (!(Math.abs(seconds) < MAX_SECONDS)) {
      return Optional.empty();
    }
    long millis = Math.round(1000 * seconds);
    long millisPerDay = Math.round(1000 * DAY);
    LocalTime time =
        LocalTime.MIDNIGHT.plus(Math.floorMod(millis, millisPerDay), ChronoUnit.MILLIS);
    return Optional.of(
        calendar.date(Math.floorDiv(millis, millisPerDay))
            + "T"
            + DateTimeFormatter.ISO_LOCAL_TIME.format(time));
  }
}
