package io.horpca;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.horpca.testing.SparkTest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The rules for what may be filled, and with what, through the public API. */
class PossibleValuesTest extends SparkTest {
  private static final Options QUICK =
      Options.builder().model(Model.SINGLETON).maxIterations(40).build();

  private static final Options RANK_TWO =
      Options.builder().model(Model.TUCKER).ranks(2, 2).maxIterations(400).build();

  @TempDir Path temp;

  /** A row's readings, as CSV fields; null if the site has no row at that step. */
  private interface Fields {
    @Nullable String at(int site, int step);
  }

  private Tensor table(String columns, int from, int to, Layout.Builder layout, Fields fields)
      throws IOException {
    StringBuilder text = new StringBuilder("site,t," + columns + "\n");
    for (int site = 0; site < 6; site++) {
      for (int step = from; step < to; step++) {
        String own = fields.at(site, step);
        text.append(own == null ? "" : "s" + site + "," + step + "," + own + "\n");
      }
    }
    return Tensor.read(
        jsc(),
        Files.writeString(Files.createTempFile(temp, "rows", ".csv"), text).toString(),
        layout.build());
  }

  private static Layout.Builder layout() {
    return Layout.builder().modes("site").time("t").period("8");
  }

  /**
   * Returns the fields of each row of a result's cells, from observed on, by "site,time,variable".
   */
  private Map<String, List<String>> cells(String result) throws IOException {
    Map<String, List<String>> cells = new HashMap<>();
    for (String line : Files.readAllLines(temp.resolve(result + "/cells.csv"))) {
      List<String> fields = List.of(line.split(",", -1));
      cells.put(
          String.join(",", fields.subList(0, fields.size() - 7)),
          fields.subList(fields.size() - 7, fields.size()));
    }
    return cells;
  }

  private void assertCell(
      String result, String cell, String status, double repaired, double tolerance)
      throws IOException {
    List<String> fields = Objects.requireNonNull(cells(result).get(cell), cell);
    assertThat(fields.get(3)).as(cell).isEqualTo(status);
    assertThat(Double.parseDouble(fields.get(2))).as(cell).isCloseTo(repaired, within(tolerance));
  }

  private Output to(String name) {
    return Output.to(temp.resolve(name).toString());
  }

  @Test
  void aReadingBelowALimitIsNeverRepairedToMore() throws IOException {
    Fields fields =
        (site, step) ->
            step == 20 && site == 0
                ? "<0.5"
                : "" + (10 + site) * (3 + Math.sin(Math.PI * step / 4));
    Horpca.recover(table("v", 0, 48, layout(), fields), QUICK, to("out"));
    assertCell("out", "s0,20,v", "outlier", 0.5, 0);
  }

  private static double direction(int site, int step) {
    return (360 + 40 * Math.sin(Math.PI * step / 4) + 3 * site - 8) % 360;
  }

  private static String wind(int site, int step) {
    return step % 48 == 8 + site
        ? ""
        : step % 48 == 20 && site == 0 ? "999" : "" + direction(site, step);
  }

  @Test
  void aGuessedAngleIsFilledAsOneAndItsStoredFitDoesSoToo() throws IOException {
    Summary summary =
        Horpca.recover(
            table("wind_dir", 0, 96, layout(), PossibleValuesTest::wind), QUICK, to("fit"));
    assertThat(summary.warnings()).anyMatch(warning -> warning.contains("`circular` wind_dir"));
    assertThat(summary.shape()).containsExactly(6L, 12L, 8L);
    assertCell("fit", "s0,8,wind_dir", "filled", 352, 5);
    assertCell("fit", "s0,20,wind_dir", "outlier", 352, 5);
    Fit fit = Fit.load(jsc(), temp + "/fit");
    assertThat(fit.labels(1)).containsExactly("wind_dir (cosine)", "wind_dir (sine)");
    fit.apply(table("wind_dir", 96, 112, Layout.builder(), PossibleValuesTest::wind), to("next"));
    assertCell("next", "s0,104,wind_dir", "filled", 352, 5);
    assertCell("next", "s1,105,wind_dir", "filled", direction(1, 105), 5);
    assertThatThrownBy(
            () ->
                fit.apply(
                    table(
                        "wind_dir",
                        96,
                        112,
                        Layout.builder().circular("none"),
                        PossibleValuesTest::wind)))
        .hasMessageContaining("differs from the fit's");
  }

