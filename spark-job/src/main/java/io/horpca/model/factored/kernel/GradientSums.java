package io.horpca.model.factored.kernel;

import io.horpca.decompose.TuckerDecomposition;
import io.horpca.linalg.Matrix;
import io.horpca.linalg.VectorOps;
import java.io.Serializable;
import org.apache.commons.lang3.ArrayUtils;

/**
 * All that leaves the blocks in a {@link GradientKernel}'s pass: arrays of the factors' size, and
 * the held-out cells. The gradients are in the data's units.
 */
public final class GradientSums implements Serializable {
  private static final long serialVersionUID = 1L;

  // The columns of a mode's matrix of statistics, which has a row for each slice.
  private static final int OBSERVED = 0;
  private static final int INLIERS = 1;
  private static final int SQUARES = 2;
  private static final int STATISTICS = 3;

  private final double[] core;
  private final Matrix[] factors;
  private final Matrix[] slices;
  private double[] heldOutReadings = {};
  private double[] heldOutErrors = {};

  /**
   * The residuals of a set of cells.
   *
   * @param inliers how many are within the bound
   * @param squares the sum of the squares of those, in units of the bound
   */
  public record Tally(double observed, double inliers, double squares) {}

  GradientSums(TuckerDecomposition model) {
    core = new double[model.core().length];
    factors =
        model.factors().stream()
            .map(u -> Matrix.zeros(u.rows(), u.columns()))
            .toArray(Matrix[]::new);
    slices =
        model.factors().stream()
            .map(u -> Matrix.zeros(u.rows(), STATISTICS))
            .toArray(Matrix[]::new);
  }

  /** Returns about how many bytes one block's sums take. */
  public static long bytes(TuckerDecomposition model) {
    long rows =
        model.factors().stream().mapToLong(u -> (long) u.rows() * (u.columns() + STATISTICS)).sum();
    return Double.BYTES * (model.core().length + rows);
  }

  /** Returns the negative gradient of the loss with respect to the core. */
  public double[] core() {
    return core;
  }

  /** Returns the negative gradient of the loss with respect to a factor. */
  public Matrix factor(int mode) {
    return factors[mode];
  }

  /** Returns the tally of a slice, without its held-out cells. */
  public Tally slice(int mode, int slice) {
    Matrix all = slices[mode];
    return new Tally(all.get(slice, OBSERVED), all.get(slice, INLIERS), all.get(slice, SQUARES));
  }

  /** Returns the tally of the tensor, without its held-out cells. */
  public Tally total() {
    Matrix sums = Matrix.of(1, slices[0].rows(), (row, column) -> 1).times(slices[0]);
    return new Tally(sums.get(0, OBSERVED), sums.get(0, INLIERS), sums.get(0, SQUARES));
  }

  /** Returns the readings at the observed held-out cells. */
  public double[] heldOutReadings() {
    return heldOutReadings;
  }

  /** Returns the readings at the observed held-out cells, less the fit. */
  public double[] heldOutErrors() {
    return heldOutErrors;
  }

  void addToSlice(int mode, int slice, int observed, int inliers, double squares) {
    double[] values = slices[mode].values();
    int size = slices[mode].rows();
    values[OBSERVED * size + slice] += observed;
    values[INLIERS * size + slice] += inliers;
    values[SQUARES * size + slice] += squares;
  }

  void addHeldOut(double[] readings, double[] errors) {
    heldOutReadings = ArrayUtils.addAll(heldOutReadings, readings);
    heldOutErrors = ArrayUtils.addAll(heldOutErrors, errors);
  }

  /** Adds another block's sums to these, and returns these. */
  public GradientSums merge(GradientSums other) {
    VectorOps.add(core, other.core, core, core.length);
    for (int mode = 0; mode < factors.length; mode++) {
      factors[mode].addAt(0, other.factors[mode]);
      slices[mode].addAt(0, other.slices[mode]);
    }
    addHeldOut(other.heldOutReadings, other.heldOutErrors);
    return this;
  }
}
