package io.horpca.report;

import io.horpca.io.SourceKind;
import io.horpca.report.Window.View;
import io.horpca.report.page.Formatting;
import io.horpca.report.page.Page;
import io.horpca.tensor.Scaling;
import io.horpca.tensor.Shape;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** The input, the repaired tensor and the outliers side by side, for a few slices or frames. */
final class SlicesSection implements Section {
  private static final int MAX_IMAGES = 3;

  /** Three square colour frames of this side take 2.9 MB of the page. */
  private static final int MAX_SIDE = 320;

  private static final int RGB_CHANNELS = 3;

  private final ReportInput run;
  private final Shape shape;
  private final boolean video;
  private final boolean hasOutliers;
  private final Plane plane;
  private final List<Integer> otherModes;
  private final int[] binSizes;
  private final List<long[]> cells;
  private final List<View> views;

  SlicesSection(ReportInput run, List<Grouping> groupings, OutlierScan scan, Excerpts excerpts) {
    this.run = run;
    shape = run.shape();
    video = run.labels().kind() == SourceKind.VIDEO;
    hasOutliers = scan.outliers() > 0;
    plane = Plane.of(shape, run.labels());
    List<Integer> sides = List.of(plane.down().mode(), plane.across().mode());
    otherModes =
        IntStream.range(0, shape.order())
            .filter(mode -> !sides.contains(mode) && !isColour(mode) && shape.size(mode) > 1)
            .boxed()
            .toList();
    binSizes = Window.ones(shape.order());
    sides.forEach(mode -> binSizes[mode] = (int) ((shape.size(mode) - 1) / MAX_SIDE + 1));
    cells = otherModes.isEmpty() ? List.of(new long[shape.order()]) : chooseSlices(groupings, scan);
    views = cells.stream().map(cell -> excerpts.request(planeThrough(cell))).toList();
  }

  private boolean isColour(int mode) {
    return video && mode == 3 && shape.size(mode) == RGB_CHANNELS;
  }

  /**
   * Returns a cell in each of the worst slices of time or else of the first other mode, skipping
   * near neighbours, which look alike. If too few have outliers or missing cells, evenly spaced
   * slices make up the number.
   */
  private List<long[]> chooseSlices(List<Grouping> groupings, OutlierScan scan) {
    int mode =
        otherModes.stream().filter(run.labels()::isTime).findFirst().orElse(otherModes.get(0));
    long size = shape.size(mode);
    int grouping = groupings.indexOf(new Grouping(List.of(mode)));
    List<Long> candidates = new ArrayList<>();
    if (grouping >= 0) {
      scan.worst(grouping).forEach(stats -> candidates.add(stats.cell));
    }
    for (int part = 0; part < MAX_IMAGES; part++) {
      candidates.add((2L * part + 1) * size / (2 * MAX_IMAGES) * shape.stride(mode));
    }
    List<long[]> chosen = new ArrayList<>();
    for (long index : candidates) {
      long[] cell = shape.coordinates(index);
      if (chosen.size() < MAX_IMAGES
          && chosen.stream()
              .allMatch(c -> Math.abs(c[mode] - cell[mode]) > size / (2 * MAX_IMAGES))) {
        chosen.add(cell);
      }
    }
    Scaling scaling = run.labels().scaling();
    if (scaling != null && scaling.mode() != mode && otherModes.contains(scaling.mode())) {
      for (int index = 0; index < chosen.size(); index++) { // The variables take turns.
        chosen.get(index)[scaling.mode()] = index % shape.size(scaling.mode());
      }
    }
    chosen.sort(Comparator.comparingLong(cell -> cell[mode]));
    return chosen;
  }

  private Window planeThrough(long[] cell) {
    return new Window(new Grouping(otherModes).boxOf(cell, shape), binSizes);
  }

  @Override
  public void writeTo(Page page) {
    page.heading("Before and after");
    List<String> notes = new ArrayList<>();
    if (!otherModes.isEmpty()) {
      notes.add(
          hasOutliers
              ? "A few of the slices with the most outliers."
              : "A few of the slices, chosen for their gaps if there are any.");
    }
    long down = binSizes[plane.down().mode()];
    long across = binSizes[plane.across().mode()];
    if (down * across > 1) {
      notes.add(
          "A pixel stands for %s × %s cells: it shows the first of them, and their largest outlier."
              .formatted(Formatting.count(down), Formatting.count(across)));
    }
    if (mixesVariables()) {
      notes.add("To share a scale, each variable is shown less its centre and over its spread.");
    }
    page.note(String.join(" ", notes));
    for (int index = 0; index < cells.size(); index++) {
      long[] cell = cells.get(index);
      page.figure(
          hasOutliers ? "picture" : "picture pair",
          run.labels().describe(otherModes, cell),
          "",
          image(cell, views.get(index)));
    }
  }

  private boolean mixesVariables() {
    return run.labels().isVariable(plane.down().mode())
        || run.labels().isVariable(plane.across().mode());
  }

  private SliceImage image(long[] cell, View view) {
    Labelling labels = run.labels();
    Scaling scaling = labels.scaling();
    if (video) {
      return SliceImage.ofFrame(view, plane, run.tensorStats().moments().bound());
    } else if (scaling == null || !mixesVariables()) {
      return SliceImage.ofValues(view, plane, labels.unit(labels.variable(cell)));
    }
    View scaled = new View(view.bins);
    for (int bin = 0; bin < view.input.length; bin++) {
      int slice = (int) view.bins.coordinates(bin)[scaling.mode()] * binSizes[scaling.mode()];
      scaled.input[bin] = scaling.scaled(slice, view.input[bin]);
      scaled.repaired[bin] = scaling.scaled(slice, view.repaired[bin]);
      scaled.sparse[bin] = view.sparse[bin] / scaling.scales().get(slice);
    }
    return SliceImage.ofValues(scaled, plane, "");
  }
}
