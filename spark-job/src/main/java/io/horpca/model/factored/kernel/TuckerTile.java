package io.horpca.model.factored.kernel;

import io.horpca.decompose.TuckerDecomposition;
import io.horpca.linalg.Blas;
import io.horpca.linalg.Matrix;
import io.horpca.linalg.MatrixView;
import io.horpca.linalg.ModeProducts;
import io.horpca.linalg.VectorOps;
import io.horpca.tensor.Box;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Shape;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/**
 * A Tucker model on one cache-sized tile after another of a block.
 *
 * <p>The products along all modes but the last are small, and are in doubles. They leave a matrix A
 * with a row for each of the tile's fibres. The fit is then A U', with U the last factor: the one
 * product of the tile's size, which is in floats if the precision is single.
 */
final class TuckerTile {
  /** Three arrays of this many floats fit in a level-2 cache of 512 KB. */
  static final int MAX_CELLS = 1 << 15;

  /** Leaves 32 rows to share each reading of the last factor. */
  static final int MAX_COLUMNS = 1 << 10;

  /** {@link Influence} counts the cells of a column in a float. */
  static final int MAX_ROWS = 1 << 11;

  private final TuckerDecomposition model;
  private final Box block;
  private final Grid tiles;
  private final int last;
  private final int[] ranks;
  private final int rank;

  /** The tile's rows of each factor. */
  private final Matrix[] factors;

  /** Entry m is the core, multiplied along the modes before m. */
  private final double[][] partial;

  private final Map<Long, LastFactor> lastFactors = new HashMap<>();
  private final DenseBuffer fit;
  private final DenseBuffer readings;
  private final float[] narrow;

  /** A, as floats. */
  private float[] coefficients = {};

  private Box box;

  /** Some rows of the last factor, which many tiles share. */
  private static final class LastFactor {
    final Matrix rows;
    final float[] rowMajor;
    final float[] columnMajor;

    /** The sum of those tiles' gradients, in row-major order. */
    final float[] gradient;

    LastFactor(Matrix rows) {
      this.rows = rows;
      rowMajor = floats(rows.transpose().values());
      columnMajor = floats(rows.values());
      gradient = new float[rowMajor.length];
    }
  }

  TuckerTile(TuckerDecomposition model, Box block, Precision precision) {
    this.model = model;
    this.block = block;
    box = block;
    last = block.order() - 1;
    ranks = model.coreBox().extents();
    rank = ranks[last];
    factors = new Matrix[block.order()];
    partial = new double[block.order()][];
    long[] extents = new long[block.order()];
    long room = MAX_CELLS;
    for (int mode = last; mode >= 0; mode--) {
      long limit = mode == last ? MAX_COLUMNS : room;
      long parts = (block.extent(mode) + limit - 1) / limit;
      extents[mode] = (block.extent(mode) + parts - 1) / parts;
      room = Math.min(MAX_ROWS, room / extents[mode]);
    }
    tiles = Grid.of(Shape.of(Arrays.stream(block.extents()).asLongStream().toArray()), extents);
    int cells = tiles.box(0).cells();
    fit = DenseBuffer.zeros(precision, cells);
    readings = DenseBuffer.zeros(precision, cells);
    narrow = new float[cells];
  }

  int count() {
    return tiles.blocks();
  }

  /** Returns the current tile's place in the tensor. */
  Box box() {
    return box;
  }

  /** Moves to a tile, and computes A. */
  void moveTo(int tile) {
    Box local = tiles.box(tile);
    long[] origin = block.origin();
    Arrays.setAll(origin, mode -> origin[mode] + local.start(mode));
    box = new Box(origin, local.extents());
    int[] extents = ranks.clone();
    partial[0] = model.core();
    for (int mode = 0; mode < last; mode++) {
      factors[mode] = rowsOf(mode);
      partial[mode + 1] = ModeProducts.along(partial[mode], extents, mode, factors[mode]);
      extents[mode] = box.extent(mode);
    }
    coefficients = floats(partial[last]);
  }

  /** Returns the model's values in the current tile, in row-major order. */
  DenseBuffer fit() {
    // OpenBLAS takes longer to clear the result itself than to compute so thin a product.
    fit.fill(0);
    addFit(1, fit);
    return fit;
  }

