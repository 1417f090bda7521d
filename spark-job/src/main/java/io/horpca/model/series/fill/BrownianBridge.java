package io.horpca.model.series.fill;

import io.horpca.stats.Descriptive;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;

/**
 * Fills a series that has no model by linear interpolation, with the interval of a random walk that
 * takes steps like the series' own.
 */
public final class BrownianBridge {
  private BrownianBridge() {}

  /**
   * Visits each missing value with its time. There is none if the series has no reading, and the
   * interval is NaN if it has one.
   */
  public static void fill(double[] series, ObjIntConsumer<Filler.Fill> visitor) {
    int[] times = IntStream.range(0, series.length).filter(t -> !Double.isNaN(series[t])).toArray();
    if (times.length == 0) {
      return;
    }
    double[] steps =
        IntStream.range(1, times.length)
            .mapToDouble(
                i -> (series[times[i]] - series[times[i - 1]]) / Math.sqrt(times[i] - times[i - 1]))
            .toArray();
    double step = steps.length == 0 ? Double.NaN : Descriptive.rootMeanSquare(steps);
    for (Gap gap : Gap.allOf(series)) {
      for (int t = gap.from(); t < gap.to(); t++) {
        double precision =
            (gap.from() == 0 ? 0 : 1.0 / (t - gap.from() + 1))
                + (gap.to() == series.length ? 0 : 1.0 / (gap.to() - t));
        double estimate = gap.interpolate(series, t, Double.NaN);
        double reach = Predictors.NORMAL_BOUND * step / Math.sqrt(precision);
        visitor.accept(new Filler.Fill(estimate, estimate - reach, estimate + reach), t);
      }
    }
  }
}
