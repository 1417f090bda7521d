package io.horpca.io.table.csv;

import static org.assertj.core.api.Assertions.assertThat;

import io.horpca.io.TensorSource;
import io.horpca.io.table.TableTest;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import org.junit.jupiter.api.Test;

class WorkbookTest extends TableTest {
  private Path save(TestWorkbook workbook) throws IOException {
    return Files.write(Files.createTempFile(folder, "book", ".xlsx"), workbook.bytes());
  }

  @Test
  void readsCellsByTheirFormats() throws IOException {
    TestWorkbook workbook =
        new TestWorkbook()
            .sheet(
                "Data",
                "|Levels",
                "|id|date|time|age|level",
                "|7@164|45364@14|0@20|1.234@165|<f>1+1</f><v>2</v>",
                "|7@164|45364@14|0.041666666666667@20|2.345@165|#DIV/0!",
                "|7@164|45364@14|0.083333333333333@20|3.456@165|1,5||Cleaned today",
                "|7@164|45364@14|0.125@20|4.567@165");
    TensorSource source = open(save(workbook));
    assertThat(readings(source))
        .hasSize(6)
        .contains(
            "007 2024-03-13T01:00:00 age 2.345",
            "007 2024-03-13T00:00:00 level 2.0",
            "007 2024-03-13T02:00:00 level 1.5");
    assertThat(source.warnings()).anyMatch(warning -> warning.contains("'#DIV/0!'"));
  }

  @Test
  void readsBothDateSystems() throws IOException {
    TestWorkbook workbook =
        new TestWorkbook().sheet("Data", "at|v", "43902@166|1", "43902.5@166|2");
    assertThat(readings(open(save(workbook)))).endsWith("2020-03-12T12:00:00 v 2.0");
    assertThat(readings(open(save(workbook.from1904())))).endsWith("2024-03-13T12:00:00 v 2.0");
  }

  @Test
  void takesTheOnlySheetWithATableAndOtherwiseAsks() throws IOException {
    TestWorkbook workbook =
        new TestWorkbook().sheet("Notes", "Version|2").sheet("North", "t|v", "0|1", "1|2", "2|3");
    assertThat(tensor(open(save(workbook)))).containsExactly(1, 2, 3);
    Path both = save(workbook.sheet("South", "t|v", "0|4", "1|5", "2|6"));
    assertThat(errorMessage(both)).contains("'North', 'South'", "`sheet`");
    assertThat(tensor(open(both, "sheet=south"))).containsExactly(4, 5, 6);
    assertThat(errorMessage(both, "sheet=West")).contains("no sheet 'West'", "'Notes'");
  }

  @Test
  void namesWhatItCannotRead() throws IOException {
    byte[] compound = HexFormat.of().parseHex("d0cf11e0a1b11ae10000");
    assertThat(errorMessage(Files.write(folder.resolve("old.xls"), compound)))
        .contains("soffice --convert-to xlsx old.xls");
    assertThat(errorMessage(Files.write(folder.resolve("locked.xlsx"), compound)))
        .contains("has a password");
    Path large = folder.resolve("large.xlsx");
    try (RandomAccessFile sparse = new RandomAccessFile(large.toFile(), "rw")) {
      sparse.setLength(WorkbookText.MAX_FILE_BYTES + 1);
    }
    assertThat(errorMessage(large)).contains("limit of 128 MB");
  }

  @Test
  void refusesAPartThatWouldUnpackPastTheLimit() throws IOException {
    byte[] bytes = new TestWorkbook().sheet("Data", "t|v", "0|1").bytes();
    // The last part's entry in the directory states its unpacked size at offset 24.
    int entry = new String(bytes, StandardCharsets.ISO_8859_1).lastIndexOf("PK\1\2");
    bytes[entry + 27] = 0x7f;
    assertThat(errorMessage(Files.write(folder.resolve("bomb.xlsx"), bytes)))
        .contains("'xl/styles.xml'", "limit of 256 MB");
  }
}
