package io.horpca.io;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** Finds a value that probably marks missing cells, although nothing declares it. */
public final class FillValueDetector {
  /** A rarer value is a sparse error, which the models remove like any other outlier. */
  private static final double MIN_SHARE = 0.01;

  /** Fewer repeats than this may be chance, in a small array of integers. */
  private static final int MIN_COUNT = 5;

  /** Tukey's far fences lie three spreads out. Here the spread is that of nearly all readings. */
  private static final double MIN_GAP_IN_SPREADS = 3;

  /** Runs of nines, and the limits of 16-bit and 32-bit integers. */
  private static final Pattern CONVENTIONAL =
      Pattern.compile("-?9{3,}(\\.9+)?|-3276[78]|32767|65535|-214748364[78]|2147483647");

  private FillValueDetector() {}

  /**
   * Returns a warning for each end of a sorted sample that is a frequent value far from the rest.
   */
  public static List<String> warnings(double[] sorted) {
    int low = 0;
    int high = sorted.length;
    while (low < high && sorted[low] == sorted[0]) {
      low++;
    }
    while (high > 0 && sorted[high - 1] == sorted[sorted.length - 1]) {
      high--;
    }
    List<String> warnings = new ArrayList<>();
    if (low < sorted.length) {
      // An array may have a marker at each end, so the spread leaves both out.
      double spread = spread(sorted, low, high);
      check(sorted[0], low, sorted[low], spread, sorted.length).ifPresent(warnings::add);
      check(sorted[high], sorted.length - high, sorted[high - 1], spread, sorted.length)
          .ifPresent(warnings::add);
    }
    return warnings;
  }

  /** Returns the range of the central 98% of some sorted values, which outliers barely move. */
  private static double spread(double[] sorted, int from, int to) {
    int tail = (to - from) / 100;
    return from < to ? sorted[to - 1 - tail] - sorted[from + tail] : 0;
  }

  private static Optional<String> check(
      double value, int count, double nearest, double spread, int size) {
    String text = text(value);
    double gap = Math.abs(value - nearest);
    // A conventional marker needs less evidence: a gap that a saturated sensor would not leave.
    boolean isolated =
        CONVENTIONAL.matcher(text).matches()
            ? gap > spread / 2
            : spread > 0 && gap > MIN_GAP_IN_SPREADS * spread;
    if (!isolated || count < Math.max(MIN_COUNT, MIN_SHARE * size)) {
      return Optional.empty();
    }
    return Optional.of(
        ("About %d%% of the observed cells are exactly %s, far from all other values. If that marks"
                + " a missing cell, add `missing-value` %2$s; it was taken as a reading.")
            .formatted(Math.round(100.0 * count / size), text));
  }

  /** Returns the shortest text that reads as the value, in the precision that it came in. */
  private static String text(double value) {
    String digits =
        (float) value == value && value % 1 != 0
            ? Float.toString((float) value)
            : Double.toString(value);
    return Math.abs(value) < 1e10
        ? new BigDecimal(digits).stripTrailingZeros().toPlainString()
        : digits;
  }
}
