package io.horpca.model.factored.kernel;

import io.horpca.decompose.TuckerDecomposition;
import io.horpca.tensor.Block;
import io.horpca.tensor.Box;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Shape;
import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.DoubleStream;

/**
 * One block's share of the gradient of a robust loss, whose derivative is the {@link Influence}.
 * Held-out cells count as missing, and their errors are set aside.
 */
public final class GradientKernel implements Serializable {
  private static final long serialVersionUID = 1L;

  private final TuckerDecomposition model;
  private final Precision precision;
  private final double bound;
  private final long[] heldOut;

  /**
   * Prepares a pass.
   *
   * @param precision of the fit; not less than that of the cells
   * @param heldOut ascending indices of cells of the whole tensor
   */
  public GradientKernel(
      TuckerDecomposition model, Precision precision, double bound, long[] heldOut) {
    this.model = model;
    this.precision = precision;
    this.bound = bound;
    this.heldOut = heldOut;
  }

  /** Reads a block once, and returns its sums. */
  public GradientSums sums(Block block) {
    GradientSums sums = new GradientSums(model);
    TuckerTile tile = new TuckerTile(model, block.box(), precision);
    Influence influence = new Influence(bound);
    HeldOutErrors errors = new HeldOutErrors(block);
    for (int number = 0; number < tile.count(); number++) {
      tile.moveTo(number);
      DenseBuffer residuals = tile.residuals(block.cells());
      errors.takeFrom(residuals, tile.box());
      float[] weights = tile.narrowed(residuals);
      influence.apply(weights, tile.box(), sums);
      tile.addGradient(weights, sums);
    }
    tile.addLastFactorGradient(sums);
    sums.addHeldOut(errors.readings.build().toArray(), errors.errors.build().toArray());
    return sums;
  }

  /** The readings and the residuals at a block's observed held-out cells. */
  private final class HeldOutErrors {
    final DoubleStream.Builder readings = DoubleStream.builder();
    final DoubleStream.Builder errors = DoubleStream.builder();
    private final Shape shape = model.shape();
    private final Block block;

    HeldOutErrors(Block block) {
      this.block = block;
    }

    /** Takes those of a tile, and leaves NaN in their places. */
    void takeFrom(DenseBuffer residuals, Box tile) {
      tile.forEachRun(
          shape,
          (at, first, length) -> {
            int found = Arrays.binarySearch(heldOut, first);
            for (int i = found < 0 ? ~found : found;
                i < heldOut.length && heldOut[i] < first + length;
                i++) {
              int cell = at + (int) (heldOut[i] - first);
              if (Double.isFinite(residuals.get(cell))) {
                readings.add(block.cells().get(block.box().offsetOf(tile.coordinates(cell))));
                errors.add(residuals.get(cell));
                residuals.set(cell, Double.NaN);
              }
            }
          });
    }
  }
}
