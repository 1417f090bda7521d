package io.horpca.io.table.csv;

import io.horpca.io.table.base.NumberParser;
import io.horpca.io.table.base.Quantity;
import io.horpca.io.table.time.DateTimeText;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * What a file's rows of data look like: their width, and the columns that hold numbers or times. It
 * tells them from the text around the table, such as titles, units, comments and footers.
 */
final class RowPattern {
  private static final int SAMPLE_ROWS = 20;
  private static final Pattern SPREADSHEET_ERROR = Pattern.compile("#N/A|#[A-Z/0]+[!?]");

  private enum Kind {
    MISSING,
    NUMBER,
    NUMBER_WITH_UNIT,
    TIME,
    TEXT
  }

  private final List<String[]> sample;
  private final int width;
  private final Kind[] kinds;

  /** The columns of numbers or times. */
  private final int[] typed;

  private RowPattern(List<String[]> sample, int width) {
    this.sample = sample;
    this.width = width;
    kinds = IntStream.range(0, width).mapToObj(this::usualKind).toArray(Kind[]::new);
    typed = IntStream.range(0, width).filter(column -> kinds[column] != Kind.TEXT).toArray();
  }

  /** Learns the pattern from the later records of the width that holds the most numbers. */
  static RowPattern of(List<String[]> records) {
    List<String[]> rows = records.stream().filter(RowPattern::mayBeRow).toList();
    Map<Integer, List<String[]>> byWidth =
        (rows.isEmpty() ? records : rows)
            .stream().collect(Collectors.groupingBy(record -> record.length));
    List<String[]> usual =
        byWidth.values().stream()
            .max(
                Comparator.<List<String[]>>comparingLong(RowPattern::numbers)
                    .thenComparingInt(same -> records.indexOf(same.get(0))))
            .orElseThrow();
    List<String[]> later = usual.subList(usual.size() / 2, usual.size());
    int count = Math.min(SAMPLE_ROWS, later.size());
    return new RowPattern(
        IntStream.range(0, count).mapToObj(i -> later.get(i * later.size() / count)).toList(),
        later.get(0).length);
  }

  private static long numbers(List<String[]> records) {
    return records.size()
        + records.stream().flatMap(Arrays::stream).filter(RowPattern::startsLikeNumber).count();
  }

  private Kind usualKind(int column) {
    List<Kind> seen =
        sample.stream().map(row -> kind(row[column])).filter(k -> k != Kind.MISSING).toList();
    return seen.stream()
        .distinct()
        .filter(kind -> 2 * seen.stream().filter(kind::equals).count() > seen.size())
        .findFirst()
        .orElse(Kind.TEXT);
  }

  private static Kind kind(String field) {
    if (NumberParser.isMissing(field)) {
      return Kind.MISSING;
    }
    if (NumberParser.isNumber(field)) {
      return Kind.NUMBER;
    }
    if (DateTimeText.isDate(field) || DateTimeText.isTimeOfDay(field)) {
      return Kind.TIME;
    }
    Quantity quantity = Quantity.of(field);
    if (quantity == null) {
      return Kind.TEXT;
    }
    return quantity.unit().isEmpty() ? Kind.NUMBER : Kind.NUMBER_WITH_UNIT;
  }

  /** A quick test, before any pattern is known: the record is no comment and has some number. */
  static boolean mayBeRow(String[] record) {
    return !startsComment(record) && Arrays.stream(record).anyMatch(RowPattern::startsLikeNumber);
  }

  /** Tells whether a whole field of a record is a number or a time. */
  static boolean hasValue(String[] record) {
    return Arrays.stream(record)
        .map(RowPattern::kind)
        .anyMatch(k -> k == Kind.NUMBER || k == Kind.TIME);
  }

  private static boolean startsLikeNumber(String field) {
    int digit = !field.isEmpty() && "-+.<'".indexOf(field.charAt(0)) >= 0 ? 1 : 0;
    return digit < field.length() && Character.isDigit(field.charAt(digit));
  }

  static boolean startsComment(String[] record) {
    return record[0].startsWith("#") && !SPREADSHEET_ERROR.matcher(record[0]).matches();
  }

  static boolean isBlank(String[] record) {
    for (String field : record) {
      if (!field.isEmpty()) {
        return false;
      }
    }
    return true;
  }

  /** Returns a field, which is empty if the record ends before it. */
  static String field(String[] record, int column) {
    return column < record.length ? record[column] : "";
  }

  int width() {
    return width;
  }

  /** Returns the columns of numbers or times. */
  IntStream typedColumns() {
    return Arrays.stream(typed);
  }

  /** Returns the columns that most rows fill, but for the first, which may be an unnamed index. */
  IntStream filledColumns() {
    return IntStream.range(1, width)
        .filter(c -> 2 * sample.stream().filter(row -> !row[c].isEmpty()).count() > sample.size());
  }

  /** Returns how many columns of numbers or times hold such a value in this record. */
  long fits(String[] record) {
    return typedColumns().filter(column -> fits(kind(field(record, column)), column)).count();
  }

  private boolean fits(Kind kind, int column) {
    return kind == kinds[column] || (kind == Kind.NUMBER && kinds[column] == Kind.NUMBER_WITH_UNIT);
  }

  /** Returns how many of them hold something else. */
  long misfits(String[] record) {
    return typedColumns().filter(column -> misfits(record, column)).count();
  }

  private boolean misfits(String[] record, int column) {
    Kind kind = kind(field(record, column));
    return kind != Kind.MISSING && !fits(kind, column);
  }

  /** Returns the index of the first of two records in a row that are plainly data. */
  int firstPlainRow(List<String[]> records) {
    long usualFits = sample.stream().mapToLong(this::fits).sorted().toArray()[sample.size() / 2];
    int last = records.indexOf(sample.get(0));
    boolean previous = false;
    for (int index = 0; index <= last; index++) {
      String[] record = records.get(index);
      boolean plain = !isComment(record) && misfits(record) == 0 && fits(record) >= usualFits;
      if (plain && previous) {
        return index - 1;
      }
      previous = plain;
    }
    return last;
  }

  /** A row whose first label starts with the sign of a comment is still a row. */
  private boolean isComment(String[] record) {
    return startsComment(record)
        && (record.length != width || kinds[0] != Kind.TEXT || fits(record) == 0);
  }

  /** Tells at little cost that a record is a row. A record that fails may still be one. */
  boolean isSurelyRow(String[] record) {
    return record.length == width
        && !record[0].startsWith("#")
        && (typed.length == 0 || startsLikeNumber(record[typed[0]]));
  }

  /** Tells whether a record below the header is text, which holds no reading. */
  boolean isText(String[] record) {
    if (typed.length == 0) {
      return false;
    }
    if (isComment(record)) {
      return true;
    }
    if (record.length == width) {
      return fits(record) == 0 && misfits(record) > 1;
    }
    // A stray or lost delimiter moves a row's values, so they are counted wherever they are.
    long values =
        Arrays.stream(record)
            .map(RowPattern::kind)
            .filter(kind -> kind == Kind.NUMBER || kind == Kind.TIME)
            .count();
    boolean startsWithWord = kinds[0] != Kind.TEXT && kind(record[0]) == Kind.TEXT;
    return startsWithWord || (fits(record) <= misfits(record) && 2 * values <= typed.length);
  }
}
