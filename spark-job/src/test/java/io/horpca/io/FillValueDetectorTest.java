package io.horpca.io;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class FillValueDetectorTest {
  /**
   * Returns the warnings for 1,000 cells, of which some hold one value and the rest are uniform.
   */
  private static List<String> warnings(double value, int count, double from, double to) {
    double[] cells = new Random(1).doubles(1000, from, to).toArray();
    Arrays.fill(cells, 0, count, value);
    Arrays.sort(cells);
    return FillValueDetector.warnings(cells);
  }

  @Test
  void aFrequentValueFarFromTheRestIsNamed() {
    assertThat(warnings(-9999, 580, 280, 281))
        .singleElement()
        .asString()
        .contains("58%", "`missing-value` -9999;");
    assertThat(warnings(-999.9f, 50, 0, 1100))
        .singleElement()
        .asString()
        .contains("exactly -999.9,");
    assertThat(warnings(1e20, 50, 0, 1)).singleElement().asString().contains("1.0E20");
    assertThat(warnings(0, 50, 280, 300)).singleElement().asString().contains("exactly 0,");
  }

  @Test
  void dryDaysSaturationRareCodesAndMasksAreNot() {
    assertThat(warnings(0, 700, 0.1, 30)).isEmpty();
    assertThat(warnings(65535, 100, 0, 65535)).isEmpty();
    assertThat(warnings(-9999, 4, 0, 1)).isEmpty();
    assertThat(FillValueDetector.warnings(new double[] {0, 0, 0, 0, 0, 1, 1, 1, 1, 1})).isEmpty();
    assertThat(FillValueDetector.warnings(new double[] {3, 3, 3, 3, 3})).isEmpty();
    assertThat(FillValueDetector.warnings(new double[0])).isEmpty();
  }
}
