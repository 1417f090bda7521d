package io.horpca.model.series;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.horpca.Fit;
import io.horpca.Horpca;
import io.horpca.Options;
import io.horpca.Output;
import io.horpca.Result;
import io.horpca.Tensor;
import io.horpca.model.Algorithm;
import io.horpca.model.Diagnostics;
import io.horpca.model.FittedState;
import io.horpca.model.HeldOutError;
import io.horpca.model.Problem;
import io.horpca.model.Repairs;
import io.horpca.model.Solution;
import io.horpca.model.TunedAlgorithm;
import io.horpca.model.auto.Auto;
import io.horpca.model.auto.validation.BaselineImputer;
import io.horpca.solver.SolverConfig;
import io.horpca.spark.BlockTensor;
import io.horpca.spark.TensorStats;
import io.horpca.stats.Descriptive;
import io.horpca.synthetic.SyntheticNetwork;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.FaultKind;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Shape;
import io.horpca.tensor.Timeline;
import io.horpca.tensor.Workload;
import io.horpca.testing.SparkTest;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SeriesRecoveryTest extends SparkTest {
  private static final int SENSORS = 12;
  private static final int TIMES = 40 * 24;
  private static final Shape SHAPE = Shape.of(SENSORS, 40, 24);
  private static final Timeline TIME = new Timeline(1, 2);

  /** Given hyperparameters spare the search, which has tests of its own. */
  private static final Auto LOW_RANK =
      new Auto(TIME, null)
          .warmStarted(
              Map.of(
                  "noise",
                  1e9,
                  "tuning",
                  Map.of("cut", 3.9, "trust", 1, "balance", 0.35, "smoothness", 10, "pace", 0.85)));

  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Answer(
      double[] estimate,
      double[] lower,
      double[] upper,
      double[] sparse,
      double[] faults,
      Diagnostics diagnostics,
      Optional<FittedState> state) {}

  private static double[] truth(long seed) {
    return Arrays.stream(new SyntheticNetwork(40, 24, seed).readings(SENSORS))
        .flatMapToDouble(Arrays::stream)
        .toArray();
  }

  private Answer solve(Algorithm algorithm, Grid grid, double[] data) {
    BlockTensor tensor = BlockTensor.of(jsc(), grid, DenseBuffer.of(data));
    Set<Integer> cached = Set.copyOf(jsc().getPersistentRDDs().keySet());
    Answer answer;
    try (Solution solution =
        algorithm.solve(new Problem(tensor, TensorStats.of(tensor), SolverConfig.DEFAULT))) {
      Repairs repairs = solution.repairs();
      answer =
          new Answer(
              repairs.estimate().toArray(),
              repairs.interval().lower().toArray(),
              repairs.interval().upper().toArray(),
              solution.sparse().toArray(),
              repairs.faults().toArray(),
              solution.diagnostics(),
              repairs.state().get());
    }
    assertThat(jsc().getPersistentRDDs().keySet()).isSubsetOf(cached);
    return answer;
  }

  private Answer solve(double[] data) {
    return solve(new SeriesRecovery(LOW_RANK, TIME, null), Grid.whole(SHAPE), data);
  }

  private static double rmse(double[] estimate, double[] truth, int[] cells) {
    return Descriptive.rootMeanSquare(
        Arrays.stream(cells).mapToDouble(i -> estimate[i] - truth[i]).toArray());
  }

  @ParameterizedTest(name = "{0} gaps of {1} hours at {2} sensors")
  @CsvSource({"400, 1, 1", "120, 4, 1", "16, 72, 1", "14, 6, 12"})
  void theStatedErrorAndTheIntervalsHoldAtTheInputsOwnGaps(int count, int length, int sensors) {
    double[] truth = truth(length);
    double[] data = truth.clone();
    Random random = new Random(length);
    for (int gap = 0; gap < count; gap++) {
      int from = 1 + random.nextInt(TIMES - length - 1);
      for (int s = gap; s < gap + sensors; s++) {
        Arrays.fill(
            data, s % SENSORS * TIMES + from, s % SENSORS * TIMES + from + length, Double.NaN);
      }
    }
    int[] gaps = IntStream.range(0, data.length).filter(i -> Double.isNaN(data[i])).toArray();
    Answer answer = solve(data);

    double error = rmse(answer.estimate(), truth, gaps);
    double[] interpolated = new BaselineImputer(SHAPE, TIME, null).best(data);
    assertThat(error)
        .isLessThan(sensors == 1 ? 1.3 * SyntheticNetwork.NOISE : rmse(interpolated, truth, gaps));
    HeldOutError.Errors stated = answer.diagnostics().heldOut().overall();
    assertThat(error / stated.rootMeanSquare()).isBetween(0.7, 1.4);
    assertThat(rmse(interpolated, truth, gaps) / stated.baselineRootMeanSquare())
        .isBetween(0.6, 1.6);
    double inside =
        Arrays.stream(gaps)
            .filter(i -> answer.lower()[i] <= truth[i] && truth[i] <= answer.upper()[i])
            .count();
    assertThat(inside / gaps.length)
        .isBetween(sensors == 1 ? 0.85 : 0.78, sensors == 1 ? 0.95 : 0.98);
  }

  @Test
  void faultsAreFlaggedNamedAndRepairedAlikeOnAnyGrid() {
    double[] truth = truth(1);
    double[] data = truth.clone();
    int[] shifted = IntStream.range(3 * TIMES + 100, 3 * TIMES + 220).toArray();
    Arrays.stream(shifted).forEach(i -> data[i] += 10);
    data[500] = 3.4e38;
    Answer answer = solve(data);

    assertThat(IntStream.range(0, data.length).filter(i -> answer.sparse()[i] != 0))
        .contains(500)
        .containsSequence(Arrays.stream(shifted).boxed().toList())
        .hasSizeLessThan(125);
    assertThat(Descriptive.select(answer.faults(), shifted)).containsOnly(FaultKind.SHIFT.code());
    assertThat(answer.faults()[500]).isEqualTo(FaultKind.SPIKE.code());
    assertThat(rmse(answer.estimate(), truth, shifted)).isLessThan(1.5 * SyntheticNetwork.NOISE);
    assertThat(answer.lower()[499]).isNaN();
    assertThat(answer.diagnostics().warnings())
        .singleElement()
        .asString()
        .startsWith("1 lasting fault was found");

    Answer blocked =
        solve(new SeriesRecovery(LOW_RANK, TIME, null), Grid.of(SHAPE, 7, 40, 24), data);
    assertThat(Descriptive.select(blocked.estimate(), shifted))
        .containsExactly(
            Descriptive.select(answer.estimate(), shifted), within(0.1 * SyntheticNetwork.NOISE));
  }

  @Test
  void theSecondFitRunsBesideOnlyTheCopiesThatTheWorkloadCounts() {
    Set<Integer> earlier = Set.copyOf(jsc().getPersistentRDDs().keySet());
    List<String> cached = new ArrayList<>();
    TunedAlgorithm watched =
        new TunedAlgorithm() {
          @Override
          public Workload workload(Shape shape, Precision data, Precision state) {
            return LOW_RANK.workload(shape, data, state);
          }

          @Override
          public Tuned tune(Problem problem) {
            Tuned own = LOW_RANK.tune(problem);
            Function<Problem, Solution> refit =
                other -> {
                  jsc().getPersistentRDDs().values().stream()
                      .filter(rdd -> !earlier.contains(rdd.id()))
                      .forEach(rdd -> cached.add(rdd.name()));
                  return own.refit().apply(other);
                };
            return new Tuned(own.solution(), refit, own.validationCells());
          }
        };
    SeriesRecovery recovery = new SeriesRecovery(watched, TIME, null);
    solve(recovery, Grid.of(SHAPE, 6, 40, 24), truth(1));

    assertThat(cached)
        .containsExactlyInAnyOrder(
            "horpca low-rank tensor",
            "horpca sparse tensor",
            "horpca training readings",
            "horpca series with predictions");
    assertThat(recovery.workload(SHAPE, Precision.DOUBLE, Precision.DOUBLE).copyBytes())
        .isEqualTo(5 * Double.BYTES);
  }

  @Test
  void sensorsOfEverySizeAreJudgedAndFilledEachByItsOwnNoise() {
    double[] truth = truth(2);
    double[] data = truth.clone();
    IntToDoubleFunction size = i -> Math.pow(10, i / TIMES / 2.0);
    Arrays.setAll(data, i -> size.applyAsDouble(i) * (i % 211 == 5 ? truth[i] + 15 : truth[i]));
    Answer answer = solve(data);
    int[] spikes = IntStream.range(0, data.length).filter(i -> i % 211 == 5).toArray();
    assertThat(Descriptive.select(answer.sparse(), spikes)).doesNotContain(0);
    assertThat(Arrays.stream(answer.sparse()).filter(x -> x != 0).count())
        .isLessThan(spikes.length + 10);
    Arrays.setAll(data, i -> answer.estimate()[i] / size.applyAsDouble(i));
    assertThat(rmse(data, truth, spikes)).isLessThan(1.3 * SyntheticNetwork.NOISE);
  }

  @Test
  void anOutageIsFilledAsWellFromNoonAsFromMidnight() {
    double[] truth = truth(3);
    double[] errors = new double[2];
    for (int half = 0; half < 2; half++) {
      int start = 12 * half;
      int[] gaps =
          IntStream.range(0, truth.length)
              .filter(i -> Math.floorMod(i % TIMES - start - 24 * (i / TIMES + 1), 13 * 24) < 24)
              .toArray();
      double[] data = truth.clone();
      Arrays.stream(gaps).forEach(i -> data[i] = Double.NaN);
      errors[half] = rmse(solve(data).estimate(), truth, gaps);
    }
    assertThat(errors[0] / errors[1]).isBetween(0.85, 1.15);
  }

  @Test
  void aStoredFitFindsAFaultFillsASilentSensorAndKeepsAStorm(@TempDir Path temp) {
    double[] truth = truth(4);
    int[] past = IntStream.range(0, truth.length).filter(i -> i % TIMES < TIMES - 24).toArray();
    double[] expected =
        Descriptive.select(
            truth, IntStream.range(0, truth.length).filter(i -> i % TIMES >= TIMES - 24).toArray());
    Horpca.recover(
        Tensor.of(jsc(), Descriptive.select(truth, past), SENSORS, TIMES - 24),
        Options.builder().smooth("1").build(),
        Output.to(temp + "/fit"));
    double[] today = expected.clone();
    Arrays.fill(today, 0, 24, Double.NaN);
    IntStream.range(24, 48).forEach(i -> today[i] = 1.8 * today[i] + 32);
    try (Result result =
        Fit.load(jsc(), temp + "/fit").apply(Tensor.of(jsc(), today, SENSORS, 24))) {
      assertThat(rmse(result.repaired().toArray(), expected, IntStream.range(0, 48).toArray()))
          .isLessThan(2 * SyntheticNetwork.NOISE);
      assertThat(result.summary().outliers()).isBetween(24L, 26L);
    }

    double[] storm =
        IntStream.range(0, expected.length)
            .mapToDouble(i -> expected[i] + (i % 24 / 3 == 4 ? 25 : 0))
            .toArray();
    storm[100] += 25;
    try (Result result =
        Fit.load(jsc(), temp + "/fit").apply(Tensor.of(jsc(), storm, SENSORS, 24))) {
      double[] sparse = result.sparse().toArray();
      assertThat(IntStream.range(0, sparse.length).filter(i -> sparse[i] != 0))
          .containsExactly(100);
    }
  }
}
