package io.horpca.report;

import io.horpca.tensor.Block;
import io.horpca.tensor.Box;
import java.io.Serializable;
import java.util.Arrays;

/**
 * A box of the tensors, downsampled into bins of equal size. A bin holds the input and the repaired
 * value of its first cell, and its outlier of largest magnitude (max pooling), so that downsampling
 * hides no outlier.
 */
final class Window implements Serializable {
  private static final long serialVersionUID = 1L;

  private final Box box;
  private final int[] binSizes;

  /** Creates one whose bins have {@code binSizes} cells along each mode. */
  Window(Box box, int[] binSizes) {
    this.box = box;
    this.binSizes = binSizes;
  }

  /** Returns the window with a bin for each cell. */
  static Window of(Box box) {
    return new Window(box, ones(box.order()));
  }

  /** Returns the extents of one cell, to be widened by the caller. */
  static int[] ones(int order) {
    int[] ones = new int[order];
    Arrays.fill(ones, 1);
    return ones;
  }

  /** The values in a box of bins, in row-major order. NaN is unknown or missing. */
  static final class View implements Serializable {
    private static final long serialVersionUID = 1L;

    final Box bins;
    final double[] input;
    final double[] repaired;
    final double[] sparse;

    View(Box bins) {
      this.bins = bins;
      sparse = new double[bins.cells()];
      input = new double[sparse.length];
      Arrays.fill(input, Double.NaN);
      repaired = input.clone();
    }

    /** Merges in the bins that one block has filled. */
    void add(View part) {
      part.bins.forEachRun(
          bins,
          (from, to, length) -> {
            for (int i = 0; i < length; i++) {
              if (!Double.isNaN(part.repaired[from + i])) {
                input[(int) to + i] = part.input[from + i];
                repaired[(int) to + i] = part.repaired[from + i];
              }
              offer((int) to + i, part.sparse[from + i]);
            }
          });
    }

    private void offer(int bin, double outlier) {
      sparse[bin] = Math.abs(outlier) > Math.abs(sparse[bin]) ? outlier : sparse[bin];
    }
  }

  Box box() {
    return box;
  }

  /** Returns the bins that a part of the box falls in. */
  Box bins(Box part) {
    long[] first = new long[binSizes.length];
    int[] counts = new int[binSizes.length];
    Arrays.setAll(first, mode -> bin(mode, part.start(mode)));
    Arrays.setAll(counts, mode -> (int) (bin(mode, part.end(mode) - 1) - first[mode] + 1));
    return new Box(first, counts);
  }

  private long bin(int mode, long coordinate) {
    return (coordinate - box.start(mode)) / binSizes[mode];
  }

  /** Downsamples three blocks that cover the same part of the box. */
  View view(Block input, Block repaired, Block sparse) {
    Box part = input.box();
    View view = new View(bins(part));
    int last = binSizes.length - 1;
    int length = part.extent(last);
    int offsetInBin = (int) ((part.start(last) - box.start(last)) % binSizes[last]);
    for (int offset = 0, cells = part.cells(); offset < cells; offset += length) {
      long[] position = part.coordinates(offset);
      boolean firstRowOfBin = true;
      for (int mode = 0; mode <= last; mode++) {
        firstRowOfBin &= mode == last || (position[mode] - box.start(mode)) % binSizes[mode] == 0;
        position[mode] = bin(mode, position[mode]);
      }
      int first = view.bins.offsetOf(position);
      for (int i = 0; i < length; i++) {
        int bin = first + (offsetInBin + i) / binSizes[last];
        view.offer(bin, sparse.cells().get(offset + i));
        if (firstRowOfBin && (offsetInBin + i) % binSizes[last] == 0) {
          double value = input.cells().get(offset + i);
          view.input[bin] = Double.isFinite(value) ? value : Double.NaN;
          view.repaired[bin] = repaired.cells().get(offset + i);
        }
      }
    }
    return view;
  }
}
