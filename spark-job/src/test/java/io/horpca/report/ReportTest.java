package io.horpca.report;

import static io.horpca.report.ReportInputs.figures;
import static io.horpca.report.ReportInputs.visibleText;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.horpca.io.SourceKind;
import io.horpca.io.result.Coverage;
import io.horpca.io.result.TensorKey;
import io.horpca.report.page.Formatting;
import io.horpca.tensor.Axis;
import io.horpca.tensor.Block;
import io.horpca.tensor.Box;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Shape;
import io.horpca.tensor.SpaceTime;
import io.horpca.testing.SparkTest;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ReportTest extends SparkTest {
  private static String withoutGrid(String html) {
    return html.replaceAll("in \\d+ block\\(s\\) of [\\dx]+", "");
  }

  /**
   * Latitude is the last mode and ascends. The sea is warmer to the north, and land lies
   * south-west.
   */
  @Test
  void aMapHasNorthUpItsLandBlankAndItsOwnUnits() {
    Grid grid = Grid.of(Shape.of(2, 2, 3), 1, 2, 2);
    double[] truth = {0, 15, 20, 10, 15, 20, 0, 15, 20, 10, 15, 20};
    double nan = Double.NaN;
    double[] input = {nan, 15, 20, 10, nan, 20, nan, 15, 20, 10, 15, 99};
    double[] coverage = new double[12];
    coverage[0] = Coverage.NEVER_EXISTED.code();
    coverage[6] = Coverage.NEVER_EXISTED.code();
    List<Axis> axes =
        List.of(
            new Axis("time", List.of("2017-02-30T00:00:00", "2017-03-01T06:30:00")),
            new Axis("lon", List.of("-4", "4")),
            new Axis("lat", List.of("59", "60", "61")));
    String html =
        Report.render(
            ReportInputs.of(
                ReportInputs.labels(SourceKind.ARRAY, axes, new SpaceTime(0, List.of(1, 2))),
                ReportInputs.result(jsc(), grid, input, truth)
                    .with(TensorKey.COVERAGE, ReportInputs.tensor(jsc(), grid, coverage)),
                2));

    assertThat(visibleText(html))
        .containsSubsequence(
            "sst in °C · 30 Feb 2017 to 1 Mar 2017, 06:30",
            "10% of the values were missing, and 11.1% of the readings were outliers.",
            "1 Mar 2017, 06:30|4|61|99 °C|20 °C");
    JsonNode map = figures(html, "picture").get(0);
    assertThat(levels(map, "input")).containsExactly(255, 255, 128, 0, 0, 1);
    assertThat(levels(map, "repaired")).containsExactly(255, 255, 128, 128, 0, 1);
    assertThat(map.at("/plane/down/start").asText()).isEqualTo("61°N");
    assertThat(map.at("/plane/across/start").asText()).isEqualTo("4°W");
    assertThat(map.at("/plane/aspect").asDouble()).isCloseTo(8 * 0.5 / 2, within(1e-9));
    assertThat(map.get("range").toString()).isEqualTo("[\"10\",\"20 °C\"]");
    assertThat(figures(html, "series").get(0).at("/traces/0/values").toString())
        .isEqualTo("[20.0,0.0]");
  }

  private static int[] levels(JsonNode picture, String name) {
    byte[] bytes = Base64.getDecoder().decode(picture.get(name).asText());
    return IntStream.range(0, bytes.length).map(i -> bytes[i] & 0xff).toArray();
  }

  @Test
  void theGridChangesNothingButItsOwnLine() {
    Shape shape = Shape.of(4, 650, 7);
    List<String> pages =
        List.of(Grid.whole(shape), Grid.of(shape, 3, 331, 4)).stream()
            .map(grid -> Report.render(ReportInputs.planted(jsc(), grid, SourceKind.ARRAY)))
            .map(ReportTest::withoutGrid)
            .toList();
    assertThat(pages.get(1).equals(pages.get(0))).as("the same page").isTrue();
    assertThat(visibleText(pages.get(0)))
        .contains("before it had settled", "error is not known", "3 × 1 cells");
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 2})
  void computedTensorsGiveTheSamePageAfterAnyNumberOfPasses(int passes) {
    Grid grid = Grid.of(Shape.of(9, 30, 7), 4, 11, 7);
    ReportInput run = ReportInputs.planted(jsc(), grid, SourceKind.ARRAY);
    Block sparse = run.result().sparse().collect(Box.of(grid.shape()));
    Block repaired = run.result().get(TensorKey.REPAIRED).collect(Box.of(grid.shape()));
    ComputedTensors scan =
        new ComputedTensors(
            run.result().input(),
            run.labels(),
            Precision.DOUBLE,
            block -> repaired.crop(block.box()).cells(),
            block -> sparse.crop(block.box()).cells());
    for (int pass = 0; pass < passes; pass++) {
      assertThat(scan.sparse().toArray()).isEqualTo(sparse.cells().doubles());
    }
    assertThat(Report.render(run, scan).equals(Report.render(run))).as("the same page").isTrue();
  }

  @ParameterizedTest
  @CsvSource({"VIDEO, 3x320x320x3", "ARRAY, 70000x3x2", "ARRAY, 2x2x2x2x2x2x2x2x2x2", "TABLE, 9x1"})
  void thePageStaysUnderFiveMegabytes(SourceKind kind, String sizes) {
    Shape shape = Shape.of(Arrays.stream(sizes.split("x")).mapToLong(Long::parseLong).toArray());
    String html = Report.render(ReportInputs.planted(jsc(), Grid.whole(shape), kind));
    assertThat(html.getBytes(UTF_8).length).isLessThan(4_000_000);
    assertThat(visibleText(html)).contains("Largest outliers", "Spectra and ranks");
  }

  @Test
  void theWorstFramesAreShownButNoTwoNeighbours() {
    Grid grid = Grid.whole(Shape.of(30, 2, 2));
    double[] input = new double[120];
    Arrays.fill(input, 4 * 9, 4 * 11 - 1, 1);
    input[4 * 28] = 1;
    List<Axis> axes = List.of(new Axis("frame", List.of()), Axis.numbered(1), Axis.numbered(2));
    ReportInput clip =
        ReportInputs.of(
            ReportInputs.labels(SourceKind.VIDEO, axes, null),
            ReportInputs.result(jsc(), grid, input, new double[120]),
            0);
    assertThat(visibleText(Report.render(clip)))
        .contains("|frame 9|frame 15|frame 28|Through time");
  }

  @Test
  void aTensorOfZerosHasNothingToFlag() {
    Grid grid = Grid.whole(Shape.of(1, 1));
    List<Axis> axes = List.of(Axis.numbered(0), Axis.numbered(1));
    ReportInput zeros =
        ReportInputs.of(
            ReportInputs.labels(SourceKind.ARRAY, axes, null),
            ReportInputs.result(jsc(), grid, new double[1], new double[1]),
            0);
    assertThat(visibleText(Report.render(zeros)))
        .contains("No value was missing, and no reading was an outlier.")
        .doesNotContain("NaN");
  }

  @ParameterizedTest
  @CsvSource({"0, 0", "101325.4, 101325", "-0.012345, -0.0123", "3.4e38, 3.4e38", "2.5e-9, 2.5e-9"})
  void numbersKeepTheirIntegerPartAndThreeDigits(double value, String shown) {
    assertThat(Formatting.number(value, 3)).isEqualTo(shown);
  }

  @Test
  void aPercentageIsNeverRoundedToZeroOrAHundred() {
    assertThat(Formatting.percentage(1, 1_000_000)).isEqualTo("< 0.01%");
    assertThat(Formatting.percentage(999_999, 1_000_000)).isEqualTo("> 99.9%");
  }
}
