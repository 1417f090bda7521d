package io.horpca.decompose;

import io.horpca.decompose.ModeProjection.Moments;
import io.horpca.linalg.Factorizations;
import io.horpca.linalg.Matrix;
import io.horpca.spark.BlockTensor;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Compresses a distributed tensor, one mode at a time, by projecting it on a basis slightly wider
 * than the mode's rank (the randomized range finder of Halko, Martinsson and Tropp, 2011).
 *
 * <p>Sampling a basis takes one pass, unless the solver supplied one, and projecting on it takes
 * another. The residual of the projection decides whether the basis is accurate enough. If not, it
 * is widened, or refined by a power iteration, at two passes each. Later modes work on the cached
 * projection instead of the tensor.
 */
final class RangeFinder implements AutoCloseable {

  /** The columns beyond the rank. Halko et al. recommend 5 to 10. */
  private static final int OVERSAMPLING = 8;

  /**
   * A basis that is too narrow grows by this factor, which is large because each try takes passes.
   */
  private static final int WIDTH_GROWTH = 4;

  /** Bounds the passes where noise leaves no spectral gap, so that convergence is slow. */
  private static final int MAX_POWER_ITERATIONS = 4;

  /**
   * The largest accepted residual, relative to the smallest retained singular value. By Wedin's
   * theorem it roughly bounds the angle by which the singular vectors can be off.
   */
  private static final double RESIDUAL_TOLERANCE = 1e-2;

  /**
   * The fraction of the squared norm that rounding can account for. It is a few times the square of
   * the machine epsilon of single precision.
   */
  private static final double ROUNDING_ERROR = 1e-13;

  /**
   * Power iterations end when one captures less than this fraction of the remaining squared error,
   * which no longer repays two passes.
   */
  private static final double MIN_IMPROVEMENT = 1e-2;

  private final RankRule rule;
  private final List<ModeProjection> cached = new ArrayList<>();
  private BlockTensor tensor;

  RangeFinder(BlockTensor tensor, RankRule rule) {
    this.tensor = tensor;
    this.rule = rule;
  }

  /** Returns the tensor as compressed so far, which is valid until {@link #close}. */
  BlockTensor tensor() {
    return tensor;
  }

  /** Tells whether a mode's basis would have as many entries as the tensor, and so save nothing. */
  boolean spansAllFibres(int mode, int rankEstimate) {
    return tensor.shape().fibres(mode) <= 2L * (rankEstimate + OVERSAMPLING);
  }

  /**
   * Computes a mode's leading singular values, and projects the tensor on their basis.
   *
   * @param rankEstimate the rank to try first
   * @param warmStart orthonormal columns that nearly span the fibres, if any are known
   * @param maxColumns the maximum width of a basis
   */
  ModeSvd compress(int mode, int rankEstimate, @Nullable Matrix warmStart, int maxColumns) {
    int size = (int) tensor.shape().size(mode);
    int limit = (int) Math.min(Math.min(size, maxColumns), tensor.shape().fibres(mode));
    Matrix start = warmStart;
    for (long wanted = (long) rankEstimate + OVERSAMPLING; ; wanted *= WIDTH_GROWTH, start = null) {
      int width = (int) (2 * wanted > limit ? limit : wanted);
      if (width == size) {
        return ModeSvd.ofGram(new DistributedUnfolding(tensor, mode).gram(), null);
      }
      DistributedUnfolding x = new DistributedUnfolding(tensor, mode).withMinExtent(width);
      Matrix initial = start == null ? x.timesRandom(width) : padded(start, width);
      ModeSvd found = powerIterate(x, initial, width < limit);
      if (found != null) {
        return found;
      }
    }
  }

  private static Matrix padded(Matrix warmStart, int width) {
    int more = Math.max(0, width - warmStart.columns());
    return warmStart.beside(Matrix.gaussian(warmStart.rows(), more, 0)).firstColumns(width);
  }

  /** Runs power iterations from {@code initial}. Returns null if the basis is too narrow. */
  private @Nullable ModeSvd powerIterate(DistributedUnfolding x, Matrix initial, boolean mayWiden) {
    Matrix basis = Factorizations.orthonormalize(initial);
    double previous = Double.NEGATIVE_INFINITY;
    for (int iteration = 0; ; iteration++) {
      ModeProjection projection = x.project(basis);
      cached.add(projection);
      Moments moments = projection.persistAndMeasure(x.mode());
      ModeSvd svd = ModeSvd.ofGram(moments.gram(), basis);
      int rank = Math.min(basis.columns(), rule.rank(x.mode(), svd.values()));
      double captured = svd.sumOfSquares(rank);
      boolean accurate = isAccurate(svd, rank, moments.squaredNorm());
      if (!accurate && mayWiden && rank > basis.columns() - OVERSAMPLING / 2) {
        projection.release();
        return null;
      }
      if (accurate
          || iteration == MAX_POWER_ITERATIONS
          || captured - previous < MIN_IMPROVEMENT * (moments.squaredNorm() - captured)) {
        tensor = projection.tensor();
        return svd;
      }
      previous = captured;
      basis = Factorizations.orthonormalize(x.timesTranspose(projection.tensor()));
      projection.release();
    }
  }

  /**
   * Returns whether the residual is too small to hide a singular value above the threshold, or to
   * perturb a retained singular vector.
   */
  private boolean isAccurate(ModeSvd svd, int rank, double squaredNorm) {
    double[] values = svd.values();
    double maxResidual =
        Math.min(RESIDUAL_TOLERANCE * values[rank - 1], rule.threshold() * values[0]);
    return squaredNorm - svd.sumOfSquares(values.length)
        <= maxResidual * maxResidual + ROUNDING_ERROR * squaredNorm;
  }

  @Override
  public void close() {
    cached.forEach(ModeProjection::release);
  }
}
