package io.horpca.compatibility;

import static io.horpca.compatibility.StoredFixtures.FRAMES;
import static io.horpca.compatibility.StoredFixtures.SIDE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.horpca.Fit;
import io.horpca.Horpca;
import io.horpca.Layout;
import io.horpca.Model;
import io.horpca.Options;
import io.horpca.Output;
import io.horpca.RecoveryEstimator;
import io.horpca.RecoveryModel;
import io.horpca.Result;
import io.horpca.Summary;
import io.horpca.Tensor;
import io.horpca.compatibility.StoredFixtures.Interrupted;
import io.horpca.testing.SharedData;
import io.horpca.testing.SparkTest;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Opens the fits, pipelines and checkpoints that release 0.1.0 stored, and checks that their field
 * names are still the ones written. Users hold such files: if this fails, mend the code, or raise
 * the format's version and go on reading these.
 */
class StoredFormatsTest extends SparkTest {
  private static final Path RELEASED =
      SharedData.checkout().resolve("spark-job/src/test/resources/io/horpca/release-0.1.0");

  private static final Path SERIES = RELEASED.resolveSibling("series-1");
  private static final ObjectMapper JSON = new ObjectMapper();

  @TempDir Path temp;

  private StoredFixtures released() {
    return new StoredFixtures(session(), RELEASED);
  }

  @Test
  void aTablesFitRepairsTheNextDay() throws IOException {
    Fit fit = Fit.load(jsc(), released().path("table"));
    assertThat(fit.summary().shape()).containsExactly(4L, 2L, 8L, 6L);
    assertThat(fit.summary().modes()).containsExactly("site", "variable", "period", "position");
    assertThat(fit.labels(0)).containsExactly("s0", "s1", "s2", "s3");
    assertThat(fit.labels(1)).containsExactly("kw", "amps");

    Path nextDay = StoredFixtures.writeCsv(temp.resolve("next.csv"), 8, 9);
    try (Result result = fit.apply(Tensor.read(jsc(), nextDay.toString()))) {
      // The stored layout tells that -999 marks a gap.
      assertThat(result.summary().observed()).isEqualTo(47);
      double[] repaired = result.repaired().toArray();
      assertThat(repaired).hasSize(48);
      for (int i = 0; i < repaired.length; i++) {
        double truth = StoredFixtures.reading(i / 12, 48 + i % 6, fit.labels(1).get(i / 6 % 2));
        assertThat(repaired[i]).isCloseTo(truth, withinPercentage(5));
      }
    }
  }

  @Test
  void aReleasedFitFillsASilentSiteAndIsUpdated() throws IOException {
    Fit fit = Fit.load(jsc(), released().path("table"));
    for (int day = 8; day < 10; day++) {
      try (Result result = fit.apply(dayWithoutSite3(day))) {
        assertSite3IsFilled(result, day);
        fit = result.updatedFit();
      }
    }
    assertThat(fit.labels(2)).hasSize(10);
  }

  /** See the README beside the fixture. */
  @Test
  void theFirstFormatOfSeriesAndWindowsIsStillReadAndWritten() throws IOException {
    Path written = Boolean.getBoolean("series.write") ? SERIES : temp.resolve("fit");
    Path history = StoredFixtures.writeCsv(temp.resolve("history.csv"), 0, 15);
    Layout layout = Layout.builder().missingValues(-999).build();
    Horpca.recover(
        Tensor.read(jsc(), history.toString(), layout),
        Options.defaults(),
        Output.to(written.toString()).only(Output.Part.FACTORS));
    SortedSet<String> missing = storedNames(SERIES.resolve("factors"));
    assertThat(missing)
        .contains(
            "series.json /filler/classFactors",
            "series.json /neighbourhoods/detector/thresholds/limits",
            "series.json /neighbourhoods/predictors/kriging/process/innovation",
            "window.json /periods",
            "window.npy");
    missing.removeAll(storedNames(written.resolve("factors")));
    assertThat(missing).as("Names that were stored and no longer are").isEmpty();

    try (Result result = Fit.load(jsc(), SERIES.toString()).apply(dayWithoutSite3(15))) {
      assertSite3IsFilled(result, 15);
      assertThat(result.summary().toJson()).contains("linear interpolation");
      assertThat(result.updatedFit().labels(2)).hasSize(16);
    }
  }

  private Tensor dayWithoutSite3(int day) throws IOException {
    Path file = StoredFixtures.writeCsv(temp.resolve(day + ".csv"), day, day + 1);
    Files.write(
        file, Files.readAllLines(file).stream().filter(row -> !row.startsWith("s3")).toList());
    return Tensor.read(jsc(), file.toString());
  }

  private static void assertSite3IsFilled(Result result, int day) {
    List<Row> cells =
        result.cells().where("site = 's3' and variable = 'kw'").orderBy("time").collectAsList();
    assertThat(cells).hasSize(6);
    for (int slot = 0; slot < 6; slot++) {
      assertThat(cells.get(slot).<Double>getAs("repaired"))
          .isCloseTo(StoredFixtures.reading(3, 6 * day + slot, "kw"), withinPercentage(5));
    }
  }

