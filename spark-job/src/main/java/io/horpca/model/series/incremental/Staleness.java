package io.horpca.model.series.incremental;

import io.horpca.model.series.fill.Filler;
import io.horpca.model.series.fill.HeldOutReading;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/** The warnings that a fit no longer suits the readings that it is applied to. */
final class Staleness {
  /** If a 90% interval holds only this share, the errors are twice those that it was made for. */
  private static final double MIN_COVERAGE = 0.6;

  /** So many readings give a share to about 0.1, even though adjacent ones err together. */
  private static final int MIN_READINGS = 30;

  /** Faults are rare by definition. At this share the detector is near its breakdown point. */
  private static final double MAX_OUTLIERS = 1.0 / 3;

  private static final String REMEDY =
      " Check that the units are the same; if the data has changed, run recover on recent data.";

  private Staleness() {}

  /** Warns if new readings lie further from a window's end than the window is long. */
  static List<String> ofAge(SlidingWindow window, long firstPeriod) {
    long[] periods = window.periods();
    long age = periods.length == 0 ? 0 : firstPeriod - periods[periods.length - 1] - 1;
    return age <= periods.length
        ? List.of()
        : List.of(
            String.format(
                Locale.ROOT,
                "The fit is stale: it ends %,d %s before these readings. Keep factors among the `outputs` and give each run's `output` to the next as its `fit`, or run recover on recent data.",
                age,
                window.period() > 1 ? "periods" : "steps"));
  }

  /** Warns if the fit predicts held-out readings far worse than it expects, or rejects too many. */
  static List<String> ofErrors(
      Filler filler, List<HeldOutReading> heldOut, long readings, long outliers) {
    List<String> warnings = new ArrayList<>();
    long inside =
        heldOut.stream()
            .filter(
                each -> {
                  Filler.Fill fill = filler.fill(each.prediction());
                  return fill.lower() <= each.reading() && each.reading() <= fill.upper();
                })
            .count();
    if (heldOut.size() >= MIN_READINGS && inside < MIN_COVERAGE * heldOut.size()) {
      warnings.add(
          "The fit may be stale: its 90%% intervals hold only %s%% of the new readings that were held out.%s"
              .formatted(100 * inside / heldOut.size(), REMEDY));
    }
    if (readings >= MIN_READINGS && outliers > MAX_OUTLIERS * (double) readings) {
      warnings.add(
          "The fit may be stale: it takes %s%% of the new readings for outliers.%s"
              .formatted(100 * outliers / readings, REMEDY));
    }
    return warnings;
  }

  /** Warns of series that were outliers for most of a window: updates never accept a new level. */
  static List<String> ofLongFaults(SlidingWindow window) {
    long series =
        IntStream.range(0, window.readings().length)
            .filter(
                s ->
                    2
                            * IntStream.range(0, window.times())
                                .filter(
                                    t ->
                                        !Double.isNaN(
                                            window.readings()[s][t] + window.fills()[s][t]))
                                .count()
                        > window.times())
            .count();
    return series == 0
        ? List.of()
        : List.of(
            "%s series had a fault for most of the time that the fit keeps. If such a sensor was moved or recalibrated, the fit is stale for it; run recover on the data since then."
                .formatted(series));
  }
}
