package io.horpca.io.table.infer;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.table.base.ColumnNames;
import io.horpca.io.table.base.Field;
import io.horpca.io.table.base.Table;
import io.horpca.io.table.base.TableWarnings;
import io.horpca.io.table.layout.TimeColumns;
import io.horpca.io.table.time.DateTimeText;
import io.horpca.io.table.time.DateTimeText.Order;
import io.horpca.io.table.time.TimeFormat;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Infers which columns hold the time, and their format. */
final class TimeColumnInference {
  private final Table table;
  private final List<String> names;

  TimeColumnInference(Table table) {
    this.table = table;
    names = table.fields().stream().map(Field::name).toList();
  }

  /**
   * Returns the candidates that most likely hold the time, preferring the finest resolution; empty
   * if none does.
   */
  List<Integer> findColumns(List<Integer> candidates) {
    List<Integer> dates =
        where(candidates, column -> ColumnType.of(table, column) == ColumnType.DATES);
    List<Integer> timesOfDay =
        where(candidates, column -> ColumnType.of(table, column) == ColumnType.TIMES_OF_DAY);
    List<Integer> hours =
        where(
            candidates,
            c ->
                ColumnNames.calendarPart(names.get(c))
                    == ColumnNames.CALENDAR_PARTS.indexOf("hour"));
    List<Integer> calendar = calendar(candidates);
    List<Integer> timestamps =
        where(candidates, column -> ColumnType.of(table, column) == ColumnType.DATE_TIMES);
    return Stream.of(
            first(where(timestamps, column -> ColumnNames.isTime(names.get(column)))),
            first(timestamps),
            pair(dates, timesOfDay),
            first(where(candidates, this::isEpochTime)),
            pair(dates, hours),
            calendar.size() > 3 ? calendar : List.<Integer>of(),
            first(dates),
            calendar.size() > 1 ? calendar : List.<Integer>of(),
            first(
                where(
                    candidates,
                    c -> ColumnNames.isTime(names.get(c)) && ColumnType.of(table, c).isNumeric())))
        .filter(columns -> !columns.isEmpty())
        .findFirst()
        .orElse(List.of());
  }

  private List<Integer> calendar(List<Integer> candidates) {
    return IntStream.range(0, ColumnNames.CALENDAR_PARTS.size())
        .mapToObj(
            part ->
                where(candidates, column -> ColumnNames.calendarPart(names.get(column)) == part))
        .takeWhile(found -> !found.isEmpty())
        .map(found -> found.get(0))
        .toList();
  }

  private boolean isEpochTime(int column) {
    return ColumnNames.mayBeTime(names.get(column))
        && ColumnType.of(table, column).isNumeric()
        && TimeFormat.of(sample(List.of(column), false), null, null).isEpochTime();
  }

  private static List<Integer> where(List<Integer> columns, IntPredicate test) {
    return columns.stream().filter(test::test).toList();
  }

  private static List<Integer> first(List<Integer> columns) {
    return columns.stream().limit(1).toList();
  }

  private static List<Integer> pair(List<Integer> dates, List<Integer> timesOfDay) {
    return dates.isEmpty() || timesOfDay.isEmpty()
        ? List.of()
        : List.of(dates.get(0), timesOfDay.get(0));
  }

  /**
   * Infers the format of the time columns. It makes a pass over the table only if the first rows
   * leave the order of day and month ambiguous.
   */
  TimeColumns inferFormat(
      List<Integer> given, @Nullable String pattern, @Nullable String zoneName) {
    require(
        given.size() <= ColumnNames.CALENDAR_PARTS.size(),
        "`time` names %d columns; a time has at most six parts, from the year to the second.",
        given.size());
    boolean named =
        given.stream().allMatch(column -> ColumnNames.calendarPart(names.get(column)) >= 0);
    boolean calendar =
        (pattern == null || !pattern.matches(".*(y{2}|u{2}).*"))
            && given.size() > 1
            && (named || (given.size() > 2 && ColumnType.of(table, given.get(0)).isNumeric()));
    List<Integer> columns = new ArrayList<>(given);
    if (calendar && named) {
      columns.sort(Comparator.comparing(column -> ColumnNames.calendarPart(names.get(column))));
    }
    ZoneId zone = zoneName == null ? null : TimeFormat.zone(zoneName);
    List<Object> sample = sample(columns, calendar);
    TimeFormat format = TimeFormat.of(sample, pattern, zone);
    if (format.needsOrder(sample)) {
      format = TimeFormat.of(sample, inferDateOrder(columns, sample), zone);
    }
    return new TimeColumns(List.copyOf(columns), calendar, format);
  }

  /**
   * Returns the times of the first rows. For a typed column it returns one constant of that type,
   * which saves a Spark job.
   */
  private List<Object> sample(List<Integer> columns, boolean calendar) {
    Field.Kind kind = table.fields().get(columns.get(0)).kind();
    if (columns.size() == 1 && kind == Field.Kind.INSTANT) {
      return List.of(Instant.EPOCH);
    }
    if (columns.size() == 1 && (kind == Field.Kind.DATE || kind == Field.Kind.LOCAL_TIME)) {
      return List.of(kind == Field.Kind.DATE ? LocalDate.EPOCH : LocalDate.EPOCH.atStartOfDay());
    }
    List<List<@Nullable Object>> heads = columns.stream().map(table::head).toList();
    List<Object> sample = new ArrayList<>();
    for (int row = 0; row < heads.get(0).size(); row++) {
      int at = row;
      Object time =
          TimeColumns.join(heads.stream().map(h -> h.get(at)).toArray(), columns.size(), calendar);
      if (time != null) {
        sample.add(time);
      }
    }
    return sample;
  }

  private String inferDateOrder(List<Integer> columns, List<Object> sample) {
    Map<Order, String> seen = new EnumMap<>(Order.class);
    sample.forEach(time -> recordOrder(seen, time));
    if (!seen.containsKey(Order.DAY_FIRST) && !seen.containsKey(Order.MONTH_FIRST)) {
      int count = columns.size();
      table
          .rows(columns)
          .mapPartitions(rows -> examples(rows, count))
          .collect()
          .forEach(time -> recordOrder(seen, time));
    }
    String column = TableWarnings.quote(names.get(columns.get(0)));
    boolean dayFirst = seen.containsKey(Order.DAY_FIRST);
    boolean monthFirst = seen.containsKey(Order.MONTH_FIRST);
    require(
        !(dayFirst && monthFirst),
        "Column %s has the day first in '%s' and the month first in '%s'; write all dates one way.",
        column,
        seen.get(Order.DAY_FIRST),
        seen.get(Order.MONTH_FIRST));
    require(
        dayFirst || monthFirst || !seen.containsKey(Order.AMBIGUOUS),
        "Day and month are ambiguous in column %s, as in '%s'; add `time-format` day-first or `time-format` month-first.",
        column,
        seen.get(Order.AMBIGUOUS));
    return monthFirst ? TimeFormat.MONTH_FIRST : TimeFormat.DAY_FIRST;
  }

  /** Returns one example for each order of day and month that occurs in the rows. */
  private static Iterator<String> examples(Iterator<@Nullable Object[]> rows, int count) {
    Map<Order, String> seen = new EnumMap<>(Order.class);
    rows.forEachRemaining(row -> recordOrder(seen, TimeColumns.join(row, count, false)));
    return seen.values().iterator();
  }

  private static void recordOrder(Map<Order, String> seen, @Nullable Object time) {
    DateTimeText date = DateTimeText.of(String.valueOf(time));
    if (date != null) {
      seen.putIfAbsent(date.order(), String.valueOf(time));
    }
  }
}
