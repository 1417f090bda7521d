package io.horpca.model.auto;

import static io.horpca.testing.Tensors.error;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.horpca.io.fs.HadoopStorage;
import io.horpca.model.auto.search.HyperparameterSearch;
import io.horpca.model.auto.search.WarmStart;
import io.horpca.solver.Iteration;
import io.horpca.solver.Progress;
import io.horpca.solver.SolverConfig;
import io.horpca.solver.Stopping;
import io.horpca.solver.checkpoint.Checkpoints;
import io.horpca.solver.svt.Route;
import io.horpca.synthetic.SyntheticTucker;
import io.horpca.synthetic.SyntheticTucker.Corruption;
import io.horpca.tensor.BadInputException;
import io.horpca.tensor.Box;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Shape;
import io.horpca.tensor.Timeline;
import java.io.File;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import org.apache.hadoop.fs.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** How {@link Auto} runs: on many blocks, on a sample, resumed, and warm. */
class AutoRunsTest extends AutoTesting {
  private static final Grid RAGGED = Grid.of(SHAPE, 24, 20, 9);

  @Test
  void resumesOnManyBlocksToTheAnswerOfOne(@TempDir File folder) {
    double[] data = damaged(NOISY);
    SolverConfig saving =
        SolverConfig.DEFAULT.with(
            Checkpoints.every(4, new HadoopStorage(jsc()), new Path(folder.toURI())));
    Progress killer =
        (stage, row, done) -> {
          if (stage.endsWith("fit") && row.number() == 10) {
            throw new CancellationException();
          }
        };
    Auto auto = new Auto(Timeline.of(0), 1);
    assertThatThrownBy(() -> solve(auto, RAGGED, data, saving.with(killer)))
        .isInstanceOf(CancellationException.class);
    assertThat(new File(folder, "search").list()).contains("round-1", "round-2");

    Answer resumed = solve(auto, RAGGED, data, saving);
    Answer unbroken = solve(auto, SHAPE, data);
    assertThat(resumed.trace().iterations()).isEqualTo(unbroken.trace().iterations());
    assertThat(resumed.trace().resumedFrom())
        .isEqualTo(resumed.trace().iterations() - resumed.trace().history().size() + 8);
    assertThat(error(resumed.lowRank(), unbroken.lowRank())).isLessThan(1e-8);
    assertThat(error(resumed.sparse(), unbroken.sparse())).isLessThan(1e-8);
    assertThat(jsc().getPersistentRDDs()).isEmpty();
  }

  @Test
  void sketchOnRaggedGridAgreesWithGramOnNoisyData() {
    double[] data = damaged(NOISY);
    Answer gram = solve(AUTO, Grid.whole(SHAPE), data, SolverConfig.DEFAULT.with(Route.GRAM));
    Answer sketch =
        solve(AUTO, Grid.of(SHAPE, 13, 20, 9), data, SolverConfig.DEFAULT.with(Route.SKETCH));
    assertThat(error(sketch.lowRank(), gram.lowRank()))
        .isLessThan(error(gram.lowRank(), truth()) / 10);
    assertThat(sketch.findings().ranks()).isEqualTo(gram.findings().ranks());
  }

  @Test
  void finalFitKeepsThePaceOfItsTrialThoughTheSketchMustWiden() {
    SyntheticTucker planted = SyntheticTucker.of(SHAPE, List.of(12, 12, 12), 1).normalized();
    double[] data = planted.corrupted(Box.of(SHAPE), new Corruption(0, 0, 0.9, 0.1));
    List<Iteration> history =
        solve(AUTO, Grid.whole(SHAPE), data, SolverConfig.DEFAULT.with(Route.SKETCH))
            .trace()
            .history();
    assertThat(history.get(history.size() - 1).ranks()).allMatch(rank -> rank >= 12);
    assertThat(history).extracting(Iteration::mu).doesNotHaveDuplicates();
  }

  @Test
  void largeTensorIsTunedOnSampleAndSolvedInOneShortRun() {
    Shape shape = Shape.of(90, 80, 80);
    SyntheticTucker planted = SyntheticTucker.of(shape, List.of(3, 3, 3), 1).normalized();
    Answer answer =
        solve(
            AUTO,
            Grid.of(shape, 50, 80, 80),
            planted.corrupted(Box.of(shape), new Corruption(0.1, 10, 1, 0)),
            SolverConfig.DEFAULT.with(new Stopping(1e-3, null)));
    assertThat(error(answer.lowRank(), planted.truth(Box.of(shape)))).isLessThan(1e-3);
    assertThat(answer.trace().history()).hasSizeLessThan(20);
    assertThat(answer.findings().ranks()).containsExactly(3, 3, 3);
  }

  @Test
  void warmStartHalvesTheIterations() {
    Answer cold = solve(damaged(NOISY));
    double[] later = damaged(new Corruption(0.08, 10, 0.9, NOISY.noise()));
    Answer warm = solve(AUTO.warmStarted(cold.findings().settings()), SHAPE, later);
    assertThat(warm.trace().iterations()).isLessThan(cold.trace().iterations() / 2);
    assertThat(error(warm.lowRank(), truth())).isLessThan(NOISY.noise() / 3);
    assertThat(warm.findings().warnings()).isEmpty();
  }

  @Test
  void warmStartThatNoLongerSuitsGivesWayToSearch() {
    Map<String, Object> ofCleanData =
        Map.of(WarmStart.TUNING, HyperparameterSearch.FALLBACK.settings(), WarmStart.NOISE, 1e-5);
    Answer answer = solve(AUTO.warmStarted(ofCleanData), SHAPE, damaged(GROSS));
    assertThat(error(answer.lowRank(), truth())).isLessThan(1e-4);
    assertThat(answer.findings().warnings()).singleElement().asString().contains("afresh");
  }

  @Test
  void warmStartFromAnotherModelIsRefused() {
    assertThatThrownBy(() -> AUTO.warmStarted(Map.of("lambda", 0.1)))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("`model` auto");
  }

  @Test
  void iterationLimitIsNotPassedOffAsConvergence() {
    for (int limit : new int[] {1, 4}) {
      SolverConfig hurried = SolverConfig.DEFAULT.with(new Stopping(null, limit));
      assertThat(solve(AUTO, Grid.whole(SHAPE), damaged(GROSS), hurried).trace().converged())
          .isFalse();
    }
  }
}
