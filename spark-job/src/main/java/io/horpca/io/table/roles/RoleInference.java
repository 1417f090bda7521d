package io.horpca.io.table.roles;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.TableOptions;
import io.horpca.io.table.base.ColumnNames;
import io.horpca.io.table.base.Field;
import io.horpca.io.table.base.Table;
import io.horpca.io.table.base.TableWarnings;
import io.horpca.io.table.layout.ColumnRoles;
import io.horpca.io.table.layout.TimeColumns;
import io.horpca.tensor.BadInputException;
import io.horpca.tensor.Shape;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Assigns each column of a table a role (time, key or reading) or a reason to be left out, from the
 * user's options and, where those are silent, from the column's name, type and first values.
 */
public final class RoleInference {
  /** A long year, or a month's name with a short one. */
  private static final Pattern DATE_LIKE = Pattern.compile("(19|20)\\d\\d|^\\p{L}{3}-\\d\\d$");

  private static final Pattern DATE_TIME_LIKE =
      Pattern.compile("^(?=.*(19|20)\\d\\d).*[ T]\\d\\d?:\\d\\d");

  private final HeadSample head;
  private final TableOptions options;
  private final List<String> names;
  private final List<Integer> unassigned = new ArrayList<>();
  private final List<Integer> keys = new ArrayList<>();
  private final List<Integer> values = new ArrayList<>();
  private final Map<Integer, String> leftOut = new TreeMap<>();

  private RoleInference(Table table, TableOptions options) {
    this.options = options;
    head = new HeadSample(table);
    names = table.fields().stream().map(Field::name).toList();
    require(!names.isEmpty(), "The table is empty; check the step that wrote it.");
    IntStream.range(0, names.size()).forEach(unassigned::add);
  }

  /** Assigns the roles. The columns that the user named are assigned first. */
  public static ColumnRoles infer(Table table, TableOptions options, TableWarnings warnings) {
    return new RoleInference(table, options).infer(warnings);
  }

  private ColumnRoles infer(TableWarnings warnings) {
    take(column -> names.get(column).isBlank()).stream()
        .filter(column -> !head.texts(column).isEmpty())
        .forEach(column -> leftOut.put(column, "has no name"));
    claim(options.groupBy(), "`group-by`");
    keys.addAll(claim(options.modes(), "`modes`"));
    values.addAll(claim(options.values(), "`values`"));
    List<Integer> times = claim(options.time(), "`time`");
    // A struct that is named as a whole leaves no fields to guess.
    List<String> named = keys.stream().map(key -> names.get(key) + ".").toList();
    take(c -> c >= head.table().ownColumns() && named.stream().anyMatch(names.get(c)::startsWith));
    TimeColumnInference timeInference = new TimeColumnInference(head);
    if (options.time().isEmpty()) {
      times = timeInference.findColumns(unassigned);
      unassigned.removeAll(times);
    }
    requireTime(times);
    if (times.isEmpty()) {
      assignWithoutTime();
    } else if (options.modes().isEmpty() || options.values().isEmpty()) {
      assignWithTime(new NumberColumns(head, timeInference, times));
    }
    if (options.values().isEmpty()) {
      values.addAll(take(this::mayBeReading));
    }
    unassigned.stream()
        .filter(column -> !isUnnested(column) && !head.table().isFileName(column))
        .forEach(column -> leftOut.put(column, reasonForUnassigned(column)));
    requireTensor(times);
    TimeColumns time =
        times.isEmpty()
            ? null
            : timeInference.inferFormat(
                times, options.timeFormat(), options.timeZone(), warnings::add);
    return new ColumnRoles(
        List.copyOf(head.table().fields()),
        time,
        List.copyOf(keys),
        List.copyOf(values),
        NotationInference.infer(head, values, options, warnings),
        Map.copyOf(leftOut),
        List.of());
  }

  /** Integers beside named readings are indices, and so are quantities beside plain numbers. */
  private void assignWithoutTime() {
    boolean hasReadings =
        !values.isEmpty() || unassigned.stream().anyMatch(c -> head.type(c).isNumeric());
    if (options.modes().isEmpty()) {
      if (options.time().isEmpty()) {
        unassigned.forEach(this::requireNoUnreadTime);
      }
      keys.addAll(
          take(
              column ->
                  isLabel(column)
                      || head.type(column).isTemporal()
                      || (head.type(column) == ColumnType.QUANTITIES && hasReadings)
                      || (head.type(column) == ColumnType.INTEGERS && !values.isEmpty())));
    }
  }

