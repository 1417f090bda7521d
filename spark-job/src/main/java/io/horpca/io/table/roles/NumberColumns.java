package io.horpca.io.table.roles;

import io.horpca.io.table.base.ColumnNames;
import io.horpca.io.table.base.Table;
import io.horpca.io.table.time.TimePart;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Recognises the columns of a table with time that are not what their type suggests. */
final class NumberColumns {
  /** With fewer rows, readings may look like a counter or an id by chance. */
  private static final int MIN_ROWS = 10;

  /** An id of this many digits is too long to be a measurement. */
  private static final int LONG_ID_DIGITS = 10;

  private final HeadSample head;
  private final TimeColumnInference times;
  private final List<Integer> timeColumns;

  NumberColumns(HeadSample head, TimeColumnInference times, List<Integer> timeColumns) {
    this.head = head;
    this.times = times;
    this.timeColumns = timeColumns;
  }

  /** Returns why a column is neither a key nor a reading, if it is neither. */
  Optional<String> reasonToLeaveOut(int column) {
    String name = head.name(column);
    if (TimePartInference.hasFullName(name) || isDayOfYear(column)) {
      return Optional.of("a part of the time");
    }
    if (isAnnotation(column)) {
      return Optional.of("tells no rows apart");
    }
    if (!head.type(column).isNumeric()) {
      return isSecondClock(column) ? Optional.of("a second time") : Optional.empty();
    }
    if (NumericTimeInference.isTime(head, column)
        || times.isEpochTime(column)
        || (isNamedTime(name) && head.isMonotone(column))) {
      return Optional.of("a second time");
    }
    return numbersRows(column) ? Optional.of("numbers the rows") : Optional.empty();
  }

  /**
   * One label that comes and goes, such as a unit beside a reading with gaps. As a key it would cut
   * the series in two, each with a longer step.
   */
  private boolean isAnnotation(int column) {
    return head.type(column) == ColumnType.LABELS
        && head.texts(column).stream().distinct().count() == 1
        && head.texts(column).size() < head.rows()
        && head.distinctWithLabels(timeColumns, column) == head.distinctWithLabels(timeColumns);
  }

  /** Durations such as "runtime" and "exposure_time" are readings. */
  private static boolean isNamedTime(String name) {
    return ColumnNames.withoutUnit(name)
        .matches(
            "(dec(imal)?_?|elapsed_?|julian_?|up_?)?(time|date|year)(stamp|_m?s)?|elapsed|decimal|millis|m?jd");
  }

  /** Times of day such as 0930 look like labels. */
  private boolean isSecondClock(int column) {
    return isNamedTime(head.name(column))
        && head.nearlyAll(column, TimePart.HOUR_MINUTE::accepts)
        && !head.refines(timeColumns, column);
  }

  private boolean isDayOfYear(int column) {
    return TimePartInference.isNamed(head.name(column), TimePart.DAY_OF_YEAR)
        && head.nearlyAll(column, TimePart.DAY_OF_YEAR::accepts)
        && head.isMonotone(column);
  }

  /**
   * A counter rises, by ones unless its name is plain, and has such a name or is the first column.
   * An id that is new in every row also numbers them, unless the first rows may be a round of more
   * sensors than they can show.
   */
  private boolean numbersRows(int column) {
    if (head.type(column) != ColumnType.INTEGERS || head.rows() < MIN_ROWS) {
      return false;
    }
    String name = head.name(column);
    if (ColumnNames.isPandasIndex(name)) {
      return true;
    }
    boolean identifier = ColumnNames.isIdentifier(name);
    if (!identifier && ColumnNames.isCounter(name)) {
      return ColumnNames.isRowName(name) ? head.isMonotone(column) : countsByOne(column, 0.8);
    }
    if (!identifier && !isLong(column, 15)) {
      return column == 0 && countsByOne(column, 1);
    }
    return head.distinct(List.of(column)) == head.rows()
        && head.distinctWithLabels(timeColumns) > 0.9 * head.rows()
        && (head.rows() < Table.HEAD_ROWS
            || head.distinctWithLabels(List.of()) > 1
            || (ColumnNames.isCounter(name) && head.isMonotone(column)));
  }

  /** Tells whether a share of the steps from row to row are 1, or such a share are -1. */
  private boolean countsByOne(int column, double share) {
    double[] numbers = head.numbers(column);
    return IntStream.of(1, -1)
        .anyMatch(
            step ->
                IntStream.range(1, numbers.length)
                        .filter(i -> numbers[i] == numbers[i - 1] + step)
                        .count()
                    >= share * (numbers.length - 1));
  }

  /** Tells whether a column is a candidate key although its values are numbers. */
  boolean isKey(int column) {
    boolean repeats = 3 * head.distinct(List.of(column)) <= head.rows();
    if (head.type(column) == ColumnType.QUANTITIES) { // Such as heights of "2 m" and "10 m".
      return head.distinct(List.of(column)) == 1
          ? head.texts(column).get(0).matches("[1-9]\\d*[^\\d.,]+")
          : repeats && head.refines(timeColumns, column);
    }
    return repeats && isLong(column, LONG_ID_DIGITS) && !driftsSlowly(column);
  }

  private boolean isLong(int column, int digits) {
    return head.type(column) == ColumnType.INTEGERS
        && head.nearlyAll(column, text -> text.length() >= digits);
  }

  /** Ids alternate or come in long blocks, while a large reading repeats for a few rows. */
  private boolean driftsSlowly(int column) {
    List<String> texts = head.texts(column);
    long changes =
        IntStream.range(1, texts.size())
            .filter(i -> !texts.get(i).equals(texts.get(i - 1)))
            .count();
    return 2 * changes < texts.size() && 20 * changes > texts.size();
  }

  /** Tells whether a column that numbers the rows could also be a count. */
  boolean isCount(int column) {
    return !ColumnNames.isIdentifier(head.name(column)) && numbersRows(column);
  }

  /** Returns the columns that hold a position. A lone "lat" may be a latency. */
  List<Integer> coordinates(List<Integer> columns) {
    List<Integer> named =
        columns.stream()
            .filter(c -> head.type(c).isNumeric() && ColumnNames.isCoordinate(head.name(c)))
            .toList();
    return named.stream().allMatch(c -> head.name(c).matches("(?i)(.*_)?lat")) ? List.of() : named;
  }

  /** Tells whether some coordinates are those of fixed places, rather than of a track. */
  boolean arePlaces(List<Integer> coordinates) {
    return 3 * head.distinct(coordinates) <= head.rows()
        || head.distinct(Stream.concat(coordinates.stream(), timeColumns.stream()).toList())
            >= 2 * head.distinct(timeColumns);
  }
}
