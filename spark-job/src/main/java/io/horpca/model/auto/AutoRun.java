package io.horpca.model.auto;

import io.horpca.linalg.Hashing;
import io.horpca.model.Diagnostics;
import io.horpca.model.HeldOutError;
import io.horpca.model.Problem;
import io.horpca.model.Solution;
import io.horpca.model.auto.garrote.ContinuationSchedule;
import io.horpca.model.auto.garrote.GarroteAdmm;
import io.horpca.model.auto.garrote.GarroteState;
import io.horpca.model.auto.garrote.Hyperparameters;
import io.horpca.model.auto.noise.NoiseMap;
import io.horpca.model.auto.search.HyperparameterSearch;
import io.horpca.model.auto.search.Trial;
import io.horpca.model.auto.search.WarmStart;
import io.horpca.model.auto.validation.CrossValidation;
import io.horpca.model.auto.validation.HeldOutAccuracy;
import io.horpca.model.auto.validation.ProblemInfo;
import io.horpca.model.auto.validation.SubTensor;
import io.horpca.model.auto.validation.ValidationOutcome;
import io.horpca.model.auto.validation.ValidationScore;
import io.horpca.model.auto.validation.ValidationSet;
import io.horpca.solver.ConvergenceTrace;
import io.horpca.solver.LocalSolver;
import io.horpca.solver.Progress;
import io.horpca.solver.SolverConfig;
import io.horpca.solver.SolverResult;
import io.horpca.solver.block.OutputSlot;
import io.horpca.spark.BlockTensor;
import io.horpca.spark.TensorStats;
import io.horpca.stats.LocationScale;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Timeline;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One run of {@link Auto}:
 *
 * <ol>
 *   <li>Search for the hyperparameters on a sub-tensor, unless an earlier run's still suit.
 *   <li>Find the best noise level by a trial on the whole tensor, unless the search ran on the
 *       whole.
 *   <li>Fit all observed entries down to that level, unless that trial was exact and has already
 *       taken the validation entries back.
 * </ol>
 */
final class AutoRun {
  private static final String TOO_SMALL =
      "There are too few readings to hold some out, so the fit is unchecked and no outlier is"
          + " flagged. Give more data, or use `model` constrained with `ranks`.";
  private static final String NO_STRUCTURE =
      "The data shows no low-rank structure: held-out cells are predicted no better than by their"
          + " median, so the fills carry no information. Check the shape and the order of the cells.";
  private static final String SPIKES_ON_CONSTANT =
      "Over 99% of a variable's readings are one value, so its other readings were taken for"
          + " outliers. If they are real events, keep the observed values of that variable.";
  private static final String STALE_HYPERPARAMETERS =
      "The earlier run's tuning no longer suits the data, so it was searched for afresh.";

  private final Problem problem;
  private final ProblemInfo info;

  /** Validates fits to the whole tensor. It spans all of time. */
  private final ValidationSet validation;

  /** Validates the search, whose smoothness needs contiguous time. */
  private final ValidationSet searchValidation;

  private final List<String> warnings = new ArrayList<>();

  /** The iterations of the trials that came before the fit that gives the answer. */
  private int earlierIterations;

  private @Nullable Integer resumedFrom;

  /** Builds the fit that gave the answer, for another tensor. */
  private @Nullable Function<ProblemInfo, GarroteAdmm> finalScheme;

  private @Nullable ValidationOutcome outcome;

  /** The fit that {@link #resistantFit} runs. */
  private @Nullable GarroteAdmm resistantScheme;

  private boolean keepsDetail;

  AutoRun(Problem problem, @Nullable Timeline timeline, @Nullable Integer variableMode) {
    this.problem = problem;
    TensorStats stats = problem.stats();
    SolverConfig config = problem.config();
    double tolerance =
        Objects.requireNonNullElse(config.stopping().tolerance(), GarroteAdmm.DEFAULT_TOLERANCE);
    info =
        new ProblemInfo(
            stats.shape(),
            stats.observedFraction(),
            LocationScale.of(stats.sample()),
            timeline,
            tolerance);
    // Negative, so that these draws differ from those of the sketches and of generated damage.
    SubTensor sample =
        SubTensor.of(
            problem.data(), stats, timeline, variableMode, Hashing.mix(config.seed(), -11));
    long seed = Hashing.mix(config.seed(), -12);
    ValidationSet contiguous = ValidationSet.of(sample, seed, 0);
    // Another fold, so that a large tensor's errors are measured on entries that did not choose the
    // hyperparameters.
    ValidationSet overAllTime =
        sample.isWhole()
            ? contiguous
            : ValidationSet.of(sample.overAllTime(problem.data()), seed, 1);
    validation = overAllTime.isLargeEnough() ? overAllTime : contiguous;
    searchValidation = contiguous.isLargeEnough() ? contiguous : overAllTime;
  }

