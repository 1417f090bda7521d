package io.horpca.model.series;

import io.horpca.linalg.Hashing;
import io.horpca.model.Diagnostics;
import io.horpca.model.HeldOutError;
import io.horpca.model.Problem;
import io.horpca.model.Repairs;
import io.horpca.model.Solution;
import io.horpca.model.TunedAlgorithm;
import io.horpca.model.series.Neighbourhood.FaultSummary;
import io.horpca.model.series.fill.Calibration;
import io.horpca.model.series.fill.Filler;
import io.horpca.model.series.fill.GapTotals;
import io.horpca.model.series.fill.HeldOutGaps;
import io.horpca.model.series.layout.Patch;
import io.horpca.model.series.layout.SeriesAxes;
import io.horpca.model.series.layout.SeriesShuffle;
import io.horpca.spark.BlockTensor;
import io.horpca.spark.Engine;
import io.horpca.spark.JavaSerialized;
import io.horpca.spark.PerBlock;
import io.horpca.spark.TensorStats;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Precision;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One run of a {@link SeriesRecovery}, and the owner of all that it caches. It shuffles the
 * readings once. After that it shuffles only the cells to fill, the held-out ones and, with a
 * history, those that the neighbours do not confirm. The driver receives a few numbers for each
 * series, and a bounded sample of held-out readings.
 */
final class SeriesRun implements AutoCloseable {
  /** This many held-out readings give each class's 90th percentile to a few percent. */
  private static final double MAX_HELD_OUT = 1 << 16;

  /**
   * The models go to the driver, for the fit, only if they have at most about this many numbers.
   */
  private static final long MAX_MODEL_NUMBERS = 1 << 24;

  /** The numbers of a series' models, beside its three seasonal patterns. */
  private static final int MODEL_NUMBERS_PER_SERIES = 400;

  private final Problem problem;
  private final SeriesAxes axes;
  private final SeriesShuffle shuffle;
  private final NeighbourhoodSteps steps;
  private final List<Runnable> releases = new ArrayList<>();

  SeriesRun(
      Problem problem, SeriesAxes axes, List<int[]> neighbourhoods, @Nullable SeriesModel history) {
    this.problem = problem;
    this.axes = axes;
    Engine engine = problem.data().engine();
    shuffle = new SeriesShuffle(engine, axes, neighbourhoods);
    steps =
        new NeighbourhoodSteps(
            axes,
            shuffle,
            history == null
                ? null
                : engine.share(
                    new ArrayList<>(
                        history.neighbourhoods().stream().map(JavaSerialized::new).toList())));
  }

  Solution solve(TunedAlgorithm algorithm) {
    BlockTensor data = problem.data();
    NeighbourhoodSteps task = steps; // The closures must not capture this.
    PerBlock<Neighbourhood> detected =
        cache(
            shuffle
                .scatter(data)
                .mapNumbered(
                    (number, values) -> new Neighbourhood(values, task.detect(number, values))),
            "horpca series");
    List<FaultSummary> summaries = detected.collect(Neighbourhood::summary);
    long readings = summaries.stream().mapToLong(FaultSummary::readings).sum();
    long missing = summaries.stream().mapToLong(FaultSummary::missing).sum();
    // A fit of the history is in the data's own units, so later readings must stay in those.
    List<SensorScales.Entry> sizes =
        steps.history() == null
            ? summaries.stream().flatMap(each -> each.scales().stream()).toList()
            : List.of();
    SensorScales scales = new SensorScales(data.engine(), axes, sizes);

    BlockTensor sound =
        scales
            .standardize(
                SeriesTensors.without(
                    data,
                    shuffle.gather(detected.map(each -> task.faultyCells(each.faults())), data)))
            .persist("horpca sound readings");
    releases.add(sound::unpersist);
    TunedAlgorithm.Tuned tuned = algorithm.tune(problemOf(sound, "series"));
    Solution fit = tuned.solution();
    releases.add(fit::close);
    BlockTensor lowRank = scales.restore(fit.lowRank());
    BlockTensor toFill = SeriesTensors.atGaps(lowRank, withoutSpikes(sound, fit, detected));

    // Negative, so that these draws differ from those of the sketches and of generated damage.
    HeldOutGaps gaps =
        new HeldOutGaps(
            (double) missing / Math.max(1, readings + missing),
            Hashing.mix(problem.config().seed(), -13));
    PerBlock<Neighbourhood> tasks =
        cache(
            detected.zip(
                shuffle.scatter(toFill),
                (each, predicted) ->
                    each.with(predicted, task.hidden(each.values, each.faults(), gaps))),
            "horpca series with predictions");
    BlockTensor training =
        SeriesTensors.without(
            sound, shuffle.gather(tasks.map(each -> task.cells(each.hidden())), data));
    var trials = tryOnHeldOut(tasks, training, tuned, scales, gaps, readings);

    Calibration calibration =
        new Calibration(
            trials.collect(trial -> new ArrayList<>(trial.open().heldOut())).stream()
                .flatMap(List::stream)
                .toList());
    Filler filler = calibration.filler();

    var repaired =
        cache(
            tasks.zip(
                trials,
                (each, trial) ->
                    task.repair(
                        each.values,
                        each.faults(),
                        each.lowRank,
                        trial.open().predictors(),
                        filler)),
            "horpca repairs");
    GapTotals totals =
        repaired.collect(each -> each.totals.open()).stream()
            .reduce(new GapTotals(), GapTotals::merge);
    Diagnostics own = fit.diagnostics();
    HeldOutError heldOut = calibration.expectedError(totals, axes.variables());
    Diagnostics diagnostics =
        new Diagnostics(
            own.settings(),
            warnings(own, summaries),
            own.ranks(),
            heldOut == null ? own.heldOut() : heldOut);
    return new Solution(lowRank, sparse(data, toFill), fit.trace(), diagnostics, this::close)
        .with(repairs(lowRank, toFill, repaired, filler));
  }

