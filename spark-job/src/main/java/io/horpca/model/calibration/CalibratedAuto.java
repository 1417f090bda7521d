package io.horpca.model.calibration;

import io.horpca.model.Algorithm;
import io.horpca.model.Diagnostics;
import io.horpca.model.Problem;
import io.horpca.model.Solution;
import io.horpca.model.auto.Auto;
import io.horpca.model.auto.validation.ValidationOutcome;
import io.horpca.model.screening.OutlyingSamples;
import io.horpca.solver.block.OutputSlot;
import io.horpca.spark.BlockTensor;
import io.horpca.spark.TensorStats;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Shape;
import io.horpca.tensor.SpaceTime;
import io.horpca.tensor.Timeline;
import io.horpca.tensor.Workload;
import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * {@link Auto}, with an honest account of its fills. Its own validation entries are the easiest
 * gaps, and have chosen its hyperparameters, so a {@link CalibrationRun} measures the error on
 * others. In an array without time, {@link OutlyingSamples} are first taken out of the fit.
 *
 * @param variableMode the mode whose slices are variables, each to have its errors reported
 * @param grid the modes of an array with a time coordinate, even if its steps are uneven
 */
public record CalibratedAuto(
    Auto auto, @Nullable Timeline time, @Nullable Integer variableMode, @Nullable SpaceTime grid)
    implements Algorithm, Serializable {
  /** Gross samples can mask lesser ones, so the fit without them is screened once more. */
  private static final int SCREENINGS = 2;

  /** Creates the algorithm for a tensor that has no time coordinate. */
  public CalibratedAuto(Auto auto, @Nullable Timeline time, @Nullable Integer variableMode) {
    this(auto, time, variableMode, null);
  }

  @Override
  public Workload workload(Shape shape, Precision data, Precision state) {
    // Maps with gaps are always fitted twice. Beside the second fit lie its training readings and
    // the first fit's two tensors.
    return auto.workload(shape, data, state)
        .plusCopies(grid == null ? 0 : data.bytes() + 2 * state.bytes());
  }

  @Override
  public Solution solve(Problem problem) {
    return solve(problem, time == null && variableMode == null ? SCREENINGS : 0);
  }

  private Solution solve(Problem problem, int screenings) {
    Auto.Validated fit = auto.validate(problem);
    Solution first = fit.tuned().solution();
    OutlyingSamples outlying;
    try {
      outlying =
          screenings > 0 && fit.outcome() != null ? screen(problem, fit) : OutlyingSamples.NONE;
      if (outlying.isEmpty()) {
        return calibrated(problem, fit);
      }
    } catch (Throwable e) {
      first.close();
      throw e;
    }
    first.close();
    return solveWithout(outlying, problem, screenings - 1);
  }

  /** The tuned fit may have absorbed them, since no validation entry is the worse for that. */
  private static OutlyingSamples screen(Problem problem, Auto.Validated fit) {
    try (var resistant = fit.resistantFit().get().orElse(null)) {
      OutlyingSamples found =
          OutlyingSamples.find(
              problem,
              resistant == null
                  ? fit.tuned().solution().lowRank()
                  : resistant.output(OutputSlot.LOW_RANK));
      // Where detail is real, an unusual fibre is an event, such as a holiday at one station.
      return fit.keepsDetail() ? found.slices() : found;
    }
  }

  /** The outlying samples have swayed the hyperparameters too, so the search is repeated. */
  private Solution solveWithout(OutlyingSamples outlying, Problem problem, int screenings) {
    BlockTensor rest = outlying.removedFrom(problem.data()).persist("horpca screened input");
    Solution fitted = null;
    try {
      Problem screened =
          new Problem(rest, TensorStats.of(rest), problem.config().stage("screened"));
      Solution own = solve(screened, screenings);
      fitted = own;
      Runnable release =
          () -> {
            own.close();
            rest.unpersist();
          };
      Diagnostics diagnostics = own.diagnostics().plusWarnings(List.of(outlying.warning()));
      return new Solution(
              own.lowRank(),
              outlying.flaggedIn(problem.data(), own),
              own.trace(),
              diagnostics,
              release)
          .with(own.repairs());
    } catch (Throwable e) {
      if (fitted != null) {
        fitted.close();
      }
      rest.unpersist();
      throw e;
    }
  }

  private Solution calibrated(Problem problem, Auto.Validated fit) {
    ValidationOutcome outcome = fit.outcome();
    return outcome == null
        ? fit.tuned().solution()
        : new CalibrationRun(problem, fit.tuned(), outcome, time, variableMode, grid).solution();
  }
}
