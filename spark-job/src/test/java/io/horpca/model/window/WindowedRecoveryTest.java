package io.horpca.model.window;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.horpca.io.fs.HadoopStorage;
import io.horpca.model.Algorithm;
import io.horpca.model.Diagnostics;
import io.horpca.model.HeldOutError;
import io.horpca.model.Problem;
import io.horpca.model.Repairs;
import io.horpca.model.Solution;
import io.horpca.solver.ConvergenceTrace;
import io.horpca.solver.SolverConfig;
import io.horpca.solver.checkpoint.Checkpoints;
import io.horpca.spark.BlockTensor;
import io.horpca.spark.ClusterResources;
import io.horpca.spark.PerBlock;
import io.horpca.spark.RetryPolicy;
import io.horpca.spark.TensorStats;
import io.horpca.stats.Descriptive;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.FaultKind;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Shape;
import io.horpca.tensor.Timeline;
import io.horpca.tensor.Windows;
import io.horpca.tensor.Workload;
import io.horpca.testing.SparkTest;
import java.io.IOException;
import java.io.Serializable;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Tries the mechanism on an algorithm whose answer shows which window gave it. */
class WindowedRecoveryTest extends SparkTest {
  private static final Shape SHAPE = Shape.of(3, 100);
  private static final Timeline TIME = Timeline.of(1);

  /** The cores start at 0, 25, 50 and 75. */
  private static final Windows WINDOWS = Windows.of(100, 40, 5);

  /** Tasks run in this JVM. */
  private static final Queue<Double> SOLVED = new ConcurrentLinkedQueue<>();

  private static volatile double failsAt = Double.NaN;

  /**
   * Takes a window's least reading for its low-rank value. Readings above 500 are a lasting fault,
   * which the first window takes for a drift and the others for a shift.
   */
  private record Least() implements Algorithm, Serializable {
    @Override
    public Workload workload(Shape shape, Precision data, Precision state) {
      return Workload.consensus(shape, data, state);
    }

    @Override
    public Solution solve(Problem problem) {
      double least = problem.stats().quantile(0);
      if (least == failsAt) {
        throw new IllegalStateException("The window fails");
      }
      SOLVED.add(least);
      BlockTensor data = problem.data();
      int kind = (least == 0 ? FaultKind.DRIFT : FaultKind.SHIFT).code();
      HeldOutError heldOut =
          new HeldOutError("none", new HeldOutError.Errors(10, 2, 3, 4, 5), List.of());
      return new Solution(
              mapped(data, x -> least),
              mapped(data, x -> x > 500 ? x : 0.0),
              new ConvergenceTrace(true, 2, null, List.of(), Map.of()),
              new Diagnostics(Map.of(), List.of(), List.of(1, 1), heldOut),
              () -> {})
          .with(new Repairs(null, null, mapped(data, x -> x > 500 ? kind : 0.0), Optional::empty));
    }

    private static BlockTensor mapped(BlockTensor data, PerBlock.Mapper<Double, Double> function) {
      return data.map(
          Precision.DOUBLE,
          block ->
              DenseBuffer.of(
                  Arrays.stream(block.cells().doubles()).map(function::apply).toArray()));
    }
  }

  /** Series 0 reads its time, series 1 has a fault across a seam, and series 2 a long outage. */
  private static double reading(int cell) {
    int t = cell % 100;
    return switch (cell / 100) {
      case 0 -> t;
      case 1 -> t >= 22 && t < 35 ? 1000 : t;
      default -> t >= 40 && t < 85 ? Double.NaN : t;
    };
  }

  private Solution solve(boolean inTasks, Checkpoints checkpoints) {
    double[] cells = IntStream.range(0, 300).mapToDouble(WindowedRecoveryTest::reading).toArray();
    BlockTensor data = BlockTensor.of(jsc(), Grid.of(SHAPE, 2, 100), DenseBuffer.of(cells));
    // Among so many cores, a task has too little memory for a window.
    ClusterResources resources =
        new ClusterResources(1, inTasks ? 1 : 100_000, 1L << 30, 0.5, RetryPolicy.NO_RETRIES);
    return new WindowedRecovery(new Least(), TIME, WINDOWS, resources)
        .solve(new Problem(data, TensorStats.of(data), SolverConfig.DEFAULT.with(checkpoints)));
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void valuesFadeFromWindowToWindowAndAFaultKeepsOneKind(boolean inTasks) {
    try (Solution solution = solve(inTasks, Checkpoints.NONE)) {
      double[] lowRank = solution.lowRank().toArray();
      // The windows start at 0, 20, 45 and 70, and the first two overlap from 20 to 30.
      assertThat(Descriptive.select(lowRank, new int[] {19, 20, 25, 29, 30, 60, 99}))
          .containsExactly(new double[] {0, 1, 11, 19, 20, 45, 70}, within(1e-12));
      double[] faults = Objects.requireNonNull(solution.repairs().faults()).toArray();
      assertThat(Arrays.copyOfRange(faults, 122, 135)).containsOnly(FaultKind.SHIFT.code());
      assertThat(solution.outliers()).isEqualTo(13);

      double[] estimates = Objects.requireNonNull(solution.repairs().estimate()).toArray();
      assertThat(Descriptive.select(estimates, new int[] {244, 254, 260, 270}))
          .containsExactly(20, 20, Double.NaN, 70);
      assertThat(solution.diagnostics().warnings())
          .singleElement()
          .asString()
          .startsWith("In 1 of 4 windows: Some sensor or variable has no reading");
      assertThat(Objects.requireNonNull(solution.diagnostics().heldOut()).overall().cells())
          .isEqualTo(40);
      assertThat(solution.trace().iterations()).isEqualTo(8);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aResumedRunRedoesOnlyWhatIsUnfinishedOrDamaged(
      boolean inTasks, @TempDir java.nio.file.Path folder) throws IOException {
    Checkpoints checkpoints =
        Checkpoints.timed(new HadoopStorage(jsc()), new Path(folder.toString()));
    failsAt = 70;
    assertThatThrownBy(() -> solve(false, checkpoints)).hasMessageContaining("The window fails");
    failsAt = Double.NaN;
    Files.writeString(folder.resolve("window-20-55/piece-0"), "damaged");
    SOLVED.clear();
    try (Solution resumed = solve(inTasks, checkpoints)) {
      assertThat(SOLVED).containsExactlyInAnyOrder(20.0, 70.0);
      assertThat(resumed.diagnostics().settings()).containsEntry("resumedWindows", 2L);
      try (Solution afresh = solve(true, Checkpoints.NONE)) {
        assertThat(resumed.lowRank().toArray()).isEqualTo(afresh.lowRank().toArray());
        assertThat(resumed.diagnostics().heldOut()).isEqualTo(afresh.diagnostics().heldOut());
      }
    }
  }
}