  /**
   * Fits the low-rank model and the predictors without the held-out gaps, and caches their trials.
   */
  private PerBlock<JavaSerialized<NeighbourhoodSteps.Trial>> tryOnHeldOut(
      PerBlock<Neighbourhood> tasks,
      BlockTensor training,
      TunedAlgorithm.Tuned tuned,
      SensorScales scales,
      HeldOutGaps gaps,
      long readings) {
    training.persist("horpca training readings");
    try (Solution pilot = tuned.refit().apply(problemOf(training, "series-pilot"))) {
      BlockTensor predicted =
          SeriesTensors.withoutCells(
              SeriesTensors.atGaps(scales.restore(pilot.lowRank()), training),
              tuned.validationCells());
      double probability = Math.min(1, MAX_HELD_OUT / gaps.expectedCount(readings));
      NeighbourhoodSteps task = steps;
      var trials =
          cache(
              tasks.zip(
                  shuffle.scatter(predicted),
                  (each, own) ->
                      new JavaSerialized<>(
                          task.trial(
                              each.values,
                              each.faults(),
                              each.lowRank,
                              own,
                              each.hidden(),
                              probability))),
              "horpca series trials");
      trials.collect(trial -> true); // While the pilot's state is cached.
      return trials;
    } finally {
      training.unpersist();
    }
  }

  /**
   * Factors of the history cannot fit an event that the history lacks, and take it for outliers. So
   * of later readings, those that the neighbours confirm are kept.
   */
  private BlockTensor withoutSpikes(
      BlockTensor sound, Solution fit, PerBlock<Neighbourhood> detected) {
    BlockTensor kept =
        SeriesTensors.combine(
            sound, fit.sparse(), (value, sparse) -> sparse == 0 ? value : Double.NaN);
    if (steps.history() == null) {
      return kept;
    }
    NeighbourhoodSteps task = steps;
    BlockTensor confirmed =
        SeriesTensors.without(
            sound,
            shuffle.gather(
                detected.map(each -> task.unconfirmedCells(each.values, each.faults())), sound));
    return SeriesTensors.combine(kept, confirmed, (one, other) -> Double.isNaN(one) ? other : one);
  }

  private Problem problemOf(BlockTensor tensor, String stage) {
    return new Problem(tensor, TensorStats.of(tensor), problem.config().stage(stage));
  }

  /** An outlier that happens to equal its low-rank value must still be marked as one. */
  private static BlockTensor sparse(BlockTensor data, BlockTensor toFill) {
    return SeriesTensors.combine(
        toFill,
        data,
        (predicted, value) ->
            !Double.isFinite(value) || Double.isNaN(predicted)
                ? 0
                : value == predicted ? Float.MIN_NORMAL : value - predicted);
  }

  private Repairs repairs(
      BlockTensor lowRank,
      BlockTensor toFill,
      PerBlock<NeighbourhoodSteps.Repaired> repaired,
      Filler filler) {
    PerBlock<Patch[]> patches = shuffle.gather(repaired.map(each -> each.patch), lowRank);
    BlockTensor zeros =
        problem
            .data()
            .map(
                Precision.SINGLE,
                block -> DenseBuffer.zeros(Precision.SINGLE, block.box().cells()));
    return new Repairs(
        SeriesTensors.with(lowRank, patches, NeighbourhoodSteps.ESTIMATE),
        new Repairs.Interval(
            SeriesTensors.with(
                SeriesTensors.bound(toFill, axes, filler, -1), patches, NeighbourhoodSteps.LOWER),
            SeriesTensors.with(
                SeriesTensors.bound(toFill, axes, filler, 1), patches, NeighbourhoodSteps.UPPER)),
        SeriesTensors.with(zeros, patches, NeighbourhoodSteps.FAULT),
        () ->
            axes.series() * (MODEL_NUMBERS_PER_SERIES + 3L * axes.period()) > MAX_MODEL_NUMBERS
                ? Optional.empty()
                : Optional.of(new SeriesModel(repaired.collect(each -> each.model.open()))));
  }

  private static List<String> warnings(Diagnostics lowRank, List<FaultSummary> summaries) {
    List<String> warnings = new ArrayList<>(lowRank.warnings());
    int episodes = summaries.stream().mapToInt(FaultSummary::episodes).sum();
    if (episodes > 0) {
      warnings.add(
          String.format(
              Locale.ROOT,
              "%,d lasting %s found, such as a stuck, shifted or drifting sensor. Their readings are flagged as outliers, and episodes among the `outputs` lists them.",
              episodes,
              episodes == 1 ? "fault was" : "faults were"));
    }
    return warnings;
  }

  private <T> PerBlock<T> cache(PerBlock<T> values, String name) {
    releases.add(values::uncache);
    return values.cache(name);
  }

  @Override
  public void close() {
    releases.forEach(Runnable::run);
    releases.clear();
  }
}
