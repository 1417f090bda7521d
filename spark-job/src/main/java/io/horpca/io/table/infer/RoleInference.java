package io.horpca.io.table.infer;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.TableOptions;
import io.horpca.io.table.base.ColumnNames;
import io.horpca.io.table.base.Field;
import io.horpca.io.table.base.Table;
import io.horpca.io.table.base.TableWarnings;
import io.horpca.io.table.layout.ColumnRoles;
import io.horpca.io.table.layout.TimeColumns;
import io.horpca.tensor.Shape;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Assigns each column of a table a role (time, key or reading), from the user's options and, where
 * those are silent, from the column's name, type and first values.
 */
public final class RoleInference {
  private RoleInference() {}

  /** Assigns the roles. The columns that the user named are assigned first. */
  public static ColumnRoles infer(Table table, TableOptions options, TableWarnings warnings) {
    List<String> names = table.fields().stream().map(Field::name).toList();
    require(!names.isEmpty(), "The table is empty; check the step that wrote it.");
    List<Integer> unassigned = new ArrayList<>(IntStream.range(0, names.size()).boxed().toList());
    unassigned.removeIf(column -> names.get(column).isBlank());
    claim(names, options.groupBy(), "`group-by`", unassigned);
    List<Integer> keys = claim(names, options.modes(), "`modes`", unassigned);
    List<Integer> values = claim(names, options.values(), "`values`", unassigned);
    List<Integer> times = claim(names, options.time(), "`time`", unassigned);
    TimeColumnInference timeInference = new TimeColumnInference(table);
    if (options.time().isEmpty()) {
      times = timeInference.findColumns(unassigned);
      unassigned.removeAll(times);
    }
    requireTime(times, options);
    if (!times.isEmpty()) {
      dropCalendarParts(names, unassigned, options, warnings);
    }
    if (options.modes().isEmpty()) {
      boolean hasTime = !times.isEmpty();
      boolean numbersAreKeys = !hasTime && !options.values().isEmpty();
      keys = unassigned.stream().filter(c -> isKey(table, c, hasTime, numbersAreKeys)).toList();
      unassigned.removeAll(keys);
    }
    if (options.values().isEmpty()) {
      values = unassigned.stream().filter(column -> mayBeReading(table, column)).toList();
    }
    requireTensor(names, times, keys, values);
    TimeColumns time =
        times.isEmpty()
            ? null
            : timeInference.inferFormat(times, options.timeFormat(), options.timeZone());
    return new ColumnRoles(
        List.copyOf(table.fields()),
        time,
        keys,
        values,
        DecimalMarkInference.infer(table, values, warnings));
  }

  private static List<Integer> claim(
      List<String> names, List<String> requested, String option, List<Integer> unassigned) {
    if (requested.equals(ColumnRoles.NONE)
        && ColumnNames.indexOf(names, ColumnRoles.NONE.get(0)) < 0) {
      return List.of();
    }
    List<Integer> columns =
        requested.stream().map(name -> ColumnNames.find(names, name, option)).toList();
    for (Integer column : columns) {
      require(
          unassigned.remove(column),
          "Column %s is named twice among `modes`, `values` and `time`; give it one role.",
          TableWarnings.quote(names.get(column)));
    }
    return columns;
  }

  /**
   * Drops columns such as year and month beside a time column, since they are neither keys nor
   * measurements.
   */
  private static void dropCalendarParts(
      List<String> names, List<Integer> unassigned, TableOptions options, TableWarnings warnings) {
    List<Integer> calendar =
        unassigned.stream().filter(c -> ColumnNames.calendarPart(names.get(c)) >= 0).toList();
    if (options.values().isEmpty() && !calendar.isEmpty()) {
      warnings.add(
          "Left out the column(s) %s as parts of the time; name them in `values` if they are readings."
              .formatted(TableWarnings.list(calendar.stream().map(names::get).toList())));
    }
    unassigned.removeAll(calendar);
  }

  private static void requireTensor(
      List<String> names, List<Integer> times, List<Integer> keys, List<Integer> values) {
    require(
        !values.isEmpty(),
        "The table has no column of numbers beside its keys and time; name the readings with `values`. Its columns are %s.",
        TableWarnings.list(names));
    require(
        !keys.isEmpty() || !times.isEmpty(),
        "No column says what a row is a reading of; name the key columns with `modes`, or the time with `time`. The columns are %s.",
        TableWarnings.list(names));
    require(
        keys.size() <= Shape.MAX_ORDER - 3,
        "The table has %d key columns, past the limit of %d; name fewer with `modes`.",
        keys.size(),
        Shape.MAX_ORDER - 3);
  }

  private static void requireTime(List<Integer> times, TableOptions options) {
    require(
        !times.isEmpty()
            || Stream.of(options.timeFormat(), options.timeZone(), options.step(), options.period())
                .allMatch(option -> option == null),
        "`step`, `period`, `time-format` and `time-zone` need a time column; name it with `time`.");
  }

  private static boolean isKey(Table table, int column, boolean hasTime, boolean numbersAreKeys) {
    ColumnType type = ColumnType.of(table, column);
    return type == ColumnType.LABELS
        || (type.isTemporal() && !hasTime)
        || (type == ColumnType.INTEGERS
            && (numbersAreKeys || ColumnNames.isIdentifier(table.fields().get(column).name())));
  }

  private static boolean mayBeReading(Table table, int column) {
    ColumnType type = ColumnType.of(table, column);
    return type.isNumeric() || type == ColumnType.EMPTY;
  }
}
