package io.horpca.model.calibration;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import io.horpca.linalg.Hashing;
import io.horpca.model.Problem;
import io.horpca.model.Repairs;
import io.horpca.model.Solution;
import io.horpca.model.auto.Auto;
import io.horpca.model.screening.OutlyingSamples;
import io.horpca.solver.Progress;
import io.horpca.solver.SolverConfig;
import io.horpca.spark.BlockTensor;
import io.horpca.spark.Engine;
import io.horpca.spark.TensorStats;
import io.horpca.stats.Descriptive;
import io.horpca.synthetic.SyntheticTucker;
import io.horpca.tensor.Box;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Shape;
import io.horpca.tensor.Timeline;
import io.horpca.testing.SparkTest;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

/** The stated errors and the intervals against the truth, and the outlying samples. */
class CalibratedAutoTest extends SparkTest {
  private static final Shape SHAPE = Shape.of(24, 20, 16);

  private final List<String> stages = new ArrayList<>();

  private Solution solve(Shape shape, double[] data, @Nullable Timeline time) {
    BlockTensor tensor =
        BlockTensor.broadcast(Engine.of(jsc()), Grid.whole(shape), DenseBuffer.of(data));
    Progress listener = (stage, row, done) -> stages.add(stage);
    return new CalibratedAuto(new Auto(time, null), time, null)
        .solve(new Problem(tensor, TensorStats.of(tensor), SolverConfig.DEFAULT.with(listener)));
  }

  private static double[] planted(Shape shape, double noise) {
    double[] cells =
        SyntheticTucker.of(shape, List.of(2, 2, 2), 7).normalized().truth(Box.of(shape));
    Arrays.setAll(cells, i -> cells[i] + noise * Hashing.normal(1, i));
    return cells;
  }

  /**
   * Each frame is smooth and unlike the others, so a lone cell is far easier to fill than a hole.
   */
  private static double[] smoothFrames(Shape shape) {
    double[] cells = new double[(int) shape.cells()];
    for (int i = 0; i < cells.length; i++) {
      long[] at = shape.coordinates(i);
      cells[i] = 0.02 * Hashing.normal(2, i);
      for (int wave = 0; wave < 12; wave++) {
        long seed = 12 * at[0] + wave;
        double phase =
            Hashing.normal(seed, 0) * (double) at[1] + Hashing.normal(seed, 1) * (double) at[2];
        cells[i] += Math.sin(0.4 * phase + 7 * Hashing.uniform(seed, 9));
      }
    }
    return cells;
  }

  private static double[] without(double[] truth, IntPredicate isMissing) {
    return IntStream.range(0, truth.length)
        .mapToDouble(i -> isMissing.test(i) ? Double.NaN : truth[i])
        .toArray();
  }

  private static void assertHonest(Solution solution, double[] truth, IntPredicate isGap) {
    Repairs.Interval interval = requireNonNull(solution.repairs().interval());
    double[] fills = solution.lowRank().toArray();
    double[] lower = interval.lower().toArray();
    double[] upper = interval.upper().toArray();
    int[] gaps = IntStream.range(0, truth.length).filter(isGap).toArray();
    double real =
        Descriptive.rootMeanSquare(
            Arrays.stream(gaps).mapToDouble(i -> fills[i] - truth[i]).toArray());
    long covered =
        Arrays.stream(gaps).filter(i -> lower[i] <= truth[i] && truth[i] <= upper[i]).count();

    assertThat(real / requireNonNull(solution.diagnostics().heldOut()).overall().rootMeanSquare())
        .isBetween(0.7, 1.4);
    assertThat((double) covered / gaps.length).isBetween(0.8, 0.97);
  }

  @Test
  void errorAndIntervalsHoldUnderCloudsBesideLand() {
    Shape shape = Shape.of(16, 24, 24);
    double[] truth = smoothFrames(shape);
    IntPredicate land = i -> i % 24 < 3;
    IntPredicate cloud =
        i ->
            Math.hypot(
                    i / 24 % 24 - 24 * Hashing.uniform(3, i / 576),
                    i % 24 - 24 * Hashing.uniform(4, i / 576))
                < 7;

    try (Solution solution = solve(shape, without(truth, land.or(cloud)), Timeline.of(0))) {
      assertHonest(solution, truth, cloud.and(land.negate()));
      assertThat(requireNonNull(solution.diagnostics().heldOut()).baseline())
          .isEqualTo("linear interpolation");
    }
  }

  @Test
  void errorAndIntervalsHoldInRareLostBlocks() {
    Shape shape = Shape.of(30, 24, 24);
    double[] truth = smoothFrames(shape);
    IntPredicate lost = i -> Hashing.uniform(5, i / 144 * 4 + i % 24 / 6) < 0.05;

    try (Solution solution = solve(shape, without(truth, lost), null)) {
      assertHonest(solution, truth, lost);
    }
    assertThat(jsc().getPersistentRDDs()).isEmpty();
  }

