package io.horpca.model.sparse;

import io.horpca.linalg.Hashing;
import io.horpca.model.Problem;
import io.horpca.model.series.layout.SeriesAxes;
import io.horpca.solver.ConvergenceTrace;
import io.horpca.solver.Iteration;
import io.horpca.solver.SolverConfig;
import io.horpca.spark.PerBlock;
import io.horpca.spark.Records;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import scala.Tuple2;

/**
 * Fits {@link FactorModel}s of doubling rank until held-out readings gain nothing, and then fits
 * the best to all readings. An iteration is one pass over the entries that shuffles nothing, and
 * brings the driver a small matrix for each time.
 */
final class FactorSearch implements AutoCloseable {
  /** Surplus factors shrink to nothing, so the ranks need not be tried one by one. */
  private static final int FIRST_RANK = 4;

  private static final int MAX_RANK = 32;

  /** The rank is not raised if the matrices of all times would have more entries than this. */
  private static final long MAX_ENTRIES = 1 << 22;

  /** Priors that were learnt from the random start would shrink every factor to nothing. */
  private static final int ITERATIONS_BEFORE_LEARNING = 10;

  /** The relative change of the noise variance in one iteration at which a fit ends. */
  private static final double DEFAULT_TOLERANCE = 1e-3;

  private static final int DEFAULT_MAX_ITERATIONS = 200;

  /** A pass over this many entries takes about as long as Spark needs to schedule it. */
  private static final long ENTRIES_PER_TASK = 1 << 18;

  private final PerBlock<ObservedSeries[]> parts;
  private final SeriesAxes axes;
  private final SolverConfig config;
  private final long readings;
  private final HoldOut holdOut;
  private final List<Iteration> history = new ArrayList<>();
  private long series;
  private int iterations;
  private boolean converged;

  /** The fit to all readings, with the scores of the same fit without the held-out ones. */
  record Outcome(FactorModel model, HoldOutScores scores, ConvergenceTrace trace) {}

  /** Gathers the entries of many blocks into each task, and a few into the driver's memory. */
  FactorSearch(PerBlock<ObservedSeries[]> entries, SeriesAxes axes, Problem problem) {
    this.axes = axes;
    config = problem.config();
    readings = problem.stats().observed();
    // Negative, so that these draws differ from those of the sketches and of generated damage.
    holdOut = HoldOut.of(readings, Hashing.mix(config.seed(), -15));
    int tasks = (int) Math.min(entries.partitions(), 1 + readings / ENTRIES_PER_TASK);
    Records<Tuple2<Integer, ObservedSeries[]>> sent =
        entries.send((block, own) -> List.of(new Tuple2<>(block % tasks, own)));
    Records<Tuple2<Integer, ObservedSeries[]>> messages =
        tasks == 1 ? Records.of(sent.engine(), sent.collect()) : sent;
    parts =
        messages
            .engine()
            .numbers(tasks, tasks)
            .receive(
                messages,
                (task, arrived) ->
                    arrived.stream()
                        .flatMap(Arrays::stream)
                        .sorted(Comparator.comparingInt(each -> each.number))
                        .toArray(ObservedSeries[]::new))
            .cache("horpca entries by task");
  }

  Outcome run() {
    FactorModel best = fitAfresh(FIRST_RANK);
    HoldOutScores bestScores = score(best);
    for (int rank = 2 * FIRST_RANK; isAffordable(rank); rank *= 2) {
      FactorModel model = fitAfresh(rank);
      HoldOutScores scores = score(model);
      if (!scores.improvesOn(bestScores)) {
        break;
      }
      best = model;
      bestScores = scores;
    }
    FactorModel model = fit(best, HoldOut.NONE, 0, "fit");
    return new Outcome(
        model,
        bestScores,
        new ConvergenceTrace(converged, iterations, null, List.copyOf(history), Map.of()));
  }

  /**
   * A rank is tried only if it is below the number of series, and a series has twice as many
   * readings.
   */
  private boolean isAffordable(int rank) {
    return rank <= MAX_RANK
        && axes.times() * rank * rank <= MAX_ENTRIES
        && rank < series
        && 2L * rank * series <= readings;
  }

  private FactorModel fitAfresh(int rank) {
    // The mean of a few periods would pass their noise off as a pattern.
    int period = axes.times() >= 4L * axes.period() ? axes.period() : 1;
    TimeFactors start =
        TimeFactors.random((int) axes.times(), period, rank, Hashing.mix(config.seed(), -16));
    return fit(
        FactorModel.initial(start, axes.variables()),
        holdOut,
        ITERATIONS_BEFORE_LEARNING,
        "rank " + rank);
  }

  private FactorModel fit(FactorModel start, HoldOut hidden, int beforeLearning, String stage) {
    double tolerance = Objects.requireNonNullElse(config.stopping().tolerance(), DEFAULT_TOLERANCE);
    int limit =
        Objects.requireNonNullElse(config.stopping().maxIterations(), DEFAULT_MAX_ITERATIONS);
    FactorModel model = start;
    double previous = 0;
    history.clear();
    converged = false;
    for (int number = 1; number <= limit && !converged; number++, iterations++) {
      long began = System.nanoTime();
      SufficientStatistics sums = statistics(model, hidden);
      model = model.next(sums, number > beforeLearning);
      double change = Math.abs(sums.meanLogNoise() - previous);
      previous = sums.meanLogNoise();
      series = (long) Arrays.stream(sums.series).sum();
      converged = number > 2 * beforeLearning + 1 && change <= tolerance;
      Iteration row =
          new Iteration(
              number,
              change,
              change,
              Math.exp(previous / 2),
              List.of(model.time.rank()),
              (double) (System.nanoTime() - began) / 1e9);
      history.add(row);
      config.progress().iterated("auto: " + stage, row, converged ? 1 : (double) number / limit);
    }
    return model;
  }

  /** The model travels with the tasks, since each serves one job. */
  private SufficientStatistics statistics(FactorModel model, HoldOut hidden) {
    return parts
        .map(
            own -> {
              SufficientStatistics sums = new SufficientStatistics(model);
              for (ObservedSeries each : own) {
                ObservedSeries training = hidden.training(each);
                if (training.size() > 0) {
                  sums.include(new SeriesFit(training, model));
                }
              }
              return sums;
            })
        .reduce(axes.times() * model.width() * model.width(), SufficientStatistics::merge);
  }

  private HoldOutScores score(FactorModel model) {
    HoldOut hidden = holdOut; // The closure must not capture this.
    return new HoldOutScores(
        parts
            .collect(
                own ->
                    Arrays.stream(own)
                        .flatMap(each -> hidden.predict(each, model).stream())
                        .toArray(HoldOut.HiddenReading[]::new))
            .stream()
            .flatMap(Arrays::stream)
            .toList());
  }

  @Override
  public void close() {
    parts.uncache();
  }
}
