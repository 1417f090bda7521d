package io.horpca.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.horpca.io.SourceKind;
import io.horpca.tensor.Axis;
import io.horpca.tensor.Block;
import io.horpca.tensor.Box;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Shape;
import io.horpca.testing.SparkTest;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ReportTest extends SparkTest {
  /** Returns what a reader sees before any script runs, with a bar between elements. */
  private static String visibleText(String html) {
    return html.substring(html.indexOf("<main>"), html.indexOf("<footer>"))
        .replaceAll("<script[^<]*</script>", "")
        .replaceAll("(\\s*<[^>]*>\\s*)+", "|");
  }

  private static String withoutGrid(String html) {
    return html.replaceAll("in \\d+ block\\(s\\) of [\\dx]+", "");
  }

  @Test
  void aTableIsReportedByItsLabelsAndInItsUnits() {
    String visibleText =
        visibleText(
            Report.render(ReportInputs.table(jsc(), Grid.of(ReportInputs.TABLE, 2, 2, 6, 24))));
    String station = Formatting.escapeHtml(ReportInputs.HOSTILE);
    assertThat(visibleText)
        .containsSubsequence(
            "Converged after 2,000 iterations, with 1 warning.",
            "Missing|0.83%|12 of 1,440 cells",
            "Flagged as outliers|0.21%|3 of 1,428 readings",
            "± 0.25",
            "Station " + station + " is odd.",
            "temp|0.5|1|1.5|50|pressure|5|10|15|50",
            station + "|pressure|2024-03-14|6:00|6.8e39|1020|+6.8e39",
            "Zürich|temp|2024-03-10|18:00|22|8|+14",
            station + "|pressure|2024-03-17|0:00|900|1000|-100",
            "station " + station + ", variable pressure|2|0.88%|12|5%",
            "station Zürich, variable temp|1|0.42%|0|0%",
            "station: rank 1",
            Formatting.escapeHtml("./submit.sh recover --input 'it'\\''s $(here).csv'"),
            "lambda|0.125");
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
    assertThat(visibleText(pages.get(0))).contains("Not converged", "Not measured", "3 × 1 cells");
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 2})
  void computedTensorsGiveTheSamePageAfterAnyNumberOfPasses(int passes) {
    Grid grid = Grid.of(Shape.of(9, 30, 7), 4, 11, 7);
    ReportInput run = ReportInputs.planted(jsc(), grid, SourceKind.ARRAY);
    Block sparse = run.solution().sparse().collect(Box.of(grid.shape()));
    Block lowRank = run.solution().lowRank().collect(Box.of(grid.shape()));
    ComputedTensors scan =
        new ComputedTensors(
            run.input(),
            run.kind(),
            Precision.DOUBLE,
            box -> lowRank.crop(box).cells(),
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
        ReportInputs.of(jsc(), grid, SourceKind.VIDEO, input, new double[120], axes, null);
    assertThat(visibleText(Report.render(clip)))
        .contains("neighbours.|frame = 9|frame = 15|frame = 28|Largest outliers");
  }

  @Test
  void aTensorOfZerosHasNothingToFlag() {
    Grid grid = Grid.whole(Shape.of(1, 1));
    List<Axis> axes = List.of(Axis.numbered(0), Axis.numbered(1));
    ReportInput zeros =
        ReportInputs.of(jsc(), grid, SourceKind.ARRAY, new double[1], new double[1], axes, null);
    assertThat(visibleText(Report.render(zeros)))
        .contains("No reading was flagged.")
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
