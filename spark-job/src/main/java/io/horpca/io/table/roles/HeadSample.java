package io.horpca.io.table.roles;

import io.horpca.io.table.base.ColumnNames;
import io.horpca.io.table.base.NumberParser;
import io.horpca.io.table.base.Table;
import io.horpca.io.table.time.TimePart;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The questions that inference asks of a table's first rows. */
final class HeadSample {
  /** The share of a column's values that must follow a rule, which leaves room for a few faults. */
  private static final double NEARLY_ALL = 0.9;

  private final Table table;
  private final Map<Integer, ColumnType> types = new HashMap<>();

  HeadSample(Table table) {
    this.table = table;
  }

  Table table() {
    return table;
  }

  String name(int column) {
    return table.fields().get(column).name();
  }

  ColumnType type(int column) {
    return types.computeIfAbsent(column, c -> ColumnType.of(table, c));
  }

  int rows() {
    return table.head(0).size();
  }

  /** Returns the values that are not missing. */
  List<String> texts(int column) {
    return ColumnType.texts(table, column);
  }

  /** Returns the values that are numbers. */
  double[] numbers(int column) {
    return texts(column).stream()
        .mapToDouble(text -> NumberParser.parse(text, NumberParser.DecimalMark.POINT))
        .filter(Double::isFinite)
        .toArray();
  }

  /** Tells whether a column has values, and nearly all pass a test. */
  boolean nearlyAll(int column, Predicate<String> test) {
    List<String> texts = texts(column);
    long allowed = (long) ((1 - NEARLY_ALL) * texts.size());
    return !texts.isEmpty()
        && texts.stream().filter(test.negate()).limit(allowed + 1).count() <= allowed;
  }

  /** Tells whether a column's numbers change, and nearly always in one direction. */
  boolean isMonotone(int column) {
    double[] numbers = numbers(column);
    long rises =
        IntStream.range(1, numbers.length).filter(i -> numbers[i] > numbers[i - 1]).count();
    long falls =
        IntStream.range(1, numbers.length).filter(i -> numbers[i] < numbers[i - 1]).count();
    return rises + falls > 0
        && (double) Math.max(rises, falls) >= NEARLY_ALL * (double) (rises + falls);
  }

  /** Returns the number of different combinations of values in some columns. */
  int distinct(List<Integer> columns) {
    var heads = columns.stream().map(table::head).toList();
    return (int)
        IntStream.range(0, rows())
            .mapToObj(row -> heads.stream().map(head -> head.get(row)).toList())
            .distinct()
            .count();
  }

  /** Returns the number of rows that some columns tell apart, together with the labels and ids. */
  int distinctWithLabels(List<Integer> columns) {
    return distinctWithLabels(columns, -1);
  }

  /** Returns that number without one of the labels. */
  int distinctWithLabels(List<Integer> columns, int ignored) {
    Stream<Integer> labels =
        IntStream.range(0, table.fields().size())
            .filter(
                c ->
                    type(c) == ColumnType.LABELS
                        || (type(c) == ColumnType.INTEGERS && ColumnNames.isIdentifier(name(c))))
            .filter(c -> c != ignored && !mayBeTimePart(c))
            .filter(c -> distinct(List.of(c)) < rows())
            .boxed();
    return distinct(Stream.concat(labels, columns.stream()).toList());
  }

  private boolean mayBeTimePart(int column) {
    return TimePartInference.isNamedLikePart(name(column))
        && !ColumnNames.isVariable(name(column))
        && nearlyAll(column, text -> text.matches("\\d+") || TimePart.MONTH.accepts(text));
  }

  /** Tells whether a column tells apart rows that others, with the labels and ids, do not. */
  boolean refines(List<Integer> columns, int column) {
    return distinctWithLabels(Stream.concat(columns.stream(), Stream.of(column)).toList())
        > distinctWithLabels(columns);
  }
}
