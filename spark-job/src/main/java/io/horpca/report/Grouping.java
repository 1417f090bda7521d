package io.horpca.report;

import io.horpca.io.SourceKind;
import io.horpca.tensor.Box;
import io.horpca.tensor.Shape;
import io.horpca.tensor.Timeline;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Groups the cells that agree in some modes: a sensor's readings through time, or a slice.
 *
 * @param modes those in which the cells of a group agree
 */
record Grouping(List<Integer> modes) {
  private static final int MAX_MODES = 6;

  /**
   * Returns the groupings that the report ranks: by sensor, by frame, or by the slices of each
   * mode.
   */
  static List<Grouping> of(ReportInput run) {
    Shape shape = run.shape();
    Timeline time = run.sensorTimeline();
    if (time != null) {
      return List.of(
          new Grouping(
              IntStream.range(0, shape.order()).filter(m -> !time.spans(m)).boxed().toList()));
    }
    return bySlice(shape, run.kind());
  }

  /** Returns the groupings of an input that is no table of series. */
  static List<Grouping> bySlice(Shape shape, SourceKind kind) {
    return IntStream.range(0, kind == SourceKind.VIDEO ? 1 : shape.order())
        .filter(mode -> shape.size(mode) > 1)
        .limit(MAX_MODES)
        .mapToObj(mode -> new Grouping(List.of(mode)))
        .toList();
  }

  /** Returns the modes of each grouping, in a form that tasks can take. */
  static int[][] modes(List<Grouping> groupings) {
    return groupings.stream()
        .map(grouping -> grouping.modes().stream().mapToInt(mode -> mode).toArray())
        .toArray(int[][]::new);
  }

  /** Returns all cells of the group that a cell is in, which may be too many for one array. */
  Box boxOf(long[] cell, Shape shape) {
    long[] origin = new long[shape.order()];
    int[] extents = Box.of(shape).extents();
    for (int mode : modes) {
      origin[mode] = cell[mode];
      extents[mode] = 1;
    }
    return new Box(origin, extents);
  }
}
