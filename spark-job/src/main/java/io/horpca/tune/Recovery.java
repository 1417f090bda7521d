package io.horpca.tune;

import io.horpca.linalg.Hashing;
import io.horpca.solver.Controls;
import io.horpca.solver.Course;
import io.horpca.solver.Findings;
import io.horpca.solver.HeldOutError;
import io.horpca.solver.Model;
import io.horpca.solver.Outcome;
import io.horpca.solver.Problem;
import io.horpca.solver.Progress;
import io.horpca.solver.Solution;
import io.horpca.solver.Solver;
import io.horpca.solver.Trace;
import io.horpca.svt.Spectrum;
import io.horpca.tensor.Census;
import io.horpca.tensor.Shape;
import io.horpca.tensor.Timeline;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * One run of {@link Auto}:
 *
 * <ol>
 *   <li>Search for the tuning on a sample, unless an earlier run's still suits.
 *   <li>Find the best level by a trial on the whole tensor, unless the search was on the whole.
 *   <li>Descend to that level with all cells, unless that trial was exact and has taken them back.
 * </ol>
 */
final class Recovery {
  private static final String TOO_SMALL =
      "There are too few readings to hold some out, so the fit is unchecked and no outlier is"
          + " flagged. Give more data, or use --model constrained with --ranks.";
  private static final String NO_STRUCTURE =
      "The data shows no low-rank structure: held-out cells are predicted no better than by their"
          + " median, so the fills carry no information. Check the shape and the order of the cells.";
  private static final String SPIKES_ON_CONSTANT =
      "Over 99% of a variable's readings are one value, so its other readings were taken for"
          + " outliers. If they are real events, keep the observed values of that variable.";
  private static final String STALE_TUNING =
      "The earlier run's tuning no longer suits the data, so it was searched for afresh.";

  private final Problem problem;
  private final Setting setting;

  /** The cells that judge fits to the whole tensor. They span all of time. */
  private final HoldOut holdOut;

  /** The cells that judge the search, whose smoothness needs time unbroken. */
  private final HoldOut searched;

  private final List<String> warnings = new ArrayList<>();

  /** The iterations of the descents that came before the one that gives the answer. */
  private int spent;

  private @Nullable Integer resumedFrom;

  Recovery(Problem problem, @Nullable Timeline timeline, @Nullable Integer variableMode) {
    this.problem = problem;
    Census census = problem.census();
    Controls controls = problem.controls();
    double tolerance =
        Objects.requireNonNullElse(controls.stopping().tolerance(), Descent.DEFAULT_TOLERANCE);
    setting =
        new Setting(census.shape(), census.observedShare(), Units.of(census), timeline, tolerance);
    // Negative, so that these draws differ from those of the sketches and of generated damage.
    Sample sample =
        Sample.of(
            problem.data(), census, timeline, variableMode, Hashing.mix(controls.seed(), -11));
    long seed = Hashing.mix(controls.seed(), -12);
    HoldOut unbroken = HoldOut.of(sample, seed);
    HoldOut spread =
        sample.hasAllTime() ? unbroken : HoldOut.of(sample.overAllTime(problem.data()), seed);
    holdOut = spread.isTelling() ? spread : unbroken;
    searched = unbroken.isTelling() ? unbroken : spread;
  }

  Solution solve(@Nullable WarmStart earlier) {
    if (!holdOut.isTelling()) {
      Tuning tuning = Search.CREDULOUS;
      return solution(finalFit(tuning, Score.unchecked(setting, tuning)), tuning, true);
    }
    if (earlier != null) {
      Tuning tuning = earlier.tuning();
      tuning = setting.timeline() == null ? tuning.withSmoothness(0) : tuning;
      Tried warm = tryOnWhole(tuning, "warm", new Levels(setting, tuning.pace()).lastStep());
      if (earlier.suits(warm.trial())) {
        return complete(warm);
      }
      discard(warm);
      warnings.add(STALE_TUNING);
    }
    Search search =
        new Search(problem.data().spark(), setting, searched, problem.controls().stage("search"));
    Trial winner = search.run();
    spent += search.iterations();
    return searched.sample().isWhole()
        ? fitAll(winner)
        : complete(tryOnWhole(winner.tuning(), "trial", winner.last().number()));
  }

  /** A trial on the whole tensor, with its cached state. */
  private record Tried(Trial trial, Outcome<Schedule> outcome) {}

  private Tried tryOnWhole(Tuning tuning, String stage, int expectedIterations) {
    Judge judge = holdOut.onWhole(setting);
    Outcome<Schedule> outcome =
        run(Descent.trial(setting, tuning, judge), stage, expectedIterations);
    return new Tried(Trial.of(tuning, judge, outcome.course()), outcome);
  }

