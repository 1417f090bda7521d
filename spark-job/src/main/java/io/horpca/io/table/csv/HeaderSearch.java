package io.horpca.io.table.csv;

import io.horpca.io.table.base.ColumnNames;
import io.horpca.io.table.base.NumberParser;
import io.horpca.io.table.base.Quantity;
import io.horpca.io.table.time.DateTimeText;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.IntStream;

/** Finds the header among the records above a file's data. */
final class HeaderSearch {
  /** A header is followed by at most a few rows of units, types or widths. */
  private static final int MAX_CANDIDATES = 8;

  private final List<String[]> records;
  private final RowPattern pattern;
  private final int[] filled;

  HeaderSearch(List<String[]> records, RowPattern pattern) {
    this.records = records;
    this.pattern = pattern;
    filled = pattern.filledColumns().toArray();
  }

  /**
   * Returns the header's index, if there is one. The candidates are the last records above the data
   * that name every filled column. The first of them wins, unless another is more like a header: it
   * names a time, is as wide as the rows, is no comment, or repeats no name, in this order.
   */
  OptionalInt find() {
    int data = pattern.firstPlainRow(records);
    List<Integer> naming = IntStream.range(0, data).filter(this::namesAll).boxed().toList();
    // Names may be numbers, such as wavelengths; but below another candidate, numbers are data.
    List<Integer> candidates =
        naming.stream()
            .filter(
                i -> i.equals(naming.get(0)) || pattern.fits(records.get(i)) == 0 || namesTime(i))
            .toList();
    if (candidates.isEmpty()) {
      return withoutCandidates(data);
    }
    return candidates.stream()
        .skip(Math.max(0, candidates.size() - MAX_CANDIDATES))
        .sorted(
            Comparator.<Integer, Boolean>comparing(i -> !namesTime(i))
                .thenComparing(i -> !isAsWideAsRows(records.get(i)))
                .thenComparing(i -> RowPattern.startsComment(records.get(i)))
                .thenComparing(i -> repeatsName(records.get(i))))
        .mapToInt(Integer::intValue)
        .findFirst();
  }

  /** The header has numbers for names, or leaves a column unnamed. */
  private OptionalInt withoutCandidates(int data) {
    OptionalInt above =
        IntStream.range(0, data).filter(i -> pattern.fits(records.get(i)) == 0).max();
    boolean namesMost =
        above.isPresent()
            && !RowPattern.startsComment(records.get(above.getAsInt()))
            && 2 * pattern.misfits(records.get(above.getAsInt())) > pattern.typedColumns().count();
    return namesMost || isData(records.get(data)) ? above : OptionalInt.of(data);
  }

  private boolean namesAll(int index) {
    String[] record = records.get(index);
    return Arrays.stream(filled).noneMatch(column -> RowPattern.field(record, column).isEmpty())
        && !isData(record);
  }

  private boolean namesTime(int index) {
    return pattern
        .typedColumns()
        .mapToObj(column -> RowPattern.field(records.get(index), column))
        .filter(name -> !name.equals("TS")) // Loggers give this as the unit of a timestamp.
        .anyMatch(name -> ColumnNames.isTime(name) || ColumnNames.isYear(name));
  }

  private boolean isAsWideAsRows(String[] record) {
    return Arrays.stream(record).skip(pattern.width()).allMatch(String::isEmpty);
  }

  /**
   * Tells whether a record is data. Column names may be numbers (wavelengths) or dates (one column
   * per day), but a header has neither both kinds nor only numbers.
   */
  private static boolean isData(String[] record) {
    long dates =
        Arrays.stream(record)
            .filter(f -> !NumberParser.isNumber(f) && DateTimeText.isDate(f))
            .count();
    long numbers = Arrays.stream(record).filter(NumberParser::isNumber).count();
    return (dates > 0 && Arrays.stream(record).anyMatch(f -> Quantity.of(f) != null))
        || numbers == record.length;
  }

  private static boolean repeatsName(String[] record) {
    List<String> names = Arrays.stream(record).filter(name -> !name.isEmpty()).toList();
    return names.stream().distinct().count() < names.size();
  }
}
