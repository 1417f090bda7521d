package io.horpca.io.table.csv;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.Dialect;
import io.horpca.io.table.base.TableFormat;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.StandardCharsets;
import java.util.function.UnaryOperator;
import org.apache.commons.io.input.ReaderInputStream;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.io.Text;
import org.apache.hadoop.util.LineReader;
import org.jspecify.annotations.Nullable;

/**
 * Reads the lines that start in a byte range of a file, each ended by a line feed. UTF-16 and
 * UTF-32 are detected from the first bytes. Anything else is decoded as UTF-8, with invalid bytes
 * decoded as Windows-1252. A workbook gives the lines of a sheet.
 */
public final class CsvLineReader extends Reader {
  static final int MAX_LINE_BYTES = 1 << 24;

  private final Path path;
  private final LineReader lines;
  private final boolean seekable;
  private final long end;
  private final Text bytes = new Text();
  private final CharsetDecoder utf8 = StandardCharsets.UTF_8.newDecoder();
  private final UnaryOperator<String> normalize;
  private boolean inLeadingComments;
  private long position;
  private String line = "";
  private int lineOffset;
  private long nonUtf8Lines;

  /**
   * Opens the lines that start after byte {@code start} (or at it, if it is 0) and no later than
   * {@code end}. Only a {@link #seekable} file can be split.
   */
  CsvLineReader(
      FileSystem files,
      Path path,
      Dialect dialect,
      long start,
      long end,
      UnaryOperator<String> normalize)
      throws IOException {
    this.path = path;
    this.end = end;
    this.normalize = normalize;
    inLeadingComments = start == 0;
    if (WorkbookText.isWorkbook(path)) {
      seekable = false;
      lines = new LineReader(WorkbookText.open(files, path, dialect.sheet()));
      return;
    }
    FSDataInputStream file = files.open(path);
    try {
      file.seek(start);
      boolean compressed = TableFormat.isCompressed(path.getName());
      InputStream plain =
          new BufferedInputStream(compressed ? new DecompressingInputStream(file, path) : file);
      InputStream text = start == 0 ? transcodeToUtf8(plain) : plain;
      seekable = text.equals(plain) && !compressed;
      lines = new LineReader(text);
      position = start == 0 ? 0 : start + lines.readLine(bytes, 0);
    } catch (IOException | RuntimeException e) {
      file.close();
      throw e;
    }
  }

  /** Opens all lines of a file. {@link #read} gives them as a function rewrites them. */
  public static CsvLineReader whole(
      FileSystem files, Path path, Dialect dialect, UnaryOperator<String> normalize)
      throws IOException {
    return new CsvLineReader(files, path, dialect, 0, Long.MAX_VALUE, normalize);
  }

  private static InputStream transcodeToUtf8(InputStream in) throws IOException {
    in.mark(4);
    byte[] head = in.readNBytes(4);
    in.reset();
    int first = head.length < 4 ? -1 : ByteBuffer.wrap(head).getInt();
    String charset;
    if (first == 0xFFFE0000 || first == 0x0000FEFF) {
      charset = "UTF-32";
    } else if (first >>> 16 == 0xFFFE || (first & 0x00FF00FF) == 0) {
      charset = "UTF-16LE";
    } else if (first >>> 16 == 0xFEFF || (first & 0xFF00FF00) == 0) {
      charset = "UTF-16BE";
    } else {
      return in;
    }
    return ReaderInputStream.builder()
        .setReader(new InputStreamReader(in, Charset.forName(charset)))
        .setCharset(StandardCharsets.UTF_8)
        .get();
  }

  /** Tells whether reading can start at any byte, which needs uncompressed UTF-8. */
  boolean seekable() {
    return seekable;
  }

  /** Returns how many lines so far were not UTF-8. */
  long nonUtf8Lines() {
    return nonUtf8Lines;
  }

  @Override
  public int read(char[] target, int at, int length) throws IOException {
    if (lineOffset == line.length() && !advance()) {
      return -1;
    }
    int count = Math.min(length, line.length() - lineOffset);
    line.getChars(lineOffset, lineOffset + count, target, at);
    lineOffset += count;
    return count;
  }

  private boolean advance() throws IOException {
    String text = readLine();
    if (text == null) {
      return false;
    }
    line = normalize.apply(text) + "\n";
    lineOffset = 0;
    return true;
  }

  /** Returns the next line without its end, or null if there is none. */
  public @Nullable String readLine() throws IOException {
    int consumed = position > end ? 0 : lines.readLine(bytes, MAX_LINE_BYTES, MAX_LINE_BYTES);
    require(
        consumed < MAX_LINE_BYTES,
        "Cannot read %s: a line is longer than the limit of 16 MB. Is it a table?",
        path);
    if (consumed == 0) {
      return null;
    }
    position += consumed;
    String text = decodeLine();
    // Concatenated files have byte-order marks in the middle too.
    text = text.startsWith("\uFEFF") ? text.substring(1) : text;
    inLeadingComments &= text.startsWith("#") || text.isBlank();
    // A lone quote in a comment would open a field that swallows the lines below.
    return inLeadingComments && text.chars().filter(c -> c == '"').count() % 2 == 1
        ? text.replace('"', '\'')
        : text;
  }

  private String decodeLine() {
    ByteBuffer in = ByteBuffer.wrap(bytes.getBytes(), 0, bytes.getLength());
    CharBuffer text = CharBuffer.allocate(bytes.getLength());
    boolean invalid = false;
    while (utf8.reset().decode(in, text, true).isError()) {
      invalid = true;
      byte invalidByte = in.get();
      char character =
          new String(new byte[] {invalidByte}, Charset.forName("windows-1252")).charAt(0);
      // Five bytes are undefined in Windows-1252. They keep their code, so labels stay distinct.
      text.put(character == '\uFFFD' ? (char) Byte.toUnsignedInt(invalidByte) : character);
    }
    nonUtf8Lines += invalid ? 1 : 0;
    return text.flip().toString();
  }

  @Override
  public void close() throws IOException {
    lines.close();
  }
}