  Solution solve(@Nullable WarmStart earlier) {
    if (!validation.isLargeEnough()) {
      Hyperparameters hyperparameters = HyperparameterSearch.FALLBACK;
      GarroteAdmm scheme = GarroteAdmm.unvalidated(info, hyperparameters);
      return solution(run(scheme, "fit", scheme.expectedIterations()), hyperparameters, true);
    }
    if (earlier != null) {
      Hyperparameters hyperparameters = earlier.hyperparameters();
      hyperparameters =
          info.timeline() == null ? hyperparameters.withSmoothness(0) : hyperparameters;
      WholeTrial warm =
          tryOnWhole(
              hyperparameters,
              "warm",
              new ContinuationSchedule(info, hyperparameters.decayRate()).lastStep());
      if (earlier.suits(warm.trial())) {
        return complete(warm);
      }
      discard(warm);
      warnings.add(STALE_HYPERPARAMETERS);
    }
    HyperparameterSearch search =
        new HyperparameterSearch(
            problem.data().engine(), info, searchValidation, problem.config().stage("search"));
    Trial winner = search.run();
    earlierIterations += search.iterations();
    return searchValidation.sample().isWhole()
        ? fitAll(winner)
        : complete(tryOnWhole(winner.hyperparameters(), "trial", winner.last().number()));
  }

  /**
   * Repeats the final fit on other observed entries of the same tensor. Call {@link #solve} first.
   */
  Solution refit(Problem other) {
    ProblemInfo otherInfo =
        new ProblemInfo(
            info.shape(),
            other.stats().observedFraction(),
            info.locationScale(),
            info.timeline(),
            info.tolerance());
    GarroteAdmm scheme = Objects.requireNonNull(finalScheme).apply(otherInfo);
    Progress progress =
        paced(other.config().progress(), "calibration", scheme.expectedIterations());
    SolverResult<GarroteState, BlockTensor> result =
        other.run(scheme, other.config().with(progress));
    return Solution.of(
        other.data().engine(), result, Map.of(), Map.of(), Diagnostics.of(result, Map.of()));
  }

  /**
   * Returns a fit to the same noise level that absorbs less; empty unless the answer denoises a
   * small tensor.
   */
  Optional<SolverResult<GarroteState, BlockTensor>> resistantFit() {
    return Optional.ofNullable(resistantScheme)
        .map(scheme -> run(scheme, "screening", scheme.expectedIterations()));
  }

  boolean keepsDetail() {
    return keepsDetail;
  }

  /** Returns what {@link #solve} has measured; null if nothing could be held out. */
  @Nullable ValidationOutcome outcome() {
    return outcome;
  }

  /** Returns the ascending indices of the entries whose errors chose the hyperparameters. */
  long[] validationCells() {
    return Stream.of(validation, searchValidation)
        .flatMapToLong(set -> Arrays.stream(set.cells()).mapToLong(set.sample()::wholeIndex))
        .sorted()
        .distinct()
        .toArray();
  }

  /** A trial on the whole tensor, with its cached state. */
  private record WholeTrial(Trial trial, SolverResult<GarroteState, BlockTensor> result) {}

  private WholeTrial tryOnWhole(
      Hyperparameters hyperparameters, String stage, int expectedIterations) {
    GarroteAdmm scheme = GarroteAdmm.trial(info, hyperparameters, validation.onWhole(info));
    SolverResult<GarroteState, BlockTensor> result = run(scheme, stage, expectedIterations);
    return new WholeTrial(Trial.of(hyperparameters, scheme, result), result);
  }

  private Solution complete(WholeTrial whole) {
    if (whole.trial().exact()) {
      return solution(whole.result(), whole.trial().hyperparameters(), true);
    }
    discard(whole);
    return fitAll(whole.trial());
  }

  private void discard(WholeTrial whole) {
    whole.result().close();
    earlierIterations += whole.trial().last().number();
  }

