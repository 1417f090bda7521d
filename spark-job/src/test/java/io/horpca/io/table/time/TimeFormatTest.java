package io.horpca.io.table.time;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.ZoneOffset;
import java.util.List;
import java.util.Random;
import java.util.function.ToLongFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TimeFormatTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          2024-03-10T18:00:00.25+01:00 | 2024-03-10T17:00:00.25Z
          2024-03-10 18:00:00 UTC      | 2024-03-10T18:00:00Z
          2024-03-10 18:00-0530        | 2024-03-10T23:30:00Z
          2024/3/10 6:05               | 2024-03-10T06:05:00
          2024-03-10 24:00             | 2024-03-11T00:00:00
          20240310T180000Z             | 2024-03-10T18:00:00Z
          2024031018                   | 2024-03-10T18:00:00
          20240310                     | 2024-03-10
          2024-03                      | 2024-03-01
          10 Mar 2024                  | 2024-03-10
          10-MAR-24 18.00.00           | 2024-03-10T18:00:00
          March 10, 2024 12:30 AM      | 2024-03-10T00:30:00
          1710093600                   | 2024-03-10T18:00:00Z
          1710093600000000000          | 2024-03-10T18:00:00Z
          20240310:1805                | 2024-03-10T18:05:00
          20240310-1805                | 2024-03-10T18:05:00
          2024-Mar-10 1:5              | 2024-03-10T01:05:00
          2023-11-05 01:00 EST         | 2023-11-05T06:00:00Z
          2024-03-10 18:00 GMT+5:30    | 2024-03-10T12:30:00Z
          2024-03-10T18:00Z/PT1H       | 2024-03-10T18:00:00Z
          2024-03-10/2024-03-11        | 2024-03-10
          2024-03-10T18:00+01:00/2024-03-10T19:00+01:00 | 2024-03-10T17:00:00Z
          Sun, 10 Mar 2024 18:00:00 GMT | 2024-03-10T18:00:00Z
          2024-03-10_18-15             | 2024-03-10T18:15:00
          2024-03-10-18-05-09          | 2024-03-10T18:05:09
          2024-03-10 18h05             | 2024-03-10T18:05:00
          2024:03:10 18:00:00:250      | 2024-03-10T18:00:00.25
          2024-070T18:00               | 2024-03-10T18:00:00
          2024年3月10日 18:00          | 2024-03-10T18:00:00
          10. March 2024 6:00 p        | 2024-03-10T18:00:00
          6:00 PM, 10 Mar 2024         | 2024-03-10T18:00:00
          Sun Mar  3 18:00:00 EST 2024 | 2024-03-03T23:00:00Z
          2024-03-10 18:00 +0100 CET   | 2024-03-10T17:00:00Z
          2024-03-10T18:00+01:00[Europe/Rome] | 2024-03-10T17:00:00Z
          Mar 2024                     | 2024-03-01
          03/2024                      | 2024-03-01
          2024M03                      | 2024-03-01
          12.5                         | 12.5
          """)
  void readsTimesWithNoFormatGiven(String text, String iso) {
    TimeFormat format = TimeFormat.of(List.of(text), null, null);
    assertThat(format.kind().format(format.parser().applyAsLong(text), format.zone()))
        .isEqualTo(iso);
  }

  @ParameterizedTest
  @CsvSource({
    "text, 2024-02-30",
    "text, 01/02/2024",
    "text, 2024-03-10 25:00",
    "year-first, 10/03/2024",
    "text, 2024-03-10 06:00 IST",
    "dd/MM/yyyy, 30/02/2024",
    "yyyy-MM-dd hh:mm, 2024-03-10 06:00",
    "epoch-seconds, 1e30"
  })
  void invalidTimesAreUnparseable(String name, String text) {
    assertThat(TimeFormat.of(List.of(text), name, null).parser().applyAsLong(text))
        .isEqualTo(TimeFormat.UNPARSEABLE);
  }

  @Test
  void damagedTextGivesAFormattableTimeOrIsUnparseable() {
    Random random = new Random(1);
    ToLongFunction<Object> parser =
        new TimeFormat("day-first", TimeKind.INSTANT, ZoneOffset.UTC).parser();
    List<String> seeds =
        List.of(
            "2024-03-10T18:00:00.25+01:00",
            "10/03/2024 6:00 PM",
            "10 Mar 24",
            "Sun Mar 10 18:00:00 2024",
            "2024-070T18-00",
            "18:00 240310",
            "03/2024");
    String letters = "0123456789-/.:+ TZa";
    for (int i = 0; i < 20_000; i++) {
      StringBuilder text = new StringBuilder(seeds.get(i % seeds.size()));
      text.setCharAt(
          random.nextInt(text.length()), letters.charAt(random.nextInt(letters.length())));
      long time = parser.applyAsLong(text.substring(0, text.length() - random.nextInt(4)));
      if (time != TimeFormat.UNPARSEABLE && time > -6e16 && time < 2e17) {
        assertThat(parser.applyAsLong(TimeKind.INSTANT.format(time, ZoneOffset.UTC)))
            .isEqualTo(time);
      }
    }
  }

  @Test
  void anyPartsJoinToATimeOrToNone() {
    Random random = new Random(2);
    String letters = "00112239.-e";
    ToLongFunction<Object> parser =
        new TimeFormat("day-first", TimeKind.LOCAL, ZoneOffset.UTC).parser();
    int times = 0;
    for (int i = 0; i < 20_000; i++) {
      List<TimePart> parts =
          random
              .ints(1 + random.nextInt(3), 0, TimePart.values().length)
              .mapToObj(p -> TimePart.values()[p])
              .toList();
      Object[] row = new Object[parts.size()];
      for (int part = 0; part < row.length; part++) {
        StringBuilder text = new StringBuilder();
        random
            .ints(1 + random.nextInt(6), 0, letters.length())
            .forEach(c -> text.append(letters.charAt(c)));
        row[part] = text.toString();
      }
      Object joined = TimePart.join(parts, row);
      times += joined == null || parser.applyAsLong(joined) == TimeFormat.UNPARSEABLE ? 0 : 1;
    }
    assertThat(times).isBetween(500, 10_000);
  }
}
