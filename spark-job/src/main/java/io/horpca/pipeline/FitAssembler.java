package io.horpca.pipeline;

import io.horpca.decompose.HosvdResult;
import io.horpca.io.SavedLayout;
import io.horpca.model.FittedState;
import io.horpca.model.Solution;
import io.horpca.model.background.Background;
import io.horpca.model.series.SeriesModel;
import io.horpca.model.series.incremental.SlidingWindow;
import io.horpca.model.series.incremental.WindowFit;
import io.horpca.model.series.incremental.WindowTensors;
import io.horpca.model.series.layout.SeriesAxes;
import io.horpca.pipeline.domain.LastTotals;
import io.horpca.pipeline.fit.FittedModel;
import io.horpca.pipeline.fit.UpdatedFits;
import io.horpca.tensor.Scaling;
import io.horpca.tensor.Timeline;
import java.util.List;
import java.util.Optional;

/** Gathers from a solved run all that {@code apply} needs for later data. */
final class FitAssembler {
  private FitAssembler() {}

  /** Returns the run's fit. If the run applied a fit, that is the updated one. */
  static FittedModel assemble(SolvedRun run) {
    RunConfig config = run.config();
    Run.CachedInput input = run.input();
    Solution solution = run.solution();
    FittedState state = solution.repairs().state().get().orElse(null);
    List<List<Integer>> empty =
        input.readings().emptySlices().stream().map(own -> own.stream().boxed().toList()).toList();
    LastTotals totals = LastTotals.of(run.tensors(), config.encoded(), run.earlierTotals());
    if (state instanceof WindowFit updated) {
      return UpdatedFits.of(updated, config.encoded(), run.shape(), totals, empty);
    }
    HosvdResult hosvd = run.decomposition();
    Timeline time = config.timeline();
    Scaling scaling = config.encoded().scaling().orElse(null);
    SavedLayout layout = config.source().layout().orElse(null);
    SeriesModel series = state instanceof SeriesModel own ? own : null;
    SlidingWindow window = null;
    if (layout != null && time != null && config.encoded().timeline().equals(Optional.of(time))) {
      SeriesAxes axes = new SeriesAxes(input.data().shape(), time, scaling);
      if (FittedModel.keepsWindow(axes)) {
        long firstPeriod = FittedModel.firstPeriod(layout);
        window = WindowTensors.ofSolution(input.data(), solution, axes, firstPeriod);
      }
      if (series == null && config.request().modelName().equals("auto")) {
        series = SeriesModel.EMPTY;
      }
    }
    return new FittedModel(
        run.shape(),
        hosvd.ranks(),
        run.factorAxes(),
        time,
        scaling,
        layout,
        hosvd.factors(),
        hosvd.tucker(),
        run.cp(),
        series,
        window,
        totals,
        empty,
        state instanceof Background.State separated && layout == null ? separated.fit() : null);
  }
}
