package io.horpca.model.series.incremental;

import io.horpca.decompose.LocalHosvd;
import io.horpca.decompose.TuckerDecomposition;
import io.horpca.model.Diagnostics;
import io.horpca.model.FittedState;
import io.horpca.model.Problem;
import io.horpca.model.Solution;
import io.horpca.model.TunedAlgorithm;
import io.horpca.model.series.SeriesModel;
import io.horpca.model.series.SeriesRecovery;
import io.horpca.model.series.layout.SeriesAxes;
import io.horpca.solver.ConvergenceTrace;
import io.horpca.solver.SolverConfig;
import io.horpca.spark.BlockTensor;
import io.horpca.spark.Engine;
import io.horpca.spark.TensorStats;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Shape;
import io.horpca.tensor.Workload;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A fit of a {@link SlidingWindow}. Its outliers are known, and the ranks are those of the fit
 * before, so nothing is searched for or iterated: the factors are a truncated HOSVD, and the
 * neighbourhoods are fitted as a {@link SeriesRecovery} fits them.
 *
 * @param series null if the fit before had none, as those of the paper's models have not
 */
public record WindowFit(
    SlidingWindow window, TuckerDecomposition tucker, @Nullable SeriesModel series)
    implements FittedState {
  /** A smaller window is fitted in about a second, which Spark's jobs would only prolong. */
  private static final long MAX_DRIVER_CELLS = 1 << 18;

  /** Fits a window of the series of some axes. */
  static WindowFit of(
      SlidingWindow window, SeriesAxes axes, History before, Engine engine, SolverConfig config) {
    WindowImputation imputed = new WindowImputation(window, axes::variableOf);
    SeriesAxes own = WindowTensors.withPeriods(axes, window.periods().length);
    TuckerDecomposition tucker =
        LocalHosvd.truncated(
            WindowTensors.cells(imputed.complete(), own),
            own.shape(),
            ranks(before.tucker(), own.shape()));
    SeriesModel series = before.series();
    if (series != null) {
      SlidingWindow training =
          new SlidingWindow(window.period(), window.periods(), imputed.training(), window.fills());
      series =
          fitSeries(
              training.keeping(window.periodsAt(window.observedTimes())), axes, engine, config);
    }
    return new WindowFit(window, tucker, series);
  }

  /** A mode of full rank keeps that as it grows, since nothing has shown a lower one to suffice. */
  private static int[] ranks(TuckerDecomposition before, Shape shape) {
    return IntStream.range(0, shape.order())
        .map(
            mode -> {
              int rank = before.ranks().get(mode);
              long most = Math.min(shape.size(mode), shape.fibres(mode));
              return (int) (rank == before.shape().size(mode) ? most : Math.min(rank, most));
            })
        .toArray();
  }

  private static SeriesModel fitSeries(
      SlidingWindow training, SeriesAxes axes, Engine engine, SolverConfig config) {
    long[] periods = training.periods();
    if (periods.length == 0
        || !SeriesRecovery.suits(
            WindowTensors.withPeriods(axes, periods.length).shape(), axes.timeline())) {
      return SeriesModel.EMPTY;
    }
    PeriodLayout layout = new PeriodLayout(axes.period(), periods);
    double[][] values =
        Arrays.stream(training.readings())
            .map(series -> layout.place(periods, series))
            .toArray(double[][]::new);
    SeriesAxes own = WindowTensors.withPeriods(axes, values[0].length / axes.period());
    Engine suited =
        engine
            .context()
            .filter(spark -> own.shape().cells() > MAX_DRIVER_CELLS)
            .map(Engine::of)
            .orElseGet(engine::inMemory);
    BlockTensor data =
        BlockTensor.broadcast(
            suited, Grid.whole(own.shape()), DenseBuffer.of(WindowTensors.cells(values, own)));
    try (Solution solution =
        new SeriesRecovery(new RankZero(), axes.timeline(), axes.scaling())
            .solve(new Problem(data, TensorStats.of(data), config))) {
      return solution.repairs().state().get().orElse(null) instanceof SeriesModel model
          ? model
          : SeriesModel.EMPTY;
    }
  }

  /** The low-rank fit for a {@link SeriesModel}, which needs none once the spikes are known. */
  private record RankZero() implements TunedAlgorithm {
    @Override
    public Workload workload(Shape shape, Precision data, Precision state) {
      return new Workload(List.of(), Set.of(), data.bytes(), 0);
    }

    @Override
    public Tuned tune(Problem problem) {
      return new Tuned(solve(problem), this::solve, new long[0]);
    }

    @Override
    public Solution solve(Problem problem) {
      BlockTensor zeros =
          problem
              .data()
              .map(
                  Precision.DOUBLE,
                  block -> DenseBuffer.zeros(Precision.DOUBLE, block.box().cells()));
      return new Solution(
          zeros,
          zeros,
          new ConvergenceTrace(true, 0, null, List.of(), Map.of()),
          new Diagnostics(Map.of(), List.of(), null, null),
          () -> {});
    }
  }
}
