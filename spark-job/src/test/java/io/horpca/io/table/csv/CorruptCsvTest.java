package io.horpca.io.table.csv;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.horpca.io.Dialect;
import io.horpca.io.table.TableTest;
import io.horpca.tensor.BadInputException;
import io.horpca.testing.Fuzz;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.SequenceInputStream;
import java.io.StringWriter;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.util.Random;
import org.apache.commons.compress.compressors.CompressorException;
import org.apache.commons.compress.compressors.CompressorStreamFactory;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Corrupted delimited text is either read or rejected as bad input. */
class CorruptCsvTest extends TableTest {
  private static final String TEXT =
      lines(
          "\uFEFFExport\r\n\r\nsite;time;level\r\n;;m",
          6,
          row -> "\"Zürich; %d\";2024-03-1%d 06:00;1,%d\r".formatted(row % 2, row / 2, row));

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE"})
  void damagedTextIsReadOrRefused(String encoding) throws IOException {
    assertThat(refusals("table.csv", TEXT.getBytes(Charset.forName(encoding))))
        .isLessThan(Fuzz.TRIALS / 2);
  }

  @Test
  void damagedColumnsBetweenSpacesAreReadOrRefused() throws IOException {
    String text =
        lines(
            "# A \"gauge\n# site time  level",
            6,
            row -> " \"a b\"  2024-03-1%d 06:00 <1.5".formatted(row));
    assertThat(refusals("table.txt", text.getBytes(UTF_8))).isLessThan(Fuzz.TRIALS / 2);
  }

  @Test
  void aDamagedWorkbookIsReadOrRefused() throws IOException {
    byte[] workbook =
        new TestWorkbook()
            .sheet("Levels", "site|time|level", "a|45364@22|1", "b|45364@22|2")
            .bytes();
    assertThat(refusals("table.xlsx", workbook)).isGreaterThan(Fuzz.TRIALS / 4);
  }

  @ParameterizedTest
  @CsvSource({"gz, gz", "bz2, bzip2", "xz, xz", "zst, zstd"})
  void aDamagedArchiveIsReadOrRefused(String suffix, String codec)
      throws IOException, CompressorException {
    assertThat(refusals("table.csv." + suffix, compressed(codec))).isGreaterThan(Fuzz.TRIALS / 2);
  }

  @Test
  void aFileSystemFailureIsNotReportedAsCorruption() throws IOException, CompressorException {
    byte[] archive = compressed("gz");
    IOException failure = new IOException("Connection reset");
    for (int served : new int[] {0, archive.length - 20}) {
      InputStream file =
          new SequenceInputStream(
              new ByteArrayInputStream(archive, 0, served),
              new InputStream() {
                @Override
                public int read() throws IOException {
                  throw failure;
                }

                @Override
                public int read(byte[] target, int at, int length) throws IOException {
                  throw failure;
                }
              });
      assertThatThrownBy(
              () -> new DecompressingInputStream(file, new Path("table.csv.gz")).readAllBytes())
          .isSameAs(failure);
    }
  }

  private static byte[] compressed(String codec) throws IOException, CompressorException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (OutputStream out =
        new CompressorStreamFactory().createCompressorOutputStream(codec, bytes)) {
      out.write(TEXT.getBytes(UTF_8));
    }
    return bytes.toByteArray();
  }

  private int refusals(String name, byte[] intact) throws IOException {
    assertThat(read(name, intact).names()).containsExactly("site", "time", "level");
    Random random = new Random(intact.length);
    int refusals = 0;
    for (int trial = 0; trial < Fuzz.TRIALS; trial++) {
      try {
        read(name, Fuzz.damaged(intact, random));
      } catch (BadInputException refusal) {
        assertThat(refusal.getMessage()).contains(name);
        refusals++;
      }
    }
    return refusals;
  }

  private CsvHead read(String name, byte[] bytes) throws IOException {
    Path path = new Path(Files.write(folder.resolve(name), bytes).toUri());
    FileSystem files = storage().fileSystem(path);
    CsvHead head = CsvHead.of(files, path, Dialect.DETECTED);
    try (CsvLineReader lines =
        CsvLineReader.whole(files, path, Dialect.DETECTED, head.delimiter()::normalize)) {
      StringWriter text = new StringWriter();
      lines.transferTo(text);
      head.delimiter().records(text.toString()).forEach(head.pattern()::isText);
    }
    return head;
  }

  @Test
  void tooManyColumnsAreNamedAsSuch() throws IOException {
    String row = "1,".repeat(Delimiter.MAX_COLUMNS) + "1\n";
    assertThat(errorMessage(csv(row.replace('1', 'a') + row))).contains("limit of 100000 columns");
  }
}