  /** As labels, times would be put in alphabetical order, and their gaps would go unseen. */
  private void requireNoUnreadTime(int column) {
    String name = names.get(column);
    boolean isNamedTime = ColumnNames.mayBeTime(name) || TimePartInference.hasFullName(name);
    Pattern form = isNamedTime ? DATE_LIKE : DATE_TIME_LIKE;
    if (head.type(column) == ColumnType.LABELS && head.nearlyAll(column, form.asPredicate())) {
      throw new BadInputException(
          "Column %s seems to hold times, such as %s, in a form that is not known. Name it with `time` and give its pattern with `time-format`, such as 'dd/MM/yyyy HH:mm'; or name it in `modes`."
              .formatted(
                  TableWarnings.quote(name), TableWarnings.quote(head.texts(column).get(0))));
    }
  }

  /** Counters and coordinates are readings where nothing else is. */
  private void assignWithTime(NumberColumns numbers) {
    Map<Integer, String> reasons = new TreeMap<>();
    unassigned.forEach(
        c -> numbers.reasonToLeaveOut(c).ifPresent(reason -> reasons.put(c, reason)));
    unassigned.removeIf(reasons::containsKey);
    if (options.modes().isEmpty()) {
      keys.addAll(take(column -> isLabel(column) || numbers.isKey(column)));
    }
    List<Integer> coordinates = numbers.coordinates(unassigned);
    if (values.isEmpty()
        && unassigned.stream().filter(this::mayBeReading).allMatch(coordinates::contains)) {
      if (coordinates.isEmpty()) {
        reasons.keySet().stream().filter(numbers::isCount).forEach(unassigned::add);
        unassigned.forEach(reasons::remove);
      }
    } else if (options.modes().isEmpty()
        && head.distinct(keys) <= 1
        && numbers.arePlaces(coordinates)) {
      keys.addAll(take(coordinates::contains));
    } else {
      take(coordinates::contains).forEach(column -> reasons.put(column, "a coordinate"));
    }
    leftOut.putAll(reasons);
  }

  /** Removes and returns the unassigned columns that pass a test. */
  private List<Integer> take(Predicate<Integer> test) {
    List<Integer> taken = new ArrayList<>();
    unassigned.removeIf(column -> test.test(column) && taken.add(column));
    return taken;
  }

  private List<Integer> claim(List<String> requested, String option) {
    if (requested.equals(ColumnRoles.NONE)
        && ColumnNames.indexOf(names, ColumnRoles.NONE.get(0)) < 0) {
      return List.of();
    }
    List<Integer> columns = ColumnNames.findAll(names, requested, option);
    for (Integer column : columns) {
      require(
          unassigned.remove(column),
          "Column %s is named twice among `modes`, `values` and `time`; give it one role.",
          TableWarnings.quote(names.get(column)));
    }
    return columns;
  }

  /** Tells whether a column is a struct, whose fields are accounted for in its place. */
  private boolean isUnnested(int column) {
    return head.type(column) == ColumnType.OPAQUE
        && names.stream()
            .skip(head.table().ownColumns())
            .anyMatch(name -> name.startsWith(names.get(column) + "."));
  }

  private String reasonForUnassigned(int column) {
    if (head.type(column).isTemporal()) {
      return "a second time";
    }
    if (head.type(column) == ColumnType.OPAQUE) {
      return "no number or label";
    }
    return mayBeReading(column) ? "not in `values`" : "not in `modes`";
  }

  private void requireTensor(List<Integer> times) {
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

  private void requireTime(List<Integer> times) {
    require(
        !times.isEmpty()
            || Stream.of(options.timeFormat(), options.timeZone(), options.step(), options.period())
                .allMatch(option -> option == null),
        "`step`, `period`, `time-format` and `time-zone` need a time column; name it with `time`.");
  }

  private boolean isLabel(int column) {
    ColumnType type = head.type(column);
    return type == ColumnType.LABELS
        || (type == ColumnType.INTEGERS && ColumnNames.isIdentifier(names.get(column)));
  }

  private boolean mayBeReading(int column) {
    ColumnType type = head.type(column);
    return type.isNumeric() || type == ColumnType.QUANTITIES || type == ColumnType.EMPTY;
  }
}
