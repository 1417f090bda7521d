package io.horpca;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.horpca.linalg.Hashing;
import io.horpca.testing.SparkTest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerJobStart;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The default model in parts, from file to file: groups, windows and sparse tables. */
class PartsTest extends SparkTest {
  private static final int PERIOD = 12;

  @TempDir Path temp;

  private static double truth(int site, int step) {
    return 20
        + 3 * Hashing.normal(1, site)
        + (4 + Hashing.normal(2, site)) * Math.sin(2 * Math.PI * step / PERIOD)
        + 2 * Math.cos(step / 40.0);
  }

  private static double reading(int site, int step) {
    return truth(site, step) + 0.2 * Hashing.normal(3 + site, step);
  }

  /** Gives a reading, NaN for an empty one, or null for no row. */
  private interface Source {
    @Nullable Double at(int site, int step);
  }

  private static String rows(String plant, int sites, int from, int to, Source source) {
    StringBuilder text = new StringBuilder();
    for (int site = 0; site < sites; site++) {
      for (int step = from; step < to; step++) {
        Double value = source.at(site, step);
        if (value != null) {
          text.append(plant + ",s" + site + "," + step + "," + (value.isNaN() ? "" : value) + "\n");
        }
      }
    }
    return text.toString();
  }

  private static Layout.Builder layout() {
    return Layout.builder()
        .modes("site")
        .values("v")
        .time("t")
        .step("1")
        .period(Integer.toString(PERIOD));
  }

  private Tensor table(String rows, Layout.Builder layout) throws IOException {
    Path file =
        Files.writeString(Files.createTempFile(temp, "rows", ".csv"), "plant,site,t,v\n" + rows);
    return Tensor.read(jsc(), file.toString(), layout.build());
  }

  private Output output(String name) {
    return Output.to(temp.resolve(name).toString());
  }

  private List<String> lines(String file, String prefix) throws IOException {
    return Files.readAllLines(temp.resolve(file)).stream()
        .filter(line -> line.startsWith(prefix))
        .toList();
  }

  private static double field(String line, int column) {
    return Double.parseDouble(line.split(",", -1)[column]);
  }

  private int jobsOf(Tensor input, Output output) throws Exception {
    AtomicInteger jobs = new AtomicInteger();
    SparkListener listener =
        new SparkListener() {
          @Override
          public void onJobStart(SparkListenerJobStart job) {
            jobs.incrementAndGet();
          }
        };
    jsc().sc().listenerBus().waitUntilEmpty();
    jsc().sc().addSparkListener(listener);
    Horpca.recover(input, Options.defaults(), output);
    jsc().sc().listenerBus().waitUntilEmpty();
    jsc().sc().removeSparkListener(listener);
    return jobs.get();
  }