  @Test
  void aTablesResultWarmStartsTheNextWindow() throws IOException {
    Path window = StoredFixtures.writeCsv(temp.resolve("window.csv"), 1, 9);
    List<String> stages = new ArrayList<>();
    Options options =
        Options.builder()
            .warmStart(released().path("table"))
            .progress((stage, step, done) -> stages.add(stage))
            .build();
    try (Result result = Horpca.recover(Tensor.read(jsc(), window.toString()), options)) {
      assertThat(result.summary().shape()).containsExactly(4L, 2L, 8L, 6L);
      assertThat(stages).isNotEmpty().noneMatch(stage -> stage.endsWith("search"));
      assertThat(JSON.readTree(result.summary().toJson()).at("/settings/tuning"))
          .isEqualTo(json(RELEASED.resolve("table/summary.json")).get(0).at("/settings/tuning"));
    }
  }

  @Test
  void aBackgroundFitRemovesTheForegroundOfLaterFrames() {
    Fit fit = Fit.load(jsc(), released().path(Interrupted.BACKGROUND.result()));
    assertThat(fit.summary().model()).isEqualTo("background");
    Tensor later = Tensor.of(jsc(), StoredFixtures.clip(FRAMES, FRAMES + 5), 5, SIDE, SIDE);
    try (Result result = fit.apply(later)) {
      assertThat(result.summary().outliers()).isEqualTo(5 * 4);
      assertThat(result.lowRank().toArray())
          .containsExactly(StoredFixtures.background(FRAMES, FRAMES + 5), within(2.0));
    }
  }

  @Test
  void aSavedPipelineKeepsItsParameters() {
    var stage = (RecoveryEstimator) Pipeline.load(released().path("pipeline")).getStages()[0];
    assertThat(stage.uid()).isEqualTo("recovery");
    assertThat(stage.getOrDefault(stage.valueCols())).containsExactly("kw");
    assertThat(stage.getOrDefault(stage.period())).isEqualTo("1d");
    assertThat(stage.getOrDefault(stage.model())).isEqualTo("constrained");
    assertThat(stage.getOrDefault(stage.ranks())).containsExactly(1, 1, 1);
    assertThat(stage.getOrDefault(stage.missingValues())).containsExactly(-999);
    assertThat(Stream.of(stage.params()).map(param -> param.name()))
        .as("The names under which Spark ML stores the parameters that this pipeline leaves unset")
        .contains("regParam", "timeFormat");
  }

  @Test
  void aSavedPipelineModelRepairsNewRows() {
    PipelineModel pipeline = PipelineModel.load(released().path("pipeline-model"));
    assertThat(((RecoveryModel) pipeline.stages()[0]).fit().ranks()).containsExactly(1, 1, 1);
    List<Row> rows = pipeline.transform(released().meterRows(8, 9)).collectAsList();
    assertThat(rows).hasSize(36);
    for (Row row : rows) {
      long place = row.<Long>getAs("place");
      assertThat(row.<Double>getAs("kw_repaired")).isCloseTo(row.getAs("truth"), within(0.05));
      if (place == 0 || place == 20) {
        assertThat(row.<String>getAs("kw_status")).isEqualTo(place == 0 ? "outlier" : "filled");
      }
    }
  }

  /** An iteration's duration cannot be computed again, so it proves that the file was used. */
  @ParameterizedTest
  @EnumSource
  void aCheckpointIsResumedOrDroppedAndGivesTheReleasedAnswer(Interrupted run) throws IOException {
    StoredFixtures released = released();
    Options options = resuming(run).build();
    List<Double> storedDurations = new ArrayList<>();
    for (Path file : files(temp)) {
      json(file)
          .forEach(n -> n.findValues("seconds").forEach(s -> storedDurations.add(s.asDouble())));
    }

    try (Result result = Horpca.recover(released.input(run), options)) {
      Summary summary = result.summary();
      if (run.model == Model.AUTO || run.model == Model.BACKGROUND) {
        assertThat(summary.resumedFrom()).isEmpty();
        assertThat(summary.warnings()).anyMatch(text -> text.contains("had other stages"));
      } else {
        assertThat(summary.resumedFrom().orElse(0)).isGreaterThanOrEqualTo(run.iteration);
        assertThat(summary.warnings()).noneMatch(text -> text.contains("afresh"));
        assertThat(summary.history().subList(0, run.iteration))
            .allMatch(step -> storedDurations.contains(step.seconds()));
      }
      // The paper's models are defined exactly. The others estimate the noise, which is at least
      // twice these tolerances, and a release may do that otherwise.
      double tolerance =
          run.model == Model.AUTO ? 0.05 : run.model == Model.BACKGROUND ? 0.5 : 1e-4;
      double[] expected =
          Tensor.read(jsc(), released.path(run.result() + "/low-rank.npy")).toArray();
      assertThat(result.lowRank().toArray()).containsExactly(expected, within(tolerance));
    }
  }

