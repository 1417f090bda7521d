package io.horpca.io.table.base;

import static io.horpca.tensor.BadInputException.require;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Looks up columns by name, and recognises the names that suggest a column's role. */
public final class ColumnNames {
  private static final Pattern IDENTIFIER =
      Pattern.compile(
          "(.*_)?(id|key|code)|(sensor|station|device|site|node|meter|channel|machine|location"
              + "|detector|sample|subject|series|host|stn|inst|instrument|logger|probe|serial|sn|imei|wban)"
              + "(_?(id|no|nr|num|number))?");
  private static final Pattern ROW =
      Pattern.compile(
          "|unnamed.*|idx|(.*_)?f_?cnt|(row|rec|record|line|entry|scan|seq|sequence|message|msg)"
              + "_?(id|no|nr|num|nbr|number|index|counter|#)?");
  private static final Pattern COUNTER =
      Pattern.compile(
          "[in]|id|obs|object_?id|packet|frame|(.*_)?(no|nr|num|number|index|idx|counter|cnt|seq)");
  private static final Pattern COORDINATE =
      Pattern.compile(
          "(.*_)?(lat|latitude|lon|lng|longitude|easting|northing)(_(deg|degrees|dd))?|(gps_)?long");
  private static final Pattern YEAR =
      Pattern.compile("year|yyyy|yy|yr|jahr|jaar|a[nñ]o|anno|ann[eé]e");
  private static final Pattern VARIABLE =
      Pattern.compile(
          "(variable|parameter|metric|measure|measurement|quantity|pollutant|signal|tag|field)(_?name)?");
  private static final Pattern TIME = Pattern.compile("time|timestamp|datetime|date|ts|epoch|step");
  private static final Pattern TIME_LIKE =
      Pattern.compile(
          ".*(time|date|epoch|stamp|unix|zeit|fecha).*|.*_(ts|at)|ts_.*|(.*_)?(dt|utc|gmt)");

  private static final Pattern MARKS = Pattern.compile("^#+(?=.)|,\\s*");

  private ColumnNames() {}

  /**
   * Returns the index of a name, or -1. If nothing matches exactly, case is ignored, and then also
   * commas and the sign of a comment.
   */
  public static int indexOf(List<String> names, String name) {
    int exact = names.indexOf(name);
    if (exact >= 0) {
      return exact;
    }
    int anyCase = indexOf(names, name, String::strip);
    return anyCase >= 0 ? anyCase : indexOf(names, name, ColumnNames::withoutMarks);
  }

  private static int indexOf(List<String> names, String name, UnaryOperator<String> form) {
    String wanted = form.apply(name);
    return IntStream.range(0, names.size())
        .filter(i -> form.apply(names.get(i)).equalsIgnoreCase(wanted))
        .findFirst()
        .orElse(-1);
  }

  private static String withoutMarks(String name) {
    return MARKS.matcher(name).replaceAll(" ").strip();
  }

  /**
   * Returns the columns that an option names. A list is split at commas before the names are known,
   * so neighbours that together are one name are joined again.
   */
  public static List<Integer> findAll(List<String> names, List<String> given, String option) {
    long commas =
        names.stream().mapToLong(n -> n.chars().filter(c -> c == ',').count()).max().orElse(0);
    List<Integer> columns = new ArrayList<>();
    for (int from = 0, to; from < given.size(); from = to) {
      to = (int) Math.min(given.size(), from + commas + 1);
      while (to > from + 1
          && indexOf(names, String.join(",", given.subList(from, to)), String::strip) < 0) {
        to--;
      }
      columns.add(find(names, String.join(",", given.subList(from, to)), option));
    }
    return List.copyOf(columns);
  }

  /** Returns the column that an option names, or refuses the name. */
  public static int find(List<String> names, String name, String option) {
    int index = indexOf(names, name);
    require(
        index >= 0,
        "The table has no column %s, which %s names. Its columns are %s.",
        TableWarnings.quote(name),
        option,
        TableWarnings.list(names.stream().filter(each -> !each.isEmpty()).toList()));
    return index;
  }

  /** Tells whether integers in a column of this name are identifiers rather than measurements. */
  public static boolean isIdentifier(String name) {
    return IDENTIFIER.matcher(snakeCase(name)).matches();
  }

  /**
   * Tells whether a column of this name says which variable was measured, as in a long-format
   * table.
   */
  public static boolean isVariable(String name) {
    return VARIABLE.matcher(snakeCase(name)).matches();
  }

  /**
   * Tells whether a numeric column of this name is a time. A capital T is taken for a temperature.
   */
  public static boolean isTime(String name) {
    return name.equals("t") || TIME.matcher(snakeCase(name)).matches();
  }

  /**
   * Tells whether a numeric column of this name is a time if its values look like epoch timestamps.
   */
  public static boolean mayBeTime(String name) {
    return isTime(name) || TIME_LIKE.matcher(snakeCase(name)).matches();
  }

  /** Tells whether a column of this name holds the year. */
  public static boolean isYear(String name) {
    return YEAR.matcher(withoutUnit(name)).matches();
  }

  /** Tells whether a column of this name holds a position on the Earth. */
  public static boolean isCoordinate(String name) {
    return COORDINATE.matcher(withoutUnit(name)).matches();
  }

  /** Tells whether a name plainly stands for the number of a row. */
  public static boolean isRowName(String name) {
    return ROW.matcher(snakeCase(name)).matches();
  }

  /** Tells whether a name is what pandas gives an unnamed index in Parquet, sorted or not. */
  public static boolean isPandasIndex(String name) {
    return name.matches("__index_level_\\d+__");
  }

  /** Tells whether a name may stand for the number of a row. */
  public static boolean isCounter(String name) {
    return isRowName(name) || COUNTER.matcher(snakeCase(name)).matches();
  }

  /** Turns {@code Hour (UTC)} and {@code utc_hour} into {@code hour}. */
  public static String withoutUnit(String name) {
    return snakeCase(name.replaceFirst("(?<=\\S)\\s*[(\\[].*", ""))
        .replaceFirst("^(utc|gmt|lst|local)_|_(utc|gmt|lst|local)$", "");
  }

  /** Turns {@code sensorId}, {@code Sensor ID} and {@code # sensor_id} into {@code sensor_id}. */
  private static String snakeCase(String name) {
    return name.strip()
        .replaceAll("^[#_@ ]+|\\.$", "")
        .replaceAll("(?<=[a-z])(?=[A-Z])|[ .-]+", "_")
        .toLowerCase(Locale.ROOT);
  }
}
