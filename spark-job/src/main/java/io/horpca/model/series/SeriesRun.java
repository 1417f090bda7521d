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
import io.horpca.spark.JavaSerialized;
import io.horpca.spark.PerBlock;
import io.horpca.spark.TensorStats;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Precision;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One run of a {@link SeriesRecovery}, and the owner of all that it caches. It shuffles the
 * readings once. After that it shuffles only the cells to fill and the held-out ones. The driver
 * receives a few numbers for each series, and a bounded sample of held-out readings.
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

  SeriesRun(Problem problem, SeriesAxes axes, List<int[]> neighbourhoods) {
    this.problem = problem;
    this.axes = axes;
    shuffle = new SeriesShuffle(problem.data().engine(), axes, neighbourhoods);
    steps = new NeighbourhoodSteps(axes, shuffle);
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
    List<SensorScales.Entry> sizes =
        summaries.stream().flatMap(each -> each.scales().stream()).toList();
    SensorScales scales = new SensorScales(data.engine(), axes, sizes);

    BlockTensor sound =
        scales
            .standardize(
                SeriesTensors.without(
                    data,
                    shuffle.gather(detected.map(each -> task.faultyCells(each.faults())), data)))
            .persist("horpca sound readings");
    releases.add(sound::unpersist);
    TunedAlgorithm.Tuned tuned = algorithm.tune(problemOf(sound, "series")).materialize();
    Solution fit = tuned.solution();
    releases.add(fit::close);
    sound.unpersist();
    BlockTensor lowRank = scales.restore(fit.lowRank());
    BlockTensor toFill = SeriesTensors.atGaps(lowRank, SeriesTensors.inliers(sound, fit.sparse()));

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
    tasks.collect(each -> true);
    detected.uncache();
    BlockTensor training =
        SeriesTensors.without(
            sound, shuffle.gather(tasks.map(each -> task.cells(each.hidden())), data));
    var trials = tryOnHeldOut(tasks, training, tuned, scales, gaps, readings);

    Calibration calibration =
        new Calibration(
            trials.collect(trial -> new ArrayList<>(trial.open().heldOut())).stream()
                .flatMap(List::stream)
                .toList());
    var repaired = repair(tasks, trials, calibration.filler());
    GapTotals totals =
        repaired.collect(each -> each.totals.open()).stream()
            .reduce(new GapTotals(), GapTotals::merge);
    HeldOutError heldOut = calibration.expectedError(totals, axes.variables());
    Diagnostics diagnostics = diagnostics(fit.diagnostics(), summaries, heldOut);
    return new Solution(
            lowRank, SeriesTensors.sparse(data, toFill), fit.trace(), diagnostics, this::close)
        .with(repairs(lowRank, toFill, repaired, calibration));
  }

  /** Adds the faults, and the error at the real gaps if it was measured, to the low-rank fit's. */
  private Diagnostics diagnostics(
      Diagnostics own, List<FaultSummary> summaries, @Nullable HeldOutError heldOut) {
    return new Diagnostics(
        own.settings(),
        warnings(own, summaries),
        own.ranks(),
        heldOut == null ? own.heldOut() : heldOut);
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

  /** Fills each neighbourhood's gaps and replaces its outliers, and caches the repairs. */
  private PerBlock<NeighbourhoodSteps.Repaired> repair(
      PerBlock<Neighbourhood> tasks,
      PerBlock<JavaSerialized<NeighbourhoodSteps.Trial>> trials,
      Filler filler) {
    NeighbourhoodSteps task = steps;
    return cache(
        tasks.zip(
            trials,
            (each, trial) ->
                task.repair(
                    each.values, each.faults(), each.lowRank, trial.open().predictors(), filler)),
        "horpca repairs");
  }

  private Problem problemOf(BlockTensor tensor, String stage) {
    return new Problem(tensor, TensorStats.of(tensor), problem.config().stage(stage));
  }

  private Repairs repairs(
      BlockTensor lowRank,
      BlockTensor toFill,
      PerBlock<NeighbourhoodSteps.Repaired> repaired,
      Calibration calibration) {
    Filler filler = calibration.filler();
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
                : Optional.of(
                    new SeriesModel(
                        repaired.collect(each -> each.model.open()),
                        calibration.fillerWithoutLowRank())));
  }

  private static List<String> warnings(Diagnostics lowRank, List<FaultSummary> summaries) {
    List<String> warnings = new ArrayList<>(lowRank.warnings());
    warnings.addAll(
        SeriesRecovery.faultWarnings(summaries.stream().mapToInt(FaultSummary::episodes).sum()));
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
