package io.horpca.io.table.csv;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.Dialect;
import io.horpca.io.table.base.NumberParser;
import io.horpca.io.table.base.Table;
import io.horpca.tensor.BadInputException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/**
 * The delimiter, header and first rows of a delimited file, detected from its first lines.
 *
 * @param names the column names, some of which may be empty; none if the file is empty
 * @param titleRows the number of records above the header, such as a title or comments
 * @param headerRows the header as it is written, and the records between it and the data
 * @param rows the first rows of data
 * @param splittable whether tasks can read byte ranges of the file independently
 */
record CsvHead(
    Delimiter delimiter,
    RowPattern pattern,
    List<String> names,
    int titleRows,
    List<String[]> headerRows,
    List<String[]> rows,
    boolean splittable) {
  /** Leaves room for a title that is as long as the rows that inference needs. */
  private static final int HEAD_LINES = 2 * Table.HEAD_ROWS;

  private static final int HEAD_CHARS = 1 << 18;
  private static final int MIN_LINES = 20;

  /** Comments count towards neither limit, up to this many characters. */
  private static final int MAX_COMMENT_CHARS = 1 << 21;

  /** Reads the start of a file. */
  static CsvHead of(FileSystem files, Path path, Dialect dialect) throws IOException {
    try (CsvLineReader lines = CsvLineReader.whole(files, path, dialect, line -> line)) {
      String text = readHead(lines);
      Character given = dialect.delimiterCharacter();
      Delimiter delimiter = given == null ? Delimiter.detect(text) : new Delimiter(given, false);
      delimiter = WorkbookText.isWorkbook(path) ? Delimiter.COMMA : delimiter;
      if (delimiter.isBlanks()) {
        Delimiter joining = new Delimiter(' ', true);
        delimiter =
            !hasFullHeader(delimiter, text) && hasFullHeader(joining, text) ? joining : delimiter;
      }
      List<String[]> records = delimiter.records(text);
      if (records.size() < 2) {
        requireFewColumns(path, text);
      }
      return of(path, delimiter, records, lines.seekable());
    }
  }

  private static CsvHead of(
      Path path, Delimiter delimiter, List<String[]> records, boolean seekable) {
    if (records.isEmpty()) {
      RowPattern none = RowPattern.of(List.<String[]>of(new String[] {""}));
      return new CsvHead(delimiter, none, List.of(), 0, records, records, false);
    }
    RowPattern pattern = RowPattern.of(records);
    int header =
        new HeaderSearch(records, pattern)
            .find()
            .orElseThrow(
                () ->
                    new BadInputException(
                        "%s has no header: its first row holds data. Add a line that names the columns."
                            .formatted(path)));
    int data = header + 1;
    while (data < records.size() - 1 && isUnitsRow(records.get(data), pattern)) {
      data++;
    }
    List<String[]> headerRows = records.subList(header, data);
    List<String[]> rows =
        records.subList(data, records.size()).stream()
            .filter(record -> headerRows.stream().noneMatch(row -> Arrays.equals(row, record)))
            .filter(record -> pattern.isSurelyRow(record) || !pattern.isText(record))
            .limit(Table.HEAD_ROWS)
            .toList();
    boolean multiline = records.stream().flatMap(Arrays::stream).anyMatch(f -> f.contains("\n"));
    return new CsvHead(
        delimiter,
        pattern,
        names(records.get(header), rows.isEmpty() ? "" : rows.get(0)[0], delimiter),
        header,
        headerRows,
        rows,
        seekable && !multiline);
  }

  private static boolean hasFullHeader(Delimiter delimiter, String text) {
    List<String[]> records = delimiter.records(text);
    if (records.isEmpty()) {
      return false;
    }
    RowPattern pattern = RowPattern.of(records);
    OptionalInt header = new HeaderSearch(records, pattern).find();
    return header.isPresent() && records.get(header.getAsInt()).length == pattern.width();
  }

  private static boolean isUnitsRow(String[] record, RowPattern pattern) {
    return pattern.fits(record) == 0 && pattern.misfits(record) > 0;
  }

  /**
   * Returns the column names. pandas and R leave the index unnamed; one that holds times or labels
   * is named "index" and read like any other column. A name's repetitions are numbered from 2.
   */
  private static List<String> names(String[] header, String firstValue, Delimiter delimiter) {
    String[] names = Arrays.stream(header).map(String::strip).toArray(String[]::new);
    if (names[0].isEmpty() && !firstValue.isEmpty() && !NumberParser.isNumber(firstValue)) {
      names[0] = "index";
    }
    if (delimiter.isBlanks()) {
      Arrays.setAll(names, i -> names[i].replace(Delimiter.NO_BREAK, ' '));
      names[0] = names[0].replaceFirst("^#+(?=.)", "");
    }
    Set<String> written = new HashSet<>(List.of(names));
    Set<String> taken = new HashSet<>();
    List<String> unique = new ArrayList<>();
    for (String name : names) {
      String free = name;
      for (int number = 2; !name.isEmpty() && !taken.add(free); number++) {
        free = written.contains(name + "_" + number) ? name : name + "_" + number;
      }
      unique.add(free);
    }
    return List.copyOf(unique);
  }

  /** The parser stops at such a line, which would make the file look empty. */
  private static void requireFewColumns(Path path, String text) {
    long delimiters =
        text.lines()
            .mapToLong(
                line -> line.chars().filter(c -> Delimiter.CANDIDATES.indexOf(c) >= 0).count())
            .max()
            .orElse(0);
    require(
        delimiters < Delimiter.MAX_COLUMNS,
        "%s has more than the limit of %d columns; write it with a row for each reading.",
        path,
        Delimiter.MAX_COLUMNS);
  }

  private static String readHead(CsvLineReader lines) throws IOException {
    StringBuilder text = new StringBuilder();
    int count = 0;
    int commentChars = 0;
    for (String line; (line = lines.readLine()) != null; ) {
      text.append(line).append('\n');
      if (line.startsWith("#") && commentChars < MAX_COMMENT_CHARS) {
        commentChars += line.length() + 1;
      } else if (++count > HEAD_LINES
          || (count > MIN_LINES && text.length() - commentChars > HEAD_CHARS)) {
        break;
      }
    }
    return text.toString();
  }
}