  @Test
  void smallGroupsTakeNoJobsOfTheirOwnAndGiveTheAnswerOfTheirRowsAlone() throws Exception {
    Source gappy = (site, step) -> step % 17 == site ? Double.NaN : reading(site, step);
    String own = rows("a", 3, 0, 96, gappy);
    String others = rows("b", 2, 24, 120, gappy) + rows("c", 2, 0, 12, (site, step) -> Double.NaN);
    Horpca.recover(table(own, layout()), Options.defaults(), output("alone"));

    int ofOne = jobsOf(table(own, layout().groupBy("plant")), output("one"));
    int ofThree = jobsOf(table(own + others, layout().groupBy("plant")), output("three"));

    // The one more joins the lines that several tasks have written.
    assertThat(ofThree).isLessThanOrEqualTo(ofOne + 1).isLessThan(10);
    assertThat(lines("three/cells.csv", "a,").stream().map(line -> line.substring(2)))
        .hasSize(3 * 96)
        .containsExactlyElementsOf(lines("alone/cells.csv", "s").subList(1, 1 + 3 * 96));
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void theRowsOfGroupsComeBackWithTheirRepairs(boolean inTasks) throws IOException {
    String rows =
        rows(
                "a",
                4,
                0,
                48,
                (site, step) ->
                    site == 1 && step == 20 ? Double.NaN : (site + 1.0) * (step % PERIOD + 1))
            + "b,s0,0,1.5\nb,s0,0,2.5\nb,s1,1,\n";
    Options.Builder options = Options.builder().model(Model.CONSTRAINED).ranks(1, 1, 1);
    Horpca.recover(
        table(rows, layout().duplicates(Layout.Duplicates.FAIL).groupBy("plant")),
        (inTasks ? options : options.blockShape(4, 4, PERIOD)).build(),
        output("out").only(Output.Part.TABLE));

    String filled = lines("out/table.csv", "a,s1,20,").get(0);
    assertThat(filled).endsWith(",filled");
    assertThat(field(filled, 4)).isCloseTo(18, within(0.05));
    assertThat(lines("out/table.csv", "b,"))
        .containsExactly("b,s0,0,1.5,1.5,ok", "b,s0,0,2.5,2.5,ok", "b,s1,1,,,unsupported");
  }

  @Test
  void windowsOfAGroupJoinTheirEpisodesAndLeaveAFitForLaterRows() throws IOException {
    // The two cores meet at step 192, within an outage of one site and a flat line of another.
    Source faulty =
        (site, step) ->
            site == 0 && step >= 186 && step < 198
                ? Double.NaN
                : site == 1 && step >= 180 && step < 210 ? 21.5 : reading(site, step);
    Horpca.recover(
        table(rows("a", 6, 0, 384, faulty), layout().groupBy("plant")),
        Options.builder().window("288").build(),
        output("out"));

    assertThat(lines("out/episodes.csv", "a,"))
        .containsExactly("a,s0,v,186,197,12,outage", "a,s1,v,180,209,30,stuck");
    for (int step = 186; step < 198; step++) {
      assertThat(field(lines("out/cells.csv", "a,s0," + step + ",").get(0), 6))
          .isCloseTo(truth(0, step), within(0.6));
    }
    Fit last = Fit.load(jsc(), temp.resolve("out/groups/0").toString());
    assertThat(last.summary().toJson()).contains("\"windows\" : 2");
    assertThat(last.labels(1)).hasSize(last.factor(1).length).startsWith("156").endsWith("372");

    Source later = (site, step) -> site == 2 && step == 390 ? Double.NaN : reading(site, step);
    Fit.load(jsc(), temp.resolve("out").toString())
        .apply(table(rows("a", 6, 384, 396, later), Layout.builder()), output("next"));
    assertThat(field(lines("next/cells.csv", "a,s2,390,").get(0), 6))
        .isCloseTo(truth(2, 390), within(0.6));
  }

  @Test
  void refusesAWindowThatCannotBeHonoured() throws IOException {
    Tensor series = table(rows("a", 2, 0, 240, PartsTest::reading), layout());
    assertThatThrownBy(() -> Horpca.inspect(series, Options.builder().window("100").build()))
        .hasMessageContaining("use at least 144 steps");
    assertThatThrownBy(() -> Horpca.inspect(series, Options.builder().window("30d").build()))
        .hasMessageContaining("give a number of steps");
    assertThatThrownBy(
            () ->
                Horpca.inspect(
                    Tensor.of(jsc(), new double[] {1, 2, 3, 4}, 2, 2),
                    Options.builder().window("200").build()))
        .hasMessageContaining("cuts time, and the input has none");
  }

  @Test
  void aSparseTableIsFittedFromItsRowsAndItsFitCanBeApplied() throws IOException {
    Source sparse =
        (site, step) ->
            site == 5 && step == 300
                ? Double.valueOf(Double.NaN)
                : Hashing.uniform(-site, step) < 0.03 ? reading(site, step) : null;
    Summary summary =
        Horpca.recover(
            table(rows("a", 450, 0, 600, sparse), layout()),
            Options.defaults(),
            output("out").only(Output.Part.TABLE, Output.Part.FACTORS));

    assertThat(summary.toJson()).contains("\"path\" : \"sparse\"");
    assertThat(summary.warnings()).anyMatch(warning -> warning.contains("no lasting faults"));
    assertThat(field(lines("out/table.csv", "a,s5,300,").get(0), 4))
        .isCloseTo(truth(5, 300), within(0.4));

    Source later =
        (site, step) ->
            site == 5 && step == 603
                ? Double.valueOf(Double.NaN)
                : Hashing.uniform(-site, step) < 0.03 ? reading(site, step) : null;
    Fit.load(jsc(), temp.resolve("out").toString())
        .apply(
            table(rows("a", 450, 600, 612, later), Layout.builder()),
            output("next").only(Output.Part.TABLE));
    assertThat(field(lines("next/table.csv", "a,s5,603,").get(0), 4))
        .isCloseTo(truth(5, 603), within(1.0));
  }

  @Test
  void cellsThatNeverExistedAreNotMissing() throws IOException {
    // The table starts and ends within a period, and site 1 lives for its first 30 steps alone.
    Source lives = (site, step) -> site == 1 && step >= 35 ? null : reading(site, step);
    Inspection inspection =
        Horpca.inspect(table(rows("a", 2, 5, 100, lives), layout()), Options.defaults());
    long cells = inspection.shape().stream().reduce(1L, Math::multiplyExact);
    assertThat(cells - inspection.emptyCells()).isEqualTo(inspection.observed()).isEqualTo(95 + 30);
  }
}
