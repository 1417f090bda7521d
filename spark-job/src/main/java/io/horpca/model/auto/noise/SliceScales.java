package io.horpca.model.auto.noise;

import io.horpca.solver.block.CellBatch;
import io.horpca.stats.Descriptive;
import io.horpca.tensor.Shape;
import java.io.Serializable;
import java.util.Arrays;
import java.util.function.IntPredicate;

/**
 * A separable noise scale: each entry's scale is the product of a factor for each of its slices,
 * and the fit works on the data divided by it. That leaves the Tucker ranks as they are, and lets
 * one threshold suit a quiet sensor and a loud one. Checkpoints store it.
 *
 * <p>The factors are an M-estimate of scale that is updated as the fit goes. Each residual r has
 * the bounded loss |r| / (|r| + pivot), and a slice whose mean loss is above the tensor's gains
 * scale.
 *
 * @param factors by mode and slice; empty for a mode that is not scaled. Read-only
 * @param pivot in multiples of the noise level. It follows the median absolute residual
 */
@SuppressWarnings("ArrayRecordComponent")
public // Never compared, and read for every row of cells.
record SliceScales(double[][] factors, double pivot) implements Serializable {

  /** The prior that a slice is like the others counts as this many observations. */
  private static final double PRIOR_OBSERVATIONS = 20;

  /** Each task gets a factor for each slice, and the driver two sums. */
  private static final int MAX_SLICES = 1 << 16;

  /** The mean loss moves by about a fifth when the noise grows e-fold. */
  private static final double LOG_SCALE_PER_LOSS = 5;

  /** Slices may differ e^6 = 400-fold. A constant one would otherwise shrink without end. */
  private static final double MAX_LOG_FACTOR = 3;

  /** Returns factors of 1 for each chosen mode whose slices have enough observed entries. */
  public static SliceScales uniform(Shape shape, double observedFraction, IntPredicate isScaled) {
    double[][] factors = new double[shape.order()][0];
    for (int mode = 0; mode < factors.length; mode++) {
      long size = shape.size(mode);
      double observed = (double) shape.fibres(mode) * observedFraction;
      if (isScaled.test(mode) && size > 1 && size <= MAX_SLICES && observed >= PRIOR_OBSERVATIONS) {
        factors[mode] = new double[(int) size];
        Arrays.fill(factors[mode], 1);
      }
    }
    return new SliceScales(factors, 1);
  }

  /** Returns the number of slices that have a factor. */
  public int slices() {
    int slices = 0;
    for (double[] ofMode : factors) {
      slices += ofMode.length;
    }
    return slices;
  }

  /** Returns the scales whose factors are a power of these. */
  SliceScales pow(double power) {
    double[][] raised = new double[factors.length][];
    Arrays.setAll(
        raised, mode -> Arrays.stream(factors[mode]).map(f -> Math.pow(f, power)).toArray());
    return new SliceScales(raised, pivot);
  }

  /** Returns one cell's scale. */
  public double at(long[] coordinates) {
    double scale = 1;
    for (int mode = 0; mode < factors.length; mode++) {
      scale *= factors[mode].length == 0 ? 1 : factors[mode][(int) coordinates[mode]];
    }
    return scale;
  }

  /** Writes the scale of each cell of a batch to an array, and returns that. */
  public double[] write(CellBatch batch, double[] scales) {
    if (slices() == 0) {
      Arrays.fill(scales, 1);
      return scales;
    }
    int last = factors.length - 1;
    double[] columns = factors[last];
    for (CellBatch.Rows rows = batch.rows(); rows.next(); ) {
      double shared = 1;
      for (int mode = 0; mode < last; mode++) {
        shared *= factors[mode].length == 0 ? 1 : factors[mode][rows.coordinate(mode)];
      }
      int column = rows.coordinate(last) - rows.offset();
      for (int i = rows.offset(), end = i + rows.length(); i < end; i++) {
        scales[i] = columns.length == 0 ? shared : shared * columns[column + i];
      }
    }
    return scales;
  }

  /**
   * Adds to two sums for each slice: its losses, and its number of training entries.
   *
   * @param residuals overwritten with their losses
   * @param used 1 for the training entries, and 0 for the rest
   */
  public void measure(
      CellBatch batch, double[] residuals, double[] used, double level, double[] sums) {
    double middle = pivot * level;
    for (int i = 0, n = batch.length(); i < n; i++) {
      residuals[i] = used[i] * Math.abs(residuals[i]) / (Math.abs(residuals[i]) + middle);
    }

    int last = factors.length - 1;
    for (CellBatch.Rows rows = batch.rows(); rows.next(); ) {
      double losses = 0;
      double observed = 0;
      int column = 2 * (slices() - factors[last].length + rows.coordinate(last));
      for (int i = rows.offset(), end = i + rows.length(); i < end; i++, column += 2) {
        losses += residuals[i];
        observed += used[i];
        if (factors[last].length > 0) {
          sums[column] += residuals[i];
          sums[column + 1] += used[i];
        }
      }
      for (int mode = 0, start = 0; mode < last; start += 2 * factors[mode++].length) {
        if (factors[mode].length > 0) {
          sums[start + 2 * rows.coordinate(mode)] += losses;
          sums[start + 2 * rows.coordinate(mode) + 1] += observed;
        }
      }
    }
  }

  /**
   * Returns the scales that follow from what {@link #measure} summed. Their fixed point is each
   * slice's noise to the power of the exponent.
   */
  public SliceScales updated(double[] sums, double exponent) {
    double losses = 0;
    double observed = 0;
    for (int slice = 0; slice < slices(); slice++) {
      losses += sums[2 * slice];
      observed += sums[2 * slice + 1];
    }
    double meanLoss = losses / Math.max(1, observed);
    double[][] next = new double[factors.length][];
    for (int mode = 0, start = 0; mode < next.length; start += 2 * factors[mode++].length) {
      double[] logs = new double[factors[mode].length];
      for (int slice = 0; slice < logs.length; slice++) {
        double own = sums[start + 2 * slice + 1];
        double excess = (sums[start + 2 * slice] - meanLoss * own) / (own + PRIOR_OBSERVATIONS);
        double log = Math.log(factors[mode][slice]);
        double noise = log * own / (own + PRIOR_OBSERVATIONS) + LOG_SCALE_PER_LOSS * excess;
        logs[slice] = exponent * noise;
      }
      next[mode] = centred(logs);
    }
    double odds = Math.max(0.5, Math.min(2, meanLoss / (1 - meanLoss)));
    return new SliceScales(next, pivot * odds);
  }

  private static double[] centred(double[] logs) {
    double mean = Descriptive.mean(logs);
    return Arrays.stream(logs)
        .map(log -> Math.exp(Math.max(-MAX_LOG_FACTOR, Math.min(MAX_LOG_FACTOR, log - mean))))
        .toArray();
  }
}
