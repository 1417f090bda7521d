package io.horpca.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.horpca.solver.model.Cases;
import io.horpca.solver.model.Singleton;
import io.horpca.svt.Image;
import io.horpca.svt.Route;
import io.horpca.svt.Tiling;
import io.horpca.tensor.Attempts;
import io.horpca.tensor.Block;
import io.horpca.tensor.BlockTensor;
import io.horpca.tensor.Box;
import io.horpca.tensor.Cells;
import io.horpca.tensor.Census;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Planted;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Shape;
import io.horpca.tensor.Spread;
import io.horpca.testing.SparkTest;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.spark.SparkEnv;
import org.apache.spark.storage.RDDBlockId;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LoopTest extends SparkTest {
  /**
   * The pace is steady if nothing grows: neither what is cached nor the lineage that tasks carry.
   */
  @Test
  void thousandIterationsKeepNothingOfThePast() {
    BlockTensor data =
        BlockTensor.of(jsc(), Grid.of(Cases.SHAPE, 7, 12, 10), Cells.of(Cases.noisy()))
            .persist("data");
    int before = jsc().getPersistentRDDs().size();
    long filesBefore = shuffleFiles();
    IntSummaryStatistics cached = new IntSummaryStatistics();
    Progress watcher =
        (stage, row, done) -> cached.accept(jsc().getPersistentRDDs().size() - before);
    Controls controls =
        Controls.DEFAULT.with(Route.SKETCH).with(watcher).with(new Stopping(1e-30, 1000));
    Method method = new Singleton(null, List.of(1.0, 0.0, 0.0), null);
    try (Solution solution = method.solve(new Problem(data, Census.of(data), controls))) {
      assertThat(solution.trace().iterations()).isEqualTo(1000);
      assertThat(solution.lowRank().blocks().toDebugString().lines()).hasSizeLessThan(25);
    }
    assertThat(cached.getMax()).isEqualTo(2);
    // Those of a few iterations, since they are removed in the background.
    assertThat(shuffleFiles() - filesBefore).isLessThan(100);
    assertThat(jsc().getPersistentRDDs()).hasSize(before);
    data.release();
  }

  @Test
  void oneBlockIsSolvedInOneJobAndHeardAsItGoes() {
    BlockTensor data = BlockTensor.of(jsc(), Grid.whole(Cases.SHAPE), Cells.of(Cases.noisy()));
    List<Integer> heard = new ArrayList<>();
    Progress listener = (stage, row, done) -> heard.add(row.number());
    Problem problem =
        new Problem(
            data, Census.of(data), Controls.DEFAULT.with(listener).with(new Stopping(1e-30, 3)));
    int firstJob = jsc().sc().dagScheduler().numTotalJobs();
    new Singleton(null, List.of(), null).solve(problem).close();
    assertThat(jsc().sc().dagScheduler().numTotalJobs() - firstJob).isEqualTo(1);
    assertThat(heard).containsExactly(1, 2, 3);
  }

  @Test
  void outliersAreCountedByThePassOverTheLowRankTensor() {
    BlockTensor data =
        BlockTensor.of(jsc(), Grid.of(Cases.SHAPE, 7, 12, 5), Cells.of(Cases.noisy()));
    Problem problem =
        new Problem(data, Census.of(data), Controls.DEFAULT.with(new Stopping(null, 4)));
    try (Solution solution = new Singleton(null, List.of(), null).solve(problem)) {
      solution.lowRank().toArray();
      int jobs = jsc().sc().dagScheduler().numTotalJobs();
      long counted = solution.tally().total(solution.sparse());
      assertThat(jsc().sc().dagScheduler().numTotalJobs()).isEqualTo(jobs);
      assertThat(counted)
          .isPositive()
          .isEqualTo(Arrays.stream(solution.sparse().toArray()).filter(e -> e != 0).count());
    }
  }

  /** The blocks have several layers of tiles, of which the last is thinner. */
  @Test
  void partsOfAnOutputAreItsBlocksAndCountItsOutliers() {
    Shape shape = Shape.of(150, 45, 41);
    Planted.Damage damage = new Planted.Damage(0.1, 8, 1, 0);
    double[] values = Planted.of(shape, Cases.RANKS, 1).normalized().damaged(Box.of(shape), damage);
    BlockTensor data = BlockTensor.of(jsc(), Grid.of(shape, 75, 45, 41), Cells.of(values));
    Problem problem =
        new Problem(data, Census.of(data), Controls.DEFAULT.with(new Stopping(null, 3)));
    try (Solution solution = new Singleton(null, List.of(), null).solve(problem)) {
      List<Block> parts =
          solution
              .sparse()
              .parts()
              .map(part -> new Block(part.box(), Cells.of(part.cells().doubles().clone())))
              .collect();
      int jobs = jsc().sc().dagScheduler().numTotalJobs();
      long counted = solution.tally().total(solution.sparse());
      assertThat(jsc().sc().dagScheduler().numTotalJobs()).isEqualTo(jobs);

      assertThat(parts).hasSizeGreaterThan(2 * data.grid().blocks());
      double[] joined = new double[values.length];
      for (Block part : parts) {
        int first = (int) (part.box().start(0) * shape.stride(0));
        part.cells().read(0, joined, first, part.box().cells());
      }
      assertThat(joined).isEqualTo(solution.sparse().toArray());
      assertThat(counted).isPositive().isEqualTo(Arrays.stream(joined).filter(e -> e != 0).count());
    }
  }

  @Test
  void repeatedTaskGivesTheSameStateAndAStrayOneGivesNone() {
    Block data = new Block(Box.of(Shape.of(2, 2)), Cells.of(new double[] {1, 2, 3, 4}));
    var steps = steps(false);
    BlockState zeroth = steps.start(data, 0, Map.of());
    BlockState first = advance(steps, data, zeroth, 10);
    BlockState second = advance(steps, data, first, 20);
    BlockState again = advance(steps, data, first, 20);

    assertThat(second.arrays()[0]).isSameAs(zeroth.arrays()[0]).isNotSameAs(again.arrays()[0]);
    assertThat(first.arrays()[0].doubles()).containsOnly(10);
    assertThat(again.arrays()[0].doubles()).containsOnly(20);
    assertThat(again.totals().sums().get(0))
        .isEqualTo(second.totals().sums().get(0))
        .isEqualTo(400);
    assertThatThrownBy(() -> advance(steps, data, zeroth, 10))
        .hasMessageContaining("Another attempt");
  }

  @Test
  void stateThatIsOverwrittenInPlaceCannotBeReadAgain() {
    Block data = new Block(Box.of(Shape.of(2, 2)), Cells.of(new double[] {1, 2, 3, 4}));
    var steps = steps(true);
    BlockState zeroth = steps.start(data, 0, Map.of());
    BlockState first = advance(steps, data, zeroth, 10);

    assertThat(first.arrays()[0]).isSameAs(zeroth.arrays()[0]);
    assertThat(first.arrays()[0].doubles()).containsOnly(10);
    assertThatThrownBy(() -> advance(steps, data, zeroth, 10))
        .hasMessageContaining("Another attempt");
  }

  @Test
  void replacedValuesLeaveTheCacheBeforeTheirSuccessorsAreHandedOn() {
    BlockTensor data = BlockTensor.of(jsc(), Grid.whole(Cases.SHAPE), Cells.of(Cases.noisy()));
    Spread<Integer> old = Spread.of(data).map(block -> 1).keep("old");
    assertThat(old.reduce(Integer::sum)).isEqualTo(1);
    int id = old.rdd().id();
    Spread<Boolean> stillCached =
        old.map(value -> value + 1)
            .replacing(old)
            .map(
                value ->
                    SparkEnv.get().blockManager().getStatus(new RDDBlockId(id, 0)).isDefined());
    assertThat(stillCached.rdd().values().collect()).containsExactly(false);
    old.release();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ' ',
      value = {
        "local ONE",
        "local[*] ONE",
        "local[2,4] SEVERAL",
        "local-cluster[2,1,1024] SEVERAL",
        "yarn SEVERAL"
      })
  void onlyPlainLocalModeNeverRetriesTasks(String master, Attempts attempts) {
    assertThat(Attempts.under(master)).isEqualTo(attempts);
  }

  private static long shuffleFiles() {
    return SparkEnv.get().blockManager().diskBlockManager().getAllFiles().size();
  }

  private static BlockSteps<Integer> steps(boolean inPlace) {
    Grid grid = Grid.whole(Shape.of(2, 2));
    Tiling tiling = new Tiling(grid, List.of(0));
    return new BlockSteps<>(new Thresholding(1, 1), grid, tiling, Precision.DOUBLE, true, inPlace);
  }

  private static BlockState advance(
      BlockSteps<Integer> steps, Block data, BlockState state, double result) {
    Image image = new Image.Mapped(operand -> Cells.filled(Precision.DOUBLE, 4, result));
    return steps.advance(new BlockInputs(data, state), List.of(image), 0, 1, Map.of(), Set.of());
  }
}
