package io.horpca.model.series.incremental;

import io.horpca.linalg.Hashing;
import io.horpca.stats.Descriptive;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.TreeMap;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Completes a {@link SlidingWindow} by stochastic regression imputation (Little and Rubin,
 * Statistical Analysis with Missing Data, section 4.3).
 *
 * <p>EM learns next to nothing of a series that lacks most of the window. So such a series is
 * fitted to draws: after its first reading those of the earlier fits, which keeps the model of a
 * sensor through a long fault, and before it those of a regression on its most correlated peers,
 * which gives a new sensor a model after one period. A draw has the noise that a mean would lack.
 */
final class WindowImputation {
  /** Their mean is the one regressor, since a few hours cannot tell several apart. */
  private static final int PEERS = 3;

  /** The best of this many peers are close enough, and the search stays linear in the series. */
  private static final int MAX_CANDIDATES = 256;

  /** As in a neighbourhood, fewer readings give no regression. */
  static final int MIN_READINGS = 8;

  private final SlidingWindow window;
  private final BitSet observed;
  private final double[][] complete;
  private final double[][] training;

  WindowImputation(SlidingWindow window, IntUnaryOperator variableOf) {
    this.window = window;
    observed = window.observedTimes();
    int count = window.readings().length;
    complete = new double[count][window.times()];
    training = new double[count][window.times()];
    IntStream.range(0, count)
        .boxed()
        .collect(Collectors.groupingBy(variableOf::applyAsInt, TreeMap::new, Collectors.toList()))
        .values()
        .forEach(this::imputeVariable);
  }

  /** Returns a finite value for every cell. */
  double[][] complete() {
    return complete;
  }

  /** Returns the values to fit: the sound readings, and draws in the series that have few. */
  double[][] training() {
    return training;
  }

  private void imputeVariable(List<Integer> series) {
    DoubleSummaryStatistics range = new DoubleSummaryStatistics();
    long most = 0;
    for (int s : series) {
      Arrays.setAll(training[s], t -> window.sound(s, t));
      Arrays.stream(training[s]).filter(Double::isFinite).forEach(range);
      most = Math.max(most, Descriptive.countFinite(training[s]));
    }
    List<Integer> peers = new ArrayList<>();
    List<Integer> scarce = new ArrayList<>();
    for (int s : series) {
      (2 * Descriptive.countFinite(training[s]) >= most ? peers : scarce).add(s);
    }
    peers.forEach(s -> useFills(s, 0));
    for (int s : peers) {
      double mean = Descriptive.mean(Descriptive.finiteSample(complete[s]));
      Arrays.setAll(complete[s], t -> Double.isNaN(complete[s][t]) ? mean : complete[s][t]);
    }
    List<Integer> candidates =
        IntStream.iterate(0, i -> i < peers.size(), i -> i + 1 + peers.size() / MAX_CANDIDATES)
            .mapToObj(peers::get)
            .toList();
    for (int s : scarce) {
      useFills(s, window.firstReading(s));
      regress(s, candidates);
      if (Descriptive.countFinite(window.readings()[s]) >= MIN_READINGS) {
        // Within the readings' range, so that a variable that is never negative stays so.
        observed.stream()
            .forEach(
                t ->
                    training[s][t] =
                        Math.max(range.getMin(), Math.min(range.getMax(), complete[s][t])));
      }
    }
  }

  /** Takes a series' sound readings, and its fills from a time on and before all readings. */
  private void useFills(int series, int from) {
    int start = observed.isEmpty() ? window.times() : observed.nextSetBit(0);
    int firstObserved = start - start % window.period();
    Arrays.setAll(
        complete[series],
        t ->
            Double.isNaN(training[series][t]) && (t >= from || t < firstObserved)
                ? window.fills()[series][t]
                : training[series][t]);
  }

  /** Fills what is left of a series by a line on its peers' mean, plus autoregressive noise. */
  private void regress(int series, List<Integer> candidates) {
    double[] own = complete[series];
    int[] known = observed.stream().filter(t -> !Double.isNaN(own[t])).toArray();
    double[] y = Descriptive.select(own, known);
    double[] regressor = meanOfBest(candidates, known, y);
    double[] x = Descriptive.select(regressor, known);
    double spread = Descriptive.standardDeviation(x);
    double slope =
        known.length < MIN_READINGS || spread == 0
            ? 1
            : correlation(x, y) * Descriptive.standardDeviation(y) / spread;
    double intercept = Descriptive.mean(y) - slope * Descriptive.mean(x);
    double[] residuals = new double[y.length];
    Arrays.setAll(residuals, i -> y[i] - intercept - slope * x[i]);
    // A line that has seen few periods errs far more in others than its residuals show.
    double deviation =
        Descriptive.rootMeanSquare(residuals)
            * (1 + (double) window.period() / Math.max(window.period(), y.length));
    double pole =
        y.length < MIN_READINGS
            ? 0
            : correlation(
                Arrays.copyOf(residuals, y.length - 1), Arrays.copyOfRange(residuals, 1, y.length));
    double noise = Hashing.normal(series, -1);
    for (int t = 0; t < own.length; t++) {
      noise = pole * noise + Math.sqrt(1 - pole * pole) * Hashing.normal(series, t);
      if (Double.isNaN(own[t])) {
        own[t] = intercept + slope * regressor[t] + deviation * noise;
      }
    }
  }

  private double[] meanOfBest(List<Integer> candidates, int[] times, double[] values) {
    double[] scores =
        candidates.stream()
            .mapToDouble(peer -> correlation(Descriptive.select(complete[peer], times), values))
            .toArray();
    int[] best =
        IntStream.range(0, scores.length)
            .boxed()
            .sorted(Comparator.comparingDouble(i -> -scores[i]))
            .limit(PEERS)
            .mapToInt(candidates::get)
            .toArray();
    double[] mean = new double[window.times()];
    for (int peer : best) {
      Arrays.setAll(mean, t -> mean[t] + complete[peer][t] / best.length);
    }
    return mean;
  }

  /** Returns Pearson's correlation, or 0 if either sample is constant. */
  private static double correlation(double[] x, double[] y) {
    double meanX = Descriptive.mean(x);
    double meanY = Descriptive.mean(y);
    double product = 0;
    for (int i = 0; i < x.length; i++) {
      product += (x[i] - meanX) * (y[i] - meanY) / x.length;
    }
    double scale = Descriptive.standardDeviation(x) * Descriptive.standardDeviation(y);
    return scale > 0 ? Math.max(-1, Math.min(1, product / scale)) : 0;
  }
}
