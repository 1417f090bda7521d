package io.horpca.model.auto;

import io.horpca.model.Problem;
import io.horpca.model.TunedAlgorithm;
import io.horpca.model.auto.garrote.GarroteAdmm;
import io.horpca.model.auto.garrote.GarroteState;
import io.horpca.model.auto.search.HyperparameterSearch;
import io.horpca.model.auto.search.WarmStart;
import io.horpca.model.auto.validation.ProblemInfo;
import io.horpca.model.auto.validation.ValidationOutcome;
import io.horpca.solver.SolverResult;
import io.horpca.spark.BlockTensor;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Shape;
import io.horpca.tensor.Timeline;
import io.horpca.tensor.Workload;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Recovery with no lambda, ranks or weights: hold-out validation chooses the hyperparameters. This
 * model is not in the paper. {@link GarroteAdmm} is its iteration, {@link HyperparameterSearch}
 * tunes it, and {@link AutoRun} takes one tensor through both.
 */
public final class Auto implements TunedAlgorithm, Serializable {
  private static final long serialVersionUID = 1L;

  private final @Nullable Timeline timeline;
  private final @Nullable Integer variableMode;
  private final @Nullable WarmStart warmStart;

  /**
   * Creates the algorithm that searches for its hyperparameters.
   *
   * @param timeline the modes along which the data may be smooth
   * @param variableMode the mode whose slices are variables, each to have its errors reported
   */
  public Auto(@Nullable Timeline timeline, @Nullable Integer variableMode) {
    this(timeline, variableMode, null);
  }

  private Auto(
      @Nullable Timeline timeline, @Nullable Integer variableMode, @Nullable WarmStart warmStart) {
    this.timeline = timeline;
    this.variableMode = variableMode;
    this.warmStart = warmStart;
  }

  /**
   * Returns the algorithm that reuses an earlier run's hyperparameters, and searches only if they
   * no longer suit the data.
   *
   * @param settings of that run's diagnostics, as they are or as read back from JSON
   */
  public Auto warmStarted(Map<String, ?> settings) {
    return new Auto(timeline, variableMode, WarmStart.from(settings));
  }

  /**
   * Tells whether Tucker factors alone could stand for this model. They know nothing of time, nor
   * of variables in units of their own.
   */
  public boolean allowsFactors() {
    return timeline == null && variableMode == null;
  }

  @Override
  public Workload workload(Shape shape, Precision data, Precision state) {
    List<Integer> modes = ProblemInfo.spectralModes(shape);
    if (timeline == null) {
      return new Workload(modes, Set.of(), data.bytes(), modes.size() * state.bytes());
    }
    // Smoothness keeps an array of state and a copy of its operand.
    return new Workload(
        modes, ProblemInfo.timeModes(timeline), data.bytes(), (modes.size() + 2) * state.bytes());
  }

  @Override
  public Tuned tune(Problem problem) {
    return validate(problem).tuned();
  }

  /**
   * A tuned fit, and what its validation has measured.
   *
   * @param outcome null if nothing could be held out
   * @param keepsDetail whether validation preferred interpolation to denoising, and so found real
   *     detail in what is not of low rank
   * @param resistantFit runs a fit whose residuals show outlying slices and fibres better, unless
   *     that is needless or costly
   */
  public record Validated(
      Tuned tuned,
      @Nullable ValidationOutcome outcome,
      boolean keepsDetail,
      Supplier<Optional<SolverResult<GarroteState, BlockTensor>>> resistantFit) {}

  /** Tunes and solves. */
  public Validated validate(Problem problem) {
    AutoRun run = new AutoRun(problem, timeline, variableMode);
    Tuned tuned = new Tuned(run.solve(warmStart), run::refit, run.validationCells());
    return new Validated(tuned, run.outcome(), run.keepsDetail(), run::resistantFit);
  }
}
