package io.horpca.report;

import io.horpca.report.Window.View;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Base64;
import java.util.DoubleSummaryStatistics;
import java.util.List;

/**
 * A plane of the input, the low-rank tensor and the outliers, which {@code report.js} paints side
 * by side. Each is Base64 of a byte for each channel of each pixel, row by row: 0 where there is no
 * value, and else from 1 to 255 across its range.
 *
 * @param video whether this is a frame, with square pixels and its own colours
 * @param range the values at the ends of the scale of the input and the low-rank tensor
 * @param outlierRange the same for the outliers, which have one channel
 */
record SliceImage(
    int width,
    int height,
    boolean video,
    String input,
    String lowRank,
    String outliers,
    List<String> range,
    List<String> outlierRange,
    String xLabel,
    String yLabel)
    implements Serializable {
  /** The outliers' scale ends at this quantile, so that one error code does not fade the rest. */
  private static final double OUTLIER_QUANTILE = 0.9;

  /** Returns a video frame whose values go from 0 to {@code whiteLevel}. */
  static SliceImage ofFrame(
      View view, int width, int height, double whiteLevel, String xLabel, String yLabel) {
    return of(view, width, height, true, 0, whiteLevel, xLabel, yLabel);
  }

  /** Returns a heat map whose colour scale spans the low-rank values. */
  static SliceImage ofValues(View view, int width, int height, String xLabel, String yLabel) {
    DoubleSummaryStatistics values = Arrays.stream(view.lowRank).summaryStatistics();
    return of(view, width, height, false, values.getMin(), values.getMax(), xLabel, yLabel);
  }

  private static SliceImage of(
      View view,
      int width,
      int height,
      boolean video,
      double low,
      double high,
      String xLabel,
      String yLabel) {
    double[] outliers = largestOfEachPixel(view.sparse, width * height);
    double[] magnitudes =
        Arrays.stream(outliers).filter(v -> !Double.isNaN(v)).map(Math::abs).sorted().toArray();
    double limit =
        magnitudes.length == 0 ? 0 : magnitudes[(int) (OUTLIER_QUANTILE * (magnitudes.length - 1))];
    return new SliceImage(
        width,
        height,
        video,
        quantize(view.input, low, high),
        quantize(view.lowRank, low, high),
        quantize(outliers, -limit, limit),
        List.of(Formatting.number(low, 4), Formatting.number(high, 4)),
        List.of(Formatting.number(-limit, 3), Formatting.number(limit, 3)),
        xLabel,
        yLabel);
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
