package io.horpca.solver;

import static org.assertj.core.api.Assertions.assertThat;

import io.horpca.linalg.Hashing;
import io.horpca.model.Problem;
import io.horpca.solver.block.OutputSlot;
import io.horpca.solver.svt.Route;
import io.horpca.spark.BlockTensor;
import io.horpca.spark.TensorStats;
import io.horpca.synthetic.SyntheticTucker;
import io.horpca.tensor.Box;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Shape;
import io.horpca.testing.SparkTest;
import io.horpca.testing.Tensors;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.ShrinkingMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Every route, on any grid, must threshold as a full SVD of the whole unfolding does. */
class RoutesTest extends SparkTest {
  record Case(Grid grid, int partitions, long seed) {}

  @Provide
  Arbitrary<Case> cases() {
    return Arbitraries.randomValue(RoutesTest::draw);
  }

  private static Case draw(Random random) {
    int order = 2 + random.nextInt(3);
    long[] sizes = random.longs(order, 1, order == 2 ? 30 : 9).toArray();
    if (random.nextBoolean()) {
      sizes[random.nextInt(order)] = 60; // Often longer than the others together.
    }
    long[] extents = sizes.clone();
    for (int cut = 0; cut < 2; cut++) {
      int mode = random.nextInt(order);
      extents[mode] = (sizes[mode] + 2) / (2 + random.nextInt(2));
    }
    return new Case(Grid.of(Shape.of(sizes), extents), 1 + random.nextInt(3), random.nextLong());
  }

  @Property(tries = 8, seed = "1", shrinking = ShrinkingMode.OFF)
  void sketchAgreesWithFullSvd(@ForAll("cases") Case drawn) {
    check(drawn, Route.SKETCH, 2, 1);
  }

  @Property(tries = 6, seed = "2", shrinking = ShrinkingMode.OFF)
  void gramAgreesWithFullSvd(@ForAll("cases") Case drawn) {
    check(drawn, Route.GRAM, 2, 1);
  }

  @Property(tries = 4, seed = "3", shrinking = ShrinkingMode.OFF)
  void shuffleAgreesWithFullSvd(@ForAll("cases") Case drawn) {
    check(drawn, Route.SHUFFLE, 2, 1);
  }

  /** These blocks have several tiles, with ragged ones, thin slabs and a transposed unfolding. */
  @ParameterizedTest
  @CsvSource({
    "70x45x41,70x45x41",
    "90x350x3,90x350x3",
    "3x9001x5,3x9001x5",
    "20001x2x4,20001x2x3",
    "50x60x70,20x60x70",
    "9x50x41,9x21x17"
  })
  void tilesAgreeWithFullSvd(String shape, String block) {
    Case tiled = new Case(Grid.of(Shape.of(sizes(shape)), sizes(block)), 2, 5);
    check(tiled, Route.SKETCH, 2, 1);
    check(tiled, Route.GRAM, 2, 1);
  }

  @ParameterizedTest
  @EnumSource(names = {"SKETCH", "SHUFFLE"})
  void saturatedBasisGrowsUntilItHoldsTheRank(Route route) {
    check(new Case(Grid.of(Shape.of(50, 60), 25, 60), 2, 6), route, 19, 1);
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-60, 1e60})
  void unitsDoNotMatter(double scale) {
    check(new Case(Grid.whole(Shape.of(20, 15, 10)), 1, 7), Route.SKETCH, 2, scale);
  }

  @ParameterizedTest
  @EnumSource(names = {"SKETCH", "GRAM", "SHUFFLE"})
  void zerosStayZeros(Route route) {
    Grid grid = Grid.of(Shape.of(12, 30), 6, 30);
    BlockTensor zeros = BlockTensor.of(jsc(), grid, DenseBuffer.of(new double[360]));
    Problem problem = new Problem(zeros, TensorStats.of(zeros), SolverConfig.DEFAULT.with(route));
    try (var result = problem.run(new Thresholding(2, 1), problem.config())) {
      assertThat(result.output(OutputSlot.component(0)).toArray()).containsOnly(0);
    }
  }

  private void check(Case drawn, Route route, int rank, double scale) {
    Shape shape = drawn.grid().shape();
    List<Integer> ranks =
        Arrays.stream(shape.sizes()).mapToObj(n -> (int) Math.min(rank, n)).toList();
    double[] values = SyntheticTucker.of(shape, ranks, drawn.seed()).truth(Box.of(shape));
    double noise = 1e-4 / Math.sqrt((double) shape.cells());
    Arrays.setAll(values, i -> scale * (values[i] + noise * Hashing.normal(drawn.seed(), i)));
    double threshold = 1e-2 * scale;

    BlockTensor data =
        BlockTensor.of(jsc(), drawn.grid(), DenseBuffer.of(values))
            .reblock(drawn.grid(), drawn.partitions())
            .persist("data");
    SolverConfig config = SolverConfig.DEFAULT.with(route).with(new Stopping(1e-5, 20));
    Problem problem = new Problem(data, TensorStats.of(data), config);
    try (var result = problem.run(new Thresholding(shape.order(), threshold), problem.config())) {
      assertThat(result.trace().converged()).isTrue();
      for (int mode = 0; mode < shape.order(); mode++) {
        double[] expected =
            Tensors.spectral(values, shape, mode, all -> Tensors.soft(all, threshold));
        assertThat(Tensors.error(result.output(OutputSlot.component(mode)).toArray(), expected))
            .as("mode %d of %s by %s", mode, drawn, route)
            .isLessThan(1e-9);
      }
    } finally {
      data.unpersist();
    }
  }

  private static long[] sizes(String text) {
    return Arrays.stream(text.split("x")).mapToLong(Long::parseLong).toArray();
  }
}
