package io.horpca.io.table.base;

import static org.assertj.core.api.Assertions.assertThat;

import io.horpca.io.table.base.NumberParser.DecimalMark;
import java.math.BigDecimal;
import java.util.Objects;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NumberParserTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          2,6        | POINT | 2.6
          2.6        | COMMA | 2.6
          1,234      | POINT | 1234
          1,234      | COMMA | 1.234
          1.234      | COMMA | 1234
          0.234      | COMMA | 0.234
          1.234,5    | POINT | 1234.5
          1,234,567  | COMMA | 1234567
          1 234,5    | POINT | 1234.5
          -1,5E-3    | COMMA | -0.0015
          (2.5)      | POINT | -2.5
          2.5-       | POINT | -2.5
          −２.5      | POINT | -2.5
          1.5D+02    | POINT | 150
          1d         | POINT | NaN
          0x10       | POINT | NaN
          1,2,3      | POINT | NaN
          10.03.2004 | COMMA | NaN
          about 5    | POINT | NaN
          """)
  void readsNumbersAsPeopleWriteThem(String text, DecimalMark mark, double value) {
    assertThat(Double.valueOf(NumberParser.parse(text, mark))).isEqualTo(Double.valueOf(value));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          '-2.5      |      | -2.5
          ="12"      |      | 12
          20.0 °C    | °C   | 20
          20 deg C   | deg C| 20
          $4.50      | $    | 4.5
          4,5 €      | €    | 4.5
          45%        | %    | 45
          1.03 kW    | W    | 1030
          1013 hPa   | kPa  | 101.3
          12 mm/h    | m/h  | 0.012
          2 KiB      | B    | 2048
          < 3 µg/m³  | mg/m³| 0.003
          0.02s      |      | NaN
          """)
  void readsNumbersWithText(String text, String unit, double value) {
    Notation notation = new Notation("v", DecimalMark.POINT, unit == null ? "" : unit, false);
    assertThat(Double.valueOf(notation.value(Objects.requireNonNull(Quantity.of(text)))))
        .isEqualTo(Double.valueOf(value));
  }

  @Test
  void unitsThatAreSquaredOrOnOtherScalesAreNotConverted() {
    assertThat(Quantity.convert(1, "km2", "m2")).isNaN();
    assertThat(Quantity.convert(1, "°F", "°C")).isNaN();
    assertThat(Quantity.convert(1, "kW", "kWh")).isNaN();
    assertThat(Quantity.convert(1, "min", "m")).isNaN();
  }

  @Test
  void aQuantityInAnyTextHasANumber() {
    Random random = new Random(3);
    String letters = "0123.,-<>= e'kW%";
    int found = 0;
    for (int i = 0; i < 50_000; i++) {
      StringBuilder text = new StringBuilder();
      random
          .ints(random.nextInt(7), 0, letters.length())
          .forEach(c -> text.append(letters.charAt(c)));
      Quantity quantity = Quantity.of(text.toString());
      if (quantity != null) {
        assertThat(NumberParser.parse(quantity.number(), DecimalMark.COMMA)).isNotNaN();
        found++;
      }
    }
    assertThat(found).isGreaterThan(1000);
  }

  @Test
  void theFastPathRoundsAsTheJdkDoes() {
    Random random = new Random(1);
    for (int i = 0; i < 20_000; i++) {
      String text =
          BigDecimal.valueOf(random.nextLong() >> random.nextInt(64), random.nextInt(18))
              .toPlainString();
      assertThat(NumberParser.parse(text, DecimalMark.POINT))
          .as(text)
          .isEqualTo(Double.parseDouble(text));
    }
  }

  @Test
  void noTextMakesItThrow() {
    Random random = new Random(2);
    String letters = "0123456789.,-+e( )'";
    for (int i = 0; i < 50_000; i++) {
      StringBuilder text = new StringBuilder();
      random
          .ints(random.nextInt(9), 0, letters.length())
          .forEach(c -> text.append(letters.charAt(c)));
      if (!Double.isNaN(
          NumberParser.parse(
              text.toString(), i % 2 == 0 ? DecimalMark.POINT : DecimalMark.COMMA))) {
        assertThat(text).containsPattern("\\d");
      }
    }
  }
}
