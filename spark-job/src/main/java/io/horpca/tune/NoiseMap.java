package io.horpca.tune;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The held-out error to expect at each cell: {@code usual} times the cell's scale.
 *
 * <p>The fit's own scales rank the slices by their noise, but even out only a part of it. So these
 * are a power of those, and the held-out errors tell which.
 */
record NoiseMap(double usual, SliceScales scales) implements Serializable {
  /** A higher power would blow up chance differences between slices. */
  private static final double MOST_POWER = 4;

  /**
   * Compares the errors of the third of the cells with the lowest scales and of the third with the
   * highest.
   *
   * @param cellScales the fit's scale at the cell of each error
   */
  static NoiseMap fit(SliceScales fitted, double[] cellScales, double[] errors) {
    double[] sorted = cellScales.clone();
    Arrays.sort(sorted);
    double low = sorted[sorted.length / 3];
    double high = sorted[2 * sorted.length / 3];
    int[] quiet = IntStream.range(0, errors.length).filter(i -> cellScales[i] <= low).toArray();
    int[] loud = IntStream.range(0, errors.length).filter(i -> cellScales[i] >= high).toArray();
    double slope =
        logRatio(Statistics.sizes(errors), loud, quiet) / logRatio(cellScales, loud, quiet);
    double power = Double.isNaN(slope) ? 0 : Math.max(0, Math.min(MOST_POWER, slope));
    double[] relative = new double[errors.length];
    Arrays.setAll(relative, i -> errors[i] / Math.pow(cellScales[i], power));
    return new NoiseMap(Statistics.noise(relative), fitted.toThe(power));
  }

  private static double logRatio(double[] values, int[] above, int[] below) {
    return Math.log(
        Statistics.median(Statistics.picked(values, above))
            / Statistics.median(Statistics.picked(values, below)));
  }
}