  private static double load(int site, int step) {
    return (1 + site) * (2 + Math.sin(Math.PI * step / 4));
  }

  private static double meter(int site, int step) {
    return IntStream.rangeClosed(0, step).mapToDouble(t -> load(site, t)).sum();
  }

  /** Site 1 misses 3 steps, and site 2 misses 4. */
  private static String station(int site, int step) {
    int t = step % 48;
    if ((site == 1 && t >= 10 && t < 13) || (site == 2 && t >= 20 && t < 24)) {
      return ",,";
    }
    String load = site == 0 && t == 30 ? "19" : "" + load(site, step);
    return load + "," + direction(site, step) + "," + meter(site, step);
  }

  @Test
  void statedRulesHoldOnAnyGridAndApplyFollowsThem() throws IOException {
    Layout.Builder rules =
        layout()
            .bounds("load=:18.5")
            .circular("vane")
            .cumulative("meter")
            .maxGap("3")
            .replace(Layout.Replace.GAPS);
    Options blocks =
        Options.builder()
            .model(Model.CONSTRAINED)
            .ranks(3, 4, 1, 4)
            .maxIterations(25)
            .blockShape(6, 3, 7, 8)
            .build();
    Horpca.recover(
        table("load,vane,meter", 0, 96, rules, PossibleValuesTest::station), blocks, to("0"));
    Fit.load(jsc(), temp + "/0")
        .apply(
            table("load,vane,meter", 96, 144, Layout.builder(), PossibleValuesTest::station),
            to("96"));
    for (int start : List.of(0, 96)) {
      String result = "" + start;
      assertCell(result, "s0," + (start + 30) + ",load", "outlier", 19, 0);
      assertCell(result, "s1," + (start + 11) + ",meter", "filled", meter(1, start + 11), 1.5);
      assertCell(result, "s1," + (start + 11) + ",vane", "filled", direction(1, 11), 15);

      assertThat(cells(result).get("s2," + (start + 20) + ",meter"))
          .startsWith("", "", "", "unsupported");
    }
  }

  @Test
  void aFillStopsAtItsBound() throws IOException {
    Tensor ramp =
        table(
            "v",
            0,
            12,
            layout().period("none").bounds("v=:15.25"),
            (site, t) -> site + t > 15 ? "" : "" + (site + t));
    Horpca.recover(ramp, RANK_TWO, to("out").only(Output.Part.REPAIRED));
    assertCell("out", "s5,11,v", "filled", 15.25, 0);
  }

  @Test
  void aRunOfImpossibleReadingsIsAnEpisode() throws IOException {
    Fields fields =
        (site, t) -> {
          if (site == 1 && t >= 10 && t < 20) {
            return t == 14 ? "" : "-5";
          }
          return ""
              + ((site == 2 && t >= 29) || (site == 3 && t / 2 == 2) ? 100 + t : load(site, t));
        };
    Horpca.recover(table("v", 0, 32, layout().bounds("v=0:20"), fields), QUICK, to("out"));
    assertThat(Files.readAllLines(temp.resolve("out/episodes.csv")))
        .containsExactly(
            "site,variable,start,end,readings,kind", "s1,v,10,19,9,stuck", "s2,v,29,31,3,other");
    assertThat(cells("out").get("s1,12,v")).contains("outlier").endsWith("stuck");
    assertThat(cells("out").get("s3,4,v")).contains("outlier").endsWith("spike");
  }

