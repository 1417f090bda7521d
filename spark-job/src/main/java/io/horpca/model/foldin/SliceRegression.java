package io.horpca.model.foldin;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.decompose.TuckerDecomposition;
import io.horpca.linalg.Factorizations;
import io.horpca.linalg.Factorizations.Svd;
import io.horpca.linalg.Matrix;
import io.horpca.model.Diagnostics;
import io.horpca.model.HeldOutError;
import io.horpca.model.Solution;
import io.horpca.model.foldin.SlicePrior.Fit;
import io.horpca.solver.ConvergenceTrace;
import io.horpca.spark.BlockTensor;
import io.horpca.spark.Engine;
import io.horpca.tensor.Block;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Shape;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * Recovers new slices of one mode from the core and the other modes' factors of an earlier run.
 *
 * <p>Each new slice adds a row to that mode's factor. A {@link RobustRegression} estimates the row,
 * with the mean and covariance of the history's rows as its prior. A row has few coefficients, so a
 * large slice is fitted on a {@link SliceSample}, and then every cell is tested against the outlier
 * threshold. Slices are fitted independently, so the answer for one depends neither on the others
 * nor on the grid.
 *
 * <p>It makes one pass, which shuffles the sampled cells. The driver holds the new rows, and the
 * basis at the sampled positions.
 */
public final class SliceRegression {
  /** The target size of the basis at the sampled positions, which every task holds: 32 MB. */
  private static final long BASIS_ENTRIES = 1 << 22;

  /** The usual rule of thumb for a regression. It overrides the target size at high ranks. */
  private static final long MIN_POSITIONS_PER_COEFFICIENT = 10;

  /** Bounds the cells that are shuffled for one slice. */
  private static final long MAX_POSITIONS = 1 << 18;

  /**
   * The prior standard deviation of a slice's overall level, as a fraction of the mean. It lets the
   * level drift even if it never did in the history. The value is a judgement.
   */
  private static final double LEVEL_DRIFT = 0.1;

  private final TuckerDecomposition history;
  private final int mode;
  private final Matrix meanRow;

  /** A square root of the rows' covariance: a row is the mean plus z' times this. */
  private final Matrix covarianceRoot;

  private final SeparableNoiseScale noiseScale;

  private SliceRegression(TuckerDecomposition history, int mode) {
    this.history = history;
    this.mode = mode;
    Matrix rows = history.factors().get(mode);
    int count = rows.rows();
    meanRow = Matrix.of(1, count, (i, j) -> 1.0 / count).times(rows);
    Matrix centred =
        Matrix.of(
            count,
            rows.columns(),
            (i, j) -> (rows.get(i, j) - (1 - LEVEL_DRIFT) * meanRow.get(0, j)) / Math.sqrt(count));
    Svd covariance = Factorizations.eigen(centred.transposeTimes(centred));
    double[] deviations = Arrays.stream(covariance.values()).map(Math::sqrt).toArray();
    covarianceRoot = covariance.left().scaleColumns(deviations).transpose();
    noiseScale = new SeparableNoiseScale(history.withFactor(mode, covarianceRoot), mode);
  }

  /** Refuses new data unless it has the history's size in every mode but {@code mode}. */
  public static void requireShape(Shape history, int mode, Shape data) {
    require(
        data.order() == history.order(),
        "The new data (%s) has %d modes, but the fit (%s) has %d; give slices of the same form.",
        data,
        data.order(),
        history,
        history.order());
    require(
        mode >= 0 && mode < data.order(),
        "`mode` is %d; use a mode from 0 to %d.",
        mode,
        data.order() - 1);
    for (int other = 0; other < data.order(); other++) {
      require(
          other == mode || data.size(other) == history.size(other),
          "Mode %d has size %d in the new data and %d in the fit; only mode %d may differ.",
          other,
          data.size(other),
          history.size(other),
          mode);
    }
  }

  /**
   * Fits new slices. The tensors of the solution are views of {@code data}; it caches nothing.
   *
   * @param history the earlier run's decomposition, with orthonormal factors
   * @param mode the mode along which the data is new
   * @param data in the units of the history. A cell that is not finite is missing
   */
  public static Solution fit(
      TuckerDecomposition history, int mode, BlockTensor data, Precision precision) {
    requireShape(history.shape(), mode, data.shape());
    SliceRegression slices = new SliceRegression(history, mode);
    int rank = history.ranks().get(mode);
    long positions = Math.max(BASIS_ENTRIES / rank, MIN_POSITIONS_PER_COEFFICIENT * rank);
    SliceSample sample = new SliceSample(data.shape(), mode, Math.min(MAX_POSITIONS, positions));
    SlicePrior prior = slices.prior(sample, data);
    List<Fit> fits = slices.fitEach(data, sample, prior);
    return slices.solution(fits, warnings(fits, prior.priorDeviation()), data, precision);
  }

