package io.horpca.pipeline;

import io.horpca.io.result.RowView;
import io.horpca.model.Problem;
import io.horpca.model.factored.FactoredSolver;
import io.horpca.model.factored.UnsuitableTensorException;
import io.horpca.pipeline.domain.Readings;
import io.horpca.pipeline.options.ExecutionOptions;
import io.horpca.solver.Progress;
import io.horpca.solver.SolverConfig;
import io.horpca.solver.checkpoint.Checkpoints;
import io.horpca.spark.BlockTensor;
import io.horpca.spark.TensorStats;
import io.horpca.tensor.Axis;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Precision;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * What an input holds and what a run on it would need, found without running ADAL on it.
 *
 * @param columns the role of each of a table's columns
 * @param observed the number of cells that are not missing
 * @param emptyCells the number that never existed
 * @param factored whether factors alone will do
 */
public record RunEstimate(
    String format,
    Grid grid,
    List<Axis> axes,
    Map<String, String> columns,
    Precision precision,
    long observed,
    long emptyCells,
    boolean factored,
    Sizing sizing,
    List<String> warnings) {

  /**
   * Reads the input without caching it. If factors may do, it makes all their passes, since only
   * the last one's checks tell whether a run would keep them.
   */
  public static RunEstimate of(RunRequest request) throws IOException {
    try (RunConfig config = RunConfig.resolve(request);
        Phase phase = request.begin("reading")) {
      Optional<FactoredPlan> plan = FactoredPlan.of(config);
      BlockTensor data =
          config.encoded().read(plan.map(FactoredPlan::grid).orElseGet(config::grid));
      phase.rename("counting the missing cells");
      TensorStats stats = config.snapshot().reading(() -> TensorStats.of(data));
      phase.rename("trying factors alone");
      Optional<Sizing> factored = plan.flatMap(each -> factoredSizing(each, config, data, stats));
      Grid grid = factored.isPresent() ? data.grid() : config.grid();
      Readings readings = Readings.of(config.rules(), data, stats);
      return new RunEstimate(
          config.source().format(),
          grid,
          config.encoded().axes(),
          config.source().rows().map(RowView::columnRoles).orElse(Map.of()),
          config.precision(),
          stats.observed(),
          readings.emptyCells(),
          factored.isPresent(),
          factored.orElseGet(() -> Sizing.of(grid, config.workload(), config.resources())),
          config.inputWarnings(readings));
    }
  }

  private static Optional<Sizing> factoredSizing(
      FactoredPlan plan, RunConfig config, BlockTensor data, TensorStats stats) {
    if (stats.observed() == 0) {
      return Optional.empty();
    }
    ExecutionOptions execution = config.request().options().execution();
    SolverConfig solver =
        new SolverConfig(
            execution.stopping(),
            execution.route(),
            config.precision(),
            execution.seed(),
            Progress.SILENT,
            Checkpoints.NONE);
    config.request().options().listener().phaseStarted("trying factors alone");
    try {
      return Optional.of(
          plan.sizing(FactoredSolver.solve(new Problem(data, stats, solver)).checkpointBytes()));
    } catch (UnsuitableTensorException e) {
      return Optional.empty();
    }
  }
}
