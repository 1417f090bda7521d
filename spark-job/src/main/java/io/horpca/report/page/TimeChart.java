package io.horpca.report.page;

import java.util.Arrays;
import java.util.List;

/**
 * A chart along evenly spaced times, which {@code report.js} draws in the reader's browser.
 *
 * @param unit of the values; it may be empty
 * @param marks the times to point out
 */
public record TimeChart(Times times, String unit, List<Trace> traces, List<Mark> marks) {
  private static final int EVEN_TICKS = 5;

  /**
   * The points along a time axis.
   *
   * @param labels the time of each point
   * @param ticks the few round times to show on the axis
   */
  public record Times(List<String> labels, List<Tick> ticks) {
    /** Returns an axis with a few evenly spaced ticks, for times that are no dates. */
    public static Times evenly(List<String> labels) {
      return new Times(
          labels,
          Chart.evenlySpaced(labels.size(), EVEN_TICKS).stream()
              .map(point -> new Tick(point, labels.get(point)))
              .toList());
    }
  }

  /** A short label at a point. */
  public record Tick(int at, String label) {}

  /** A span of points to shade; or, with a label, a line at the first of them. */
  public record Mark(int first, int last, String label) {}

  /** What a trace shows, which decides how it is drawn. */
  public enum Role {
    /** Readings that were kept. */
    READINGS,
    /** Readings that were flagged. They sit at the chart's edge if they would flatten the rest. */
    FLAGGED,
    /** The values that were put in place of missing and flagged readings. */
    REPAIR,
    /** The lower edge of a band. */
    LOWER,
    /** The upper edge of that band. */
    UPPER,
    /** An amount from zero up. */
    AMOUNT
  }

  /** A value for each point, which is NaN where there is none. */
  public record Trace(String name, Role role, List<Double> values) {
    /** Rounds to what a chart can show, which keeps the page small. */
    public static Trace of(String name, Role role, double[] values) {
      return new Trace(name, role, Arrays.stream(values).map(Chart::rounded).boxed().toList());
    }
  }
}