  private List<Fit> fitEach(BlockTensor data, SliceSample sample, SlicePrior prior) {
    Engine.Shared<SlicePrior> broadcast = data.engine().share(prior);
    int tasks = Math.max(data.engine().parallelism(), data.grid().blocks());
    int partitions = (int) Math.min(tasks, data.shape().size(mode));
    return sample.gather(data, partitions).collect(slice -> broadcast.value().fit(slice));
  }

  /** Expands the basis and the mean on the cluster, and collects them at the sampled positions. */
  private SlicePrior prior(SliceSample sample, BlockTensor data) {
    int rank = covarianceRoot.rows();
    TuckerDecomposition basisAndMean =
        history.withFactor(
            mode, covarianceRoot.transpose().beside(meanRow.transpose()).transpose());
    long[] extents = data.grid().blockShape();
    extents[mode] = Math.max(1, BASIS_ENTRIES / Shape.of(extents).fibres(mode));
    Grid grid = Grid.of(basisAndMean.shape(), extents);
    Engine.Shared<TuckerDecomposition> broadcast = data.engine().share(basisAndMean);
    BlockTensor expanded =
        BlockTensor.generate(
            data.engine(),
            grid,
            Precision.DOUBLE,
            box -> DenseBuffer.of(broadcast.value().expand(box)));
    List<double[]> slices = sample.gather(expanded, 1).collect(slice -> slice);
    double[] scales = new double[sample.size()];
    Arrays.setAll(scales, position -> noiseScale.at(sample.coordinates(position)));
    return new SlicePrior(
        slices.get(rank), Matrix.of(sample.size(), rank, (i, j) -> slices.get(j)[i]), scales);
  }

  private Solution solution(
      List<Fit> fits, List<String> warnings, BlockTensor data, Precision precision) {
    int rank = covarianceRoot.rows();
    Matrix rows =
        Matrix.of(fits.size(), rank, (i, j) -> fits.get(i).coefficients[j])
            .times(covarianceRoot)
            .addAt(0, Matrix.of(fits.size(), rank, (i, j) -> meanRow.get(0, j)));

    Engine.Shared<TuckerDecomposition> fitted = data.engine().share(history.withFactor(mode, rows));
    Engine.Shared<TuckerDecomposition> thresholds =
        data.engine()
            .share(noiseScale.times(fits.stream().mapToDouble(f -> f.threshold).toArray()));
    int iterations = fits.stream().mapToInt(fit -> fit.iterations).max().orElse(0);
    return new Solution(
        data.map(
            precision, block -> DenseBuffer.of(fitted.value().expand(block.box())).in(precision)),
        data.map(
            precision, block -> outliers(block, fitted.value(), thresholds.value()).in(precision)),
        new ConvergenceTrace(
            fits.stream().allMatch(fit -> fit.converged), iterations, null, List.of(), Map.of()),
        new Diagnostics(Map.of("mode", mode), warnings, null, heldOut(fits)),
        () -> {});
  }

  private static DenseBuffer outliers(
      Block block, TuckerDecomposition fitted, TuckerDecomposition thresholds) {
    double[] sparse = fitted.expand(block.box());
    double[] limits = thresholds.expand(block.box());
    for (int i = 0; i < sparse.length; i++) {
      double residual = block.cells().get(i) - sparse[i];
      sparse[i] = Double.isFinite(residual) && Math.abs(residual) > limits[i] ? residual : 0;
    }
    return DenseBuffer.of(sparse);
  }

  /**
   * Warns if most observations are outliers, or if the fit's squared error exceeds half of both
   * that of the history's mean and the history's variance. One half is a rule of thumb.
   */
  private static List<String> warnings(List<Fit> fits, double priorDeviation) {
    double inliers = sum(fits, fit -> fit.inliers);
    double squared = sum(fits, fit -> fit.squaredError);
    boolean poor =
        squared > sum(fits, fit -> fit.baselineSquaredError) / 2
            && squared > inliers * priorDeviation * priorDeviation / 2;
    return poor || inliers < sum(fits, fit -> fit.observations) / 2
        ? List.of(
            "The earlier factors describe the new slices poorly. Check that the units are the"
                + " same; if the data has changed, run recover on recent data.")
        : List.of();
  }

  private static @Nullable HeldOutError heldOut(List<Fit> fits) {
    double cells = sum(fits, fit -> fit.inliers);
    return cells == 0
        ? null
        : new HeldOutError(
            "the history's mean",
            new HeldOutError.Errors(
                (long) cells,
                sum(fits, fit -> fit.absoluteError) / cells,
                Math.sqrt(sum(fits, fit -> fit.squaredError) / cells),
                sum(fits, fit -> fit.baselineAbsoluteError) / cells,
                Math.sqrt(sum(fits, fit -> fit.baselineSquaredError) / cells)),
            List.of());
  }

  private static double sum(List<Fit> fits, ToDoubleFunction<Fit> term) {
    return fits.stream().mapToDouble(term).sum();
  }
}
