package io.horpca.io.table.csv;

import static io.horpca.tensor.BadInputException.require;

import com.univocity.parsers.common.TextParsingException;
import com.univocity.parsers.csv.CsvParser;
import io.horpca.io.Dialect;
import io.horpca.io.fs.HadoopStorage;
import io.horpca.io.table.base.ColumnNames;
import io.horpca.io.table.base.TableWarnings;
import io.horpca.tensor.BadInputException;
import java.io.IOException;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.TaskContext;
import org.apache.spark.util.TaskCompletionListener;
import org.jspecify.annotations.Nullable;

/**
 * The rows of one split of a delimited file. Each file has its own delimiter and header, so the
 * files of a folder may order their columns differently.
 */
final class CsvRowIterator implements Iterator<@Nullable Object[]> {
  private final Split split;
  private final TableWarnings warnings;
  private final CsvLineReader lines;
  private final CsvParser parser;
  private final CsvHead head;
  private final String[] header;
  private final int[] columns;
  private final @Nullable Object[] constants;
  private String @Nullable [] next;
  private long shortRows;
  private long repeatedHeaders;
  private long textLines;

  /**
   * A byte range of a file, with the constant columns (partition values and file name) from its
   * path.
   */
  static final class Split implements Serializable {
    private static final long serialVersionUID = 1L;

    private final String path;
    private final long start;
    private final long end;
    private final HashMap<String, String> constants;

    Split(String path, long start, long end, Map<String, String> constants) {
      this.path = path;
      this.start = start;
      this.end = end;
      this.constants = new HashMap<>(constants);
    }
  }

  private CsvRowIterator(
      Split split,
      CsvHead head,
      CsvLineReader lines,
      List<String> tableColumns,
      List<Integer> selected,
      TableWarnings warnings) {
    this.split = split;
    this.head = head;
    this.lines = lines;
    this.warnings = warnings;
    header = head.names().toArray(String[]::new);
    columns = selected.stream().mapToInt(column -> position(tableColumns, column)).toArray();
    constants = selected.stream().map(tableColumns::get).map(split.constants::get).toArray();
    parser = head.delimiter().parser();
  }

  /** Finds one of the table's columns in this file: by its name or, without one, in its place. */
  private int position(List<String> tableColumns, int column) {
    if (tableColumns.get(column).isEmpty()) {
      return column < header.length && header[column].isEmpty() ? column : -1;
    }
    return ColumnNames.indexOf(head.names(), tableColumns.get(column));
  }

  /** Opens a split in a task, and returns its rows projected to the selected columns. */
  static Iterator<@Nullable Object[]> open(
      HadoopStorage storage,
      Split split,
      Dialect dialect,
      List<String> tableColumns,
      List<Integer> selected,
      TableWarnings warnings)
      throws IOException {
    Path path = new Path(split.path);
    FileSystem files = storage.fileSystem(path);
    CsvHead head = CsvHead.of(files, path, dialect);
    if (head.names().isEmpty() || (split.start > 0 && !head.splittable())) {
      return Collections.emptyIterator(); // The task with the first split reads the whole file.
    }
    long end = head.splittable() ? split.end : Long.MAX_VALUE;
    CsvRowIterator rows =
        new CsvRowIterator(
            split,
            head,
            new CsvLineReader(files, path, dialect, split.start, end, head.delimiter()::normalize),
            tableColumns,
            selected,
            warnings);
    TaskContext.get()
        .addTaskCompletionListener((TaskCompletionListener) task -> rows.parser.stopParsing());
    rows.parser.beginParsing(rows.lines);
    if (split.start == 0) {
      rows.skipHead();
      rows.warnOfColumnMismatch(tableColumns, selected);
    }
    rows.advance();
    return rows;
  }

  private void skipHead() {
    for (int skipped = 0; skipped < head.titleRows() + head.headerRows().size(); skipped++) {
      nextRecord();
    }
    warnings.count(
        split.path, head.titleRows(), "line(s) above the header were skipped as a title.");
    warnings.count(
        split.path,
        head.headerRows().size() - 1,
        "line(s) below the header were skipped as units.");
  }

  private void warnOfColumnMismatch(List<String> tableColumns, List<Integer> selected) {
    for (String name : header) {
      if (!name.isEmpty() && ColumnNames.indexOf(tableColumns, name) < 0) {
        warnings.count(
            split.path,
            1,
            "file(s) have a column "
                + TableWarnings.quote(name)
                + ", which the first file lacks; it is not read.");
      }
    }
    for (int i = 0; i < columns.length; i++) {
      if (columns[i] < 0 && constants[i] == null) {
        warnings.count(
            split.path,
            1,
            "file(s) have no column "
                + TableWarnings.quote(tableColumns.get(selected.get(i)))
                + ", which is empty in their rows.");
      }
    }
  }

