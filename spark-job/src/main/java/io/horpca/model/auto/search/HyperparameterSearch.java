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
 * continuation. The grid search suffices if it recovers the tensor exactly.
 *
 * <p>Each round is one Spark job, with a task for each candidate, and is saved as a checkpoint.
 */
public final class HyperparameterSearch {
  private static final Logger LOG = LoggerFactory.getLogger(HyperparameterSearch.class);

  /**
   * The grid: from the highest threshold that resists gross errors in 40% of the entries, to the
   * one that suits clean data.
   */
  private static final List<Double> THRESHOLDS = List.of(1.4, 1.9, 2.7, 3.9, 6.5, 13.0);

  /**
   * Past some threshold the fit breaks down. Each is tried this much higher than it will be used,
   * so that the final fit, which sees other entries, stays on the safe side. About half a grid
   * step.
   */
  private static final double THRESHOLD_MARGIN = 1.15;

  private static final List<Double> SMOOTHNESS = List.of(10.0, 100.0, 1000.0);
  private static final double SMOOTHNESS_STEP = 3;
  private static final double TYPICAL_SMOOTHNESS = 30;

  /** Every threshold above the lowest is one of these, or next to one on the grid. */
  private static final List<Double> HIGHER_THRESHOLDS =
      List.of(THRESHOLDS.get(2), THRESHOLDS.get(4));

  private static final double DECAY_FAST = 0.65;
  private static final double DECAY_SLOW = 0.9;

  private static final double DENOISING_WEIGHT = 0.5;
  private static final double MILD_SCALING = 0.35;
  private static final double FULL_SCALING = 0.9;
  private static final int MAX_COORDINATE_ROUNDS = 2;

  /** A change must reduce the validation loss by this fraction. Empirical. */
  private static final double MIN_GAIN = 5e-3;

  /**
   * A lower threshold must gain this fraction, since it rejects real peaks that are too rare to
   * show in the validation set. Empirical.
   */
  private static final double MIN_GAIN_OF_LOWER_THRESHOLD = 0.02;

  /**
   * The fraction of the loss that twice the iterations must save. It is a price, which no test can
   * set.
   */
  private static final double MIN_GAIN_OF_DOUBLING = 0.02;

  /** For a tensor too small to validate on: the threshold that rejects least. */
  public static final Hyperparameters FALLBACK =
      new Hyperparameters(THRESHOLDS.get(THRESHOLDS.size() - 1), 1, 0, 0, DECAY_SLOW);

  private final Engine engine;
  private final SubTensor sample;
  private final ProblemInfo info;
  private final ValidationScorer scorer;
  private final SolverConfig config;

  private final Set<Hyperparameters> tried = new HashSet<>();
  private boolean concluded;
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
   */
  record Round(Trial winner, boolean conclusive, int iterations) {}

  /** Returns the winning trial. */
  public Trial run() {
    Function<List<Trial>, Trial> byLoss = trials -> select(trials, scorer);
    Hyperparameters plain = new Hyperparameters(THRESHOLDS.get(0), 1, 0, 0, DECAY_FAST);
    Trial best = round(THRESHOLDS.stream().map(plain::withOutlierThreshold).toList(), null, byLoss);
    if (concluded) {
      return best;
    }
    Hyperparameters start =
        best.hyperparameters().withDecayRate(DECAY_SLOW).withScaleExponent(MILD_SCALING);
    List<Hyperparameters> first = new ArrayList<>(List.of(start));
    first.addAll(info.timeline() == null ? neighbours(start) : smoothed(start));
    best = round(first, null, byLoss);
    for (int round = 0; round < MAX_COORDINATE_ROUNDS && !concluded; round++) {
      best = round(neighbours(best.hyperparameters()), best, byLoss);
    }
    return withBestDecay(best);
  }

  /**
   * Slower continuation fills gaps better. A small tensor tries steps of half the size, and a large
   * one of twice the size, and the slower run must pay for its iterations.
   */
  private Trial withBestDecay(Trial best) {
    if (sample.isWhole() && (best.exact() || best.hyperparameters().smoothness() > 0)) {
      return best; // Smoothness fills the gaps within a few iterations.
    }
    double step = (1 - DECAY_SLOW) * (sample.isWhole() ? 0.5 : 2);
    int slower = sample.isWhole() ? 1 : 0;
    return round(
        List.of(best.hyperparameters().withDecayRate(1 - step)),
        best,
        pair ->
            paysForDoubling(pair.get(slower).gainOver(pair.get(1 - slower), scorer))
                ? pair.get(slower)
                : pair.get(1 - slower));
  }

