package io.horpca.model.factored;

import static java.lang.Double.NEGATIVE_INFINITY;
import static java.lang.Double.POSITIVE_INFINITY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.horpca.io.fs.HadoopStorage;
import io.horpca.linalg.Hashing;
import io.horpca.linalg.Matrix;
import io.horpca.model.HeldOutError;
import io.horpca.model.Problem;
import io.horpca.model.Repairs;
import io.horpca.model.Solution;
import io.horpca.solver.ConvergenceTrace;
import io.horpca.solver.Progress;
import io.horpca.solver.SolverConfig;
import io.horpca.solver.checkpoint.Checkpoints;
import io.horpca.spark.BlockTensor;
import io.horpca.spark.Engine;
import io.horpca.spark.TensorStats;
import io.horpca.tensor.Box;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Shape;
import io.horpca.testing.SparkTest;
import io.horpca.testing.Tensors;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FactoredSolverTest extends SparkTest {
  private static final Shape CUBE = Shape.of(80, 70, 90);
  private static final double NOISE = 0.1;

  @ParameterizedTest
  @CsvSource({
    "1000 900, 6",
    "1500 3 100, 3",
    "28 26 24 22, 3",
    "14 13 14 13 14, 2",
    "9 8 9 8 9 8, 2"
  })
  void reachesTheStatisticalFloorInEveryOrder(String sizes, int rank) {
    Shape shape = Shape.of(Stream.of(sizes.split(" ")).mapToLong(Long::parseLong).toArray());
    PlantedTucker planted = new PlantedTucker(shape, rank, 1);
    assertNearTheFloor(planted, planted.damaged(NOISE), rank, 1.25);
  }

  @Test
  void recoversNoiselessDataWithinTheToleranceWhateverItsErrorCodes() {
    PlantedTucker planted = new PlantedTucker(CUBE, 4, 1);
    double[] data = planted.damaged(0);
    for (int i = 0; i + 2 < data.length; i += 997) {
      data[i] = 3.4e38;
      data[i + 1] = -1e300;
      data[i + 2] = POSITIVE_INFINITY;
    }
    FactoredSolution answer = solve(CUBE, data);
    assertThat(answer.model().ranks()).containsExactly(4, 4, 4);
    assertThat(Tensors.error(answer.solution().lowRank().toArray(), planted.truth))
        .isLessThan(1e-4);
    assertThat(
            Tensors.error(
                answer.repaired(NEGATIVE_INFINITY, POSITIVE_INFINITY).toArray(), planted.truth))
        .isLessThan(1e-4);
  }

  @Test
  void takesALargerSampleForRankThirty() {
    PlantedTucker planted = new PlantedTucker(Shape.of(130, 130, 130), 30, 1);
    assertNearTheFloor(planted, planted.damaged(NOISE, cell -> 1), 30, 1.25);
  }

  @Test
  void resolvesACoreWhoseConditionNumberIsAThousand() {
    PlantedTucker planted = new PlantedTucker(CUBE, 4, 0.1);
    FactoredSolution answer = solve(CUBE, planted.damaged(0));
    assertThat(answer.model().ranks()).containsExactly(4, 4, 4);
    assertThat(Tensors.error(answer.solution().lowRank().toArray(), planted.truth))
        .isLessThan(1e-4);
  }

  /** Its weakest component, a thousandth of the strongest, is still above this noise. */
  @Test
  void resolvesAnIllConditionedCoreUnderNoise() {
    PlantedTucker planted = new PlantedTucker(CUBE, 4, 0.1);
    FactoredSolution answer = solve(CUBE, planted.damaged(0.003));
    assertThat(answer.model().ranks()).containsExactly(4, 4, 4);
    double floor = 0.003 * Math.sqrt(answer.model().degreesOfFreedom() / (0.63 * CUBE.cells()));
    assertThat(Tensors.error(answer.solution().lowRank().toArray(), planted.truth))
        .isLessThan(1.25 * floor);
  }

  @Test
  void addsAComponentThatIsTooWeakForTheSample() {
    PlantedTucker planted = new PlantedTucker(Shape.of(200, 150, 150), 3, 1);
    planted.addComponent(0.15 * NOISE, cell -> true);
    Solution answer = assertNearTheFloor(planted, planted.damaged(NOISE), 4, 1.25);
    assertThat(answer.trace().history().get(0).ranks()).containsExactly(3, 3, 3);
  }

  @Test
  void scalesEachStepByItsSlicesCoverage() {
    PlantedTucker planted = new PlantedTucker(CUBE, 4, 1);
    double[] data =
        planted.damaged(
            NOISE,
            cell ->
                (planted.slice(0, cell) % 3 == 0 ? 0.15 : 1)
                    * (planted.slice(2, cell) < 30 ? 0.4 : 1)
                    * (planted.slice(0, cell) < 20 && planted.slice(1, cell) < 35 ? 0 : 1));
    assertNearTheFloor(planted, data, 4, 1.8);
  }

  @Test
  void holdsOutWholeFibresIfTheGapsAreSuch() {
    PlantedTucker planted = new PlantedTucker(CUBE, 4, 1);
    double[] data = planted.damaged(NOISE, cell -> Hashing.uniform(3, cell / 90) < 0.3 ? 0 : 1);
    Solution answer = assertNearTheFloor(planted, data, 4, 1.3);
    assertThat(answer.diagnostics().settings()).containsEntry("heldOut", "fibres");
  }

  @Test
  void leavesAnEmptySliceAtZero() {
    PlantedTucker planted = new PlantedTucker(CUBE, 4, 1);
    double[] data = planted.damaged(NOISE, cell -> planted.slice(1, cell) == 7 ? 0 : 0.7);
    Arrays.setAll(planted.truth, i -> planted.slice(1, i) == 7 ? 0 : planted.truth[i]);
    assertNearTheFloor(planted, data, 4, 1.25);
  }

  @Test
  void isNotFooledByAShortSeasonOfAllSensors() {
    PlantedTucker planted = new PlantedTucker(Shape.of(40, 600, 24), 3, 1);
    planted.addComponent(1, cell -> planted.slice(1, cell) == 301);
    assertRefused(planted.shape, planted.damaged(NOISE), "Slice 301 of mode 1");
  }

  @ParameterizedTest
  @CsvSource({
    "unusual sensors, 2, 100, 1",
    "faintly unusual sensors, 2, 100, 0.1",
    "a short season of a few sensors, 2, 15, 1"
  })
  void isNotFooledByAComponentOfAFewSlices(String name, int sensors, int days, double size) {
    PlantedTucker planted = new PlantedTucker(Shape.of(400, 100, 20), 3, 1);
    planted.addComponent(
        size, cell -> planted.slice(0, cell) / sensors == 100 && planted.slice(1, cell) < days);
    assertRefused(planted.shape, planted.damaged(NOISE), "Slice 20");
  }

  @Test
  void refusesSlicesOfUnequalNoise() {
    PlantedTucker planted = new PlantedTucker(CUBE, 3, 1);
    double[] quiet = planted.damaged(NOISE / 4);
    double[] data = planted.damaged(NOISE);
    Arrays.setAll(data, i -> planted.slice(2, i) == 5 ? quiet[i] : data[i]);
    assertRefused(CUBE, data, "Slice 5 of mode 2 has smaller residuals");
  }

  @Test
  void refusesASliceThatItsReadingsDoNotDetermine() {
    PlantedTucker planted = new PlantedTucker(CUBE, 4, 1);
    double[] data = planted.damaged(NOISE, cell -> planted.slice(0, cell) == 9 ? 0.002 : 0.7);
    assertRefused(CUBE, data, "Slice 9 of mode 0 has too few readings");
  }

  @Test
  void refusesNoise() {
    assertRefused(CUBE, Matrix.gaussian((int) CUBE.cells(), 1, 0).values(), "no clear low rank");
  }

  @Test
  void theOutputsAgreeWithEachOtherAndTheIntervalCovers() {
    PlantedTucker planted = new PlantedTucker(CUBE, 4, 1);
    double[] data = planted.damaged(NOISE);
    FactoredSolution answer = solve(CUBE, data);
    Solution solution = answer.solution();
    double[] lowRank = solution.lowRank().toArray();
    double[] sparse = solution.sparse().toArray();
    Repairs.Interval interval = Objects.requireNonNull(solution.repairs().interval());
    double[] lower = interval.lower().toArray();
    double[] upper = interval.upper().toArray();
    IntPredicate kept = i -> !Double.isNaN(data[i]) && sparse[i] == 0;
    int[] gaps = IntStream.range(0, data.length).filter(i -> Double.isNaN(data[i])).toArray();

    double[] repaired = answer.repaired(NEGATIVE_INFINITY, POSITIVE_INFINITY).toArray();
    assertThat(
            IntStream.range(0, data.length)
                .filter(
                    i ->
                        repaired[i] != (kept.test(i) ? data[i] : lowRank[i])
                            || Double.isNaN(lower[i]) != kept.test(i)
                            || (sparse[i] != 0 && sparse[i] != data[i] - lowRank[i])
                            || (kept.test(i) && Math.abs(data[i] - planted.truth[i]) > 6 * NOISE))
                .count())
        .isZero();
    assertThat(solution.outliers()).isEqualTo(Arrays.stream(sparse).filter(e -> e != 0).count());
    // Of the gross errors, which are uniform within 10, those within 5 deviations are kept.
    assertThat((double) solution.outliers() / (data.length - gaps.length))
        .isCloseTo(0.095, within(0.002));
    long covered =
        Arrays.stream(gaps)
            .filter(
                i -> {
                  double reading = planted.truth[i] + NOISE * Hashing.normal(5, i);
                  return lower[i] <= reading && reading <= upper[i];
                })
            .count();
    assertThat((double) covered / gaps.length).isCloseTo(0.9, within(0.015));
    HeldOutError heldOut = Objects.requireNonNull(solution.diagnostics().heldOut());
    assertThat(heldOut.overall().rootMeanSquare()).isCloseTo(NOISE, within(0.05 * NOISE));
    assertThat(heldOut.overall().baselineRootMeanSquare()).isCloseTo(1, within(0.05));
  }

  @Test
  void theGridAndThePrecisionChangeTheAnswerOnlyByRounding() {
    DenseBuffer data =
        DenseBuffer.of(new PlantedTucker(CUBE, 4, 1).damaged(NOISE)).in(Precision.SINGLE);
    double[] whole =
        solve(Grid.whole(CUBE), data, SolverConfig.DEFAULT).solution().lowRank().toArray();
    Grid ragged = Grid.of(CUBE, 37, 64, 50);
    for (Precision precision : Precision.values()) {
      Solution other = solve(ragged, data, SolverConfig.DEFAULT.with(precision)).solution();
      assertThat(Tensors.error(other.lowRank().toArray(), whole)).isLessThan(1e-6);
    }
  }

  @Test
  void aResumedSolveRepeatsNoPass(@TempDir java.nio.file.Path folder) {
    DenseBuffer data = DenseBuffer.of(new PlantedTucker(CUBE, 4, 1).damaged(NOISE));
    SolverConfig config =
        SolverConfig.DEFAULT.with(
            Checkpoints.timed(
                new HadoopStorage(jsc()), new org.apache.hadoop.fs.Path(folder.toUri())));
    Progress killer =
        (stage, row, done) -> {
          if (stage.endsWith("factors")) {
            throw new IllegalStateException("killed");
          }
        };
    Grid grid = Grid.whole(CUBE);
    assertThatThrownBy(() -> solve(grid, data, config.with(killer))).hasMessage("killed");
    FactoredSolution resumed = solve(grid, data, config);
    FactoredSolution unbroken = solve(grid, data, SolverConfig.DEFAULT);
    ConvergenceTrace trace = resumed.solution().trace();
    assertThat(trace.resumedFrom()).isEqualTo(trace.iterations() - trace.history().size() + 1);
    assertThat(Tensors.error(resumed.model().core(), unbroken.model().core())).isLessThan(1e-10);
  }

  /** The floor is the error of least squares on the inliers, if those are spread evenly. */
  private Solution assertNearTheFloor(
      PlantedTucker planted, double[] data, int rank, double limit) {
    FactoredSolution answer = solve(planted.shape, data);
    assertThat(answer.model().ranks()).containsOnly(rank);
    double inliers = 0.9 * (double) Arrays.stream(data).filter(Double::isFinite).count();
    double floor = NOISE * Math.sqrt((double) answer.model().degreesOfFreedom() / inliers);
    double error = Tensors.error(answer.model().expand(Box.of(planted.shape)), planted.truth);
    assertThat(error / floor).isLessThan(limit);
    return answer.solution();
  }

  private void assertRefused(Shape shape, double[] data, String reason) {
    assertThatThrownBy(() -> solve(shape, data))
        .isInstanceOf(UnsuitableTensorException.class)
        .hasMessageContaining(reason);
  }

  private FactoredSolution solve(Shape shape, double[] data) {
    long[] halves = shape.sizes();
    halves[0] = halves[0] / 2 + 1;
    return solve(Grid.of(shape, halves), DenseBuffer.of(data), SolverConfig.DEFAULT);
  }

  private FactoredSolution solve(Grid grid, DenseBuffer data, SolverConfig config) {
    BlockTensor tensor = BlockTensor.broadcast(Engine.of(jsc()), grid, data);
    return FactoredSolver.solve(new Problem(tensor, TensorStats.of(grid.shape(), data), config));
  }
}