  /** Returns a copy of the current tile of a block's cells. The caller may overwrite it. */
  DenseBuffer readings(DenseBuffer cells) {
    box.forEachRun(block, (at, outer, length) -> cells.copyTo((int) outer, readings, at, length));
    return readings;
  }

  /** Returns the readings less the fit, in the place of {@link #readings}. */
  DenseBuffer residuals(DenseBuffer cells) {
    addFit(-1, readings(cells));
    return readings;
  }

  private void addFit(float sign, DenseBuffer target) {
    int rows = box.product(0, last);
    int columns = box.extent(last);
    if (target.precision() == Precision.SINGLE) {
      Blas.addTimes(
          sign, coefficients, lastFactor().columnMajor, target.floats(), rows, rank, columns);
    } else {
      double[] signed = partial[last].clone();
      VectorOps.scale(sign, signed, signed.length);
      Blas.multiplyAdd(
          MatrixView.rowMajor(signed, 0, rows, rank),
          lastFactor().rows.view().transpose(),
          MatrixView.rowMajor(target.doubles(), 0, rows, columns));
    }
  }

  /**
   * Returns residuals as floats, which suffice once the subtraction is over. They are finite where
   * the residuals are. The caller may overwrite them, and the argument is overwritten.
   */
  float[] narrowed(DenseBuffer residuals) {
    if (residuals.precision() == Precision.SINGLE) {
      return residuals.floats();
    }
    clipFinite(residuals.doubles(), box.cells());
    residuals.copyTo(0, DenseBuffer.of(narrow), 0, box.cells());
    return narrow;
  }

  /** The product with 0 turns an infinite residual into NaN without a branch. */
  private static void clipFinite(double[] x, int n) {
    for (int i = 0; i < n; i++) {
      x[i] = Math.max(-Float.MAX_VALUE, Math.min(Float.MAX_VALUE, x[i])) + 0 * x[i];
    }
  }

  /** Copies the current tile's values to their places among the block's. */
  void store(DenseBuffer values, DenseBuffer cells) {
    box.forEachRun(block, (at, outer, length) -> values.copyTo(at, cells, (int) outer, length));
  }

  /**
   * Adds the gradient of the inner product of the fit with {@code weights}, with respect to the
   * core and each factor. This is the chain rule, last mode first. The last factor's share waits
   * for {@link #addLastFactorGradient}.
   */
  void addGradient(float[] weights, GradientSums sums) {
    int rows = box.product(0, last);
    int columns = box.extent(last);
    Blas.addTransposeTimes(weights, coefficients, lastFactor().gradient, columns, rows, rank);
    float[] projected = new float[rows * rank];
    Blas.addTimes(1, weights, lastFactor().rowMajor, projected, rows, columns, rank);
    double[] back = doubles(projected);
    int[] extents = box.extents();
    extents[last] = rank;
    int inner = rank;
    for (int mode = last - 1; mode >= 0; mode--) {
      int size = extents[mode];
      int width = factors[mode].columns();
      Matrix gradient = Matrix.zeros(size, width);
      for (int slab = 0, slabs = box.product(0, mode); slab < slabs; slab++) {
        Blas.multiplyAdd(
            MatrixView.rowMajor(back, slab * size * inner, size, inner),
            MatrixView.columnMajor(partial[mode], slab * width * inner, inner, width),
            gradient.view());
      }
      sums.factor(mode).addAt((int) box.start(mode), gradient);
      back = ModeProducts.along(back, extents, mode, factors[mode].transpose());
      extents[mode] = width;
      inner *= width;
    }
    VectorOps.add(sums.core(), back, sums.core(), back.length);
  }

  /** Adds what all tiles have summed for the last factor. */
  void addLastFactorGradient(GradientSums sums) {
    lastFactors.forEach(
        (start, part) ->
            sums.factor(last)
                .addAt(
                    start.intValue(),
                    new Matrix(rank, part.rows.rows(), doubles(part.gradient)).transpose()));
  }

  private LastFactor lastFactor() {
    return lastFactors.computeIfAbsent(box.start(last), start -> new LastFactor(rowsOf(last)));
  }

  private Matrix rowsOf(int mode) {
    return model.factors().get(mode).rowRange((int) box.start(mode), (int) box.end(mode));
  }

  private static float[] floats(double[] values) {
    return DenseBuffer.of(values).floats();
  }

  private static double[] doubles(float[] values) {
    return DenseBuffer.of(values).doubles();
  }
}
