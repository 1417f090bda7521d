package io.horpca.model.paper;

import static io.horpca.model.paper.Cases.SHAPE;
import static io.horpca.testing.Tensors.combine;
import static io.horpca.testing.Tensors.error;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.horpca.model.Algorithm;
import io.horpca.model.Problem;
import io.horpca.model.Solution;
import io.horpca.model.paper.Cases.Answer;
import io.horpca.solver.SolverConfig;
import io.horpca.solver.Stopping;
import io.horpca.solver.svt.Route;
import io.horpca.spark.BlockTensor;
import io.horpca.spark.TensorStats;
import io.horpca.synthetic.SyntheticTucker;
import io.horpca.tensor.BadInputException;
import io.horpca.tensor.Box;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Shape;
import io.horpca.testing.SparkTest;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

class PaperModelsTest extends SparkTest {
  private static final String ALL = "io.horpca.model.paper.Cases#algorithms";
  private static final Shape LARGER = Shape.of(30, 28, 26);
  private static final List<Integer> RANKS = List.of(3, 2, 3);
  private static final SyntheticTucker PLANTED = SyntheticTucker.of(LARGER, RANKS, 3).normalized();
  private static final double[] TRUTH = PLANTED.truth(Box.of(LARGER));
  private static final Singleton SINGLETON = new Singleton(null, List.of(), null);

  private static double[] damaged() {
    return PLANTED.corrupted(Box.of(LARGER), new SyntheticTucker.Corruption(0.05, 10, 0.85, 0));
  }

  private Answer solve(Algorithm algorithm, Shape shape, double[] values, SolverConfig config) {
    return Cases.solve(jsc(), algorithm, Grid.whole(shape), values, config);
  }

  static Stream<Arguments> algorithmsOnEveryRoute() {
    return Cases.algorithms().stream()
        .flatMap(
            algorithm ->
                Stream.of(
                    Arguments.of(algorithm, Route.SKETCH, 4),
                    Arguments.of(algorithm, Route.GRAM, 3),
                    Arguments.of(algorithm, Route.SHUFFLE, 2)));
  }

  @ParameterizedTest
  @MethodSource("algorithmsOnEveryRoute")
  void manyBlocksTakeTheStepsOfOne(Algorithm algorithm, Route route, int iterations) {
    SolverConfig config = SolverConfig.DEFAULT.with(new Stopping(null, iterations)).with(route);
    boolean penalized = algorithm instanceof Penalized;
    double[] values = penalized ? Cases.nearlyOfRankOne() : Cases.noisy();
    Answer one = solve(algorithm, SHAPE, values, config);
    Answer many = Cases.solve(jsc(), algorithm, Grid.of(SHAPE, 8, 12, 6), values, config);
    assertThat(many.closed().trace().routes().values())
        .isNotEmpty()
        .allSatisfy(taken -> assertThat(taken).containsExactly(route));
    assertThat(Arrays.stream(one.lowRank()).filter(value -> value != 0).count()).isPositive();
    assertThat(many.lowRank()).containsExactly(one.lowRank(), within(1e-9));
    assertThat(many.sparse()).containsExactly(one.sparse(), within(1e-9));
  }

  @ParameterizedTest
  @MethodSource(ALL)
  void defaultsFollowTheUnits(Algorithm algorithm) {
    SolverConfig config = SolverConfig.DEFAULT.with(new Stopping(null, 150));
    double[] plain = solve(algorithm, SHAPE, Cases.noisy(), config).lowRank();
    double[] tiny = Arrays.stream(Cases.noisy()).map(value -> value * 1e-6).toArray();
    double[] rescaled =
        Arrays.stream(solve(algorithm, SHAPE, tiny, config).lowRank()).map(v -> v * 1e6).toArray();
    assertThat(error(rescaled, plain)).isLessThan(1e-6);
  }

  @ParameterizedTest
  @MethodSource(ALL)
  void zerosGiveZeros(Algorithm algorithm) {
    Answer answer = solve(algorithm, SHAPE, new double[(int) SHAPE.cells()], SolverConfig.DEFAULT);
    assertThat(answer.lowRank()).containsExactly(new double[(int) SHAPE.cells()], within(0.0));
    assertThat(answer.closed().trace().converged()).isTrue();
    assertThat(answer.closed().diagnostics().warnings()).isEmpty();
  }

  @ParameterizedTest
  @EnumSource(Precision.class)
  void singletonRecoversHiddenAndCorruptedCellsDespiteErrorCodes(Precision precision) {
    double[] values = damaged();
    values[0] = 3.4e38;
    values[777] = -1e12;
    values[999] = Double.POSITIVE_INFINITY;
    Answer answer = solve(SINGLETON, LARGER, values, SolverConfig.DEFAULT.with(precision));
    assertThat(error(answer.lowRank(), TRUTH)).isLessThan(1e-3);
    assertThat(answer.sparse()[0]).isGreaterThan(3e38);
    assertThat(answer.sparse()[999]).isZero();
  }

  /** Most of these iterations estimate their projections. */
  @Test
  void sketchNeedsNoMoreIterationsThanAnExactSvd() {
    Shape shape = Shape.of(50, 45, 40);
    SyntheticTucker planted = SyntheticTucker.of(shape, RANKS, 5).normalized();
    double[] values =
        planted.corrupted(Box.of(shape), new SyntheticTucker.Corruption(0.1, 10, 1, 0));
    SolverConfig config = SolverConfig.DEFAULT.with(new Stopping(1e-7, 500));
    Answer exact = solve(SINGLETON, shape, values, config.with(Route.GRAM));
    Answer sketched = solve(SINGLETON, shape, values, config.with(Route.SKETCH));
    assertThat(error(sketched.lowRank(), planted.truth(Box.of(shape)))).isLessThan(1e-6);
    assertThat(sketched.closed().trace().iterations())
        .isCloseTo(exact.closed().trace().iterations(), withinPercentage(10));
  }

