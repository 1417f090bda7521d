package io.horpca.report.page;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A chart as data, which {@code report.js} draws in the reader's browser.
 *
 * @param ticks the label at each whole x from 0; none if x is a plain number
 * @param focus the range of x to show at first, in a chart that can be zoomed
 */
public record Chart(
    String title,
    String xName,
    String yName,
    Scale yScale,
    List<String> ticks,
    List<Series> series,
    @Nullable List<Integer> focus) {

  /** About the precision of a float32, and more than a chart can show. */
  private static final MathContext DIGITS = new MathContext(7);

  /** The scale of an axis. */
  public enum Scale {
    LINEAR,
    LOG
  }

  /** How a series is drawn. Styles differ in shape as well as in colour. */
  public enum Style {
    /** A line in the next colour and dash pattern. */
    LINE,
    /** The same, with a mark at each point. */
    MARKED,
    /** Hollow grey marks: what the chart shows only for comparison. */
    FAINT,
    /** Bars, for values along labels that have no order. */
    BARS
  }

  /** Points with a name. A y of NaN breaks a line. */
  public record Series(String name, Style style, List<Double> x, List<Double> y) {
    /** Rounds to what a chart can show, which keeps the page small. */
    public Series {
      x = x.stream().map(Chart::rounded).toList();
      y = y.stream().map(Chart::rounded).toList();
    }
  }

  /** Returns a chart with numbers along x and no zoom. */
  public static Chart of(
      String title, String xName, String yName, Scale yScale, List<Series> series) {
    return new Chart(title, xName, yName, yScale, List.of(), series, null);
  }

  /** Returns at most {@code max} evenly spaced indices below {@code count}, including both ends. */
  public static List<Integer> evenlySpaced(int count, int max) {
    int shown = Math.min(count, max);
    return IntStream.range(0, shown)
        .mapToObj(i -> (int) ((long) i * (count - 1) / Math.max(1, shown - 1)))
        .toList();
  }

  static double rounded(double value) {
    return Double.isFinite(value) ? new BigDecimal(value, DIGITS).doubleValue() : Double.NaN;
  }
}