  @Override
  public boolean hasNext() {
    return next != null;
  }

  @Override
  public @Nullable Object[] next() {
    String[] record = next;
    if (record == null) {
      throw new NoSuchElementException();
    }
    @Nullable Object[] row = constants.clone();
    for (int i = 0; i < columns.length; i++) {
      if (columns[i] >= 0 && !RowPattern.field(record, columns[i]).isEmpty()) {
        row[i] = record[columns[i]];
      }
    }
    advance();
    return row;
  }

  private void advance() {
    String[] last = next;
    next = nextRecord();
    while (next != null && skips(next)) {
      requireClosedQuote(next);
      next = nextRecord();
    }
    if (next != null) {
      checkFieldCount(next);
      return;
    }
    if (last != null) {
      requireClosedQuote(last);
    }
    String splitId = split.path + ":" + split.start;
    warnings.count(
        splitId, shortRows, "row(s) have fewer fields than the header; the rest are empty.");
    warnings.count(splitId, repeatedHeaders, "row(s) repeat the header and were skipped.");
    warnings.count(
        splitId, textLines, "line(s) among or below the rows were skipped as comments or text.");
    warnings.count(
        splitId,
        lines.nonUtf8Lines(),
        "line(s) are not UTF-8 and were read as Windows-1252. If labels look wrong, save the file"
            + " as UTF-8.");
  }

  /** A quote that is not closed takes in the rest of the split, with its last line end. */
  private void requireClosedQuote(String[] record) {
    require(
        !record[record.length - 1].endsWith("\n"),
        "Cannot read %s: a quote is not closed in the row that starts with %s. Close it; or, if"
            + " fields of this large file span lines, compress it so that one task reads it.",
        split.path,
        TableWarnings.quote(record[0]));
  }

  /** Tells whether a record is no row of data, and counts it if so. */
  private boolean skips(String[] record) {
    for (String[] row : head.headerRows()) {
      if (Arrays.equals(record, row)) {
        repeatedHeaders++;
        return true;
      }
    }
    if (head.pattern().isSurelyRow(record)) {
      return false;
    }
    require(
        !isOtherHeader(record),
        "Cannot read %s: a second table with other columns starts at %s. Put each table in a file of its own.",
        split.path,
        TableWarnings.quote(String.join(" ", record)));
    boolean text = head.pattern().isText(record);
    textLines += text ? 1 : 0;
    return text;
  }

  /** Such a record holds no value, and shares two names with the header, or one in its place. */
  private boolean isOtherHeader(String[] record) {
    List<String> written = List.of(head.headerRows().get(0));
    long shared = Arrays.stream(record).filter(f -> !f.isEmpty() && written.contains(f)).count();
    boolean inPlace =
        IntStream.range(0, Math.min(record.length, written.size()))
            .anyMatch(
                column -> !record[column].isEmpty() && record[column].equals(written.get(column)));
    boolean comment = RowPattern.startsComment(record) && !written.get(0).startsWith("#");
    return (shared > 1 || (inPlace && record.length > 1 && !record[1].isEmpty()))
        && !comment
        && head.pattern().fits(record) == 0
        && head.pattern().misfits(record) > 0;
  }

  /**
   * Counts short rows and rejects long ones, since an extra field shifts readings into the wrong
   * columns. Between blanks, so does a field that is left out.
   */
  private void checkFieldCount(String[] record) {
    require(
        record.length == header.length || !head.delimiter().isBlanks(),
        "Cannot read %s: the row %s has %d fields between spaces, but the header has %d. Write NA"
            + " for a missing value and put quotes around text with spaces, or give `delimiter`.",
        split.path,
        TableWarnings.quote(String.join(" ", record)),
        record.length,
        header.length);
    if (record.length < header.length && !header[record.length].isEmpty()) {
      shortRows++;
    }
    for (int extra = header.length; extra < record.length; extra++) {
      require(
          record[extra].isEmpty(),
          "Cannot read %s: the row %s has %d fields, but the header has %d. Put quotes around"
              + " fields that hold the delimiter, or give `delimiter`.",
          split.path,
          TableWarnings.quote(String.join(" ", record)),
          record.length,
          header.length);
    }
  }

  private String @Nullable [] nextRecord() {
    try {
      String[] record = parser.parseNext();
      while (record != null && RowPattern.isBlank(record)) {
        record = parser.parseNext();
      }
      return record;
    } catch (TextParsingException e) {
      throw BadInputException.within(e).orElseGet(() -> corruptFileError(e));
    }
  }

  private BadInputException corruptFileError(TextParsingException failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof IOException) {
        throw failure; // A file system failure, which Spark will retry.
      }
    }
    return new BadInputException(
        "Cannot read %s past line %d: it is cut short or damaged, or a quote is not closed. Export it again."
            .formatted(split.path, failure.getLineIndex()),
        failure);
  }
}
