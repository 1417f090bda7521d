package io.horpca.io.array;

import java.time.LocalDate;
import java.time.Month;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;

/** The calendars of the CF conventions. Each numbers its days consecutively. */
enum CfCalendar {
  /** Julian until 1582-10-04, and Gregorian from the next day, 1582-10-15. */
  STANDARD("standard", "gregorian"),
  PROLEPTIC_GREGORIAN("proleptic_gregorian"),
  JULIAN("julian"),
  NO_LEAP("noleap", "no_leap", "365_day"),
  ALL_LEAP("all_leap", "366_day"),
  THIRTY_DAY_MONTHS("360_day");

  private static final long FIRST_GREGORIAN_DAY = LocalDate.of(1582, 10, 15).toEpochDay();

  /** The Julian 0001-01-01, counted from the Gregorian 1970-01-01. */
  private static final long JULIAN_ORIGIN = -719_164;

  @SuppressWarnings("ImmutableEnumChecker") // Made by List.of.
  private final List<String> names;

  CfCalendar(String... names) {
    this.names = List.of(names);
  }

  /** Returns the calendar with a name in lower case. */
  static Optional<CfCalendar> named(String name) {
    return Arrays.stream(values()).filter(calendar -> calendar.names.contains(name)).findFirst();
  }

  /** Tells whether a day's number means the same day in both calendars. */
  boolean sharesDaysWith(CfCalendar other) {
    Set<CfCalendar> real = EnumSet.of(STANDARD, PROLEPTIC_GREGORIAN, JULIAN);
    return this == other || (real.contains(this) && real.contains(other));
  }

  /** Returns the number of a day, given a month from 1 to 12. */
  long day(int year, int month, int dayOfMonth) {
    long first =
        switch (this) {
          case STANDARD -> {
            long gregorian = PROLEPTIC_GREGORIAN.day(year, month, 1);
            yield gregorian + dayOfMonth > FIRST_GREGORIAN_DAY
                ? gregorian
                : JULIAN.day(year, month, 1);
          }
          case PROLEPTIC_GREGORIAN -> LocalDate.of(year, month, 1).toEpochDay();
          case JULIAN ->
              JULIAN_ORIGIN
                  + 365L * (year - 1)
                  + Math.floorDiv(year - 1, 4)
                  + daysBefore(month, year % 4 == 0);
          case NO_LEAP -> 365L * year + daysBefore(month, false);
          case ALL_LEAP -> 366L * year + daysBefore(month, true);
          case THIRTY_DAY_MONTHS -> 360L * year + 30L * (month - 1);
        };
    return first + dayOfMonth - 1;
  }

  private static int daysBefore(int month, boolean leap) {
    return Month.of(month).firstDayOfYear(leap) - 1;
  }

  /** Returns the date of a day's number, as year-month-day. */
  String date(long day) {
    if (this == STANDARD) {
      return (day < FIRST_GREGORIAN_DAY ? JULIAN : PROLEPTIC_GREGORIAN).date(day);
    }
    double daysPerYear = (double) (day(400, 1, 1) - day(0, 1, 1)) / 400;
    int year = (int) Math.floor((double) (day - day(0, 1, 1)) / daysPerYear) + 1;
    while (day(year, 1, 1) > day) {
      year--;
    }
    int month = 12;
    while (day(year, month, 1) > day) {
      month--;
    }
    return String.format(Locale.ROOT, "%04d-%02d-%02d", year, month, day - day(year, month, 1) + 1);
  }
}
