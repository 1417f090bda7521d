package io.horpca.report;

import io.horpca.report.Window.View;
import io.horpca.report.page.Formatting;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;

/**
 * A plane of the input, the repaired tensor and the outliers, which {@code report.js} paints side
 * by side. Each is Base64 of a byte for each channel of each pixel, row by row: 0 where there is no
 * value, and else from 1 to 255 across its range.
 *
 * @param video whether this is a frame, with its own colours
 * @param range the values at the ends of the scale of the input and the repaired tensor
 * @param outlierRange the same for the outliers, which have one channel
 */
record SliceImage(
    int width,
    int height,
    Plane plane,
    boolean video,
    String input,
    String repaired,
    String outliers,
    List<String> range,
    List<String> outlierRange) {
  /** The outliers' scale ends at this quantile, so that one error code does not fade the rest. */
  private static final double OUTLIER_QUANTILE = 0.9;

  /** The values' scale leaves out this share at either end, for the same reason. */
  private static final double TAIL = 0.005;

  /** Returns a video frame whose values go from 0 to {@code whiteLevel}. */
  static SliceImage ofFrame(View view, Plane plane, double whiteLevel) {
    return of(view, plane, true, 0, whiteLevel, "");
  }

  /** Returns a heat map whose colour scale spans the repaired values. */
  static SliceImage ofValues(View view, Plane plane, String unit) {
    double[] sorted = Arrays.stream(view.repaired).filter(Double::isFinite).sorted().toArray();
    return of(view, plane, false, quantile(sorted, TAIL), quantile(sorted, 1 - TAIL), unit);
  }

  private static SliceImage of(
      View view, Plane plane, boolean video, double low, double high, String unit) {
    int height = view.bins.extent(plane.down().mode());
    int width = view.bins.extent(plane.across().mode());
    double[] outliers = largestOfEachPixel(view.sparse, width * height);
    double limit =
        quantile(
            Arrays.stream(outliers).filter(v -> !Double.isNaN(v)).map(Math::abs).sorted().toArray(),
            OUTLIER_QUANTILE);
    return new SliceImage(
        width,
        height,
        plane,
        video,
        quantize(plane.arrange(view.input, height, width), low, high),
        quantize(plane.arrange(view.repaired, height, width), low, high),
        quantize(plane.arrange(outliers, height, width), -limit, limit),
        List.of(Formatting.number(low, 4), Formatting.quantity(Formatting.number(high, 4), unit)),
        limit == 0
            ? List.of()
            : List.of(
                Formatting.number(-limit, 2),
                Formatting.quantity("+" + Formatting.number(limit, 2), unit)));
  }

  private static double quantile(double[] sorted, double share) {
    return sorted.length == 0 ? 0 : sorted[(int) Math.round(share * (sorted.length - 1))];
  }

  private static double[] largestOfEachPixel(double[] sparse, int pixels) {
    int channels = sparse.length / pixels;
    double[] largest = new double[pixels];
    for (int i = 0; i < sparse.length; i++) {
      if (Math.abs(sparse[i]) > Math.abs(largest[i / channels])) {
        largest[i / channels] = sparse[i];
      }
    }
    return Arrays.stream(largest).map(value -> value == 0 ? Double.NaN : value).toArray();
  }

  private static String quantize(double[] values, double low, double high) {
    byte[] levels = new byte[values.length];
    for (int i = 0; i < levels.length; i++) {
      double fraction = high > low ? (values[i] - low) / (high - low) : 0.5;
      long level = 1 + Math.round(254 * Math.max(0, Math.min(1, fraction)));
      levels[i] = Double.isNaN(values[i]) ? 0 : (byte) level;
    }
    return Base64.getEncoder().encodeToString(levels);
  }
}
