package io.horpca.io.table.infer;

import static org.assertj.core.api.Assertions.assertThat;

import io.horpca.io.TensorSource;
import io.horpca.io.table.TableTest;
import io.horpca.tensor.Shape;
import io.horpca.tensor.Timeline;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class TimeGridInferenceTest extends TableTest {
  private static final LocalDateTime START = LocalDateTime.of(2024, 1, 1, 0, 0);
  private static final ZoneId ROME = ZoneId.of("Europe/Rome");

  @Test
  void paddingIsMissingInTheTensorAndAbsentFromTheOutput() throws IOException {
    TensorSource counted = open(csv(lines("t,v", 227, i -> i + "," + i % 7)), "period=7");
    assertThat(counted.shape()).isEqualTo(Shape.of(33, 7));
    assertThat(counted.timeline()).contains(new Timeline(0, 1));
    assertThat(Arrays.stream(tensor(counted)).filter(Double::isNaN)).hasSize(4);
    assertThat(cells(counted)).hasSize(1 + 227).endsWith("226,v,2.0,0.0,2.0,ok,,,");

    LocalDate saturday = LocalDate.of(2024, 1, 6);
    TensorSource dated = open(csv(lines("date,v", 227, i -> saturday.plusDays(i) + ",1")));
    assertThat(dated.axes().get(0).label(0)).as("the Monday before").isEqualTo("2024-01-01");
    assertThat(cells(dated))
        .hasSize(1 + 227)
        .element(1)
        .isEqualTo("2024-01-06,v,1.0,0.0,1.0,ok,,,");
  }

  @Test
  void devicesThatReportAtFewOfTheHoursKeepTheHourAsTheirStep() throws IOException {
    StringBuilder rows = new StringBuilder("device,time,v\n");
    Random random = new Random(1);
    for (int cell = 0; cell < 20 * 60 * 24; cell++) {
      if (random.nextDouble() < 0.03) {
        rows.append("d%d,%s,%d\n".formatted(cell % 20, START.plusHours(cell / 20), cell % 17));
      }
    }
    assertThat(open(csv(rows.toString())).shape()).isEqualTo(Shape.of(20, 60, 24));
  }

  @Test
  void duplicatesFollowThePolicyAndAreCounted() throws IOException {
    Path table =
        csv(
            "s,time,v\na,2024-01-01 00:10,2\na,2024-01-01 00:00,1\na,2024-01-01 00:10,6\na,2024-01-01 01:00,9\n");
    TensorSource mean = open(table, "step=1h");
    assertThat(tensor(mean)).containsExactly(3, 9);
    assertThat(tensor(mean)).as("a second reading counts nothing twice").containsExactly(3, 9);
    assertThat(String.join("\n", mean.warnings()))
        .contains("2 reading(s) share their keys and time slot", "2 row(s) have a time between");
    assertThat(tensor(open(table, "step=1h", "duplicates=first"))).containsExactly(1, 9);
    assertThat(tensor(open(table, "step=1h", "duplicates=last"))).containsExactly(6, 9);
    assertThat(errorMessage(table, "step=1h", "duplicates=fail"))
        .contains("'v', s 'a', 2024-01-01T00:00:00");
  }

  @Test
  void everyHourOfAShortOrLongDayKeepsItsRow() throws IOException {
    for (String day : List.of("2024-03-30", "2024-10-26")) {
      Instant start = LocalDate.parse(day).atStartOfDay(ROME).toInstant();
      Path table = csv(lines("time,v", 72, h -> start.plusSeconds(3600L * h) + "," + h % 40));
      TensorSource source = open(table, "zone=Europe/Rome");
      assertThat(source.shape()).isEqualTo(Shape.of(3, 24));
      List<String> cells = cells(source);
      assertThat(cells).hasSize(1 + 72);
      for (int hour = 0; hour < 72; hour++) {
        String time = cells.get(1 + hour).substring(0, cells.get(1 + hour).indexOf(','));
        assertThat(OffsetDateTime.parse(time))
            .isEqualTo(start.plusSeconds(3600L * hour).atZone(ROME).toOffsetDateTime());
      }
      assertThat(source.warnings()).anyMatch(w -> w.contains("Europe/Rome change 1 time(s)"));
    }
  }

  @Test
  void dailyStepsFollowTheLocalCalendar() throws IOException {
    Instant start = LocalDate.of(2024, 10, 26).atStartOfDay(ROME).toInstant();
    Path table = csv(lines("time,v", 24 + 25 + 24, h -> start.plusSeconds(3600L * h) + "," + h));
    TensorSource source = open(table, "zone=Europe/Rome", "step=1d", "duplicates=last");
    assertThat(tensor(source)).containsExactly(23, 48, 72);
    assertThat(source.axes().get(1).label(2)).isEqualTo("2024-10-28T00:00:00+01:00");
  }

  @Test
  void infersTheSamplingIntervalOfJitteredSensors() throws IOException {
    Path table =
        csv(
            lines(
                "sensor,time,v",
                40 * 20,
                i ->
                    "s"
                        + i % 40
                        + ","
                        + START.plusMinutes(i / 40 * 5L).plusSeconds(i * 7919L % 41 - 20)
                        + ","
                        + i / 40));
    TensorSource source = open(table, "duplicates=fail");
    assertThat(source.shape()).isEqualTo(Shape.of(40, 20));
    assertThat(Arrays.copyOf(tensor(source), 3)).containsExactly(0, 1, 2);
    assertThat(source.axes().get(0).labels()).startsWith("s0", "s1", "s2");
  }

  @Test
  void readingsAtAnOddMinuteOrMonthlyKeepTheirTimes() throws IOException {
    TensorSource odd =
        open(csv(lines("time,v", 5, h -> START.plusHours(h).plusMinutes(51) + ",1")));
    assertThat(cells(odd).get(1)).startsWith("2024-01-01T00:51:00,");
    TensorSource monthly =
        open(csv(lines("year,month,v", 40, m -> (2020 + m / 12) + "," + (m % 12 + 1) + ",1")));
    assertThat(monthly.shape()).isEqualTo(Shape.of(4, 12));
    assertThat(cells(monthly)).hasSize(1 + 40).last().asString().startsWith("2023-04-01,");
  }

  @Test
  void takesTimeFromPartsEpochsAndPatterns() throws IOException {
    assertThat(firstTime("day,month,year,hour,v\n2,1,2024,3,1\n2,1,2024,4,1\n"))
        .isEqualTo("2024-01-02T03:00:00");
    assertThat(firstTime("Date,Time,v\n2024-01-02,3:00 PM,1\n2024-01-02,4:00 PM,1\n"))
        .isEqualTo("2024-01-02T15:00:00");
    assertThat(firstTime("ts,v\n1704164400,1\n1704168000,1\n")).isEqualTo("2024-01-02T03:00:00Z");
    assertThat(firstTime("created_at,v\n1704164400000,1\n1704168000000,1\n"))
        .isEqualTo("2024-01-02T03:00:00Z");
    assertThat(firstTime("time,v\n45293.125,1\n45293.25,1\n", "format=spreadsheet"))
        .isEqualTo("2024-01-02T03:00:00");
    assertThat(firstTime("w,v\n24|002|03,1\n24|002|04,1\n", "time=w", "format=yy|DDD|HH"))
        .isEqualTo("2024-01-02T03:00:00");
  }

  private String firstTime(String text, String... settings) throws IOException {
    return open(csv(text), settings).axes().get(1).label(0);
  }

  @Test
  void neverGuessesTheOrderOfDayAndMonth() throws IOException {
    Path ambiguous = csv("date,v\n01/02/2024,1\n02/02/2024,2\n03/02/2024,3\n");
    assertThat(errorMessage(ambiguous))
        .contains("ambiguous", "'01/02/2024'", "`time-format` day-first");
    assertThat(open(ambiguous, "format=day-first").axes().get(1).label(0)).isEqualTo("2024-02-01");
    assertThat(errorMessage(csv("date,v\n13/02/2024,1\n02/14/2024,2\n")))
        .contains("day first", "month first");

    DateTimeFormatter american = DateTimeFormatter.ofPattern("MM/dd/yyyy HH:mm");
    Path provedLate =
        csv(lines("time,v", 13 * 96, i -> american.format(START.plusMinutes(15L * i)) + ",1"));
    assertThat(open(provedLate).shape()).isEqualTo(Shape.of(13, 96));
  }

  @Test
  void refusesAnOutlyingDate() throws IOException {
    Path table =
        csv(lines("stamp,v", 100, h -> START.plusHours(h) + ",1") + "1970-01-01T00:00,1\n");
    assertThat(errorMessage(table))
        .contains("'stamp'", "1970-01-01T00:00:00", "473452 slots of 1h");
    assertThat(errorMessage(csv("time,v\n1970-01-01T00:00,1\n2024-01-01T00:00,1\n"), "step=1h"))
        .contains("has the time 1970-01-01T00:00:00");
  }

  @Test
  void saysThatPlainNumbersMayBeASpreadsheetsDates() throws IOException {
    assertThat(open(csv("time,v\n45293,1\n45294,1\n")).warnings())
        .anyMatch(w -> w.contains("`time-format` spreadsheet"));
  }

  @Test
  void refusesInvalidStepsAndPeriods() throws IOException {
    Path table = csv(lines("time,v", 30, h -> START.plusHours(h) + ",1"));
    assertThat(errorMessage(table, "step=7h", "period=1d")).contains("`period` 1d", "steps of 7h");
    assertThat(errorMessage(table, "step=hourly")).contains("`step` is 'hourly'");
    assertThat(errorMessage(table, "step=1")).contains("add its unit");
    assertThat(errorMessage(table, "step=1ms")).contains("slots of 1ms in 'time'", "30 rows");
    assertThat(errorMessage(table, "zone=Mars")).contains("`time-zone` 'Mars'");
    assertThat(errorMessage(table, "format=%Y-%m")).contains("`time-format` '%Y-%m'");
    assertThat(errorMessage(table, "format=dd.MM.yyyy"))
        .contains("30 row(s)", "'2024-01-01T00:00'");
  }
}
