package io.horpca.model.factored;

import io.horpca.decompose.LocalHosvd;
import io.horpca.decompose.TuckerDecomposition;
import io.horpca.linalg.Blas;
import io.horpca.linalg.Factorizations;
import io.horpca.linalg.Matrix;
import io.horpca.linalg.VectorOps;
import io.horpca.spark.TensorStats;
import io.horpca.stats.Descriptive;
import io.horpca.stats.RobustScale;
import io.horpca.tensor.Shape;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Extends a factor from the sampled slices to all of them. Each row is a robust regression of its
 * slice's cells in the sampled fibres on the sub-tensor's model, by its own normal equations.
 */
final class FactorExtension {
  /** With fewer readings for each coefficient, a few outliers could decide a row. */
  private static final int MIN_READINGS_PER_RANK = 4;

  /**
   * The mean leverage of a slice's cells is the variance of their fits over that of the noise. Up
   * to this, a gap's error is within 5% of a held-out cell's, whatever the gap's shape.
   */
  private static final double MAX_LEVERAGE = 0.1;

  /** Keeps singular normal equations invertible, so that their leverage can refuse them. */
  private static final double RIDGE = 1e-12;

  private static final int MAX_STEPS = 40;

  /** A row is done when a step moves its fit by this fraction of its residuals' scale. */
  private static final double MIN_STEP = 0.02;

  /** So many residuals give their scale to 10%. */
  private static final int SCALE_RESIDUALS = 128;

  private final int mode;
  private final Matrix fibres;
  private final ErrorScales scales;
  private final double sliceCells;

  /** The design is basis * triangle, and the regressions are on the orthonormal basis. */
  private final Matrix basis;

  private final Matrix triangle;

  private FactorExtension(SampleFit fit, Shape shape, int mode) {
    this.mode = mode;
    fibres = fit.sample().fibres(mode);
    scales = fit.scales();
    sliceCells = (double) shape.fibres(mode);
    Matrix design = fit.sample().design(fit.model(), mode);
    if (design.rows() < design.columns()) {
      throw new UnsuitableTensorException("Too few fibres of mode " + mode + " were sampled.");
    }
    basis = Factorizations.orthonormalize(design);
    triangle = basis.transposeTimes(design);
  }

  /** Returns the model of the whole tensor, with orthonormal factors. It runs on the driver. */
  static TuckerDecomposition extend(SampleFit fit, TensorStats stats) {
    List<Matrix> factors = new ArrayList<>();
    for (int mode = 0; mode < stats.shape().order(); mode++) {
      factors.add(new FactorExtension(fit, stats.shape(), mode).factor(stats.emptySlices(mode)));
    }
    return LocalHosvd.of(new TuckerDecomposition(fit.model().core(), factors), mode -> 0);
  }

  private Matrix factor(BitSet empty) {
    Factorizations.Svd svd = Factorizations.svd(triangle);
    double[] values = svd.values();
    if (!(values[values.length - 1] > RIDGE * values[0])) {
      throw new UnsuitableTensorException(
          "The sampled fibres of mode " + mode + " miss a component.");
    }
    List<Optional<double[]>> rows =
        IntStream.range(0, fibres.columns())
            .parallel()
            .mapToObj(
                slice -> empty.get(slice) ? Optional.of(new double[values.length]) : row(slice))
            .toList();
    int undetermined = rows.indexOf(Optional.<double[]>empty());
    if (undetermined >= 0) {
      throw new UnsuitableTensorException(
          "Slice %s of mode %s has too few readings to determine its factor."
              .formatted(undetermined, mode));
    }
    return Matrix.of(rows.size(), values.length, (i, j) -> rows.get(i).orElseThrow()[j])
        .times(svd.left().scaleColumns(Arrays.stream(values).map(value -> 1 / value).toArray()))
        .timesTranspose(svd.right());
  }

  /** Returns a slice's coefficients in the basis, unless its readings do not determine them. */
  private Optional<double[]> row(int slice) {
    int[] observed = new int[fibres.rows()];
    double[] readings = new double[fibres.rows()];
    int count = 0;
    for (int fibre = 0; fibre < observed.length; fibre++) {
      observed[count] = fibre;
      readings[count] = fibres.get(fibre, slice);
      count += Double.isFinite(readings[count]) ? 1 : 0;
    }
    int rank = basis.columns();
    if (count < MIN_READINGS_PER_RANK * rank) {
      return Optional.empty();
    }
    Matrix design = Matrix.zeros(count, rank);
    for (int column = 0; column < rank; column++) {
      gather(
          basis.values(), column * basis.rows(), observed, design.values(), column * count, count);
    }
    Matrix ridge = Matrix.of(rank, rank, (i, j) -> i == j ? RIDGE : 0);
    Matrix inverse = Factorizations.invert(design.transposeTimes(design).addAt(0, ridge));
    double trace = IntStream.range(0, rank).mapToDouble(i -> inverse.get(i, i)).sum();
    return trace / sliceCells <= MAX_LEVERAGE
        ? Optional.of(regress(design, inverse, Arrays.copyOf(readings, count)))
        : Optional.empty();
  }

  private static void gather(double[] from, int first, int[] offsets, double[] to, int at, int n) {
    for (int i = 0; i < n; i++) {
      to[at + i] = from[first + offsets[i]];
    }
  }

  /** Huber's method of modified residuals, under a bound that follows the residuals down. */
  private double[] regress(Matrix design, Matrix inverse, double[] residuals) {
    int count = residuals.length;
    double[] coefficients = new double[design.columns()];
    double[] gradient = new double[design.columns()];
    double[] move = new double[design.columns()];
    double[] influence = new double[count];
    double[] change = new double[count];
    double[] some = new double[Math.min(count, SCALE_RESIDUALS)];
    for (int step = 0; step < MAX_STEPS; step++) {
      Arrays.setAll(some, i -> Math.abs(residuals[i * count / some.length]));
      double scale = Descriptive.median(some) / RobustScale.NORMAL_MAD;
      ErrorScales own = scales.withNoise(scale);
      garrote(residuals, 1 / own.influenceBound(), influence);
      Blas.timesVector(design.view().transpose(), influence, gradient);
      Blas.timesVector(inverse.view(), gradient, move);
      VectorOps.add(coefficients, move, coefficients, move.length);
      Blas.timesVector(design.view(), move, change);
      VectorOps.subtract(residuals, change, residuals, count);
      double moved = Math.sqrt(Blas.dot(change, change, count) / count);
      if (moved <= MIN_STEP * own.level()) {
        break;
      }
    }
    return coefficients;
  }

  private static void garrote(double[] residuals, double inverseBound, double[] influence) {
    for (int i = 0; i < residuals.length; i++) {
      double z = residuals[i] * inverseBound;
      influence[i] = residuals[i] / Math.max(1, z * z);
    }
  }
}