  @Test
  void replacedValuesHaveIntervalsAndKeptOnesHaveNone() {
    double[] truth = planted(SHAPE, 0.2);
    IntPredicate corrupt = i -> Hashing.uniform(6, i) < 0.05;
    double[] data = truth.clone();
    Arrays.setAll(data, i -> corrupt.test(i) ? 20 : truth[i]);

    try (Solution solution = solve(SHAPE, data, null)) {
      assertHonest(solution, truth, corrupt);
      double[] lower = requireNonNull(solution.repairs().interval()).lower().toArray();
      assertThat(IntStream.range(0, data.length))
          .allMatch(i -> Double.isNaN(lower[i]) != corrupt.test(i));
      assertThat(solution.diagnostics().warnings()).isEmpty();
    }
  }

  @Test
  void largeTensorWithScatteredGapsNeedsNoSecondFit() {
    Shape shape = Shape.of(100, 80, 80);
    double[] truth = planted(shape, 0);
    IntPredicate missing = i -> Hashing.uniform(7, i) < 0.1;

    try (Solution solution = solve(shape, without(truth, missing), null)) {
      assertThat(stages).isNotEmpty().noneMatch(stage -> stage.endsWith("calibration"));
      double[] upper = requireNonNull(solution.repairs().interval()).upper().toArray();
      assertThat(IntStream.range(0, truth.length).filter(missing))
          .allMatch(i -> Math.abs(upper[i] - truth[i]) < 0.01);
    }
  }

  @Test
  void outlyingSliceAndFibreAreNamedFlaggedAndLeftOut() {
    double[] truth = planted(SHAPE, 0);
    IntPredicate inSlice = i -> i / 320 == 4;
    IntPredicate inFibre = i -> i % 320 == 9 * 16 + 7;
    double[] data = planted(SHAPE, 0.1);
    Arrays.setAll(
        data,
        i -> inSlice.test(i) ? 2 * Hashing.normal(8, i) : data[i] + (inFibre.test(i) ? 4 : 0));

    try (Solution solution = solve(SHAPE, data, null)) {
      assertThat(String.join(" ", solution.diagnostics().warnings()))
          .contains("do not fit the rest", "[4, :, :]", "[:, 9, 7]");
      double[] sparse = solution.sparse().toArray();
      assertThat(IntStream.range(0, data.length))
          .allMatch(i -> (sparse[i] != 0) == inSlice.or(inFibre).test(i));
      assertThat(solution.outliers()).isEqualTo(320 + 23);
      double[] fit = solution.lowRank().toArray();
      assertThat(IntStream.range(0, data.length).filter(inFibre.and(inSlice.negate())))
          .allMatch(i -> Math.abs(fit[i] - truth[i]) < 0.3);
    }
    assertThat(jsc().getPersistentRDDs()).isEmpty();
  }

  @Test
  void outlyingSamplesAreFoundAcrossRaggedBlocks() {
    double[] truth = planted(SHAPE, 0);
    double[] data = planted(SHAPE, 0.1);
    Arrays.setAll(
        data, i -> i / 16 % 20 == 15 || i / 16 == 403 ? 2 * Hashing.normal(8, i) : data[i]);
    Grid grid = Grid.of(SHAPE, 13, 12, 16);
    BlockTensor tensor = BlockTensor.of(jsc(), grid, DenseBuffer.of(data));
    Problem problem = new Problem(tensor, TensorStats.of(tensor), SolverConfig.DEFAULT);

    OutlyingSamples found =
        OutlyingSamples.find(problem, BlockTensor.of(jsc(), grid, DenseBuffer.of(truth)));

    assertThat(found.warning()).contains("rest: [:, 15, :], [20, 3, :].");
    assertThat(Arrays.stream(found.removedFrom(tensor).toArray()).filter(Double::isNaN))
        .hasSize(24 * 16 + 16);
  }

  @Test
  void noisySliceThatFollowsTheOthersStays() {
    double[] data = planted(SHAPE, 0.02);
    int loudest =
        IntStream.range(0, 24)
            .boxed()
            .max(
                Comparator.comparing(
                    slice ->
                        Descriptive.standardDeviation(
                            Arrays.copyOfRange(data, 320 * slice, 320 * slice + 320))))
            .orElseThrow();
    Arrays.setAll(data, i -> data[i] + (i / 320 == loudest ? Hashing.normal(9, i) : 0));

    try (Solution solution = solve(SHAPE, data, null)) {
      assertThat(solution.diagnostics().warnings()).isEmpty();
    }
  }
}
