package io.horpca.io.table.roles;

import static org.assertj.core.api.Assertions.assertThat;

import io.horpca.io.TensorSource;
import io.horpca.io.table.TableTest;
import java.io.IOException;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TimeColumnInferenceTest extends TableTest {
  private static final LocalDateTime START = LocalDateTime.of(2024, 3, 11, 0, 0);

  /** Returns rows at a step of minutes, whose reading is their number. */
  private Path table(String header, String pattern, int minutes, int rows) throws IOException {
    DateTimeFormatter format = DateTimeFormatter.ofPattern(pattern, Locale.ENGLISH);
    return csv(
        lines(
            header + ",v",
            rows,
            i -> format.format(START.plusMinutes((long) minutes * i)) + "," + i));
  }

  @ParameterizedTest(name = "{0} as {1}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          YEAR,MO,DY,HR,MN           | yyyy,M,d,H,m
          Year,Jday,HrMin            | yyyy,D,Hmm
          Year,Day,Hour (UTC),Minute | yy,DDD,HH,mm
          Year,Month,Day,Time        | yyyy,MMM,d,H:m
          Date,Time                  | yyyy-MM-dd,Hmm
          YYYYMMDD,HHMMSS            | yyyyMMdd,HHmmss
          date,hour,minute           | yyyy-MM-dd 00:00:00,H,m
          TIMESTAMP_START            | yyyyMMddHHmm
          MESS_DATUM                 | yyyyMMddHHmm
          timestamp                  | yyMMddHHmm
          datetime                   | ddMMyyyyHHmm
          Date,Time                  | yyMMdd,HH:mm
          when                       | yy-MM-dd HH:mm
          when                       | dd/MM/yy HH:mm
          when                       | MM/dd/yy HH:mm
          when                       | MM/dd/yyyy HH:mm
          Year_RTM,Day_RTM,Hour_Minute_RTM | yyyy,D,Hmm
          obs_year,obs_month,obs_day,obs_hour,obs_minute | yyyy,MM,dd,HH,mm
          Jahr,Monat,Tag,Stunde,Minute | yyyy,M,d,H,m
          Year,Julian,Time           | yyyy,D,Hmm
          UTC_DATE,UTC_TIME,LST_TIME | yyyyMMdd,HHmm,HHmm
          Date,Time,half             | yyyy-MM-dd,hh:mm,a
          when                       | yyMMdd HHmm
          time                       | yyyyDDDHHmm
          from,stamp                 | 2024-01-01 00:00,yyyy-MM-dd HH:mm
          """)
  void readsTimesInPartsAndCompactTimesWithNoOption(String header, String pattern)
      throws IOException {
    assertThat(readings(open(table(header, pattern, 30, 96))))
        .hasSize(96)
        .startsWith("2024-03-11T00:00:00 v 0.0", "2024-03-11T00:30:00 v 1.0")
        .endsWith("2024-03-12T23:30:00 v 95.0");
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          year,doy,v;2024,73.0069,1;2024,73.0139,2                | 2024-03-13T00:20:00
          year,doy,hour,v;2024,73.007,0.17,1;2024,73.014,0.33,2   | 2024-03-13T00:20:00
          date,HH,v;20240313,23,1;20240313,24,2                   | 2024-03-14T00:00:00
          date,v;45363,1;45364,2                                  | 2024-03-13T00:00:00
          time,v;45364,1;45364.04167,2                            | 2024-03-13T01:00:00
          date,time,v;45364,0,1;45364,0.25,2                      | 2024-03-13T06:00:00
          time,v;45364.1,1;45364.2,2                              | 45364.2
          month,v;202402,1;202403,2                               | 2024-03-01
          date,v;2024072,1;2024073,2                              | 2024-03-13
          date,v;13/03/24,1;14/03/24,2                            | 2024-03-14
          date,v;98/03/13,1;98/03/14,2                            | 1998-03-14
          time,tz,v;2023-11-05 01:00,EDT,1;2023-11-05 01:00,EST,2 | 2023-11-05T06:00:00Z
          time,utc_offset,v;2023-10-29 02:00,+0200,1;2023-10-29 02:00,+0100,2 | 2023-10-29T01:00:00Z
          year,decimal_day,v;2024,73.25,1;2024,73.5,2             | 2024-03-13T12:00:00
          date,HE,v;2024-03-13,23,1;2024-03-13,24,2               | 2024-03-14T00:00:00
          """)
  void readsTheLastTime(String text, String time) throws IOException {
    assertThat(readings(open(csv(text.replace(';', '\n'))))).hasSize(2).endsWith(time + " v 2.0");
  }

  @Test
  void asksWhereTwoOrdersAreEven() throws IOException {
    assertThat(errorMessage(table("date", "yy/MM/dd", 1440, 10)))
        .contains("'24/03/11'", "`time-format` day-first or `time-format` year-first");
    assertThat(readings(open(table("date", "yy/MM/dd", 1440, 10), "format=year-first")))
        .startsWith("2024-03-11 v 0.0");
    assertThat(readings(open(table("date", "yy/MM/dd", 1440, 40)))).endsWith("2024-04-19 v 39.0");
  }

  @ParameterizedTest
  @CsvSource({
    "21/03/14 10:00, 21/03/14 11:00, 2014-03-21T10, 2021-03-14T10",
    "21.03.14 10:00, 21.03.14 11:00, 2014-03-21T10, 2021-03-14T10",
    "21/01/14, 21/02/14, 2014-01, 2021-01"
  })
  void warnsWhereTheYearFitsAsWellFirst(
      String first, String second, String byDefault, String yearFirst) throws IOException {
    Path table = csv("date,v\n" + first + ",1\n" + second + ",2\n");
    TensorSource guessed = open(table);
    assertThat(readings(guessed).get(0)).startsWith(byDefault);
    assertThat(guessed.warnings())
        .anyMatch(each -> each.contains(first) && each.contains("`time-format` year-first"));
    TensorSource told = open(table, "format=year-first");
    assertThat(readings(told).get(0)).startsWith(yearFirst);
    assertThat(told.warnings()).noneMatch(each -> each.contains("year first"));
  }

  @Test
  void daysThatShowTheirOrderNeedNoWarning() throws IOException {
    assertThat(open(csv("date,v\n21/03/14,1\n22/03/14,2\n")).warnings())
        .noneMatch(each -> each.contains("year first"));
  }

  @Test
  void timesThatCannotBeReadDoNotBecomeLabels() throws IOException {
    Path french = table("quand", "d 'mars' yyyy HH:mm", 60, 30);
    assertThat(errorMessage(french)).contains("'11 mars 2024 00:00'", "`time-format`");
    assertThat(open(french, "modes=quand").axes().get(0).labels()).hasSize(30);
  }

  @Test
  void shortYearsAreNotTornApartAt1969() throws IOException {
    assertThat(errorMessage(csv("date,v\n12/30/68,1\n12/31/68,2\n01/01/69,3\n")))
        .contains("from 1969 to 2068");
  }

  @Test
  void aWaterYearIsNoCalendarYear() throws IOException {
    assertThat(errorMessage(csv("water_year,month,day,v\n2024,12,31,1\n2024,1,1,2\n")))
        .contains("`time`");
  }

  @Test
  void shortNamesAreReadingsUnlessTheyTellRowsApart() throws IOException {
    assertThat(roles(open(csv("date,hr,min,mm\n2024-03-13,12,5,0\n2024-03-14,14,7,3\n"))))
        .isEqualTo("date=time, hr=reading, min=reading, mm=reading");
  }

  @Test
  void namedColumnsAreTakenForWhatTheyHold() throws IOException {
    assertThat(readings(open(table("a,b,c", "yyyy,D,Hmm", 30, 4), "time=a,b,c")))
        .endsWith("2024-03-11T01:30:00 v 3.0");
    assertThat(readings(open(csv("Hour,DoY,Year,v\n1,2,2023,5\n"), "time=Hour,DoY,Year")))
        .containsExactly("2023-01-02T01:00:00 v 5.0");
  }
}
