package io.horpca.report;

import io.horpca.report.Window.View;
import io.horpca.report.page.Formatting;
import io.horpca.report.page.Page;
import io.horpca.report.page.PageTable;
import io.horpca.tensor.Box;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The table of the largest outliers, with their labels and in their original units. */
final class LargestOutliersSection implements Section {
  private static final int DIGITS = 4;

  private final ReportInput run;
  private final List<long[]> cells;
  private final List<View> views;

  LargestOutliersSection(ReportInput run, OutlierScan scan, Excerpts excerpts) {
    this.run = run;
    cells = scan.largest().stream().map(stats -> run.shape().coordinates(stats.cell)).toList();
    views =
        cells.stream()
            .map(cell -> excerpts.request(Window.of(new Box(cell, Window.ones(cell.length)))))
            .toList();
  }

  @Override
  public void writeTo(Page page) {
    if (cells.isEmpty()) {
      return;
    }
    page.heading("Largest outliers");
    if (run.labels().scaling() != null) {
      page.note("Ranked against each variable's own spread, and given in its own units.");
    }
    PageTable table =
        new PageTable()
            .labels(modes().mapToObj(run.labels()::name).toArray(String[]::new))
            .numbers("Reading", run.result().keepsOutliers() ? "Off by" : "Repaired to");
    IntStream.range(0, cells.size()).mapToObj(this::row).forEach(table::row);
    page.table(table);
  }

  private IntStream modes() {
    return IntStream.range(0, run.shape().order());
  }

  private List<String> row(int index) {
    long[] cell = cells.get(index);
    View view = views.get(index);
    Labelling labels = run.labels();
    String unit = labels.unit(labels.variable(cell));
    return Stream.concat(
            modes().mapToObj(mode -> labels.label(mode, cell[mode])),
            Stream.of(
                    view.input[0], run.result().keepsOutliers() ? view.sparse[0] : view.repaired[0])
                .map(value -> Formatting.quantity(Formatting.number(value, DIGITS), unit)))
        .toList();
  }
}
