package io.horpca.model.auto.search;

import io.horpca.model.auto.garrote.GarroteAdmm;
import io.horpca.model.auto.garrote.Hyperparameters;
import io.horpca.model.auto.validation.PairedGain;
import io.horpca.model.auto.validation.ProblemInfo;
import io.horpca.model.auto.validation.SubTensor;
import io.horpca.model.auto.validation.ValidationScorer;
import io.horpca.model.auto.validation.ValidationSet;
import io.horpca.solver.LocalSolver;
import io.horpca.solver.Progress;
import io.horpca.solver.SolverConfig;
import io.horpca.solver.checkpoint.Checkpoints;
import io.horpca.solver.svt.Route;
import io.horpca.spark.Engine;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Precision;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Finds the {@link Hyperparameters} that best predict a sub-tensor's validation entries: a grid
 * search over the outlier threshold with fast continuation, then coordinate search with slow
 * continuation. Each comparison is paired, and is significant beyond one standard error. The grid
 * search suffices if it recovers the tensor exactly.
 *
 * <p>Each round is one Spark job, with a task for each candidate, and is saved as a checkpoint.
 */
public final class HyperparameterSearch {
  private static final Logger LOG = LoggerFactory.getLogger(HyperparameterSearch.class);

  /**
   * Past some threshold the fit breaks down. Each is tried this much higher than it will be used,
   * so that the final fit, which sees other entries, stays on the safe side. About half a grid
   * step.
   */
  private static final double THRESHOLD_MARGIN = 1.15;

  /** The grid search takes a quarter of the iterations for each halving of the level. */
  private static final double DECAY_FAST = 0.65;

  private static final double DECAY_SLOW = 0.9;

  /**
   * The fraction of the loss that twice the iterations must save. It is a price, which no test can
   * set.
   */
  private static final double MIN_GAIN_OF_DOUBLING = 0.02;

  /** For a tensor too small to validate on: the threshold that rejects least. */
  public static final Hyperparameters FALLBACK =
      new Hyperparameters(Collections.max(Move.THRESHOLDS), 1, 0, 0, DECAY_SLOW);

  private final Engine engine;
  private final SubTensor sample;
  private final ProblemInfo info;
  private final ValidationScorer scorer;
  private final SolverConfig config;

  private final Set<Hyperparameters> tried = new HashSet<>();

  private int rounds;
  private int iterations;

  public HyperparameterSearch(
      Engine engine, ProblemInfo whole, ValidationSet validation, SolverConfig config) {
    this.engine = engine;
    sample = validation.sample();
    this.config = config;
    info = whole.on(sample);
    scorer = validation.onSample(info);
  }

  /**
   * What a checkpoint keeps of a round.
   *
   * @param conclusive whether the winner is exact and another trial agrees. A single exact trial
   *     may have rejected a part of the tensor as outliers
   * @param improved whether the winner is significantly better than the incumbent
   * @param worse the candidates that are significantly worse than the incumbent
   */
  record Round(
      Trial winner,
      boolean conclusive,
      boolean improved,
      List<Hyperparameters> worse,
      int iterations) {}

  /** Returns the winning trial. */
  public Trial run() {
    // With time, every threshold is tried at the least smoothness. One that was chosen without
    // would be far too low with it, and clip real variation.
    double smoothness = info.timeline() == null ? 0 : Move.SMOOTHNESS.get(1);
    Round grid =
        round(
            Move.THRESHOLDS.stream()
                .map(threshold -> new Hyperparameters(threshold, 1, 0, smoothness, DECAY_FAST))
                .toList(),
            null,
            trials -> select(trials, scorer));
    return grid.conclusive()
        ? grid.winner()
        : withBestDecay(coordinateSearch(grid.winner()), grid.winner());
  }

  /**
   * Tries every move from the incumbent and takes the best, for as long as that gains
   * significantly. As in racing (Maron and Moore), a move that has lost significantly is dropped.
   * Denoising and scaling let the fit bear a higher threshold, so after either the race goes on
   * with all its moves.
   */
  private Trial coordinateSearch(Trial fast) {
    List<Move> moves =
        new ArrayList<>(
            info.timeline() == null ? Move.withoutSmoothness() : List.of(Move.values()));
    Hyperparameters centre =
        fast.hyperparameters()
            .withDecayRate(DECAY_SLOW)
            .withScaleExponent(Move.SCALE_EXPONENTS.get(0));
    Trial incumbent = null;
    while (true) {
      Hyperparameters from = centre;
      Round round =
          round(
              Stream.concat(Stream.of(from), moves.stream().map(move -> move.from(from))).toList(),
              incumbent,
              trials -> select(trials, scorer));
      incumbent = round.winner();
      centre = incumbent.hyperparameters();
      boolean reweighted =
          centre.dataWeight() != from.dataWeight()
              || centre.scaleExponent() != from.scaleExponent();
      if (round.conclusive() || !(round.improved() || reweighted)) {
        return incumbent;
      }
      moves.removeIf(move -> !reweighted && round.worse().contains(move.from(from)));
    }
  }