  private Solution fitAll(Trial trial) {
    ValidationScore best = trial.best();
    GarroteAdmm scheme =
        GarroteAdmm.finalFit(
            info, trial.hyperparameters(), best.asTarget(trial.finalStep(), best.noiseMap()));
    SolverConfig local = HyperparameterSearch.forTrials(problem.config());
    NoiseMap noise =
        CrossValidation.noiseMap(
            validation,
            best,
            info,
            training ->
                LocalSolver.run(scheme, info.shape(), DenseBuffer.of(training), local)
                    .output(OutputSlot.LOW_RANK)
                    .doubles());
    ValidationScore target = best.asTarget(trial.finalStep(), noise);
    keepsDetail = !trial.exact() && trial.hyperparameters().dataWeight() == 1;
    if (validation.sample().isWhole() && !trial.exact() && !keepsDetail) {
      Hyperparameters resistant = HyperparameterSearch.resistant(trial.hyperparameters());
      double stepRatio =
          Math.log(trial.hyperparameters().decayRate()) / Math.log(resistant.decayRate());
      resistantScheme =
          GarroteAdmm.finalFit(
              info, resistant, best.asTarget((int) Math.ceil(best.step() * stepRatio), noise));
    }
    return solution(
        finalFit(trial.hyperparameters(), target), trial.hyperparameters(), trial.converged());
  }

  private SolverResult<GarroteState, BlockTensor> finalFit(
      Hyperparameters hyperparameters, ValidationScore target) {
    return run(GarroteAdmm.finalFit(info, hyperparameters, target), "fit", target.step());
  }

  /** The residuals say nothing of how far a continuation has come, so its expected length does. */
  private static Progress paced(Progress listener, String stage, int expectedIterations) {
    return (name, row, done) ->
        listener.iterated(
            name + ": " + stage,
            row,
            Math.max(done, row.number() / (Math.max(row.number(), expectedIterations) + 1.0)));
  }

  private SolverResult<GarroteState, BlockTensor> run(
      GarroteAdmm scheme, String stage, int expectedIterations) {
    Progress progress = paced(problem.config().progress(), stage, expectedIterations);
    SolverResult<GarroteState, BlockTensor> result =
        problem.run(scheme, problem.config().stage(stage).with(progress));
    Integer resumed = result.trace().resumedFrom();
    resumedFrom = resumed == null ? resumedFrom : Integer.valueOf(earlierIterations + resumed);
    return result;
  }

  private Solution solution(
      SolverResult<GarroteState, BlockTensor> result,
      Hyperparameters hyperparameters,
      boolean trialConverged) {
    try {
      ValidationScore best = Objects.requireNonNull(result.driverState().best());
      ValidationScore target = best.asTarget(result.driverState().step(), best.noiseMap());
      finalScheme = other -> GarroteAdmm.finalFit(other, hyperparameters, target);
      ConvergenceTrace own = result.trace();
      ConvergenceTrace trace =
          new ConvergenceTrace(
              trialConverged && own.converged(),
              earlierIterations + own.iterations(),
              resumedFrom,
              own.history(),
              own.routes());
      Diagnostics diagnostics = diagnostics(result, hyperparameters);
      return Solution.of(
              problem.data().engine(),
              result,
              Map.of(),
              FitSpectra.byMode(info, result),
              diagnostics)
          .with(trace, diagnostics);
    } catch (Throwable e) {
      result.close();
      throw e;
    }
  }

  private Diagnostics diagnostics(
      SolverResult<GarroteState, BlockTensor> result, Hyperparameters hyperparameters) {

    ValidationScore score = Objects.requireNonNull(result.driverState().best());
    Map<String, Object> settings = new LinkedHashMap<>();
    settings.put(WarmStart.TUNING, hyperparameters.settings());
    settings.put(
        "level",
        new ContinuationSchedule(info, hyperparameters.decayRate())
            .at(result.driverState().step()));
    settings.put(WarmStart.NOISE, score.noise());
    settings.put("heldOut", validation.holdsOutFibres() ? "fibres" : "cells");
    Diagnostics plain = Diagnostics.of(result, settings);

    warnings.addAll(plain.warnings());
    HeldOutError heldOut = null;
    if (validation.isLargeEnough()) {
      double[] sparse = validation.sample().valuesOf(result.output(OutputSlot.SPARSE));
      HeldOutAccuracy accuracy = new HeldOutAccuracy(validation, score, sparse);
      heldOut = accuracy.heldOutError();
      outcome = validation.outcome(score, info, sparse);
      if (validation.zeroInflation().hasSpikes(sparse)) {
        warnings.add(SPIKES_ON_CONSTANT);
      }
      if (accuracy.foundNoStructure()) {
        warnings.add(NO_STRUCTURE);
      }
    } else {
      warnings.add(TOO_SMALL);
    }
    return new Diagnostics(
        plain.settings(), warnings, FitSpectra.ranks(info, result, score), heldOut);
  }
}