  /** A later release may read the same file to other cells, or to another shape. */
  @ParameterizedTest
  @CsvSource({"12, 10, the values of `input` differ", "10, 12, its shape is 12x10x8"})
  void aReleasedCheckpointOfOtherCellsIsDroppedAndNotRefused(int rows, int columns, String reason)
      throws IOException {
    Options options = resuming(Interrupted.MIXTURE).build();
    double[] cells = released().input(Interrupted.MIXTURE).toArray();
    cells[0] = 17;

    try (Result result = Horpca.recover(Tensor.of(jsc(), cells, rows, columns, 8), options)) {
      assertThat(result.summary().resumedFrom()).isEmpty();
      assertThat(result.summary().warnings())
          .anyMatch(text -> text.contains("afresh") && text.contains(reason));
    }
  }

  /** Copies a run's checkpoints, and returns the options that resume from the copy. */
  private Options.Builder resuming(Interrupted run) throws IOException {
    FileUtils.copyDirectory(RELEASED.resolve(run.checkpoints()).toFile(), temp.toFile());
    Path manifest = temp.resolve("horpca-checkpoint/manifest.json");
    String warmStart = Interrupted.AUTO_FIT.result();
    Files.writeString(
        manifest, Files.readString(manifest).replace(warmStart, released().path(warmStart)));
    return released().options(run).checkpointDir(temp.toString()).resume();
  }

  /** A release may add fields within a version, so the written ones need only include the old. */
  @Test
  void theReleasedFilesAndFieldNamesAreStillWritten() throws IOException {
    new StoredFixtures(session(), temp).writeAll();
    SortedSet<String> missing = storedNames(RELEASED);
    assertThat(missing)
        .contains(
            "finished/auto/summary.json /settings/tuning/cut",
            "finished/auto/summary.json /settings/tuning/trust",
            "finished/auto/summary.json /settings/tuning/balance",
            "finished/auto/summary.json /settings/tuning/pace",
            "table/factors/fit.json /scaling/spreads",
            "table/factors/table.json /duplicates=LAST",
            "interrupted/auto-fit/horpca-checkpoint/state/fit/iteration/driver /stage=FALLING",
            "interrupted/auto-search/horpca-checkpoint/state/search/round /winner/tuning/cut");
    missing.removeAll(storedNames(temp));
    // The background model has no iteration, and so no history and nothing to checkpoint.
    missing.removeIf(
        name ->
            name.matches(
                "interrupted/background/.*|finished/background/summary.json /(history|routes)/.+"));
    assertThat(missing).as("Names that were stored by the release and no longer are").isEmpty();
  }

  /** Returns each file's name, less any number, and the path of each field of its JSON. */
  private static SortedSet<String> storedNames(Path folder) throws IOException {
    SortedSet<String> names = new TreeSet<>();
    for (Path file : files(folder)) {
      String name = folder.relativize(file).toString().replaceAll("-[0-9]+\\b", "");
      // Spark ML names the files in its metadata folders, differently in each version.
      if (!name.contains("/metadata/") && !name.equals("README.md")) {
        names.add(name);
        json(file).forEach(node -> addFields(names, name + " ", node));
      }
    }
    return names;
  }

  private static void addFields(SortedSet<String> names, String path, JsonNode node) {
    if (node.isObject()) {
      node.fields()
          .forEachRemaining(
              field -> {
                names.add(path + "/" + field.getKey());
                addFields(names, path + "/" + field.getKey(), field.getValue());
              });
    } else if (node.isArray()) {
      node.forEach(element -> addFields(names, path, element));
    } else if (node.isTextual() && node.asText().matches("[A-Z_]+")) {
      names.add(path + "=" + node.asText()); // An enum constant.
    }
  }

  /** Returns the JSON in a file. A checkpoint's follows 8 bytes, each value after its length. */
  private static List<JsonNode> json(Path file) throws IOException {
    String name = file.getFileName().toString();
    if (name.endsWith(".json")) {
      return List.of(JSON.readTree(file.toFile()));
    }
    List<JsonNode> values = new ArrayList<>();
    ByteBuffer bytes = ByteBuffer.wrap(Files.readAllBytes(file));
    int count = name.equals("driver") ? 2 : name.startsWith("round-") ? 1 : 0;
    for (int offset = 8; values.size() < count; offset += 4 + bytes.getInt(offset)) {
      values.add(JSON.readTree(new String(bytes.array(), offset + 4, bytes.getInt(offset), UTF_8)));
    }
    return values;
  }

  private static List<Path> files(Path folder) throws IOException {
    try (Stream<Path> paths = Files.walk(folder)) {
      return paths.filter(Files::isRegularFile).toList();
    }
  }
}
