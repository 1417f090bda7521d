package io.horpca.model.spatial;

import io.horpca.tensor.Block;
import io.horpca.tensor.Box;
import io.horpca.tensor.Precision;
import io.horpca.tensor.SpaceTime;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Cuts a block into stacks of maps: one for each slice of its other modes, and each window of time.
 */
final class MapStacks {
  /** A field takes some eight arrays of doubles, so about 130 MB. */
  private static final int WINDOW_CELLS = 1 << 21;

  /** The times on each side of a window that inform it. Those further away add little. */
  private static final int MARGIN = 3;

  private MapStacks() {}

  /**
   * Returns, for each blend, the low-rank values plus the fields' weighted departures from them.
   *
   * @param known NaN at the cells to fill
   * @param blends each has a weight for each prior
   */
  static double[][] fill(
      Block known,
      Block lowRank,
      SpaceTime modes,
      List<MarkovField.Prior> priors,
      double[][] blends) {
    Box box = known.box();
    double[][] filled = new double[blends.length][];
    Arrays.setAll(filled, blend -> lowRank.cells().copy(Precision.DOUBLE).doubles());
    int width = box.extent(modes.mapModes().get(1)) + 2;
    int area = (box.extent(modes.mapModes().get(0)) + 2) * width;
    int times = box.extent(modes.timeMode());
    int length = Math.max(2 * MARGIN, WINDOW_CELLS / area - 2 * MARGIN);
    for (int corner : corners(box, modes)) {
      for (int first = 0; first < times; first += length) {
        int from = Math.max(0, first - MARGIN);
        int count = Math.min(times, first + length + MARGIN) - from;
        int[] offsets = offsets(box, modes, corner, from, count);
        MarkovField field =
            new MarkovField(
                count, width, gather(known, offsets, Double.NaN), gather(lowRank, offsets, 0));
        for (int blend = 0; blend < blends.length; blend++) {
          double[] departure = new double[offsets.length];
          for (int prior = 0; prior < priors.size(); prior++) {
            if (blends[blend][prior] > 0) {
              field.addDeparture(priors.get(prior), blends[blend][prior], departure);
            }
          }
          for (int i = (first - from) * area, end = Math.min(count, first - from + length) * area;
              i < end;
              i++) {
            if (offsets[i] >= 0) {
              filled[blend][offsets[i]] += departure[i];
            }
          }
        }
      }
    }
    return filled;
  }

  /** Returns the offset of each stack's first cell. */
  private static int[] corners(Box box, SpaceTime modes) {
    int[] extents = box.extents();
    extents[modes.timeMode()] = 1;
    modes.mapModes().forEach(mode -> extents[mode] = 1);
    Box corners = new Box(box.origin(), extents);
    return IntStream.range(0, corners.cells())
        .map(i -> box.offsetOf(corners.coordinates(i)))
        .toArray();
  }

  /** Returns the offset in the block of each cell of a stack, and -1 in its margin of one pixel. */
  private static int[] offsets(Box box, SpaceTime modes, int corner, int from, int count) {
    int rowMode = modes.mapModes().get(0);
    int columnMode = modes.mapModes().get(1);
    int height = box.extent(rowMode) + 2;
    int width = box.extent(columnMode) + 2;
    int columnStride = stride(box, columnMode);
    int[] offsets = new int[count * height * width];
    Arrays.fill(offsets, -1);
    for (int t = 0; t < count; t++) {
      for (int row = 0; row < height - 2; row++) {
        int start =
            corner + (from + t) * stride(box, modes.timeMode()) + row * stride(box, rowMode);
        for (int column = 0; column < width - 2; column++) {
          offsets[(t * height + row + 1) * width + column + 1] = start + column * columnStride;
        }
      }
    }
    return offsets;
  }

  private static int stride(Box box, int mode) {
    return box.product(mode + 1, box.order());
  }

  private static double[] gather(Block block, int[] offsets, double absent) {
    return Arrays.stream(offsets)
        .mapToDouble(offset -> offset < 0 ? absent : block.cells().get(offset))
        .map(value -> Double.isFinite(value) ? value : absent)
        .toArray();
  }
}