  @Test
  void seriesHaveRowsOnlyWhileTheyLive() throws IOException {
    // Site 0 starts late, site 1 ends early, and site 2 ends within three periods of the end.
    Fields fields =
        (site, t) ->
            (site == 0 && t < 40) || (site == 1 && t > 50) || (site == 2 && t > 80)
                ? null
                : "d" + site / 3 + "," + (site == 0 && t == 40 ? "" : load(site, t));
    Summary summary =
        Horpca.recover(
            table("district,v", 0, 96, layout().modes("site", "district"), fields),
            QUICK,
            to("fit"));
    assertThat(cells("fit"))
        .hasSize(1 + 6 * 96 - 40 - 45)
        .containsKeys("s0,d0,40,v", "s2,d0,95,v")
        .doesNotContainKeys("s0,d0,39,v", "s1,d0,51,v", "s0,d1,50,v");
    assertThat(summary.warnings()).noneMatch(warning -> warning.contains("No reading"));
    assertThat(Files.readAllLines(temp.resolve("fit/episodes.csv")))
        .containsExactly(
            "site,district,variable,start,end,readings,kind", "s2,d0,v,81,95,15,outage");

    Fit fit = Fit.load(jsc(), temp + "/fit");
    fit.apply(
        table("district,v", 96, 104, Layout.builder(), fields),
        to("next").only(Output.Part.REPAIRED));
    assertThat(cells("next")).hasSize(1 + 5 * 8).containsKey("s2,d0,96,v");
    assertThat(temp.resolve("next/episodes.csv")).doesNotExist();
    fit.apply(
        table("district,v", 96, 104, Layout.builder().extend(Layout.Extend.ALL), fields),
        to("all"));
    assertThat(cells("all")).hasSize(1 + 12 * 8);
  }

  @Test
  void onlyAVariableWithANegativeReadingGetsNegativeFills() {

    for (double least : new double[] {0, -1}) {
      // Cell (i, j) is i + j - 2 + least, and missing where that is below the least value.
      double[] values =
          IntStream.range(0, 144)
              .map(i -> i / 12 + i % 12 - 2)
              .mapToDouble(v -> v < 0 ? Double.NaN : v + least)
              .toArray();
      try (Result result = Horpca.recover(Tensor.of(jsc(), values, 12, 12), RANK_TWO)) {
        double lowRank = result.lowRank().toArray()[0];
        assertThat(lowRank).isNegative();
        assertThat(result.repaired().toArray()[0]).isEqualTo(least < 0 ? lowRank : 0);
      }
    }
  }

  @Test
  void anArrayGetsItsEpisodesAndIntervals() throws IOException {
    Random noise = new Random(1);
    double[] values =
        IntStream.range(0, 40 * 12)
            .mapToDouble(
                i ->
                    i % 12 == 3 && i / 12 >= 5 && i / 12 < 12
                        ? Double.NaN
                        : load(i % 12, i / 12) + 0.1 * noise.nextGaussian())
            .toArray();
    Tensor array = Tensor.of(jsc(), values, 40, 12);
    Horpca.recover(
        array,
        Options.builder().smooth("0").build(),
        to("out").only(Output.Part.EPISODES, Output.Part.INTERVAL));
    assertThat(Files.readAllLines(temp.resolve("out/episodes.csv")))
        .containsExactly("mode_1,start,end,readings,kind", "3,5,11,7,outage");
    assertThat(Tensor.read(jsc(), temp + "/out/lower.npy").shape()).containsExactly(40L, 12L);
    assertThatThrownBy(() -> Horpca.recover(array, QUICK, to("no").only(Output.Part.INTERVAL)))
        .hasMessageContaining("singleton gives no intervals");
    assertThatThrownBy(() -> Horpca.recover(array, QUICK, to("no").only(Output.Part.EPISODES)))
        .hasMessageContaining("the input has none");
  }

  @Test
  void badRulesAreRefusedWithTheirCause() {
    Map.of(
            "write NAME=LOW:HIGH", layout().bounds("load=5"),
            "the lower end must come first", layout().bounds("load=5:1"),
            "'x' is no number", layout().bounds("load=x:"),
            "names 'rain', which is no variable", layout().cumulative("rain"),
            "give a positive period", layout().circular("vane=0"),
            "'vane' is `circular`", layout().circular("vane").cumulative("vane"),
            "write a number and a unit", layout().maxGap("soon"),
            "give a number of steps", layout().maxGap("6h"),
            "all readings are outside `bounds`", layout().bounds("-9:-8"))
        .forEach(
            (message, rules) ->
                assertThatThrownBy(
                        () ->
                            Horpca.recover(
                                table("load,vane,meter", 0, 24, rules, PossibleValuesTest::station),
                                QUICK))
                    .isInstanceOf(InvalidInputException.class)
                    .hasMessageContaining(message));
  }
}
