package io.horpca.model.sparse;

import io.horpca.model.Algorithm;
import io.horpca.model.Diagnostics;
import io.horpca.model.Problem;
import io.horpca.model.Repairs;
import io.horpca.model.Solution;
import io.horpca.model.series.layout.SeriesAxes;
import io.horpca.spark.BlockTensor;
import io.horpca.spark.Engine;
import io.horpca.spark.PerBlock;
import io.horpca.spark.TensorStats;
import io.horpca.stats.LocationScale;
import io.horpca.tensor.Block;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Scaling;
import io.horpca.tensor.SeriesGrid;
import io.horpca.tensor.Shape;
import io.horpca.tensor.Timeline;
import io.horpca.tensor.Workload;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Recovers time series that fill little of their grid. ADAL keeps several numbers for every cell,
 * so this fits a {@link FactorModel} to the observed entries instead, and keeps nothing else. The
 * tensors of its solution are expanded block by block, whenever they are read.
 *
 * @param scaling how a table's variables were standardized, if they were
 */
public record SparseRecovery(Timeline timeline, @Nullable Scaling scaling)
    implements Algorithm, Serializable {
  /** Below this share of the cells, a time has too few readings to compare neighbours by. */
  private static final double MAX_DENSITY = 0.05;

  /** A smaller grid is solved within seconds as it is. */
  private static final long MIN_CELLS = 1 << 18;

  /** Every task holds a few small matrices for each time: for so many, some tens of megabytes. */
  private static final long MAX_TIMES = 1 << 17;

  /** A task that writes holds a dozen dense copies of a block, of 2 MB each. */
  private static final long BLOCK_CELLS = 1 << 18;

  /** Tells whether a tensor is large and empty enough. Its readings are counted only if needed. */
  public static boolean suits(Shape shape, Timeline timeline, LongSupplier readings) {
    SeriesAxes axes = new SeriesAxes(shape, timeline, null);
    return shape.cells() > MIN_CELLS
        && axes.times() > 1
        && axes.times() <= MAX_TIMES
        && axes.series() <= Integer.MAX_VALUE
        && (double) readings.getAsLong() < MAX_DENSITY * (double) shape.cells();
  }

  /** The entries, their fits and a copy for the tasks take under two bytes for each cell. */
  @Override
  public Workload workload(Shape shape, Precision data, Precision state) {
    return new Workload(List.of(), Set.of(), 2, 0);
  }

  /** Returns the grid to read the data on. Its blocks hold whole series. */
  public Grid grid(Shape shape) {
    return SeriesGrid.keeping(shape, timeline::spans, BLOCK_CELLS);
  }

  @Override
  public Solution solve(Problem problem) {
    SeriesAxes axes = new SeriesAxes(problem.data().shape(), timeline, scaling);
    LocationScale units = LocationScale.of(problem.stats().sample());
    BlockTensor data = problem.data().reblock(SeriesGrid.of(problem.data().grid(), timeline));
    PerBlock<ObservedSeries[]> entries =
        data.perBlock()
            .map(block -> ObservedSeries.in(block, axes, units))
            .cache("horpca observed entries");
    try (FactorSearch search = new FactorSearch(entries, axes, problem)) {
      FactorSearch.Outcome fitted = search.run();
      HoldOutScores scores = fitted.scores();
      Engine.Shared<FactorModel> model = data.engine().share(fitted.model());
      BlockExpansion expansion =
          new BlockExpansion(axes, units, model, scores.kriging(), scores.halfWidth());
      Grid grid = data.grid();
      Function<BlockExpansion.Quantity, BlockTensor> tensor =
          quantity ->
              new BlockTensor(
                      grid,
                      Precision.DOUBLE,
                      entries.mapNumbered(
                          (block, own) -> {
                            SeriesFit[] fits =
                                Arrays.stream(own)
                                    .map(series -> new SeriesFit(series, model.value()))
                                    .toArray(SeriesFit[]::new);
                            return new Block(
                                grid.box(block), expansion.expand(grid.box(block), fits, quantity));
                          }))
                  .reblock(problem.data().grid());
      Diagnostics diagnostics =
          new Diagnostics(
              Map.of("path", "sparse", "timeFactors", fitted.model().time.rank()),
              List.of(warning(problem.stats())),
              null,
              scores.errors(axes.variables(), units.scale()));
      return new Solution(
              tensor.apply(BlockExpansion.Quantity.LOW_RANK),
              tensor.apply(BlockExpansion.Quantity.SPARSE),
              fitted.trace(),
              diagnostics,
              entries::uncache)
          .with(
              new Repairs(
                  tensor.apply(BlockExpansion.Quantity.ESTIMATE),
                  new Repairs.Interval(
                      tensor.apply(BlockExpansion.Quantity.LOWER),
                      tensor.apply(BlockExpansion.Quantity.UPPER)),
                  null,
                  Optional::empty));
    } catch (Throwable e) {
      entries.uncache();
      throw e;
    }
  }

  private static String warning(TensorStats stats) {
    return String.format(
        Locale.ROOT,
        "The readings fill %.2g%% of the grid, so they were fitted by the model for sparse tables, which finds spikes but no lasting faults. To fit the whole grid, at a far higher cost, add `svd` sketch.",
        100 * stats.observedFraction());
  }
}