  /**
   * A penalty that falls for too long makes both residuals small before missing cells are imputed.
   */
  @Test
  void looseToleranceStillWaitsForWeakComponentsAndMissingCells() {
    Shape shape = Shape.of(50, 45, 40);
    double[] truth = new double[(int) shape.cells()];
    for (int part = 0; part < 3; part++) {
      SyntheticTucker planted = SyntheticTucker.of(shape, List.of(1, 1, 1), part).normalized();
      truth = combine(1, truth, Math.pow(0.1, part), planted.truth(Box.of(shape)));
    }
    double[] values = truth.clone();
    new SyntheticTucker.Corruption(0.05, 10, 0.6, 0).applyTo(values, Box.of(shape), shape, 1);
    SolverConfig loose = SolverConfig.DEFAULT.with(new Stopping(1e-3, null));
    assertThat(error(solve(SINGLETON, shape, values, loose).lowRank(), truth)).isLessThan(5e-3);
  }

  @Test
  void constrainedFindsTheRanksByConvexRun() {
    Answer answer =
        solve(new Constrained(List.of(), null), LARGER, damaged(), SolverConfig.DEFAULT);
    assertThat(answer.closed().diagnostics().settings()).containsEntry("ranks", RANKS);
    assertThat(error(answer.lowRank(), TRUTH)).isLessThan(1e-4);
  }

  @Test
  void tuckerCompletesTensorOfItsRanks() {
    double[] values =
        PLANTED.corrupted(Box.of(LARGER), new SyntheticTucker.Corruption(0, 0, 0.7, 0));
    assertThat(
            error(
                solve(new TuckerAdmm(RANKS, null), LARGER, values, SolverConfig.DEFAULT).lowRank(),
                TRUTH))
        .isLessThan(1e-3);
  }

  @Test
  void trMalmIsTheMeanOfTheMatrixRuns() {
    SolverConfig tight = SolverConfig.DEFAULT.with(new Stopping(1e-7, 5000));
    double[] mean = new double[(int) SHAPE.cells()];
    for (int mode = 0; mode < 3; mode++) {
      mean =
          combine(
              1,
              mean,
              1.0 / 3,
              solve(new Rpca(null, mode, null), SHAPE, Cases.noisy(), tight).lowRank());
    }
    assertThat(error(solve(new TrMalm(null, null), SHAPE, Cases.noisy(), tight).lowRank(), mean))
        .isLessThan(1e-4);
  }

  @Test
  void mixtureComponentsAddUpToTheAnswer() {
    BlockTensor data = BlockTensor.of(jsc(), Grid.whole(SHAPE), DenseBuffer.of(Cases.noisy()));
    Algorithm mixture = new Mixture(null, List.of(1.0, 0.0, 1.0), null);
    try (Solution solution =
        mixture.solve(new Problem(data, TensorStats.of(data), SolverConfig.DEFAULT))) {
      assertThat(solution.components()).containsOnlyKeys(0, 2);
      double[] sum =
          combine(
              1, solution.components().get(0).toArray(), 1, solution.components().get(2).toArray());
      assertThat(error(sum, solution.lowRank().toArray())).isLessThan(1e-12);
    }
  }

  @Test
  void spikeAmongOnesIsTheOnlyOutlier() {
    double[] ones = new double[(int) SHAPE.cells()];
    Arrays.fill(ones, 1);
    ones[321] = 50;
    double[] sparse = solve(SINGLETON, SHAPE, ones, SolverConfig.DEFAULT).sparse();
    assertThat(Arrays.stream(sparse).filter(value -> value != 0).count()).isEqualTo(1);
    assertThat(sparse[321]).isBetween(48.99, 49.01);
  }

  @Test
  void anEmptySideOfTheSplitSaysWhichWayToMoveLambda() {
    assertThat(warnings(1e-4)).singleElement().asString().contains("Raise `lambda`");
    assertThat(warnings(100)).singleElement().asString().contains("lower `lambda`");
    assertThat(warnings(0.3)).isEmpty();
  }

  private List<String> warnings(double lambda) {
    Algorithm algorithm = new Singleton(lambda, List.of(), null);
    return solve(algorithm, SHAPE, Cases.noisy(), SolverConfig.DEFAULT)
        .closed()
        .diagnostics()
        .warnings();
  }

  @Test
  void badSettingsAreRefusedByName() {
    assertRefused(new Constrained(List.of(4, 4, 11), null), "11 for mode 2");
    assertRefused(new TuckerAdmm(List.of(4, 4), null), "`ranks` has 2 values");
    assertRefused(new Singleton(null, List.of(1.0, -1.0, 1.0), null), "-1.0 for mode 1");
    assertRefused(Penalized.mixture(null, List.of(0.0, 0.0, 0.0)), "leaves no mode");
    assertRefused(new Rpca(null, 3, null), "`mode` is 3");
    assertThatThrownBy(() -> new TrMalm(Double.NaN, null)).hasMessageContaining("`lambda` is NaN");
  }

  private static void assertRefused(Algorithm algorithm, String message) {
    assertThatThrownBy(() -> algorithm.workload(SHAPE, Precision.DOUBLE, Precision.DOUBLE))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }
}
