package io.horpca.io.table.csv;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.table.base.TableWarnings;
import io.horpca.tensor.BadInputException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.ZipException;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.commons.compress.utils.SeekableInMemoryByteChannel;
import org.apache.commons.io.IOUtils;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Row;
import org.dhatim.fastexcel.reader.Sheet;
import org.dhatim.fastexcel.reader.SheetVisibility;
import org.jspecify.annotations.Nullable;

/**
 * One sheet of an Excel workbook as comma-separated UTF-8, so that every rule for text holds for it
 * too. The file and its shared strings are held in memory, and the rows are streamed.
 */
final class WorkbookText extends InputStream {
  static final long MAX_FILE_BYTES = 128 << 20;
  private static final long MAX_SHEET_BYTES = 4L << 30;
  private static final long MAX_OTHER_PART_BYTES = 256 << 20;

  /** A sheet holds a table if this many of its first rows have a number beside another value. */
  private static final int MIN_TABLE_ROWS = 3;

  private static final int SEARCHED_ROWS = 1000;

  private final Path path;
  private final ReadableWorkbook workbook;
  private final int width;
  private final Iterator<Row> rows;
  private InputStream line = InputStream.nullInputStream();

  private WorkbookText(Path path, ReadableWorkbook workbook, Sheet sheet) throws IOException {
    this.path = path;
    this.workbook = workbook;
    try (Stream<Row> first = sheet.openStream()) {
      width = first.limit(SEARCHED_ROWS).mapToInt(row -> fields(row).size()).max().orElse(0);
    }
    rows = sheet.openStream().iterator();
  }

  static boolean isWorkbook(Path path) {
    return path.getName().toLowerCase(Locale.ROOT).matches(".*\\.xls[xm]");
  }

  /** Opens the named sheet, or else the only one that holds a table. */
  static InputStream open(FileSystem files, Path path, @Nullable String sheet) throws IOException {
    require(
        files.getFileStatus(path).getLen() <= MAX_FILE_BYTES,
        "%s is past the limit of 128 MB for a workbook; save its sheet as CSV.",
        path);
    byte[] bytes;
    try (InputStream in = files.open(path)) {
      bytes = in.readAllBytes();
    }
    require(
        bytes.length > 0, "Cannot read %s: the file is empty. Check the step that wrote it.", path);
    require(
        bytes.length < 8 || !ReadableWorkbook.isOLE2Header(bytes),
        "%s has a password, or is in Excel's old format; save it as .xlsx without a password.",
        path);
    try {
      verify(path, bytes);
      ReadableWorkbook workbook =
          new ReadableWorkbook(new ByteArrayInputStream(bytes), new ReadingOptions(true, true));
      return new WorkbookText(path, workbook, choose(path, workbook, sheet));
    } catch (IOException | RuntimeException e) { // The bytes are in memory, so they are at fault.
      throw damaged(path, e);
    }
  }

  /** Checks each part's size and checksum, which the library does not. */
  @SuppressWarnings("deprecation") // Spark 3.5's commons-compress has no builder.
  private static void verify(Path path, byte[] bytes) throws IOException {
    try (ZipFile zip = new ZipFile(new SeekableInMemoryByteChannel(bytes))) {
      for (ZipArchiveEntry part : Collections.list(zip.getEntries())) {
        long limit =
            part.getName().contains("worksheets/") ? MAX_SHEET_BYTES : MAX_OTHER_PART_BYTES;
        require(
            part.getSize() <= limit,
            "%s has a part %s that unpacks to more than the limit of %d MB; save its sheet as CSV.",
            path,
            TableWarnings.quote(part.getName()),
            limit >> 20);
        try (CheckedInputStream in =
            new CheckedInputStream(zip.getInputStream(part), new CRC32())) {
          if (IOUtils.skip(in, part.getSize() + 1) != part.getSize()
              || in.getChecksum().getValue() != part.getCrc()) {
            throw new ZipException("Wrong size or checksum of " + part.getName());
          }
        }
      }
    }
  }

  private static Sheet choose(Path path, ReadableWorkbook workbook, @Nullable String name)
      throws IOException {
    List<Sheet> sheets = workbook.getSheets().toList();
    if (name != null) {
      return sheets.stream()
          .filter(sheet -> sheet.getName().equalsIgnoreCase(name))
          .findFirst()
          .orElseThrow(
              () ->
                  new BadInputException(
                      "%s has no sheet %s, which `sheet` names. Its sheets are %s."
                          .formatted(path, TableWarnings.quote(name), names(sheets))));
    }
    List<Sheet> tables = new ArrayList<>();
    for (Sheet sheet : sheets) {
      boolean shown =
          sheet.getVisibility() != SheetVisibility.HIDDEN
              && sheet.getVisibility() != SheetVisibility.VERY_HIDDEN;
      if (sheets.size() > 1 && shown && holdsTable(sheet)) {
        tables.add(sheet);
      }
    }
    require(
        tables.size() < 2,
        "%s has tables in the sheets %s; choose one with `sheet`.",
        path,
        names(tables));
    return (tables.isEmpty() ? sheets : tables).get(0);
  }

  private static String names(List<Sheet> sheets) {
    return TableWarnings.list(sheets.stream().map(Sheet::getName).toList());
  }

  private static boolean holdsTable(Sheet sheet) throws IOException {
    try (Stream<Row> rows = sheet.openStream()) {
      return rows.limit(SEARCHED_ROWS)
              .map(row -> WorkbookCells.texts(row).filter(t -> !t.isEmpty()).toArray(String[]::new))
              .filter(record -> record.length > 1 && RowPattern.mayBeRow(record))
              .limit(MIN_TABLE_ROWS)
              .count()
          == MIN_TABLE_ROWS;
    }
  }

  private static BadInputException damaged(Path path, Exception failure) {
    return BadInputException.within(failure)
        .orElseGet(
            () ->
                new BadInputException(
                    "Cannot read %s: it is no Excel workbook, or is cut short or damaged. Save it again, as .xlsx or CSV."
                        .formatted(path),
                    failure));
  }

  @Override
  public int read() throws IOException {
    byte[] one = new byte[1];
    return read(one, 0, 1) < 0 ? -1 : Byte.toUnsignedInt(one[0]);
  }

  @Override
  public int read(byte[] target, int at, int length) throws IOException {
    try {
      if (line.available() == 0 && rows.hasNext()) {
        line = new ByteArrayInputStream(nextLine().getBytes(StandardCharsets.UTF_8));
      }
    } catch (RuntimeException e) {
      throw damaged(path, e);
    }
    return line.read(target, at, length);
  }

  private static List<String> fields(Row row) {
    List<String> fields = new ArrayList<>(WorkbookCells.texts(row).toList());
    while (!fields.isEmpty() && fields.get(fields.size() - 1).isBlank()) {
      fields.remove(fields.size() - 1);
    }
    return fields;
  }

  /** A sheet leaves out a row's last empty cells, so each line is padded as Excel's CSV is. */
  private String nextLine() {
    List<String> fields = fields(rows.next());
    fields.addAll(Collections.nCopies(Math.max(0, width - fields.size()), ""));
    fields.replaceAll(text -> text.isBlank() ? "" : '"' + text.strip().replace("\"", "\"\"") + '"');
    return String.join(",", fields) + "\n";
  }

  @Override
  public void close() throws IOException {
    workbook.close();
  }
}
