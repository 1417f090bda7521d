package io.horpca.io.table.roles;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.table.base.ColumnNames;
import io.horpca.io.table.base.Field;
import io.horpca.io.table.base.Table;
import io.horpca.io.table.layout.TimeColumns;
import io.horpca.io.table.time.DateTimeText;
import io.horpca.io.table.time.TimeFormat;
import io.horpca.io.table.time.TimeKind;
import io.horpca.io.table.time.TimePart;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Infers which columns hold the time, and their format. */
final class TimeColumnInference {
  /** From the year to the second, the half of the day, and a zone. */
  private static final int MAX_PARTS = 8;

  private final HeadSample head;
  private final Table table;
  private final TimePartInference parts;

  TimeColumnInference(HeadSample head) {
    this.head = head;
    table = head.table();
    parts = new TimePartInference(head);
  }

  /** Returns the candidates that most likely hold the time, with its zone; empty if none does. */
  List<Integer> findColumns(List<Integer> candidates) {
    List<Integer> best = best(choices(candidates));
    if (best.isEmpty()) {
      return first(where(candidates, this::isPlainNumber));
    }
    List<Integer> columns =
        parts
            .halfOfDay(best, candidates)
            .map(half -> concat(best, List.of(half)))
            .filter(this::isReadable)
            .orElse(best);
    List<Integer> others = where(candidates, column -> !columns.contains(column));
    return parts
        .zone(others)
        .filter(zone -> isLocal(columns))
        .map(zone -> concat(columns, List.of(zone)))
        .orElse(columns);
  }

  /** Returns the columns that could hold the time, the more likely and the finer ones first. */
  private List<List<Integer>> choices(List<Integer> candidates) {
    List<Integer> timestamps = where(candidates, c -> head.type(c) == ColumnType.DATE_TIMES);
    List<Integer> numeric = where(candidates, c -> NumericTimeInference.isTime(head, c));
    List<Integer> dates =
        concat(
            where(candidates, c -> head.type(c) == ColumnType.DATES),
            where(numeric, c -> NumericTimeInference.isDate(head, c)));
    List<Integer> date = first(concat(dates, where(timestamps, this::isAllMidnights)));
    List<Integer> timeOfDay =
        first(where(candidates, c -> head.type(c) == ColumnType.TIMES_OF_DAY));
    List<Integer> calendar = parts.date(candidates);
    return Stream.of(
            each(where(timestamps, column -> ColumnNames.isTime(head.name(column)))),
            each(timestamps),
            List.of(pair(date, timeOfDay)),
            each(where(candidates, this::isEpochTime)),
            List.of(parts.withClock(date, candidates), parts.withClock(calendar, candidates)),
            List.of(pair(calendar, timeOfDay)),
            each(where(numeric, column -> !dates.contains(column))),
            each(dates),
            List.of(calendar))
        .flatMap(List::stream)
        .filter(columns -> !columns.isEmpty())
        .distinct()
        .toList();
  }

  /**
   * Returns the first choice, unless a later one tells twice as many rows apart. The first is then
   * something like the start of a query, and would average the readings.
   */
  private List<Integer> best(List<List<Integer>> choices) {
    if (choices.size() < 2) {
      return choices.isEmpty() ? List.of() : choices.get(0);
    }
    List<Integer> distinct = choices.stream().map(head::distinctWithLabels).toList();
    int most = Collections.max(distinct);
    int index = 0;
    while (2 * distinct.get(index) <= most && most > 0) {
      index++;
    }
    return choices.get(index);
  }

  private boolean isReadable(List<Integer> columns) {
    return sample(columns, parts.parts(columns)).stream()
        .allMatch(time -> DateTimeText.isDate(time.toString()));
  }

  /** A spreadsheet gives its dates a time of day. */
  private boolean isAllMidnights(int column) {
    return head.nearlyAll(column, text -> text.matches(".*[T ]00?:00(:00(\\.0+)?)?"));
  }

  /** Beside times in UTC, a zone only describes the station. */
  private boolean isLocal(List<Integer> columns) {
    List<Object> sample = sample(columns, parts.parts(columns));
    return columns.stream().noneMatch(column -> head.name(column).matches("(?i).*(utc|gmt).*"))
        && TimeFormat.of(sample, null, null).kind() == TimeKind.LOCAL;
  }

  private boolean isPlainNumber(int column) {
    String name = head.name(column);
    return head.type(column).isNumeric()
        && (ColumnNames.isTime(name)
            || (ColumnNames.withoutUnit(name).equals("time") && head.isMonotone(column)));
  }

  boolean isEpochTime(int column) {
    return ColumnNames.mayBeTime(head.name(column))
        && head.type(column).isNumeric()
        && TimeFormat.of(sample(List.of(column), List.of(TimePart.TEXT)), null, null).isEpochTime();
  }

  private static List<Integer> where(List<Integer> columns, IntPredicate test) {
    return columns.stream().filter(test::test).toList();
  }

  private static List<Integer> first(List<Integer> columns) {
    return columns.stream().limit(1).toList();
  }

  private static List<List<Integer>> each(List<Integer> columns) {
    return columns.stream().map(List::of).toList();
  }

  private static List<Integer> concat(List<Integer> first, List<Integer> second) {
    return Stream.concat(first.stream(), second.stream()).toList();
  }

  private static List<Integer> pair(List<Integer> date, List<Integer> timeOfDay) {
    return date.isEmpty() || timeOfDay.isEmpty() ? List.of() : concat(date, timeOfDay);
  }

  /**
   * Infers the format of the time columns. It makes a pass over the table only if the first rows
   * leave the order of a date's numbers ambiguous.
   */
  TimeColumns inferFormat(
      List<Integer> columns,
      @Nullable String givenFormat,
      @Nullable String givenZone,
      Consumer<String> warn) {
    require(
        columns.size() <= MAX_PARTS,
        "`time` names %d columns; a time has at most six parts, from the year to the second, beside AM or PM and a zone.",
        columns.size());
    String name = givenFormat;
    if (name == null && columns.size() == 1) {
      name = NumericTimeInference.format(head, columns.get(0)).orElse(null);
    }
    List<TimePart> held =
        name == null || TimeFormat.isText(name)
            ? parts.parts(columns)
            : Collections.nCopies(columns.size(), TimePart.TEXT);
    ZoneId zone = givenZone == null ? null : TimeFormat.zone(givenZone);
    List<Object> sample = sample(columns, held);
    TimeFormat format = TimeFormat.of(sample, name, zone);
    if (format.needsOrder(sample)) {
      format =
          TimeFormat.of(
              sample, DateOrderInference.infer(table, columns, held, sample, warn).label(), zone);
    }
    return new TimeColumns(List.copyOf(columns), List.copyOf(held), format);
  }

  /**
   * Returns the times of the first rows. For a typed column it returns one constant of that type,
   * which saves a Spark job.
   */
  private List<Object> sample(List<Integer> columns, List<TimePart> held) {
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
      Object time = TimePart.join(held, heads.stream().map(h -> h.get(at)).toArray());
      if (time != null) {
        sample.add(time);
      }
    }
    return sample;
  }
}
