package io.horpca.io.array.join;

import static io.horpca.tensor.BadInputException.require;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Finds the time of a file that has no time coordinate, in its name or in an attribute's text. */
final class FileDates {
  /** The units of the times that are found. */
  static final String UNITS = "seconds since 1970-01-01";

  private static final String YEAR = "(?<!\\d)((?:19|20)\\d\\d)";

  /** 20240313, 2024-03-13T06:30 or 20240313063000. */
  private static final Pattern DATE =
      Pattern.compile(
          YEAR
              + "[-_.]?(\\d\\d)[-_.]?(\\d\\d)(?:[-_T ]?([01]\\d|2[0-3])(?:[:.-]?([0-5]\\d)(?:[:.-]?([0-5]\\d))?)?)?(?!\\d)");

  /** The year and the day of the year, as in A2024073. */
  private static final Pattern ORDINAL = Pattern.compile(YEAR + "[-_.]?(\\d{3})(?!\\d)");

  private static final Pattern MONTH = Pattern.compile(YEAR + "[-_.]?(\\d\\d)(?!\\d)");

  private static final Pattern YEAR_LAST =
      Pattern.compile("(?<!\\d)(\\d\\d)([-_.]?)(\\d\\d)\\2((?:19|20)\\d\\d)(?!\\d)");

  private FileDates() {}

  /**
   * Returns the times in some names, with NaN for a name without one. If the year is last in all,
   * the day and the month are in the only order that fits them all.
   */
  static double[] inNames(List<String> names) {
    double[] times = names.stream().mapToDouble(FileDates::find).toArray();
    if (areDistinct(times) || !names.stream().allMatch(YEAR_LAST.asPredicate())) {
      return times;
    }
    List<double[]> fitting =
        Stream.of("$4-$3-$1", "$4-$1-$3")
            .map(
                order ->
                    names.stream()
                        .mapToDouble(name -> find(YEAR_LAST.matcher(name).replaceFirst(order)))
                        .toArray())
            .filter(FileDates::areDistinct)
            .toList();
    require(
        fitting.size() < 2 || names.size() == 1,
        "The day and the month could be in either order in the names of these files, such as %s. Rename them with the year first, as in 2024-03-13.",
        names.get(names.size() - 1));
    return fitting.size() == 1 ? fitting.get(0) : times;
  }

  /** Tells whether each file has a time of its own. */
  static boolean areDistinct(double[] times) {
    return Arrays.stream(times).filter(Double::isFinite).distinct().count() == times.length;
  }

  /** Returns the first time in a text, in {@link #UNITS}; NaN if it has none. */
  static double find(String text) {
    Matcher date = DATE.matcher(text);
    Matcher ordinal = ORDINAL.matcher(text);
    Matcher month = MONTH.matcher(text);
    try {
      if (date.find()) {
        LocalDate day = LocalDate.of(field(date, 1), field(date, 2), field(date, 3));
        return seconds(day) + 3600 * field(date, 4) + 60 * field(date, 5) + field(date, 6);
      } else if (ordinal.find()) {
        return seconds(LocalDate.ofYearDay(field(ordinal, 1), field(ordinal, 2)));
      }
      return month.find() ? seconds(LocalDate.of(field(month, 1), field(month, 2), 1)) : Double.NaN;
    } catch (DateTimeException noDate) {
      return Double.NaN;
    }
  }

  private static int field(Matcher match, int group) {
    return match.group(group) == null ? 0 : Integer.parseInt(match.group(group));
  }

  private static double seconds(LocalDate day) {
    return (double) day.atStartOfDay().toEpochSecond(ZoneOffset.UTC);
  }
}
