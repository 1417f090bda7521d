package io.horpca.model.sparse;

import static org.assertj.core.api.Assertions.assertThat;

import io.horpca.linalg.Hashing;
import io.horpca.model.Problem;
import io.horpca.model.Repairs;
import io.horpca.model.Solution;
import io.horpca.solver.SolverConfig;
import io.horpca.spark.BlockTensor;
import io.horpca.spark.Engine;
import io.horpca.spark.TensorStats;
import io.horpca.stats.Descriptive;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Shape;
import io.horpca.tensor.Timeline;
import io.horpca.testing.SparkTest;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SparseRecoveryTest extends SparkTest {
  private static final double NOISE = 0.3;
  private static final Timeline TIME = new Timeline(1, 2);

  /** Readings of devices by day and hour, and their noiseless values. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Fleet(Shape shape, double[] truth, double[] data) {
    /** A level, a daily wave and some slow ones, with a reading wherever a rule has one. */
    static Fleet of(int devices, int days, int waves, IntPredicate hasReading) {
      int hours = 24 * days;
      double[] truth = new double[devices * hours];
      Arrays.setAll(
          truth,
          i -> {
            int s = i / hours;
            int t = i % hours;
            double value =
                20
                    + 3 * Hashing.normal(1, s)
                    + (4 + Hashing.normal(2, s)) * Math.sin(Math.PI * t / 12);
            for (int wave = 1; wave <= waves; wave++) {
              value += 2 * Hashing.normal(2 + wave, s) * Math.cos(wave + wave * t / 30.0);
            }
            return value;
          });
      double[] data = new double[truth.length];
      Arrays.setAll(
          data, i -> hasReading.test(i) ? truth[i] + NOISE * Hashing.normal(0, i) : Double.NaN);
      return new Fleet(Shape.of(devices, days, 24), truth, data);
    }

    Solution solve(Engine engine) {
      SparseRecovery algorithm = new SparseRecovery(TIME, null);
      BlockTensor tensor =
          BlockTensor.broadcast(engine, algorithm.grid(shape), DenseBuffer.of(data));
      return algorithm.solve(new Problem(tensor, TensorStats.of(tensor), SolverConfig.DEFAULT));
    }

    double errorAt(double[] estimates, IntPredicate cells) {
      return Descriptive.rootMeanSquare(
          IntStream.range(0, data.length)
              .filter(i -> Double.isNaN(data[i]) && cells.test(i))
              .mapToDouble(i -> estimates[i] - truth[i])
              .toArray());
    }
  }

  private static IntPredicate scattered(double density) {
    return i -> Hashing.uniform(-1, i) < density;
  }

  private static double[] estimates(Solution solution) {
    return Objects.requireNonNull(solution.repairs().estimate()).toArray();
  }

  @Test
  void fillsFlagsAndBoundsFromAFewPercentOfTheCells() {
    Fleet fleet = Fleet.of(600, 30, 1, scattered(0.04));
    int[] spikes = IntStream.range(0, fleet.data.length).filter(scattered(0.0012)).toArray();
    Arrays.stream(spikes).forEach(i -> fleet.data[i] += i % 2 == 0 ? 9999 : -6);
    Solution solution = fleet.solve(Engine.IN_TASK);

    assertThat(solution.trace().converged()).isTrue();
    assertThat(fleet.errorAt(estimates(solution), i -> true)).isLessThan(0.7 * NOISE);
    double[] sparse = solution.sparse().toArray();
    assertThat(Arrays.stream(spikes).filter(i -> sparse[i] != 0).count())
        .isGreaterThan(spikes.length * 98L / 100);
    assertThat(solution.outliers()).isLessThan(spikes.length + 20L);

    Repairs.Interval interval = Objects.requireNonNull(solution.repairs().interval());
    double[] lower = interval.lower().toArray();
    double[] upper = interval.upper().toArray();
    double coverage =
        IntStream.range(0, lower.length)
            .filter(i -> Double.isNaN(fleet.data[i]))
            .mapToDouble(
                i -> {
                  double reading = fleet.truth[i] + NOISE * Hashing.normal(0, i);
                  return lower[i] <= reading && reading <= upper[i] ? 1 : 0;
                })
            .average()
            .orElseThrow();
    assertThat(coverage).isBetween(0.87, 0.94);
    assertThat(Objects.requireNonNull(solution.diagnostics().heldOut()).overall().rootMeanSquare())
        .isBetween(NOISE, 1.4 * NOISE);
  }

  @Test
  void raisesTheRankWhileThatHelps() {
    Fleet fleet = Fleet.of(500, 50, 6, scattered(0.045));
    Solution solution = fleet.solve(Engine.IN_TASK);
    assertThat(solution.diagnostics().settings()).containsEntry("timeFactors", 8);
    assertThat(fleet.errorAt(estimates(solution), i -> true)).isLessThan(NOISE);
  }

  @Test
  void aFewDevicesLearnTheirDailyPatternFromOtherDays() {
    Fleet fleet = Fleet.of(8, 200, 0, scattered(0.03));
    assertThat(fleet.errorAt(estimates(fleet.solve(Engine.IN_TASK)), i -> true))
        .isLessThan(1.5 * NOISE);
  }

  @Test
  void aGapWithinABurstFollowsTheReadingsBesideIt() {
    IntPredicate inBurst = i -> Math.floorMod(i % 960 - 37 * (i / 960), 960) < 40;
    Fleet fleet = Fleet.of(300, 40, 1, inBurst.and(scattered(0.8)));
    for (int i = 0; i < fleet.data.length; i++) {
      double own = 2 * Math.sin(i / (2 + 3 * Hashing.uniform(5, i / 960)));
      fleet.truth[i] += own;
      fleet.data[i] += own;
    }
    assertThat(fleet.errorAt(estimates(fleet.solve(Engine.IN_TASK)), inBurst)).isLessThan(0.6);
  }

  @Test
  void constantReadingsAreFilledWithTheirValueAndASilentDeviceIsNot() {
    Fleet fleet = Fleet.of(50, 10, 0, scattered(0.04).and(i -> i >= 240));
    Arrays.setAll(fleet.data, i -> Double.isNaN(fleet.data[i]) ? Double.NaN : 7);
    Arrays.fill(fleet.truth, 7);
    Solution solution = fleet.solve(Engine.IN_TASK);
    assertThat(fleet.errorAt(estimates(solution), i -> i >= 240)).isLessThan(1e-6);
    assertThat(estimates(solution)[100]).isNaN();
    assertThat(solution.outliers()).isZero();
  }

  @Test
  void theClusterGivesTheAnswerOfATask() {
    Fleet fleet = Fleet.of(1200, 10, 1, scattered(0.02));
    try (Solution distributed = fleet.solve(Engine.of(jsc()))) {
      assertThat(distributed.lowRank().grid().blocks()).isEqualTo(2);
      assertThat(distributed.lowRank().toArray())
          .isEqualTo(fleet.solve(Engine.IN_TASK).lowRank().toArray());
    }
  }
}
