package io.horpca.model.factored.kernel;

import io.horpca.linalg.Blas;
import io.horpca.tensor.Box;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.FloatBuffer;
import java.nio.IntBuffer;
import java.util.Arrays;

/**
 * The element-wise step of a pass: turns a tile's residuals into their influences, and tallies them
 * by slice. The influence of a residual r is the garrote's: r within the bound t, and t^2 / r
 * beyond it. A missing cell has none.
 *
 * <p>The JIT compiler vectorises no loop that tests a float for NaN, so this works on the floats'
 * bits, copied into ints. The bits of a magnitude are a piecewise linear logarithm of it. So t^2 /
 * r is a reflection about the bits of t: continuous, and exact to within an eighth.
 */
final class Influence {
  /** The bits pass through arrays of this length, which fit in a level-1 cache together. */
  private static final int BATCH_CELLS = 1 << 11;

  private static final int MAGNITUDE = Integer.MAX_VALUE;
  private static final int INFINITY = Float.floatToRawIntBits(Float.POSITIVE_INFINITY);

  /** The bits between t and 2^20 t. Influence ends there, well before the reflection underflows. */
  private static final int REJECTION = 20 << 23;

  /**
   * A cell's mark is 1 for an inlier, this for an outlier, and 0 if it is missing. A sum of up to
   * {@link TuckerTile#MAX_ROWS} marks is exact, and holds both counts.
   */
  private static final float OUTLIER_MARK = 0x1p-12f;

  private static final int OUTLIER_BITS = Float.floatToRawIntBits(OUTLIER_MARK);

  /** These bits turn an outlier's mark into an inlier's. */
  private static final int INLIER_BITS = Float.floatToRawIntBits(1) ^ OUTLIER_BITS;

  private final float bound;
  private final FloatBuffer asFloats;
  private final IntBuffer asInts;
  private final int[] bits = new int[BATCH_CELLS];
  private final int[] results = new int[BATCH_CELLS];
  private final float[] marks = new float[TuckerTile.MAX_CELLS];
  private final float[] ones = new float[TuckerTile.MAX_ROWS];
  private final Margins counts = new Margins();
  private final Margins squares = new Margins();

  /** The sums of a tile's rows, and those of its columns. */
  private final class Margins {
    final float[] rows = new float[TuckerTile.MAX_ROWS];
    final float[] columns = new float[TuckerTile.MAX_COLUMNS];

    void sum(float[] values, int height, int width) {
      Blas.timesVector(values, ones, rows, height, width);
      Blas.transposeTimesVector(values, ones, columns, height, width);
    }
  }

  Influence(double bound) {
    this.bound = (float) bound;
    ByteBuffer bytes =
        ByteBuffer.allocate(BATCH_CELLS * Float.BYTES).order(ByteOrder.nativeOrder());
    asFloats = bytes.asFloatBuffer();
    asInts = bytes.asIntBuffer();
    Arrays.fill(ones, 1);
  }

  /** Overwrites a tile's residuals with their influences, and adds its tallies to the sums. */
  void apply(float[] residuals, Box tile, GradientSums sums) {
    int cells = tile.cells();
    int boundBits = Float.floatToRawIntBits(bound);
    for (int at = 0; at < cells; at += BATCH_CELLS) {
      int n = Math.min(BATCH_CELLS, cells - at);
      asFloats.put(0, residuals, at, n);
      asInts.get(0, bits, 0, n);
      garrote(bits, boundBits, results, n);
      storeResults(residuals, at, n);
      mark(bits, boundBits, results, n);
      storeResults(marks, at, n);
    }
    int width = tile.extent(tile.order() - 1);
    counts.sum(marks, cells / width, width);
    squareInliers(residuals, 1 / bound, marks, cells);
    squares.sum(marks, cells / width, width);
    tallyRows(tile, sums);
    tallyColumns(tile, sums);
  }

  private void storeResults(float[] target, int at, int n) {
    asInts.put(0, results, 0, n);
    asFloats.get(0, target, at, n);
  }

  private static void garrote(int[] residuals, int bound, int[] out, int n) {
    int limit = bound + REJECTION;
    for (int i = 0; i < n; i++) {
      int magnitude = residuals[i] & MAGNITUDE;
      int reflected = (bound - Math.abs(magnitude - bound)) & ((magnitude - limit) >> 31);
      out[i] = reflected | (residuals[i] & ~MAGNITUDE);
    }
  }

  private static void mark(int[] residuals, int bound, int[] out, int n) {
    for (int i = 0; i < n; i++) {
      int magnitude = residuals[i] & MAGNITUDE;
      out[i] =
          (((magnitude - INFINITY) >> 31) & OUTLIER_BITS)
              | (((magnitude - bound) >> 31) & INLIER_BITS);
    }
  }

  /** Overwrites the marks with the squares in units of the bound. An outlier's is under 1e-7. */
  private static void squareInliers(float[] influences, float scale, float[] marks, int n) {
    for (int i = 0; i < n; i++) {
      float z = influences[i] * scale * marks[i];
      marks[i] = z * z;
    }
  }

  private void tallyRows(Box tile, GradientSums sums) {
    int last = tile.order() - 1;
    long[] position = tile.origin();
    for (int row = 0, rows = tile.product(0, last); row < rows; row++) {
      for (int mode = 0; mode < last; mode++) {
        add(sums, mode, (int) position[mode], counts.rows[row], squares.rows[row]);
      }
      for (int mode = last - 1; mode >= 0 && ++position[mode] == tile.end(mode); mode--) {
        position[mode] = tile.start(mode);
      }
    }
  }

  private void tallyColumns(Box tile, GradientSums sums) {
    int last = tile.order() - 1;
    int first = (int) tile.start(last);
    for (int column = 0, width = tile.extent(last); column < width; column++) {
      add(sums, last, first + column, counts.columns[column], squares.columns[column]);
    }
  }

  private static void add(GradientSums sums, int mode, int slice, float marks, float squares) {
    int inliers = (int) marks;
    int outliers = (int) ((marks - (float) inliers) / OUTLIER_MARK);
    sums.addToSlice(mode, slice, inliers + outliers, inliers, squares);
  }
}
