package io.horpca.model.auto.noise;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.horpca.solver.block.CellBatch;
import io.horpca.stats.Descriptive;
import io.horpca.stats.RobustScale;
import io.horpca.tensor.Timeline;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The validation error to expect at each entry: a base level, times the entry's scale, times a
 * piecewise factor for its predicted value and for some modes. Checkpoints store it.
 *
 * <p>The fit's own {@link SliceScales} order the slices by their noise, but are only a power of it.
 * The validation errors give the exponent that undoes this. The piecewise factors add what those
 * scales miss: time, which a smooth fit must not scale, noise that grows with the signal, and a
 * variable that is mostly constant.
 */
public record NoiseMap(
    @JsonProperty("usual") double base,
    SliceScales scales,
    @JsonProperty("bands") List<PiecewiseNoiseFactor> piecewise)
    implements Serializable {
  /** A higher power would blow up chance differences between slices. */
  private static final double MAX_POWER = 4;

  /**
   * Estimates the exponent from the lowest and the highest tercile of the scales.
   *
   * @param cellScales the fit's scale at the entry of each error
   */
  public static NoiseMap fit(SliceScales fitted, double[] cellScales, double[] errors) {
    if (fitted.slices() == 0) {
      return new NoiseMap(RobustScale.trimmedRms(errors), fitted, List.of());
    }
    double low = Descriptive.orderStatistic(cellScales, cellScales.length / 3);
    double high = Descriptive.orderStatistic(cellScales, 2 * cellScales.length / 3);
    int[] quiet = IntStream.range(0, errors.length).filter(i -> cellScales[i] <= low).toArray();
    int[] loud = IntStream.range(0, errors.length).filter(i -> cellScales[i] >= high).toArray();
    double slope =
        logRatio(Descriptive.abs(errors), loud, quiet) / logRatio(cellScales, loud, quiet);
    double power = Double.isNaN(slope) ? 0 : Math.max(0, Math.min(MAX_POWER, slope));
    double[] relative = new double[errors.length];
    Arrays.setAll(relative, i -> errors[i] / Math.pow(cellScales[i], power));
    return new NoiseMap(RobustScale.trimmedRms(relative), fitted.pow(power), List.of());
  }

  /**
   * Returns the map with these scales that suits other errors: by variable, by predicted value and
   * by time.
   */
  public NoiseMap refitted(
      List<Residual> residuals, @Nullable Integer variableMode, @Nullable Timeline time) {
    List<Integer> modes = new ArrayList<>();
    if (variableMode != null) {
      modes.add(variableMode);
    }
    modes.add(PiecewiseNoiseFactor.VALUE);
    if (time != null) {
      IntStream.rangeClosed(time.firstMode(), time.lastMode()).forEach(modes::add);
    }
    double[] relative =
        residuals.stream().mapToDouble(each -> each.error() / scales.at(each.cell())).toArray();
    double common = RobustScale.trimmedRms(relative);
    List<PiecewiseNoiseFactor> found = new ArrayList<>();
    for (int i = 0; common > 0 && i < modes.size(); i++) {
      int mode = modes.get(i);
      double[] positions =
          residuals.stream()
              .mapToDouble(each -> position(mode, each.cell(), each.prediction()))
              .toArray();
      PiecewiseNoiseFactor factor =
          variableMode != null && variableMode == mode
              ? PiecewiseNoiseFactor.ofEachSlice(mode, positions, relative, common)
              : PiecewiseNoiseFactor.ofSegments(mode, positions, relative, common);
      if (factor.varies()) {
        Arrays.setAll(relative, k -> relative[k] / factor.at(positions[k]));
        common = RobustScale.trimmedRms(relative);
        found.add(factor);
      }
    }
    return new NoiseMap(common, scales, found);
  }

  private static double position(int mode, long[] cell, double prediction) {
    return mode == PiecewiseNoiseFactor.VALUE ? prediction : (double) cell[mode];
  }

  /** Returns the error to expect of a prediction at the cell with these coordinates. */
  public double at(long[] cell, double prediction) {
    double error = base * scales.at(cell);
    for (PiecewiseNoiseFactor factor : piecewise) {
      error *= factor.at(position(factor.mode(), cell, prediction));
    }
    return error;
  }

  /**
   * Writes the residual to expect at each cell of a batch to an array, and returns that. Either the
   * reading or its prediction may be the true value, so the noisier of the two counts.
   */
  public double[] write(CellBatch batch, double[] predictions, double[] errors) {
    scales.write(batch, errors);
    for (int i = 0; i < batch.length(); i++) {
      errors[i] *= base;
    }
    for (PiecewiseNoiseFactor factor : piecewise) {
      if (factor.mode() == PiecewiseNoiseFactor.VALUE) {
        double[] readings = batch.data();
        for (int i = 0; i < batch.length(); i++) {
          errors[i] *= Math.max(factor.at(predictions[i]), factor.at(readings[i]));
        }
      } else {
        int[] slices = batch.coordinates(factor.mode());
        for (int i = 0; i < batch.length(); i++) {
          errors[i] *= factor.at(slices[i]);
        }
      }
    }
    return errors;
  }

  private static double logRatio(double[] values, int[] above, int[] below) {
    return Math.log(
        Descriptive.median(Descriptive.select(values, above))
            / Descriptive.median(Descriptive.select(values, below)));
  }
}