  private Solution complete(Tried tried) {
    if (tried.trial().exact()) {
      return solution(tried.outcome(), tried.trial().tuning(), true);
    }
    discard(tried);
    return fitAll(tried.trial());
  }

  private void discard(Tried tried) {
    tried.outcome().close();
    spent += tried.trial().last().number();
  }

  private Solution fitAll(Trial trial) {
    Score goal = trial.best().asGoal(trial.depth(), holdOut.noiseMap(trial.best()));
    return solution(finalFit(trial.tuning(), goal), trial.tuning(), trial.converged());
  }

  private Outcome<Schedule> finalFit(Tuning tuning, Score goal) {
    return run(Descent.finalFit(setting, tuning, goal), "fit", goal.step());
  }

  /** The residuals say nothing of how far a descent has come, so its expected length does. */
  private Outcome<Schedule> run(Descent descent, String stage, int expectedIterations) {
    Progress listener = problem.controls().progress();
    Progress paced =
        (name, row, done) ->
            listener.iterated(
                name + ": " + stage,
                row,
                Math.max(done, row.number() / (Math.max(row.number(), expectedIterations) + 1.0)));
    Outcome<Schedule> outcome =
        Solver.run(descent, problem.with(problem.controls().stage(stage).with(paced)));
    Integer resumed = outcome.course().trace().resumedFrom();
    resumedFrom = resumed == null ? resumedFrom : Integer.valueOf(spent + resumed);
    return outcome;
  }

  private Solution solution(Outcome<Schedule> outcome, Tuning tuning, boolean trialConverged) {
    try {
      Trace own = outcome.course().trace();
      Trace trace =
          new Trace(
              trialConverged && own.converged(),
              spent + own.iterations(),
              resumedFrom,
              own.history(),
              own.routes());
      Findings findings = findings(outcome, tuning);
      return outcome.solution(Map.of(), spectra(outcome.course()), findings).with(trace, findings);
    } catch (Throwable e) {
      outcome.close();
      throw e;
    }
  }

  private Findings findings(Outcome<Schedule> outcome, Tuning tuning) {
    Course<Schedule> course = outcome.course();
    Score score = Objects.requireNonNull(course.schedule().best());
    Map<String, Object> settings = new LinkedHashMap<>();
    settings.put(WarmStart.TUNING, tuning.settings());
    settings.put("level", new Levels(setting, tuning.pace()).at(course.schedule().step()));
    settings.put(WarmStart.NOISE, score.noise());
    settings.put("heldOut", holdOut.hidesFibres() ? "fibres" : "cells");
    Findings plain = outcome.findings(settings);

    warnings.addAll(plain.warnings());
    HeldOutError heldOut = null;
    if (holdOut.isTelling()) {
      double[] sparse = holdOut.sample().valuesOf(outcome.output(Model.SPARSE));
      Accuracy accuracy = new Accuracy(holdOut, score, sparse);
      heldOut = accuracy.heldOutError();
      if (holdOut.resting().hasSpikes(sparse)) {
        warnings.add(SPIKES_ON_CONSTANT);
      }
      if (accuracy.foundNoStructure()) {
        warnings.add(NO_STRUCTURE);
      }
    } else {
      warnings.add(TOO_SMALL);
    }
    return new Findings(plain.settings(), warnings, ranks(course, score), heldOut);
  }

  /** Counts the singular values that noise of the held-out errors' size could not have made. */
  private List<Integer> ranks(Course<Schedule> course, Score score) {
    Shape shape = setting.shape();
    List<Integer> modes = Setting.spectralModes(shape);
    List<Integer> ranks = new ArrayList<>();
    for (int mode = 0; mode < shape.order(); mode++) {
      // A mode without a term is of size 1, or the other side of a matrix.
      Spectrum spectrum = course.spectra().get(Math.max(0, modes.indexOf(mode)));
      double edge = score.noiseFloor(setting.tolerance()) * setting.edge(mode);
      int above = Objects.requireNonNull(spectrum).rankAbove(edge);
      ranks.add((int) Math.max(1, Math.min(shape.size(mode), above)));
    }
    return ranks;
  }

  /** The solver's spectra are those of the answer only if it was neither shifted nor scaled. */
  private Map<Integer, Spectrum> spectra(Course<Schedule> course) {
    Map<Integer, Spectrum> byMode = new TreeMap<>();
    Schedule end = course.schedule();
    if (end.stage() == Schedule.Stage.EXACT
        && setting.units().shift() == 0
        && end.scales().slices() == 0) {
      List<Integer> modes = Setting.spectralModes(setting.shape());
      course.spectra().forEach((term, spectrum) -> byMode.put(modes.get(term), spectrum));
    }
    return byMode;
  }
}
