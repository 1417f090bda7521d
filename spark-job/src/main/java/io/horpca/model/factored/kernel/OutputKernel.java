package io.horpca.model.factored.kernel;

import io.horpca.decompose.TuckerDecomposition;
import io.horpca.tensor.Block;
import io.horpca.tensor.Box;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Precision;
import java.io.Serializable;

/** Computes a block of an output from the model and the input. Nothing else is kept. */
public final class OutputKernel implements Serializable {
  private static final long serialVersionUID = 1L;

  private final TuckerDecomposition model;
  private final Precision precision;
  private final double bound;
  private final OutlierListener outliers;

  /** Receives the number of outliers in each block that is read. */
  @FunctionalInterface
  public interface OutlierListener extends Serializable {
    /** Takes a block's count. */
    void accept(Box block, long outliers);
  }

  /** The cells whose values an output takes from the model. */
  private enum Selection {
    OUTLIERS(Float.floatToRawIntBits(Float.MAX_VALUE)),
    OUTLIERS_AND_GAPS(Integer.MAX_VALUE);

    /** The bits of the largest magnitude of a residual. Those of NaN are above all others. */
    final int limit;

    Selection(int limit) {
      this.limit = limit;
    }
  }

  /** Returns a tile of an output, given the offsets of the selected cells. */
  @FunctionalInterface
  private interface Rewrite {
    DenseBuffer apply(DenseBuffer readings, DenseBuffer fit, int[] selected, int count);
  }

  /**
   * Prepares the outputs.
   *
   * @param precision of the fit; not less than that of the input
   * @param bound a residual beyond it is an outlier
   */
  public OutputKernel(
      TuckerDecomposition model, Precision precision, double bound, OutlierListener outliers) {
    this.model = model;
    this.precision = precision;
    this.bound = bound;
    this.outliers = outliers;
  }

  /** Returns the model's values, which need no input. */
  public DenseBuffer lowRank(Box box, Precision result) {
    DenseBuffer cells = DenseBuffer.zeros(result, box.cells());
    TuckerTile tile = new TuckerTile(model, box, precision);
    for (int number = 0; number < tile.count(); number++) {
      tile.moveTo(number);
      tile.store(tile.fit(), cells);
    }
    return cells;
  }

  /**
   * Returns the input, bit for bit, with the model's values at its gaps and outliers. Those values
   * are clamped to a range.
   */
  public DenseBuffer repaired(Block input, double floor, double ceiling) {
    return rewritten(
        input,
        input.cells().precision(),
        Selection.OUTLIERS_AND_GAPS,
        (readings, fit, selected, count) -> {
          for (int i = 0; i < count; i++) {
            double value = fit.get(selected[i]);
            readings.set(selected[i], value < floor ? floor : value > ceiling ? ceiling : value);
          }
          return readings;
        });
  }

  /** Returns the input less the model at the outliers, and 0 elsewhere. */
  public DenseBuffer sparse(Block input, Precision result) {
    DenseBuffer values = DenseBuffer.zeros(precision, TuckerTile.MAX_CELLS);
    return rewritten(
        input,
        result,
        Selection.OUTLIERS,
        (readings, fit, selected, count) -> {
          values.fill(0);
          for (int i = 0; i < count; i++) {
            values.set(selected[i], readings.get(selected[i]) - fit.get(selected[i]));
          }
          return values;
        });
  }

  /** Returns the model's values plus an offset at the gaps and outliers, and NaN elsewhere. */
  public DenseBuffer shiftedFills(Block input, Precision result, double offset) {
    return rewritten(
        input,
        result,
        Selection.OUTLIERS_AND_GAPS,
        (values, fit, selected, count) -> {
          values.fill(Double.NaN);
          for (int i = 0; i < count; i++) {
            values.set(selected[i], fit.get(selected[i]) + offset);
          }
          return values;
        });
  }

  private DenseBuffer rewritten(
      Block input, Precision result, Selection selection, Rewrite rewrite) {
    DenseBuffer cells = DenseBuffer.zeros(result, input.box().cells());
    TuckerTile tile = new TuckerTile(model, input.box(), precision);
    int[] selected = new int[TuckerTile.MAX_CELLS];
    int boundBits = Float.floatToRawIntBits((float) bound);
    long total = 0;
    for (int number = 0; number < tile.count(); number++) {
      tile.moveTo(number);
      float[] residuals = tile.narrowed(tile.residuals(input.cells()));
      int count = select(residuals, tile.box().cells(), boundBits, selection.limit, selected);
      total += countFinite(residuals, selected, count);
      tile.store(rewrite.apply(tile.readings(input.cells()), tile.fit(), selected, count), cells);
    }
    outliers.accept(input.box(), total);
    return cells;
  }

  /**
   * Lists the residuals whose magnitudes' bits are above {@code bound} and at most {@code limit},
   * and returns how many they are. It has no branch, since gaps and outliers fall at random.
   */
  private static int select(float[] residuals, int cells, int bound, int limit, int[] selected) {
    int count = 0;
    for (int i = 0; i < cells; i++) {
      int magnitude = Float.floatToRawIntBits(residuals[i]) & Integer.MAX_VALUE;
      selected[count] = i;
      count += ((bound - magnitude) & ~(limit - magnitude)) >>> 31;
    }
    return count;
  }

  private static int countFinite(float[] values, int[] offsets, int count) {
    int infinity = Float.floatToRawIntBits(Float.POSITIVE_INFINITY);
    int finite = 0;
    for (int i = 0; i < count; i++) {
      finite +=
          ((Float.floatToRawIntBits(values[offsets[i]]) & Integer.MAX_VALUE) - infinity) >>> 31;
    }
    return finite;
  }
}