  /**
   * Returns the variant of some hyperparameters that is slowest to take a corrupt slice or fibre
   * for structure.
   */
  public static Hyperparameters resistant(Hyperparameters tuned) {
    return new Hyperparameters(
        Math.min(tuned.outlierThreshold(), HIGHER_THRESHOLDS.get(0)),
        DENOISING_WEIGHT,
        FULL_SCALING,
        tuned.smoothness(),
        DECAY_SLOW);
  }

  /** Returns the iterations of all trials so far. */
  public int iterations() {
    return iterations;
  }

  /**
   * Returns the candidates with smoothness. A threshold that was chosen without it may be far too
   * low with it, and clip real variation, so higher ones are tried too.
   */
  static List<Hyperparameters> smoothed(Hyperparameters hyperparameters) {
    return Stream.concat(
            SMOOTHNESS.stream().map(hyperparameters::withSmoothness),
            HIGHER_THRESHOLDS.stream()
                .filter(threshold -> threshold > hyperparameters.outlierThreshold())
                .map(hyperparameters.withSmoothness(TYPICAL_SMOOTHNESS)::withOutlierThreshold))
        .toList();
  }

  private static List<Hyperparameters> neighbours(Hyperparameters hyperparameters) {
    List<Hyperparameters> near = new ArrayList<>();
    int index = THRESHOLDS.indexOf(hyperparameters.outlierThreshold());
    near.add(hyperparameters.withOutlierThreshold(THRESHOLDS.get(Math.max(0, index - 1))));
    near.add(
        hyperparameters.withOutlierThreshold(
            THRESHOLDS.get(Math.min(THRESHOLDS.size() - 1, index + 1))));
    near.add(hyperparameters.withScaleExponent(FULL_SCALING));
    near.add(hyperparameters.withDataWeight(DENOISING_WEIGHT));
    near.add(hyperparameters.withDataWeight(DENOISING_WEIGHT).withScaleExponent(FULL_SCALING));
    near.add(hyperparameters.withSmoothness(hyperparameters.smoothness() / SMOOTHNESS_STEP));
    near.add(hyperparameters.withSmoothness(hyperparameters.smoothness() * SMOOTHNESS_STEP));
    return near;
  }

  /**
   * Runs the candidates that are new, and chooses among the incumbent, which comes first, and them.
   */
  private Trial round(
      List<Hyperparameters> candidates,
      @Nullable Trial incumbent,
      Function<List<Trial>, Trial> choice) {
    List<Hyperparameters> untried = candidates.stream().filter(tried::add).toList();
    if (untried.isEmpty() && incumbent != null) {
      return incumbent;
    }
    rounds++;
    Round round =
        config
            .checkpoints()
            .remember(
                "round-" + rounds, Round.class, () -> decide(tryAll(untried), incumbent, choice));
    iterations += round.iterations();
    concluded = round.conclusive();
    config.progress().iterated("auto: search", round.winner().last(), rounds / (rounds + 1.0));
    return round.winner();
  }

  private static Round decide(
      List<Trial> trials, @Nullable Trial incumbent, Function<List<Trial>, Trial> choice) {
    trials.forEach(trial -> LOG.info("{}", trial));
    List<Trial> all = Stream.concat(Stream.ofNullable(incumbent), trials.stream()).toList();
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
        trials.stream().mapToInt(trial -> trial.last().number()).sum());
  }

  /**
   * Returns the best trial if it gains enough over the first. Fixed margins serve better here than
   * the standard error: a high threshold that absorbs gross errors is often tied in validation with
   * one that rejects them.
   */
  static Trial select(List<Trial> trials, ValidationScorer scorer) {
    Trial current = trials.get(0);
    Trial challenger = current;
    for (Trial trial : trials) {
      boolean eligible =
          trial.hyperparameters().outlierThreshold() >= current.hyperparameters().outlierThreshold()
              || trial.gainOver(current, scorer).fraction() > MIN_GAIN_OF_LOWER_THRESHOLD;
      if (eligible && trial.gainOver(challenger, scorer).fraction() > 0) {
        challenger = trial;
      }
    }
    return challenger.gainOver(current, scorer).fraction() > MIN_GAIN ? challenger : current;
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
