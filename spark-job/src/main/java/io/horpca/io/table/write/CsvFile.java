package io.horpca.io.table.write;

import io.horpca.io.fs.StoredFile;
import io.horpca.io.fs.TaskAttemptFiles;
import io.horpca.io.table.base.Field;
import io.horpca.io.table.base.Table;
import io.horpca.io.table.layout.GroupKey;
import io.horpca.io.table.layout.TableLayout;
import io.horpca.io.table.scan.RowBatchBuilder;
import io.horpca.spark.Records;
import java.io.BufferedInputStream;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Serializable;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaSparkContext;
import org.jspecify.annotations.Nullable;

/** Writes one CSV file: each task writes its rows, and a last task concatenates the parts. */
public final class CsvFile {
  /**
   * Matches text that a spreadsheet would evaluate as a formula. A signed number does not match.
   */
  private static final Pattern FORMULA =
      Pattern.compile("(?![+-]\\d+([.,]\\d+)?([eE][+-]?\\d+)?\\z)(\\s*[=+@-]|[\t\r])");

  private static final Pattern NEEDS_QUOTES = Pattern.compile("[\",;\r\n\t]|^\\s|\\s$|^$");

  private CsvFile() {}

  /** Writes the lines of one partition. */
  interface LineWriter<T> extends Serializable {
    void write(Iterator<T> rows, Writer text) throws IOException;
  }

  /** Writes the file, with the rows in the order of their partitions. */
  static <T> void write(StoredFile file, List<String> columns, Records<T> rows, LineWriter<T> lines)
      throws IOException {
    writeLines(
        file,
        columns.stream().map(CsvFile::escape).collect(Collectors.joining(",", "", "\n")),
        rows,
        lines);
  }

  private static <T> void writeLines(
      StoredFile file, String header, Records<T> rows, LineWriter<T> lines) throws IOException {
    if (rows.engine().isInMemory()) {
      try (OutputStream out = file.create()) {
        writePart(out, header, rows.collect().iterator(), lines);
      }
      return;
    }
    try (TaskAttemptFiles attempts = TaskAttemptFiles.of(file)) {
      List<String> parts =
          new ArrayList<>(
              rows.rdd()
                  .mapPartitionsWithIndex(
                      (index, own) ->
                          List.of(
                                  attempts.write(
                                      out -> writePart(out, index == 0 ? header : "", own, lines)))
                              .iterator(),
                      false)
                  .collect());
      attempts.publish(
          parts.size() == 1
              ? parts.get(0)
              : attempts.writeInOneTask(
                  rows.engine().spark(),
                  out -> {
                    for (String part : parts) {
                      attempts.folder().child(part).copyTo(out);
                    }
                  }));
    }
  }

  /** Writes a table's values as they are, so without the guard against formulas. */
  static void write(StoredFile file, Table table) throws IOException {
    List<String> names = table.fields().stream().map(Field::name).toList();
    writeLines(
        file,
        line(names.stream()),
        Records.of(table.rows(IntStream.range(0, names.size()).boxed().toList())),
        (rows, text) -> {
          while (rows.hasNext()) {
            text.write(line(Arrays.stream(rows.next())));
          }
        });
  }

  private static String line(Stream<? extends @Nullable Object> values) {
    return values
        .map(value -> value == null ? "" : quote(RowBatchBuilder.label(value)))
        .collect(Collectors.joining(",", "", "\n"));
  }

  private static <T> void writePart(
      OutputStream out, String start, Iterator<T> rows, LineWriter<T> lines) throws IOException {
    Writer text = new BufferedWriter(new OutputStreamWriter(out, StandardCharsets.UTF_8));
    text.write(start);
    lines.write(rows, text);
    text.flush();
  }

  /** Returns the names and labels of a layout that {@link #escape} guards. */
  static List<String> formulas(TableLayout layout, GroupKey group) {
    return Stream.concat(
            Stream.of(group.names(), group.labels(), layout.keyNames(), layout.variables()),
            layout.keys().stream().map(TableLayout.Key::labels))
        .flatMap(List::stream)
        .filter(CsvFile::isFormula)
        .toList();
  }

  private static boolean isFormula(String text) {
    return FORMULA.matcher(text).lookingAt();
  }

  /** Returns the fields of a group's key, each followed by a comma. */
  static String prefix(GroupKey group) {
    return group.labels().stream().map(label -> escape(label) + ",").collect(Collectors.joining());
  }

  /** Joins files that have the same header, in one task. */
  public static void concatenate(JavaSparkContext spark, List<StoredFile> parts, StoredFile file)
      throws IOException {
    try (TaskAttemptFiles attempts = TaskAttemptFiles.of(file)) {
      attempts.publish(
          attempts.writeInOneTask(
              spark,
              out -> {
                for (int i = 0; i < parts.size(); i++) {
                  StoredFile part = parts.get(i);
                  try (InputStream in = new BufferedInputStream(part.files().open(part.path()))) {
                    if (i > 0) {
                      skipHeader(in);
                    }
                    in.transferTo(out);
                  }
                }
              }));
    }
  }

  private static void skipHeader(InputStream in) throws IOException {
    boolean quoted = false;
    for (int next = in.read(); next >= 0 && (quoted || next != '\n'); next = in.read()) {
      quoted ^= next == '"';
    }
  }

  /** Quotes a label as a CSV field, and guards it against formula injection. */
  public static String escape(String text) {
    if (text.equals(TableLayout.NULL_LABEL)) {
      return "";
    }
    return quote(isFormula(text) ? "'" + text : text);
  }

  private static String quote(String text) {
    return NEEDS_QUOTES.matcher(text).find() ? '"' + text.replace("\"", "\"\"") + '"' : text;
  }
}
