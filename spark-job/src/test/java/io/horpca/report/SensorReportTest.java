package io.horpca.report;

import static io.horpca.report.ReportInputs.HOSTILE;
import static io.horpca.report.ReportInputs.TABLE;
import static io.horpca.report.ReportInputs.figures;
import static io.horpca.report.ReportInputs.visibleText;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.horpca.report.GroupsReport.GroupRow;
import io.horpca.report.sensors.ReadingCounts;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Shape;
import io.horpca.testing.SparkTest;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SensorReportTest extends SparkTest {
  /** The grid cuts time, and the outage's chart crosses its seam. */
  private static final Grid RAGGED = Grid.of(TABLE, 2, 2, 6, 24);

  @Test
  void thePageLeadsWithWhatHappenedAndEndsWithTheSolver() {
    assertThat(visibleText(Report.render(ReportInputs.table(jsc(), RAGGED))))
        .containsSubsequence(
            "6 sensors · 10 Mar 2024 to 19 Mar 2024 · every hour · times in UTC",
            "2 of 6 sensors had an outage or a lasting fault, and 1 has not recovered.",
            "temp at station 007 was stuck at 3.5 °C for 30 hours, from 18 Mar 2024, 18:00.",
            "pressure at " + HOSTILE + " sent nothing for 12 hours, from 15 Mar 2024, 00:00.",
            "fills 12 missing readings and replaces 33 wrong ones.",
            "off by about 1 °C in temp and 10 in pressure.",
            "Missing|0.83%|12 of 1,440 values",
            "station 007 · temp|Still faulty: stuck|87.5%|–|30|–|–",
            HOSTILE + " · pressure|Outage|94.2%|12|–|2|1",
            "Zürich · temp|Healthy|99.6%|–|–|1|–",
            HOSTILE + " · pressure|14 Mar 2024, 06:00|3.4e38|1002",
            "Zürich · temp|10 Mar 2024, 18:00|22 °C|8 °C",
            "temp|1 °C|2 °C|50|pressure|10|20|50",
            "Station " + HOSTILE + " is odd.",
            "converged after 2,000 iterations",
            "./submit.sh recover --input 'it'\\''s $(here).csv'",
            "lambda|0.125",
            "station: rank 1");
  }

  @Test
  void anEpisodesChartHoldsTheReadingsTheRepairAndItsInterval() {
    String html = Report.render(ReportInputs.table(jsc(), RAGGED));
    JsonNode outage = figures(html, "series").get(1);

    assertThat(outage.at("/times/labels/30").asText()).isEqualTo("15 Mar 2024, 06:00");
    assertThat(outage.get("traces").findValues("values").stream().map(v -> v.get(30).asText()))
        .containsExactly("NaN", "NaN", "1002.0", "1001.0", "1003.0");
    assertThat(outage.at("/traces/0/values/54").asDouble()).isEqualTo(1002);
    assertThat(figures(html, "calendar").get(0).findValuesAsText("letters"))
        .containsExactly(
            ".".repeat(210) + "F".repeat(30), ".".repeat(120) + "O".repeat(12) + ".".repeat(108));
    String whole = Report.render(ReportInputs.table(jsc(), Grid.whole(TABLE)));
    assertThat(figures(whole, "series")).isEqualTo(figures(html, "series"));
  }

  @Test
  void theGapsOfASensorThatReportsNowAndThenAreNoOutages() {
    double[] input = new double[3 * 100];
    Arrays.setAll(input, cell -> cell < 100 || (cell < 200 && cell % 10 == 0) ? 1 : Double.NaN);
    Grid grid = Grid.whole(Shape.of(3, 100));
    assertThat(
            visibleText(
                Report.render(ReportInputs.meters(jsc(), grid, List.of("a", "b", "c"), input))))
        .contains(
            "1 of 3 sensors had an outage, and 1 has not recovered.",
            "1 sensor reports only now and then",
            "|c|No readings|0%|100|",
            "|b|Intermittent|100%|90|–|–|–|",
            "|a|Healthy|");
  }

  @Test
  void aModelThatKnowsNoFaultsDoesNotRuleThemOut() {
    Grid grid = Grid.whole(Shape.of(1, 3));
    ReportInput sound = ReportInputs.meters(jsc(), grid, List.of("a"), new double[] {1, 1, 1});
    assertThat(visibleText(Report.render(sound)))
        .contains("|No outage was found.|", "A sensor through time");
  }

  @Test
  void thousandsOfSensorsShareTheirOutageAndFitThePage() {
    int meters = 4000;
    int hours = 500;
    double[] input = new double[meters * hours];
    Arrays.fill(input, 1);
    for (int meter = 0; meter < meters; meter++) { // Chance gaps lengthen it for some.
      Arrays.fill(input, meter * hours + 100, meter * hours + 148 + meter % 3, Double.NaN);
    }
    List<String> names = IntStream.range(0, meters).mapToObj(i -> "\"".repeat(200) + i).toList();
    Grid grid = Grid.of(Shape.of(meters, hours), 1500, hours);
    String html = Report.render(ReportInputs.meters(jsc(), grid, names, input));

    assertThat(html.getBytes(UTF_8).length).isLessThan(4_000_000);
    assertThat(html).contains("All 4,000 sensors had an outage.", "and 3,999 other sensors");
    assertThat(figures(html, "series")).hasSize(1);
    assertThat(figures(html, "calendar").get(0).at("/outages/60").asInt()).isEqualTo(meters);
  }

  @Test
  void groupsAreListedWorstFirst() {
    List<GroupRow> groups =
        List.of(
            group("sound", new ReadingCounts(90, 9, 0, 0, 0, 1, 0, 0)),
            group("stuck", new ReadingCounts(94, 0, 0, 0, 6, 0, 0, 1)),
            new GroupRow(List.of(HOSTILE), null, false, Map.of(), "It has no reading."));
    assertThat(visibleText(new GroupsReport("a.csv", List.of("site"), groups, List.of()).render()))
        .containsSubsequence(
            "1 of 3 groups could not be checked.|1 of 3 groups had a lasting fault.",
            "Missing|4.5%|9 of 200 values",
            HOSTILE + "|Not checked",
            "stuck|Fault|94.0%|–|6|1|–|0.12",
            "sound|Healthy|90.0%|9|1|–|–|0.12",
            HOSTILE + "|It has no reading.");
  }

  private static GroupRow group(String name, ReadingCounts counts) {
    return new GroupRow(List.of(name), counts, true, Map.of("", 0.123), "");
  }
}
