package io.horpca.report;

import io.horpca.io.SourceKind;
import io.horpca.report.Excerpts.Counts;
import io.horpca.report.page.Formatting;
import io.horpca.report.page.Page;
import io.horpca.report.page.PageTable;
import io.horpca.report.page.TimeChart;
import io.horpca.report.page.TimeChart.Role;
import io.horpca.report.page.TimeChart.Times;
import io.horpca.report.page.TimeChart.Trace;
import io.horpca.tensor.Shape;
import io.horpca.tensor.SpaceTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * Where the outliers and the gaps lie: in charts along the time of a grid or a video, or else in a
 * table of the slices with the most.
 */
final class WorstGroupsSection implements Section {
  private static final int ROWS = 9;
  private static final int MAX_CHART_STEPS = 4096;

  private final ReportInput run;
  private final OutlierScan scan;
  private final int chartMode;
  private final List<Group> groups = new ArrayList<>();

  /** A slice, of whose cells {@code empty} never existed. */
  private record Group(String name, long cells, long empty, Supplier<Counts> counts) {
    List<String> row() {
      Counts found = counts.get();
      return List.of(
          name,
          Formatting.count(found.outliers()),
          Formatting.percentage(found.outliers(), cells - found.missing()),
          Formatting.percentage(found.missing() - empty, cells - empty));
    }
  }

  WorstGroupsSection(
      ReportInput run, List<Grouping> groupings, OutlierScan scan, Excerpts excerpts) {
    this.run = run;
    this.scan = scan;
    Shape shape = run.shape();
    SpaceTime modes = run.labels().spaceTime();
    int time = modes != null ? modes.timeMode() : run.labels().kind() == SourceKind.VIDEO ? 0 : -1;
    long steps = time < 0 ? 0 : shape.size(time);
    boolean charted = steps > 1 && steps <= MAX_CHART_STEPS && scan.isExact();
    chartMode = charted ? time : -1;
    for (int index = 0; !charted && index < groupings.size(); index++) {
      Grouping grouping = groupings.get(index);
      long slices = shape.size(grouping.modes().get(0));
      for (OutlierStats stats :
          scan.worst(index).stream().limit(Math.max(1, ROWS / groupings.size())).toList()) {
        long[] cell = shape.coordinates(stats.cell);
        Supplier<Counts> counts =
            scan.isExact()
                ? () -> new Counts(stats.outliers, stats.missing)
                : excerpts.requestCounts(grouping.boxOf(cell, shape));
        String name = run.labels().describe(grouping.modes(), cell);
        groups.add(new Group(name, shape.cells() / slices, run.emptyCells() / slices, counts));
      }
    }
  }

  @Override
  public void writeTo(Page page) {
    if (chartMode >= 0) {
      writeCharts(page);
    } else if (!groups.isEmpty()) {
      String noun = run.labels().kind() == SourceKind.VIDEO ? "Frame" : "Slice";
      page.heading(noun + "s that were hit worst");
      PageTable table =
          new PageTable().labels(noun).numbers("Outliers", "Of its readings", "Missing");
      groups.forEach(group -> table.row(group.row()));
      page.table(table);
    }
  }

  private void writeCharts(Page page) {
    int steps = (int) run.shape().size(chartMode);
    long cells = run.shape().cells() / steps;
    long empty = run.emptyCells() / steps;
    double[] missing = new double[steps];
    double[] outliers = new double[steps];
    for (OutlierStats stats : scan.worst(0)) {
      int step = (int) run.shape().coordinates(stats.cell)[chartMode];
      missing[step] = 100.0 * (double) (stats.missing - empty) / (double) (cells - empty);
      outliers[step] = 100.0 * (double) stats.outliers / (double) (cells - stats.missing);
    }
    Times times =
        Times.evenly(
            IntStream.range(0, steps)
                .mapToObj(step -> run.labels().label(chartMode, step))
                .toList());
    if (scan.outliers() > 0 || Arrays.stream(missing).anyMatch(share -> share > 0)) {
      page.heading("Through time");
      page.columns(
          () -> {
            writeChart(page, times, "Missing", "Share of the values", missing);
            writeChart(page, times, "Outliers", "Share of the readings", outliers);
          });
    }
  }

  private static void writeChart(
      Page page, Times times, String name, String detail, double[] shares) {
    if (Arrays.stream(shares).anyMatch(share -> share > 0)) {
      page.figure(
          "series",
          name,
          detail,
          new TimeChart(times, "%", List.of(Trace.of(name, Role.AMOUNT, shares)), List.of()));
    }
  }
}
