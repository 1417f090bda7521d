package io.horpca.io.table.csv;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import io.horpca.io.TensorSource;
import io.horpca.io.table.TableTest;
import io.horpca.spark.TensorStats;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Shape;
import io.horpca.testing.SharedData;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class CsvReadingTest extends TableTest {
  private static final double NAN = Double.NaN;
  private static final String CLEAN =
      """
      site,time,level
      Zürich,2024-03-13 00:00,1.5
      Zürich,2024-03-13 01:00,
      Zürich,2024-03-13 02:00,-2.25
      Bern,2024-03-13 00:00,1234.5
      Bern,2024-03-13 01:00,5
      Bern,2024-03-13 02:00,6
      """;
  private static final double[] LEVELS = {1234.5, 5, 6, 1.5, NAN, -2.25};

  static Stream<Arguments> forms() {
    String semicolons = CLEAN.replace(',', ';').replace('.', ',');
    return Stream.of(
        arguments("clean", CLEAN, UTF_8),
        arguments("byte-order mark", "\uFEFF" + CLEAN, UTF_8),
        arguments("UTF-16", CLEAN, UTF_16),
        arguments("Excel's Unicode text", "\uFEFF" + CLEAN.replace(',', '\t'), UTF_16LE),
        arguments("UTF-16 without a mark", CLEAN, UTF_16LE),
        arguments("Windows-1252", CLEAN.replace("\n", "\r\n"), Charset.forName("windows-1252")),
        arguments("carriage returns", CLEAN.replace('\n', '\r'), UTF_8),
        arguments("decimal commas", semicolons, UTF_8),
        arguments("thousands points", semicolons.replace("1234", "1.234"), UTF_8),
        arguments("thousands commas", CLEAN.replace("1234.5", "\"1,234.5\""), UTF_8),
        arguments("title", "Levels, by site\nExported,2024-04-01\n\n" + CLEAN, UTF_8),
        arguments("units", CLEAN.replace("level\n", "level\n,UTC,m\n"), UTF_8),
        arguments("empty rows and columns", CLEAN.replace("\n", ",,\n,,,,\n \n"), UTF_8),
        arguments("an unnamed index", CLEAN.replace("site", ""), UTF_8),
        arguments("NA", CLEAN.replace(",\n", ",NA\n"), UTF_8),
        arguments("spaces", CLEAN.replace(",", " , "), UTF_8),
        arguments("totals", CLEAN + "Total,,1244.75\n", UTF_8),
        arguments("day first", CLEAN.replace("2024-03-13", "13/03/2024"), UTF_8),
        arguments("month first", CLEAN.replace("2024-03-13", "3/13/2024"), UTF_8));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("forms")
  void readsAsTheCleanFile(String form, String text, Charset charset) throws IOException {
    TensorSource source = open(Files.write(folder.resolve("levels.CSV"), text.getBytes(charset)));
    assertThat(tensor(source)).as(form).containsExactly(LEVELS);
    assertThat(source.axes().get(0).labels()).containsExactly("Bern", "Zürich");
    assertThat(source.axes().get(1).label(0)).isEqualTo("2024-03-13T00:00:00");
  }

  @Test
  void readsGzipAndRefusesOneCutShort() throws IOException {
    assertThat(tensor(open(Files.write(folder.resolve("a.csv.gz"), gzip(CLEAN)))))
        .containsExactly(LEVELS);
    byte[] whole = gzip(lines("t,v", 20_000, i -> i + "," + i * 31 % 977));
    for (int length : new int[] {40, whole.length - 100}) {
      Path cut = Files.write(folder.resolve("cut.csv.gz"), Arrays.copyOf(whole, length));
      assertThat(errorMessage(cut)).contains("cut.csv.gz", "cut short");
    }
  }

  private static byte[] gzip(String text) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(bytes)) {
      out.write(text.getBytes(UTF_8));
    }
    return bytes.toByteArray();
  }

  @Test
  void anInvalidUtf8ByteLeavesOtherCharactersIntact() throws IOException {
    byte[] bytes = "s,t,v\nRaë,0,1\nRaë?,1,2\n".getBytes(UTF_8);
    bytes[bytes.length - 6] = (byte) 0x80;
    TensorSource source = open(Files.write(folder.resolve("stray.csv"), bytes), "modes=s");
    assertThat(source.axes().get(0).labels()).containsExactly("Raë", "Raë€");
    assertThat(source.warnings()).anyMatch(w -> w.startsWith("1 line(s) are not UTF-8"));
  }

  @Test
  void headerThatStartsLikeParquetIsStillText() throws IOException {
    assertThat(tensor(open(csv("PAR1,time\n1,2024-03-13 01:00\n3,2024-03-13 02:00\n"))))
        .containsExactly(1, 3);
  }

  @Test
  void countsWhatItSkipsOrCannotRead() throws IOException {
    String text =
        "Title\n"
            + CLEAN.replace(",5\n", ",#DIV/0!\n").replace(",6\n", ",inf\n")
            + "site,time,level\nSum,,9\n";
    TensorSource source = open(csv(text));
    assertThat(tensor(source)).containsExactly(1234.5, NAN, NAN, 1.5, NAN, -2.25);
    assertThat(String.join("\n", source.warnings()))
        .contains(
            "1 line(s) above the header",
            "1 row(s) repeat the header",
            "1 row(s) were left out, since they have no time",
            "1 infinite reading(s)",
            "1 value(s) in column 'level' are not numbers, such as '#DIV/0!'");
  }

  @Test
  void refusesWhatItWouldMisread() throws IOException {
    assertThat(errorMessage(csv(CLEAN.replace("-2.25", "-2,25"))))
        .contains("has 4 fields", "header has 3");
    assertThat(errorMessage(csv(CLEAN + "Bern,2024-03-13 03:00,\"7\nBern,2024-03-13 04:00,8\n")))
        .contains("quote is not closed");
    assertThat(errorMessage(csv(CLEAN.substring(CLEAN.indexOf('\n') + 1)))).contains("no header");
    assertThat(errorMessage(csv("site,time,level\n"))).contains("no rows");
    assertThat(errorMessage(csv("t,v\n1,\"1,234\"\n2,\"2,345\"\n")))
        .contains("'1,234'", "decimals or thousands");
  }

  @Test
  void refusesALineOrAFieldPastTheLimit() throws IOException {
    assertThat(errorMessage(csv("x".repeat(CsvLineReader.MAX_LINE_BYTES + 1))))
        .contains("limit of 16 MB");
    assertThat(errorMessage(csv(CLEAN + "x".repeat(300_000) + ",,\n"))).contains("past line 7");
  }

  @Test
  void readsAFolderByColumnNamesAndPartitions() throws IOException {
    file("lake/site=007/a.csv", "t,level\n0,1\n1,2\n");
    file("lake/site=7/b.tsv", "Level\tt\tflow\n3\t0\t9\n4\t1\t9\n");
    file("lake/README.md", "Levels");
    file("lake/_SUCCESS", "");
    TensorSource source = open(folder.resolve("lake"));
    assertThat(source.axes().get(0).labels()).containsExactly("007", "7");
    assertThat(tensor(source)).containsExactly(1, 2, 3, 4);
    assertThat(source.warnings())
        .anyMatch(warning -> warning.contains("not 'README.md'"))
        .anyMatch(warning -> warning.startsWith("1 file(s) have a column 'flow'"))
        .noneMatch(warning -> warning.contains("'file'"));
    assertThat(open(folder.resolve("lake"), "modes=file").axes().get(0).labels())
        .containsExactly("a", "b");
  }

  @Test
  void tasksReadEachRowOfALargeFileOnce() throws IOException {
    int rows = 50_000;
    String padding = "x".repeat(90);
    Path large = csv(lines("Title\nt,note,v", rows, i -> i + "," + padding + "," + i + "\r"));
    TensorSource source = open(large, "modes=none", "duplicates=fail");
    assertThat(tensor(source)).containsExactly(IntStream.range(0, rows).asDoubleStream().toArray());
  }

  @Test
  void readsTheAirQualityTableWithNoOptionButItsMissingValue() throws IOException {
    TensorSource source = open(SharedData.path("uci-air.csv"), "missing=-200");
    assertThat(source.shape()).isEqualTo(Shape.of(13, 391, 24));
    List<String> cells = cells(source);
    assertThat(cells).hasSize(1 + 13 * 9357);
    assertThat(cells.get(1)).startsWith("2004-03-10T18:00:00,CO(GT),2.6,");
    assertThat(open(SharedData.path("uci-air.csv")).warnings())
        .anyMatch(w -> w.contains("`missing-value` -200"));
  }

  @Test
  void readsTheWeatherTableWithNoOption() throws IOException {
    TensorSource source = open(SharedData.path("nyc-weather.csv"));
    assertThat(source.shape()).isEqualTo(Shape.of(3, 9, 364, 24));
    assertThat(TensorStats.of(source.read(Grid.of(source.shape(), 2, 9, 200, 24))).observed())
        .isEqualTo(211_061);
    assertThat(source.warnings())
        .anyMatch(w -> w.contains("`modes` origin `time` time_hour `step` 1h `period` 1d"));
  }
}