  /**
   * Slower continuation fills gaps better. A small tensor tries steps of half the size, and a large
   * one of twice the size, and the slower run must pay for its iterations.
   */
  private Trial withBestDecay(Trial best, Trial fast) {
    double step = (1 - DECAY_SLOW) * (sample.isWhole() ? 0.5 : 2);
    // The loss is about linear in the step, so the grid search shows what a smaller one could gain.
    double expected = best.gainOver(fast, scorer).fraction() * step / (DECAY_SLOW - DECAY_FAST);
    if (sample.isWhole() && (best.exact() || expected < MIN_GAIN_OF_DOUBLING)) {
      return best;
    }
    int slower = sample.isWhole() ? 1 : 0;
    return round(
            List.of(best.hyperparameters().withDecayRate(1 - step)),
            best,
            pair ->
                paysForDoubling(pair.get(slower).gainOver(pair.get(1 - slower), scorer))
                    ? pair.get(slower)
                    : pair.get(1 - slower))
        .winner();
  }

  /**
   * Returns the variant of some hyperparameters that is slowest to take a corrupt slice or fibre
   * for structure.
   */
  public static Hyperparameters resistant(Hyperparameters tuned) {
    return new Hyperparameters(
        Math.min(tuned.outlierThreshold(), Move.THRESHOLDS.get(2)),
        Collections.min(Move.DATA_WEIGHTS),
        Collections.max(Move.SCALE_EXPONENTS),
        tuned.smoothness(),
        DECAY_SLOW);
  }

  /** Returns the iterations of all trials so far. */
  public int iterations() {
    return iterations;
  }

  /**
   * Runs the candidates that are new, and chooses among the incumbent, which comes first, and them.
   * Without an incumbent, the first candidate is one.
   */
  private Round round(
      List<Hyperparameters> candidates,
      @Nullable Trial incumbent,
      Function<List<Trial>, Trial> choice) {
    List<Hyperparameters> untried = candidates.stream().filter(tried::add).toList();
    if (untried.isEmpty() && incumbent != null) {
      return new Round(incumbent, false, false, List.of(), 0);
    }
    rounds++;
    Round round =
        config
            .checkpoints()
            .remember(
                "round-" + rounds, Round.class, () -> decide(tryAll(untried), incumbent, choice));
    iterations += round.iterations();
    config.progress().iterated("auto: search", round.winner().last(), rounds / (rounds + 1.0));
    return round;
  }

  private Round decide(
      List<Trial> trials, @Nullable Trial incumbent, Function<List<Trial>, Trial> choice) {
    List<Trial> all = Stream.concat(Stream.ofNullable(incumbent), trials.stream()).toList();
    Trial first = all.get(0);
    trials.forEach(trial -> LOG.info("{} gains {}", trial, trial.gainOver(first, scorer)));
    Trial winner = choice.apply(all);
    boolean confirmed =
        all.stream()
            .anyMatch(
                other ->
                    !other.hyperparameters().equals(winner.hyperparameters())
                        && other.agreesWith(winner));
    return new Round(
        winner,
        confirmed || (winner.exact() && winner.misses() == 0),
        winner.gainOver(first, scorer).isSignificant(),
        trials.stream()
            .filter(trial -> first.gainOver(trial, scorer).isSignificant())
            .map(Trial::hyperparameters)
            .toList(),
        trials.stream().mapToInt(trial -> trial.last().number()).sum());
  }

  /**
   * Returns the trial with the least loss. One with a lower threshold than the first counts only if
   * it gains significantly, since it rejects real peaks that are too rare to show in validation.
   * Other gains need not be significant: noise makes up most of the loss, so a small gain in the
   * loss is a large one in the signal.
   */
  static Trial select(List<Trial> trials, ValidationScorer scorer) {
    Trial first = trials.get(0);
    Trial best = first;
    for (Trial trial : trials) {
      boolean eligible =
          trial.hyperparameters().outlierThreshold() >= first.hyperparameters().outlierThreshold()
              || trial.gainOver(first, scorer).isSignificant();
      if (eligible && trial.gainOver(best, scorer).fraction() > 0) {
        best = trial;
      }
    }
    return best;
  }

  private static boolean paysForDoubling(PairedGain gain) {
    return gain.isSignificant() && gain.fraction() > MIN_GAIN_OF_DOUBLING;
  }

  /** Resets the options of execution, so that they cannot sway a choice. */
  public static SolverConfig forTrials(SolverConfig config) {
    return config
        .with(Route.AUTO)
        .with(Precision.DOUBLE)
        .with(Progress.SILENT)
        .with(Checkpoints.NONE);
  }

  private List<Trial> tryAll(List<Hyperparameters> candidates) {
    SolverConfig local = forTrials(config);
    ProblemInfo sampleInfo = info; // The closure must not capture this.
    ValidationScorer sampleScorer = scorer;
    DenseBuffer cells = DenseBuffer.of(sample.values());
    return engine.runAll(
        candidates,
        hyperparameters -> {
          GarroteAdmm scheme =
              GarroteAdmm.trial(
                  sampleInfo,
                  hyperparameters.withOutlierThreshold(
                      THRESHOLD_MARGIN * hyperparameters.outlierThreshold()),
                  sampleScorer);
          var run = LocalSolver.run(scheme, sampleInfo.shape(), cells, local);
          return Trial.of(hyperparameters, scheme, run);
        });
  }
}
