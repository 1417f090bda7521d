package io.horpca.model.factored;

import io.horpca.decompose.LocalHosvd;
import io.horpca.decompose.TuckerDecomposition;
import io.horpca.linalg.Blas;
import io.horpca.linalg.Factorizations;
import io.horpca.linalg.Matrix;
import io.horpca.linalg.ModeProducts;
import io.horpca.linalg.VectorOps;
import io.horpca.model.factored.kernel.GradientSums;
import io.horpca.tensor.Shape;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A step of scaled gradient descent on a Tucker model (Tong, Ma, Prater-Bennette, Tripp and Chi,
 * 2022), whose rate does not depend on the core's condition number.
 *
 * <p>We also allow for uneven gaps. Let p be the fraction of cells that are inliers, p w_i that of
 * slice i, and W_n = U_n' diag(w) U_n. With g the negative gradient and G the core,
 *
 * <pre>
 *   core:   g multiplied along each mode n by the inverse of W_n, over p
 *   row i:  g_i H^-1 / (p w_i), where H = G_(n) (the Kronecker product of the other W) G_(n)'
 * </pre>
 *
 * <p>These solve the normal equations if a cell's chance of being observed is a product over its
 * slices. A factor's step leaves out its part within the factor's span, which the core's makes.
 *
 * @param model after the step, without the components that have sunk to the noise
 * @param change the root mean square by which the fit moved
 * @param sliceChange the same for the slice whose own row moved it most
 */
record ScaledStep(TuckerDecomposition model, double change, double sliceChange) {
  /** A component is kept if it is this many times as large as one that is fitted to pure noise. */
  private static final double MIN_SIGNAL_TO_NOISE = 2;

  /** Keeps W invertible if a column lies wholly in slices without inliers. */
  private static final double MIN_WEIGHT = 1e-6;

  /** Steps from a model with orthonormal factors, given a pass under the scales' bound. */
  static ScaledStep from(TuckerDecomposition model, GradientSums sums, ErrorScales scales) {
    Shape shape = model.shape();
    double inliers = sums.total().inliers();
    if (inliers == 0) {
      throw new UnsuitableTensorException("The sample's model does not fit the whole tensor.");
    }
    double fraction = inliers / (double) shape.cells();
    double length = 1 / fraction;
    List<Matrix> weighted = new ArrayList<>();
    List<Matrix> grams = new ArrayList<>();
    for (int mode = 0; mode < shape.order(); mode++) {
      Matrix u = model.factors().get(mode);
      weighted.add(scaleRows(u, coverage(sums, mode, MIN_WEIGHT * inliers / u.rows())));
      grams.add(u.transposeTimes(weighted.get(mode)));
    }
    List<Matrix> inverses = grams.stream().map(Factorizations::invert).toList();
    double[] core = ModeProducts.alongAll(sums.core(), inverses);
    VectorOps.scale(length, core, core.length);
    double squares = Blas.dot(core, core, core.length);
    VectorOps.add(core, model.core(), core, core.length);

    double sliceSquares = 0;
    List<Matrix> factors = new ArrayList<>();
    for (int mode = 0; mode < shape.order(); mode++) {
      Matrix u = model.factors().get(mode);
      double ridge = Math.pow(threshold(model, mode, scales, fraction) / MIN_SIGNAL_TO_NOISE, 2);
      // Normal equations of n random rows have eigenvalues up to (sqrt(n) + sqrt(r))^2, which is
      // at most 1.5 (n + 2 r). So the step of a slice with few readings cannot diverge.
      double[] lengths = coverage(sums, mode, 2 * u.columns());
      Arrays.setAll(lengths, slice -> length / lengths[slice]);
      Matrix move =
          scaleRows(sums.factor(mode).times(inverseHessian(model, grams, mode, ridge)), lengths);
      Matrix within = u.times(inverses.get(mode).times(weighted.get(mode).transposeTimes(move)));
      VectorOps.subtract(move.values(), within.values(), move.values(), move.values().length);
      factors.add(u.plus(move));
      for (double ofSlice : squaresBySlice(model, mode, move)) {
        squares += ofSlice;
        sliceSquares = Math.max(sliceSquares, ofSlice / (double) shape.fibres(mode));
      }
    }
    if (!Double.isFinite(squares)) {
      throw new UnsuitableTensorException("The refinement diverged.");
    }
    return new ScaledStep(
        LocalHosvd.of(
            new TuckerDecomposition(core, factors),
            mode -> threshold(model, mode, scales, fraction)),
        Math.sqrt(squares / (double) shape.cells()),
        Math.sqrt(sliceSquares));
  }

  /** Returns each slice's inliers, and some more, over the mean slice's. */
  private static double[] coverage(GradientSums sums, int mode, double more) {
    double[] weights = new double[sums.factor(mode).rows()];
    double mean = sums.total().inliers() / weights.length;
    Arrays.setAll(weights, slice -> (sums.slice(mode, slice).inliers() + more) / mean);
    return weights;
  }

  /** Returns the singular value below which a component is noise, or within the tolerance. */
  private static double threshold(
      TuckerDecomposition model, int mode, ErrorScales scales, double fraction) {
    Matrix u = model.factors().get(mode);
    double edge = Math.sqrt(u.rows()) + Math.sqrt((double) model.core().length / u.columns());
    return Math.max(
        MIN_SIGNAL_TO_NOISE * scales.noise() * edge / Math.sqrt(fraction),
        scales.negligible() * Math.sqrt((double) model.shape().cells()));
  }

  /** The ridge lets a new column, whose part of the core is still 0, wait for the next step. */
  private static Matrix inverseHessian(
      TuckerDecomposition model, List<Matrix> grams, int mode, double ridge) {
    int rank = grams.get(mode).rows();
    List<Matrix> others = new ArrayList<>(grams);
    others.set(mode, Matrix.identity(rank));
    Matrix hessian =
        unfolded(model, ModeProducts.alongAll(model.core(), others), mode)
            .timesTranspose(unfolded(model, model.core(), mode));
    return Factorizations.invert(hessian.plus(Matrix.of(rank, rank, (i, j) -> i == j ? ridge : 0)));
  }

  /** Returns the sum of squares by which a factor's move changes each of its slices. */
  private static double[] squaresBySlice(TuckerDecomposition model, int mode, Matrix move) {
    Matrix core = unfolded(model, model.core(), mode);
    Matrix product = move.times(core.timesTranspose(core));
    double[] squares = new double[move.rows()];
    for (int column = 0; column < move.columns(); column++) {
      for (int slice = 0; slice < squares.length; slice++) {
        squares[slice] += product.get(slice, column) * move.get(slice, column);
      }
    }
    return squares;
  }

  private static Matrix unfolded(TuckerDecomposition model, double[] core, int mode) {
    return ModeProducts.unfold(core, model.coreBox().extents(), mode);
  }

  private static Matrix scaleRows(Matrix matrix, double[] factors) {
    return Matrix.of(matrix.rows(), matrix.columns(), (i, j) -> factors[i] * matrix.get(i, j));
  }
}
