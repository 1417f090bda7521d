package io.horpca;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.horpca.io.array.npy.Npy;
import io.horpca.io.fs.HadoopStorage;
import io.horpca.linalg.Hashing;
import io.horpca.spark.BlockTensor;
import io.horpca.spark.Engine;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Shape;
import io.horpca.testing.SparkTest;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerStageSubmitted;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The default model on tensors just large enough for factors to be tried. */
class FactoredRunTest extends SparkTest {
  private static final long[] SHAPE = {170, 160, 155};

  @TempDir Path temp;

  @Test
  void aClearLowRankIsRecoveredWithoutAShuffleAndEveryOutputIsWritten() throws IOException {
    Tensor input = Tensor.read(jsc(), stored(Examples.damaged(SHAPE)));
    Options options = Options.builder().blockShape(5, 160, 155).build();
    Inspection inspection = Horpca.inspect(input, options);
    assertThat(inspection.factored()).isTrue();
    assertThat(inspection.memoryBytes()).isEqualTo(170L * 160 * 155 * Float.BYTES);

    Inspection routed = Horpca.inspect(input, Options.builder().svd(Options.Svd.SKETCH).build());
    assertThat(routed.factored()).isFalse();
    assertThat(routed.memoryBytes()).isGreaterThan(4 * inspection.memoryBytes());

    Path output = temp.resolve("out");
    Summary summary = Horpca.recover(input, options, Output.to(output.toString()));
    JsonNode json = new ObjectMapper().readTree(summary.toJson());
    assertThat(json.at("/settings/path").asText()).isEqualTo("factored");
    assertThat(json.get("shuffleBytes").asLong()).isZero();
    assertThat(summary.ranks()).containsExactly(2, 2, 2);
    assertThat((double) summary.outliers() / (double) summary.observed())
        .isCloseTo(0.05, within(0.001));
    double[] truth = Examples.truth(SHAPE);
    for (String name : List.of("low-rank.npy", "repaired.npy")) {
      double[] values = Tensor.read(jsc(), output.resolve(name).toString()).toArray();
      assertThat(Examples.error(values, truth)).isLessThan(1e-4);
    }
    assertThat(output.resolve("report.html")).isNotEmptyFile();
    assertThat(jsc().getPersistentRDDs().values())
        .noneMatch(rdd -> "horpca input".equals(rdd.name()));
  }

  @Test
  void nonNegativeDataAndTheReportsScanTakeNoPassOfTheirOwn() throws Exception {
    double[] data = Examples.damaged(SHAPE);
    // The few cells that stay negative become gaps, whose fills must be clamped.
    double shift = -1 - Arrays.stream(Examples.truth(SHAPE)).min().orElseThrow();
    Arrays.setAll(data, i -> data[i] + shift < 0 ? Double.NaN : data[i] + shift);
    Tensor input = Tensor.read(jsc(), stored(data));
    AtomicInteger passes = new AtomicInteger();
    SparkListener counter =
        new SparkListener() {
          @Override
          public void onStageSubmitted(SparkListenerStageSubmitted stage) {
            passes.addAndGet(stage.stageInfo().numTasks() == 34 ? 1 : 0);
          }
        };
    Path output = temp.resolve("out");
    Options options = Options.builder().blockShape(5, 160, 155).build();
    jsc().sc().addSparkListener(counter);
    Summary summary = Horpca.recover(input, options, Output.to(output.toString()));
    jsc().sc().listenerBus().waitUntilEmpty();
    jsc().sc().removeSparkListener(counter);

    assertThat(summary.toJson()).contains("\"factored\"");
    int refinements = new ObjectMapper().readTree(summary.toJson()).get("history").size();
    assertThat(passes)
        .as("statistics, sample, refinements, three tensors, and pictures that cut every block")
        .hasValue(2 + refinements + 4);
    assertThat(least(output.resolve("low-rank.npy"))).isNegative();
    assertThat(least(output.resolve("repaired.npy"))).isZero();
  }

  private double least(Path file) {
    return Arrays.stream(Tensor.read(jsc(), file.toString()).toArray()).min().orElseThrow();
  }

  /** The sample shows a clear low rank, and only a whole pass finds the noisy slice. */
  @Test
  void inspectForeseesThatALaterCheckWillCallForAdal() throws IOException {
    double[] data = Examples.damaged(SHAPE);
    Arrays.setAll(data, i -> data[i] + (i % SHAPE[2] == 77 ? 0.2 : 0.1) * Hashing.normal(1, i));
    Inspection inspection =
        Horpca.inspect(Tensor.read(jsc(), stored(data)), Options.builder().build());
    assertThat(inspection.factored()).isFalse();
    assertThat(inspection.memoryBytes()).isGreaterThan(4L * data.length * Float.BYTES);
  }

  @Test
  void outliersThatAreOnlyToBeFlaggedStayInTheRepairedTensor() throws IOException {
    double[] data = DenseBuffer.of(Examples.damaged(SHAPE)).in(Precision.SINGLE).doubles();
    Layout layout = Layout.builder().replace(Layout.Replace.GAPS).build();
    try (Result result =
        Horpca.recover(Tensor.read(jsc(), stored(data), layout), Options.builder().build())) {
      assertThat(result.summary().toJson()).contains("\"factored\"");
      double[] repaired = result.repaired().toArray();
      assertThat(IntStream.range(0, data.length).filter(i -> repaired[i] != data[i]).count())
          .isEqualTo(data.length - result.summary().observed());
    }
  }

  @Test
  void adalTakesOverOnItsOwnGridAndTheSummarySaysWhy() throws IOException {
    Tensor input = Tensor.read(jsc(), stored(Examples.damaged(SHAPE)));
    Options options = Options.builder().maxIterations(2).build();
    Inspection inspection = Horpca.inspect(input, options);
    assertThat(inspection.factored()).isFalse();
    try (Result result = Horpca.recover(input, options)) {
      JsonNode settings = new ObjectMapper().readTree(result.summary().toJson()).get("settings");
      assertThat(settings.get("path").asText()).isEqualTo("adal");
      assertThat(settings.get("pathReason").asText()).contains("iteration limit");
      assertThat(settings.get("blockShape"))
          .extracting(JsonNode::asLong)
          .isEqualTo(inspection.blockShape());
    }
  }

  private String stored(double[] values) throws IOException {
    Path file = temp.resolve("input.npy");
    DenseBuffer floats = DenseBuffer.of(values).in(Precision.SINGLE);
    Npy.write(
        new HadoopStorage(jsc()),
        new org.apache.hadoop.fs.Path(file.toUri()),
        BlockTensor.broadcast(Engine.of(jsc()), Grid.whole(Shape.of(SHAPE)), floats));
    return file.toString();
  }
}
