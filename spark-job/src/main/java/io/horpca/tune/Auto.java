package io.horpca.tune;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.solver.Method;
import io.horpca.solver.Problem;
import io.horpca.solver.Solution;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Shape;
import io.horpca.tensor.Timeline;
import io.horpca.tensor.Workload;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Recovery with no lambda, ranks or weights: held-out cells choose them all. {@link Descent} is the
 * iteration, {@link Search} tunes it, and {@link Recovery} takes one tensor through both.
 */
public final class Auto implements Method {
  /** The key of the tuning among the settings of a result. */
  static final String TUNING = "tuning";

  private final @Nullable Timeline timeline;
  private final @Nullable Integer variableMode;
  private final @Nullable Tuning earlier;

  /**
   * Creates the method that searches for its tuning.
   *
   * @param timeline the modes along which readings may be smooth
   * @param variableMode the mode whose slices are variables, each to have its errors reported
   */
  public Auto(@Nullable Timeline timeline, @Nullable Integer variableMode) {
    this(timeline, variableMode, null);
  }

  private Auto(
      @Nullable Timeline timeline, @Nullable Integer variableMode, @Nullable Tuning earlier) {
    this.timeline = timeline;
    this.variableMode = variableMode;
    this.earlier = earlier;
  }

  /**
   * Returns the method that reuses an earlier run's tuning, and measures only the noise afresh.
   *
   * @param settings of that run's findings, as they are or as read back from JSON
   */
  public Auto warmStarted(Map<String, ?> settings) {
    Optional<Tuning> tuning =
        settings.get(TUNING) instanceof Map<?, ?> stored ? Tuning.from(stored) : Optional.empty();
    require(
        tuning.isPresent(),
        "The result that --warm-start names holds no tuning; name one made by --model auto.");
    Tuning reused = tuning.orElseThrow();
    return new Auto(timeline, variableMode, timeline == null ? reused.withSmoothness(0) : reused);
  }

  @Override
  public Workload workload(Shape shape, Precision data, Precision state) {
    List<Integer> modes = Setting.spectralModes(shape);
    if (timeline == null) {
      return new Workload(modes, Set.of(), data.bytes(), modes.size() * state.bytes());
    }
    // Smoothness keeps an array of state and a copy of its operand.
    return new Workload(
        modes, Setting.timeModes(timeline), data.bytes(), (modes.size() + 2) * state.bytes());
  }

  @Override
  public Solution solve(Problem problem) {
    return new Recovery(problem, timeline, variableMode).solve(earlier);
  }
}
