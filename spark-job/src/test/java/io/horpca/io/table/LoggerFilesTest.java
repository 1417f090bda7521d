package io.horpca.io.table;

import static org.assertj.core.api.Assertions.assertThat;

import io.horpca.io.TensorSource;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Invented files in the layouts of real loggers and agencies. */
class LoggerFilesTest extends TableTest {
  private static Path file(String name) {
    return Path.of("src/test/resources/io/horpca/tables", name).toAbsolutePath();
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          aqs-hourly.csv            |                  | 108 | 2 PM2.5 ug/m3 2024-03-13T00:00:00 Sample Measurement 14.0
          below-limit.csv           |                  | 192 | 2024-03-16T20:00:00 nitrate 0.25
          comma-in-column-name.csv  | values=Temp, °C  | 72  | 2024-03-13T01:00:00 Temp, °C 12.78
          comma-thousands.csv       | decimal=.        | 144 | pump 2024-03-12T14:00:00Z Value 5776.0
          excel-workbook.xlsx       |                  | 144 | 2024-03-13T01:00:00 north 11.3
          footer-and-colon-time.csv |                  | 216 | 2024-03-13T12:10:00 G 799.2
          influx-annotated.csv      |                  | 48  | temperature air hall 2024-03-13T06:00:00Z _value 22.0
          nested-readings.jsonl     |                  | 144 | d1 2024-03-13T00:00:00Z payload.humidity 56.7
          rdb-zone-column.rdb       |                  | 188 | 2023-11-05T06:00:00Z 1_00060 150.0
          record-counter.dat        |                  | 187 | 2024-03-13T01:00:00 RH 57.7
          repeated-column-name.csv  |                  | 216 | 2024-03-13T00:30:00 Usage_2 1.07
          trace-rain.csv            |                  | 190 | 2024-03-13T03:00:00 Precip 0.0
          two-digit-year-first.csv  |                  | 192 | 2018-06-13T01:00:00 Light, lux 604.0
          unit-in-cell.csv          |                  | 216 | 2024-03-13T01:00:00 Power 1030.0
          whitespace-columns.txt    |                  | 215 | 2024-03-13T00:00:00 PRES 1012.5
          year-doy-as-month.csv     |                  | 240 | 2023-01-06T00:00:00 Tair 5.24
          year-doy-hour.txt         |                  | 288 | 2024-03-13T00:30:00 NEE -0.52
          """)
  void givesEveryReadingAtItsTime(String name, String option, int count, String reading)
      throws IOException {
    TensorSource source = option == null ? open(file(name)) : open(file(name), option);
    assertThat(readings(source)).hasSize(count).anyMatch(each -> each.endsWith(reading));
    assertThat(source.warnings()).noneMatch(warning -> warning.contains("share their keys"));
  }

  @Test
  void accountsForEveryColumn() throws IOException {
    TensorSource logger = open(file("record-counter.dat"));
    assertThat(roles(logger))
        .isEqualTo("TIMESTAMP=time, AirT=reading, RH=reading, RECORD=left out: numbers the rows");
    assertThat(logger.warnings())
        .contains(
            "Guessed from the table: `time` TIMESTAMP `step` 1h `period` 1d `values` AirT,RH. Left out: 'RECORD' (numbers the rows). Give these options to confirm or change them.");
    assertThat(open(file("aqs-hourly.csv")).rows().orElseThrow().columnRoles())
        .hasSize(16)
        .containsEntry("POC", "key")
        .containsEntry("Latitude", "left out: a coordinate")
        .containsEntry("Time GMT", "left out: a second time");
    assertThat(open(file("two-digit-year-first.csv")).warnings())
        .anyMatch(w -> w.contains("`time` 'Date Time, GMT-05:00' `time-format` year-first"));
  }

  @Test
  void asksWhetherACommaMarksThousands() {
    assertThat(errorMessage(file("comma-thousands.csv"))).contains("'5,000'", "`decimal` '.'");
  }
}
