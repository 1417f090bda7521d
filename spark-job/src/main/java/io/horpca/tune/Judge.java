package io.horpca.tune;

import io.horpca.solver.Strip;
import io.horpca.solver.Sums;
import io.horpca.svt.Spectrum;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Hides cells from a fit, and scores its predictions of them. Each hidden cell has a tally of its
 * own, in which its prediction travels to the driver.
 */
final class Judge implements Serializable {
  private static final long serialVersionUID = 1L;

  /** This many errors give their spread to a few percent. */
  private static final int GAUGED = 2048;

  /** Readings are clipped at this many spreads, so that an error code does not swamp a sum. */
  private static final double WILD = 1e6;

  /** A reading that makes up more than this is the signal itself, and the rest are its outliers. */
  private static final double CONSTANT_SHARE = 0.85;

  /** The part of the predictions' mean that counts towards their size, so that it is never 0. */
  private static final double MEAN_WEIGHT = 0.1;

  private final Setting setting;
  private final long[] hidden;
  private final int[] tallies;
  private final double[] readings;
  private final double[] weights;
  private final int[] gauged;

  /**
   * Takes ascending indices of cells.
   *
   * @param judged those of the hidden cells whose readings, and the weights of whose errors, are
   *     given
   */
  Judge(Setting setting, long[] hidden, long[] judged, double[] readings, double[] weights) {
    this.setting = setting;
    this.weights = weights;
    this.hidden = hidden;
    tallies = Arrays.stream(judged).mapToInt(cell -> Arrays.binarySearch(hidden, cell)).toArray();
    Units units = setting.units();
    double least = units.centre() - WILD * units.spread();
    double most = units.centre() + WILD * units.spread();
    this.readings =
        Arrays.stream(readings)
            .map(reading -> Math.max(least, Math.min(most, reading)) - units.shift())
            .toArray();
    gauged = gauged(readings);
  }

  /** Returns the judge that hides nothing. */
  static Judge absent(Setting setting) {
    return new Judge(setting, new long[0], new long[0], new double[0], new double[0]);
  }

  /**
   * Chooses the cells that measure the noise. A value that fills half of the tensor, such as the 0
   * of a dry day or of the air around a scan, is predicted too well to speak for the others.
   */
  private static int[] gauged(double[] readings) {
    double median = Statistics.median(readings);
    int[] others = IntStream.range(0, readings.length).filter(i -> readings[i] != median).toArray();
    int[] pool =
        others.length > (1 - CONSTANT_SHARE) * readings.length
            ? others
            : IntStream.range(0, readings.length).toArray();
    int count = Math.min(GAUGED, pool.length);
    return IntStream.range(0, count)
        .map(i -> pool[(int) ((long) i * pool.length / count)])
        .toArray();
  }

  /** Returns the number of hidden cells, which take the first tallies. */
  int hiddenCells() {
    return hidden.length;
  }

  /** Visits the hidden cells of a strip. */
  void forEachHidden(Strip strip, Visitor visitor) {
    if (hidden.length == 0) {
      return;
    }
    Strip.Rows rows = strip.rows();
    for (int next = -1; rows.next(); ) {
      long first = rows.index();
      if (next < 0 || (next < hidden.length && hidden[next] < first)) {
        int found = Arrays.binarySearch(hidden, Math.max(0, next), hidden.length, first);
        next = found < 0 ? -found - 1 : found;
      }
      for (; next < hidden.length && hidden[next] < first + rows.length(); next++) {
        visitor.visit(rows.offset() + (int) (hidden[next] - first), next);
      }
    }
  }

  /** Takes a hidden cell's place in its strip, and the number of its tally. */
  interface Visitor {
    void visit(int place, int tally);
  }

  /** Scores the predictions that a pass tallied. */
  Score score(int step, Sums sums, Map<Integer, Spectrum> spectra, SliceScales scales) {
    double[] errors = new double[readings.length];
    Arrays.setAll(errors, i -> weights[i] * (sums.tally(tallies[i]) - readings[i]));
    double[] predictions = Arrays.stream(gauged).mapToDouble(i -> sums.tally(tallies[i])).toArray();
    double[] plain = new double[gauged.length];
    double[] cellScales = new double[gauged.length];
    double[] balanced = new double[gauged.length];
    for (int g = 0; g < gauged.length; g++) {
      plain[g] = predictions[g] - readings[gauged[g]];
      cellScales[g] = scales.at(setting.shape().coordinates(hidden[tallies[gauged[g]]]));
      balanced[g] = plain[g] / cellScales[g];
    }
    return new Score(
        step,
        spectra.values().stream().mapToInt(Spectrum::rank).sum(),
        errors,
        Statistics.noise(Statistics.picked(errors, gauged)),
        Statistics.noise(balanced),
        NoiseMap.fit(scales, cellScales, plain),
        Math.hypot(Statistics.deviation(predictions), MEAN_WEIGHT * Statistics.mean(predictions)));
  }
}
