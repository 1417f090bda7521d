package io.horpca.report;

import io.horpca.io.SourceKind;
import io.horpca.tensor.Box;
import io.horpca.tensor.Shape;
import io.horpca.tensor.SpaceTime;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Groups the cells that agree in some modes, such as those of a slice.
 *
 * @param modes those in which the cells of a group agree
 */
record Grouping(List<Integer> modes) {
  private static final int MAX_MODES = 6;

  /** Returns the groupings that the report ranks: by time, or else by the slices of each mode. */
  static List<Grouping> of(Shape shape, Labelling labels) {
    SpaceTime modes = labels.spaceTime();
    IntStream ranked =
        modes != null
            ? IntStream.of(modes.timeMode())
            : IntStream.range(0, labels.kind() == SourceKind.VIDEO ? 1 : shape.order());
    return ranked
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
