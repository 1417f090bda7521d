package io.horpca.model.series.faults;

import io.horpca.stats.Descriptive;
import io.horpca.stats.LocationScale;
import io.horpca.stats.RobustScale;
import io.horpca.tensor.FaultKind;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Judges a series that has no history by its own few readings: it finds flat lines, and spikes by
 * Hampel's filter. Nothing else can be told from a real change.
 */
public final class LoneSeries {
  /** A running median over this many readings on either side withstands two spikes in a row. */
  private static final int RADIUS = 2;

  /** Fewer readings give no scale. */
  private static final int MIN_READINGS = 8;

  private LoneSeries() {}

  /** Returns the faults of one of some series, with each spike as an episode of one time. */
  public static List<Episode> find(double[][] values, int series) {
    double[] own = values[series];
    int[] times = IntStream.range(0, own.length).filter(t -> !Double.isNaN(own[t])).toArray();
    double[] readings = Descriptive.select(own, times);
    List<Episode> found = new ArrayList<>();
    // Every event in a series that mostly rests, as rain does, would look like a fault.
    if (readings.length < MIN_READINGS || Descriptive.interquartileRange(readings) == 0) {
      return found;
    }
    double least = Arrays.stream(readings).min().orElseThrow();
    double[][] alone = {own};
    for (Episode flat : FlatLines.fit(alone, new int[1]).find(alone, new int[1])) {
      if (own[flat.from()] != least) { // Which may be a floor, such as a solar panel's at night.
        found.add(new Episode(series, flat.from(), flat.to(), flat.kind()));
      }
    }
    // The scale is the whole series', since that of a few residuals is too uncertain.
    double limit = RobustScale.GROSS_ERROR * LocationScale.of(readings).scale();
    for (int i = 0; i < readings.length; i++) {
      int from = Math.max(0, Math.min(i - RADIUS, readings.length - 2 * RADIUS - 1));
      double median = Descriptive.median(Arrays.copyOfRange(readings, from, from + 2 * RADIUS + 1));
      if (Math.abs(readings[i] - median) > limit) {
        found.add(new Episode(series, times[i], times[i] + 1, FaultKind.SPIKE));
      }
    }
    return found;
  }
}
