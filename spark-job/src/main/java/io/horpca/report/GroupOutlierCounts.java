package io.horpca.report;

import io.horpca.tensor.Box;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Shape;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/** Counts the outliers and missing cells in each group of one block, a row at a time. */
final class GroupOutlierCounts {
  private final Box box;
  private final int[] modes;
  private final int columnStep;
  private final int[] outliers;
  private final int[] missing;
  private final int[] worstOffsets;
  private final double[] maxMagnitudes;

  /** The outliers and the missing cells of a fibre of the last mode. */
  static final class Row {
    /** 1 or 0 for each column. */
    final int[] isMissing;

    /** The outliers' columns and absolute values, in the first {@link #outliers} elements. */
    final int[] columns;

    final double[] magnitudes;
    int outliers;
    int missing;

    Row(int length) {
      isMissing = new int[length];
      columns = new int[length];
      magnitudes = new double[length];
    }

    /** Works on the bits, since a branch on gaps or outliers would often be mispredicted. */
    void read(DenseBuffer input, DenseBuffer sparse, int offset) {
      long largest = Double.doubleToRawLongBits(Double.MAX_VALUE);
      int gaps = 0;
      int flagged = 0;
      for (int i = 0; i < columns.length; i++) {
        isMissing[i] = (int) ((largest - magnitudeBits(input.get(offset + i))) >>> 63);
        gaps += isMissing[i];
        long bits = magnitudeBits(sparse.get(offset + i));
        columns[flagged] = i;
        flagged += (int) ((-bits & (bits - largest - 2)) >>> 63); // Neither 0 nor NaN.
      }
      for (int i = 0; i < flagged; i++) {
        magnitudes[i] = Math.abs(sparse.get(offset + columns[i]));
        gaps -= isMissing[columns[i]];
        isMissing[columns[i]] = 0;
      }
      outliers = flagged;
      missing = gaps;
    }

    private static long magnitudeBits(double value) {
      return Double.doubleToRawLongBits(value) & Long.MAX_VALUE;
    }
  }

  /** Groups the cells that agree in {@code modes}, which ascend. */
  GroupOutlierCounts(Box box, int[] modes) {
    this.box = box;
    this.modes = modes;
    columnStep = modes.length > 0 && modes[modes.length - 1] == box.order() - 1 ? 1 : 0;
    int groups = Arrays.stream(modes).map(box::extent).reduce(1, Math::multiplyExact);
    outliers = new int[groups];
    missing = new int[groups];
    worstOffsets = new int[groups];
    maxMagnitudes = new double[groups];
    Arrays.fill(maxMagnitudes, -1);
  }

  /** Adds the row that starts at {@code offset}, whose coordinates are {@code start}. */
  void add(int offset, long[] start, Row row) {
    int first = 0;
    for (int mode : modes) {
      first = first * box.extent(mode) + (int) (start[mode] - box.start(mode));
    }
    for (int i = 0; i < row.outliers; i++) {
      int group = first + columnStep * row.columns[i];
      outliers[group]++;
      if (row.magnitudes[i] > maxMagnitudes[group]) {
        maxMagnitudes[group] = row.magnitudes[i];
        worstOffsets[group] = offset + row.columns[i];
      }
    }
    if (columnStep == 0 && maxMagnitudes[first] >= 0) {
      missing[first] += row.missing;
      return;
    }
    for (int column = 0; column < row.isMissing.length; column++) {
      int group = first + columnStep * column;
      missing[group] += row.isMissing[column];
      if (maxMagnitudes[group] < 0 && row.isMissing[column] > 0) {
        maxMagnitudes[group] = 0;
        worstOffsets[group] = offset + column;
      }
    }
  }

  /** Returns the groups with outliers or missing cells, by a key that is the same in all blocks. */
  Map<Long, OutlierStats> groupStats(Shape shape) {
    Map<Long, OutlierStats> groupStats = new HashMap<>();
    for (int group = 0; group < maxMagnitudes.length; group++) {
      if (maxMagnitudes[group] >= 0) {
        long[] cell = box.coordinates(worstOffsets[group]);
        long key = Arrays.stream(modes).mapToLong(mode -> cell[mode] * shape.stride(mode)).sum();
        groupStats.put(
            key,
            new OutlierStats(
                outliers[group], missing[group], shape.index(cell), maxMagnitudes[group]));
      }
    }
    return groupStats;
  }
}
