package io.horpca.report;

import io.horpca.io.SourceKind;
import io.horpca.report.Excerpts.Counts;
import io.horpca.tensor.Shape;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/**
 * The table of the sensors, frames or slices that have the most outliers, and then missing cells.
 */
final class WorstGroupsSection implements Section {
  private static final int ROWS = 12;

  private final String noun;
  private final List<Group> groups = new ArrayList<>();

  private record Group(String name, long cells, Supplier<Counts> counts) {
    List<String> row() {
      Counts found = counts.get();
      return List.of(
          name,
          Formatting.count(found.outliers()),
          Formatting.percentage(found.outliers(), cells - found.missing()),
          Formatting.count(found.missing()),
          Formatting.percentage(found.missing(), cells));
    }
  }

  WorstGroupsSection(
      ReportInput run, List<Grouping> groupings, OutlierScan scan, Excerpts excerpts) {
    noun =
        run.sensorTimeline() != null
            ? "Sensor"
            : run.kind() == SourceKind.VIDEO ? "Frame" : "Slice";
    Shape shape = run.shape();
    for (int index = 0; index < groupings.size(); index++) {
      Grouping grouping = groupings.get(index);
      long cells =
          grouping.modes().stream().map(shape::size).reduce(shape.cells(), (a, b) -> a / b);
      for (OutlierStats stats :
          scan.worst(index).stream().limit(ROWS / groupings.size()).toList()) {
        long[] cell = shape.coordinates(stats.cell);
        Supplier<Counts> counts =
            scan.isExact()
                ? () -> new Counts(stats.outliers, stats.missing)
                : excerpts.requestCounts(grouping.boxOf(cell, shape));
        groups.add(new Group(run.describeCell(grouping.modes(), cell), cells, counts));
      }
    }
  }

  @Override
  public void writeTo(Page page) {
    if (!groups.isEmpty()) {
      page.heading(noun + "s that were hit worst");
      page.table(
          List.of(noun, "Outliers", "Share of its readings", "Missing", "Share of its cells"),
          1,
          groups.stream().map(Group::row).toList());
    }
  }
}
