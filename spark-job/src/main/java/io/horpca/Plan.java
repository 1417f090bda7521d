package io.horpca;

import io.horpca.io.TensorSource;
import io.horpca.run.Models;
import io.horpca.run.OptionList;
import io.horpca.run.Phase;
import io.horpca.solver.Method;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Planner;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Resources;
import io.horpca.tensor.Scaling;
import io.horpca.tensor.Timeline;
import io.horpca.tensor.Workload;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * An opened input and a method that has accepted its shape: all that is known before the cells are
 * read. Closing it closes the input.
 *
 * @param time the modes that hold time, as the user or the input says
 * @param precision of the solver's state and the results
 * @param warnings about the options, as opposed to the input
 * @param openSeconds the time taken to open the input, which for a table is much of the reading
 */
record Plan(
    Recipe recipe,
    TensorSource source,
    @Nullable Timeline time,
    Method method,
    Precision precision,
    Workload workload,
    Resources resources,
    List<String> warnings,
    double openSeconds)
    implements AutoCloseable {

  static Plan of(Recipe recipe) throws IOException {
    try (Phase phase = recipe.begin("opening the input")) {
      EarlierRun earlier =
          EarlierRun.from(recipe.input().storage(), recipe.options().settings.warmStart());
      TensorSource source = earlier.following(recipe.input()).open();
      try {
        return of(recipe, source, earlier, phase.seconds());
      } catch (RuntimeException e) {
        source.close();
        throw e;
      }
    }
  }

  private static Plan of(
      Recipe recipe, TensorSource source, EarlierRun earlier, double openSeconds) {
    Models.Context context =
        new Models.Context(
            recipe.options().settings,
            source.axes(),
            source.timeline().orElse(null),
            source.scaling().map(Scaling::mode).orElse(null),
            earlier.settings());
    Fit basis = recipe.basis();
    Method method = basis == null ? Models.method(recipe.model(), context) : basis.method(source);
    Precision precision = recipe.options().execution.precisionFor(source.precision());
    Workload workload = method.workload(source.shape(), source.precision(), precision);
    Resources resources = Resources.of(recipe.input().spark());
    return new Plan(
        recipe,
        source,
        context.time(),
        method,
        precision,
        workload,
        resources,
        earlier.warnings(source),
        openSeconds);
  }

  /** Returns what a checkpoint must agree on. Its precision may follow from the input's type. */
  Map<String, String> checkpointOptions() {
    return new OptionList()
        .addAll(recipe.solveOptions())
        .add("precision", Names.of(precision))
        .toMap();
  }

  /** Returns the user's grid, or else the planner's. */
  Grid grid() {
    List<Long> given = recipe.options().execution.blockShape();
    return given.isEmpty()
        ? Planner.plan(source.shape(), workload, resources)
        : Grid.of(source.shape(), given.stream().mapToLong(Long::longValue).toArray());
  }

  @Override
  public void close() {
    source.close();
  }
}
