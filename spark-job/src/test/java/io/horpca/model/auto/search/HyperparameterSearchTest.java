package io.horpca.model.auto.search;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.horpca.model.auto.garrote.Hyperparameters;
import io.horpca.model.auto.noise.NoiseMap;
import io.horpca.model.auto.noise.SliceScales;
import io.horpca.model.auto.validation.PairedGain;
import io.horpca.model.auto.validation.ProblemInfo;
import io.horpca.model.auto.validation.ValidationScore;
import io.horpca.model.auto.validation.ValidationScorer;
import io.horpca.solver.Iteration;
import io.horpca.stats.LocationScale;
import io.horpca.tensor.Shape;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class HyperparameterSearchTest {
  private static final int ENTRIES = 1000;

  private static Trial trial(double cut, IntToDoubleFunction error) {
    double[] errors = IntStream.range(0, ENTRIES).mapToDouble(error).toArray();
    NoiseMap map = new NoiseMap(1, new SliceScales(new double[0][], 1), List.of());
    ValidationScore score = new ValidationScore(9, 6, 6, errors, 1, 1, map, 10);
    Iteration last = new Iteration(9, 0, 0, 1, List.of(), 0);
    return new Trial(
        HyperparameterSearch.FALLBACK.withOutlierThreshold(cut),
        score,
        9,
        false,
        ENTRIES,
        true,
        last);
  }

  private static double winningCut(Trial... trials) {
    ProblemInfo info =
        new ProblemInfo(Shape.of(ENTRIES, 1), 1, new LocationScale(0, 1, 1, 1), null, 1e-4);
    ValidationScorer scorer =
        ValidationScorer.ofEntries(
            info, IntStream.range(0, ENTRIES).toArray(), new double[ENTRIES]);
    return HyperparameterSearch.select(List.of(trials), scorer)
        .hyperparameters()
        .outlierThreshold();
  }

  @Test
  void lowerThresholdMustGainSignificantly() {
    Trial incumbent = trial(3.9, i -> 1);
    // Both gain 1% of the loss: one at every entry, and one with a standard error of 3%.
    IntToDoubleFunction steady = i -> Math.sqrt(0.99);
    IntToDoubleFunction byChance = i -> i % 2 * Math.sqrt(1.98);
    assertThat(winningCut(incumbent, trial(6.5, byChance))).isEqualTo(6.5);
    assertThat(winningCut(incumbent, trial(2.7, byChance))).isEqualTo(3.9);
    assertThat(winningCut(incumbent, trial(2.7, steady))).isEqualTo(2.7);
  }

  @Test
  void higherThresholdDoesNotWinByATrifle() {
    assertThat(winningCut(trial(3.9, i -> 1), trial(6.5, i -> Math.sqrt(0.999)))).isEqualTo(3.9);
  }

  @Test
  void entriesThatWereHeldOutTogetherCountAsOne() {
    ValidationScore steady = trial(1, i -> 1).best();
    ValidationScore uneven = trial(1, i -> i < ENTRIES / 2 ? 0 : Math.sqrt(1.8)).best();

    PairedGain ofEntries = PairedGain.of(uneven, steady, IntStream.range(0, ENTRIES).toArray(), 5);
    PairedGain ofFibres =
        PairedGain.of(uneven, steady, IntStream.range(0, ENTRIES).map(i -> i / 100).toArray(), 5);

    assertThat(ofEntries.fraction()).isCloseTo(0.1, within(1e-9));
    assertThat(ofEntries.standardError()).isCloseTo(0.9 / Math.sqrt(ENTRIES), within(1e-9));
    assertThat(ofFibres.standardError()).isCloseTo(0.9 / Math.sqrt(10), within(1e-9));
  }

  @Test
  void movesStayOnTheGrids() {
    Hyperparameters corner = new Hyperparameters(1.4, 0.5, 0.9, 0, 0.9);
    assertThat(Stream.of(Move.values()).map(move -> move.from(corner)).distinct())
        .containsExactlyInAnyOrder(
            corner, corner.withOutlierThreshold(1.9), corner.withSmoothness(30));
  }
}
