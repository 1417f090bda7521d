package io.horpca.decompose;

import static io.horpca.decompose.Tuckers.whole;
import static io.horpca.testing.Tensors.error;
import static io.horpca.testing.Tensors.singularValues;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.horpca.decompose.Hosvd.Limits;
import io.horpca.linalg.Matrix;
import io.horpca.model.Problem;
import io.horpca.model.Repairs;
import io.horpca.model.Solution;
import io.horpca.model.paper.Singleton;
import io.horpca.solver.SolverConfig;
import io.horpca.solver.Stopping;
import io.horpca.spark.BlockTensor;
import io.horpca.spark.Engine;
import io.horpca.spark.ShuffleMeter;
import io.horpca.spark.TensorStats;
import io.horpca.synthetic.SyntheticTucker;
import io.horpca.tensor.BadInputException;
import io.horpca.tensor.Box;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Shape;
import io.horpca.testing.SparkTest;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.spark.util.LongAccumulator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HosvdTest extends SparkTest {
  private static final RankRule RULE = RankRule.above(RankRule.DEFAULT_THRESHOLD);
  private static final Limits NOTHING_LOCAL = new Limits(0, 0, 1 << 20);

  private static double[] planted(Shape shape, Integer... ranks) {
    return SyntheticTucker.of(shape, List.of(ranks), 1).normalized().truth(Box.of(shape));
  }

  private HosvdResult decompose(double[] values, Grid grid, RankRule rule, Limits limits) {
    return new Hosvd(BlockTensor.of(jsc(), grid, DenseBuffer.of(values)), rule, Map.of(), limits)
        .decompose();
  }

  private static void assertOrthonormal(Matrix factor) {
    assertThat(factor.transposeTimes(factor).values())
        .containsExactly(Matrix.identity(factor.columns()).values(), within(1e-9));
  }

  @Test
  void aFewLongSeriesAreReadOnceAndDecomposedOnTheDriver() {
    Shape shape = Shape.of(10, 500);
    Grid grid = Grid.of(shape, 1, 500);
    double[] values = planted(shape, 3, 3);
    try (ShuffleMeter meter = new ShuffleMeter(Engine.of(jsc()))) {
      LongAccumulator reads = jsc().sc().longAccumulator();
      BlockTensor counted =
          BlockTensor.of(jsc(), grid, DenseBuffer.of(values))
              .map(
                  Precision.DOUBLE,
                  block -> {
                    reads.add(1);
                    return block.cells();
                  });
      Limits limits = new Limits(0, shape.cells(), 1 << 20);
      assertThat(new Hosvd(counted, RULE, Map.of(), limits).decompose().ranks())
          .containsExactly(3, 3);
      assertThat(reads.value()).isEqualTo(grid.blocks());
      assertThat(meter.bytes()).isZero();
    }
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4})
  void anyGridGivesTheFactorsOfTheDriversOwnSvd(long seed) {
    Random random = new Random(seed);
    int order = 2 + (int) seed % 3;
    long[] sizes = random.longs(order, 3, 8).toArray();
    sizes[random.nextInt(order)] = 70;
    long[] extents = new long[order];
    Integer[] ranks = new Integer[order];
    for (int mode = 0; mode < order; mode++) {
      extents[mode] = sizes[mode] / 2 + random.nextLong(sizes[mode]) + 1;
      ranks[mode] = order == 2 ? 2 : 2 + random.nextInt(2);
    }
    Shape shape = Shape.of(sizes);
    double[] values = planted(shape, ranks);
    int cachedBefore = jsc().getPersistentRDDs().size();

    HosvdResult local = decompose(values, Grid.whole(shape), RULE, Limits.ofDriver());
    HosvdResult distributed = decompose(values, Grid.of(shape, extents), RULE, NOTHING_LOCAL);

    assertThat(distributed.ranks()).containsExactly(ranks);
    assertThat(error(whole(requireNonNull(distributed.tucker())), values)).isLessThan(1e-9);
    assertThat(error(whole(requireNonNull(local.tucker())), values)).isLessThan(1e-9);
    for (int mode = 0; mode < order; mode++) {
      assertOrthonormal(distributed.factors().get(mode));
      assertThat(distributed.factors().get(mode).values())
          .containsExactly(local.factors().get(mode).values(), within(1e-7));
      assertThat(distributed.spectra().get(mode).get(1))
          .isCloseTo(singularValues(values, shape, mode)[1], within(1e-7));
    }
    assertThat(jsc().getPersistentRDDs()).hasSize(cachedBefore);
  }

  @Test
  void aBasisGrowsUntilItHoldsTheRank() {
    Shape shape = Shape.of(210, 200, 1);
    double[] values = planted(shape, 40, 40, 1);
    HosvdResult found =
        decompose(values, Grid.of(shape, 110, 200, 1), RankRule.above(1e-6), NOTHING_LOCAL);
    assertThat(found.ranks()).containsExactly(40, 40, 1);
    assertThat(error(whole(requireNonNull(found.tucker())), values)).isLessThan(1e-9);
  }

  @ParameterizedTest
  @ValueSource(longs = {60, 120})
  void underNoisePowerIterationsFindTheLeadingValues(long blockRows) {
    Shape shape = Shape.of(120, 15, 12);
    double[] values =
        SyntheticTucker.of(shape, List.of(3, 3, 3), 2)
            .normalized()
            .corrupted(Box.of(shape), new SyntheticTucker.Corruption(0, 0, 1, 1));
    RankRule given = RankRule.of(null, List.of(3, 3, 3));
    HosvdResult found = decompose(values, Grid.of(shape, blockRows, 8, 12), given, NOTHING_LOCAL);
    double exact = singularValues(values, shape, 0)[2];
    assertThat(found.ranks()).containsExactly(3, 3, 3);
    assertThat(found.spectra().get(0).get(2)).isCloseTo(exact, within(1e-3 * exact));
  }

  @Test
  void aLongModeOfLowRankIsReadTwice() {
    Shape shape = Shape.of(200_000, 3, 2);
    SyntheticTucker planted = SyntheticTucker.of(shape, List.of(2, 2, 2), 3);
    LongAccumulator reads = jsc().sc().longAccumulator();
    BlockTensor tensor =
        BlockTensor.generate(
            jsc(),
            Grid.of(shape, 100_000, 3, 2),
            Precision.SINGLE,
            box -> {
              reads.add(1);
              return DenseBuffer.of(planted.truth(box)).in(Precision.SINGLE);
            });
    HosvdResult found =
        new Hosvd(tensor, RULE, Map.of(), new Limits(1 << 18, 1 << 18, 1 << 24)).decompose();
    assertThat(found.ranks()).containsExactly(2, 2, 2);
    assertThat(reads.value()).isEqualTo(2 * 2);
    assertThat(error(whole(requireNonNull(found.tucker())), planted.truth(Box.of(shape))))
        .isLessThan(1e-6);
  }

  @Test
  void aSolversSpectraGiveTheRanksInNoPassAndTheFactorsInOne() {
    Shape shape = Shape.of(70, 60, 50);
    DenseBuffer cells = DenseBuffer.of(planted(shape, 2, 3, 2));
    BlockTensor data = BlockTensor.of(jsc(), Grid.whole(shape), cells);
    SolverConfig tight = SolverConfig.DEFAULT.with(new Stopping(1e-6, null));
    Problem problem = new Problem(data, TensorStats.of(shape, cells), tight);
    LongAccumulator reads = jsc().sc().longAccumulator();
    try (Solution solved = new Singleton(null, List.of(), null).solve(problem)) {
      BlockTensor counted =
          solved
              .lowRank()
              .map(
                  Precision.DOUBLE,
                  block -> {
                    reads.add(1);
                    return block.cells();
                  });
      Solution watched =
          new Solution(
              counted,
              data,
              solved.outlierCounter(),
              Repairs.NONE,
              Map.of(),
              solved.spectra(),
              solved.trace(),
              solved.diagnostics(),
              () -> {});
      assertThat(Hosvd.ranks(watched, null)).containsExactly(2, 3, 2);
      assertThat(reads.value()).isZero();

      HosvdResult found = new Hosvd(counted, RULE, solved.spectra(), NOTHING_LOCAL).decompose();
      assertThat(reads.value()).isOne();
      assertThat(error(whole(requireNonNull(found.tucker())), cells.doubles())).isLessThan(1e-4);
    }
  }

  @Test
  void theThresholdIsRelativeAndOverridesTheModelsRanks() {
    Shape shape = Shape.of(3, 3);
    double[] diagonal = {1e-5, 0, 0, 0, 1e-6, 0, 0, 0, 1e-9};
    List<List<Integer>> found = new ArrayList<>();
    for (RankRule rule : List.of(RankRule.of(0.5, List.of(3, 3)), RULE, RankRule.above(1e-5))) {
      found.add(decompose(diagonal, Grid.whole(shape), rule, Limits.ofDriver()).ranks());
    }
    assertThat(found).containsExactly(List.of(1, 1), List.of(2, 2), List.of(3, 3));
    assertThatThrownBy(() -> RankRule.above(Double.NaN))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("`rank-threshold`");
  }

  @Test
  void zerosHaveACoreOfZerosAndOrthonormalFactorsOfAnyRank() {
    Shape shape = Shape.of(60, 2, 1);
    Grid grid = Grid.of(shape, 30, 2, 1);
    assertThat(
            requireNonNull(decompose(new double[120], grid, RULE, NOTHING_LOCAL).tucker()).core())
        .containsExactly(new double[] {0}, within(0.0));
    HosvdResult wide =
        decompose(new double[120], grid, RankRule.of(null, List.of(5, 2, 1)), NOTHING_LOCAL);
    assertThat(wide.ranks()).containsExactly(5, 2, 1);
    wide.factors().forEach(HosvdTest::assertOrthonormal);
  }

  @Test
  void whatTheDriverCannotHoldIsLeftOutWithAWarning() {
    Shape shape = Shape.of(8, 8, 8);
    double[] noise = Matrix.gaussian(512, 1, 4).values();
    Grid grid = Grid.of(shape, 4, 8, 8);

    HosvdResult noCore = decompose(noise, grid, RULE, new Limits(0, 0, 100));
    assertThat(noCore.tucker()).isNull();
    assertThat(noCore.ranks()).containsExactly(8, 8, 8);
    noCore.factors().forEach(HosvdTest::assertOrthonormal);
    assertThat(noCore.warnings()).singleElement().asString().contains("core (8x8x8)");

    HosvdResult narrow = decompose(noise, grid, RULE, new Limits(0, 0, 16));
    assertThat(narrow.ranks()).containsExactly(2, 2, 2);
    assertThat(narrow.warnings()).first().asString().contains("only 2 columns");

    HosvdResult nothing = decompose(noise, grid, RULE, new Limits(0, 0, 7));
    assertThat(nothing.factors()).isEmpty();
    assertThat(nothing.warnings()).singleElement().asString().contains("Mode 0 has 8 slices");
  }
}
