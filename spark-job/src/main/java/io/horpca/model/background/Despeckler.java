package io.horpca.model.background;

import io.horpca.model.background.scene.FrameSize;
import io.horpca.stats.Descriptive;
import io.horpca.tensor.Block;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Precision;
import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;

/**
 * Tells damage from content among the outliers of a block of whole frames. An outlier is content if
 * enough of its eight neighbours resemble it, as in the rank-ordered absolute differences of
 * Garnett et al. (2005): more than specks of its frame's density would do by chance.
 */
final class Despeckler {
  /** A neighbour resembles an outlier if it is off by under this fraction of the outlier's size. */
  private static final double RELATIVE_TOLERANCE = 0.4;

  /** The probability with which a speck may pass for content. */
  private static final double FALSE_CONTENT = 0.025;

  /** A line one pixel wide has two neighbours. */
  private static final int MIN_SUPPORT = 2;

  private static final int NEIGHBOURS = 8;

  /** The outliers that are damage, the values to put in, and the cells where those have changed. */
  record Result(Block sparse, Block estimate, BitSet changed) implements Serializable {
    /** Returns 1 where an interval around the former estimate still holds, and else 0. */
    Block calibrated() {
      DenseBuffer flags = DenseBuffer.filled(Precision.SINGLE, sparse.box().cells(), 1);
      changed.stream().forEach(at -> flags.set(at, 0));
      return new Block(sparse.box(), flags);
    }
  }

  private final FrameSize size;
  private final DenseBuffer data;
  private final DenseBuffer outliers;
  private final DenseBuffer sparse;
  private final DenseBuffer estimate;
  private final BitSet content = new BitSet();
  private final BitSet changed = new BitSet();
  private final int[] around = new int[NEIGHBOURS];

  private Despeckler(FrameSize size, Block data, Block outliers, Block fills) {
    this.size = size;
    this.data = data.cells();
    this.outliers = outliers.cells();
    sparse = outliers.cells().copy(outliers.cells().precision());
    estimate = fills.cells().copy(fills.cells().precision());
  }

  /** Takes blocks of frames by rows by columns, and perhaps by channels. */
  static Result run(VideoAxes axes, Block data, Block outliers, Block fills) {
    Despeckler state = new Despeckler(axes.frameSize(), data, outliers, fills);
    for (int first = 0; first < data.box().cells(); first += state.size.cells()) {
      state.findContent(first);
      state.estimateWithinContent(first);
    }
    state.changed.or(state.content);
    return new Result(
        new Block(data.box(), state.sparse), new Block(data.box(), state.estimate), state.changed);
  }

  private void findContent(int first) {
    int[] support = new int[size.cells()];
    int lone = 0;
    for (int i = 0; i < support.length; i++) {
      double tolerance = RELATIVE_TOLERANCE * Math.abs(outliers.get(first + i));
      if (tolerance > 0) {
        for (int k = neighbours(first, i) - 1; k >= 0; k--) {
          support[i] += Math.abs(data.get(around[k]) - data.get(first + i)) < tolerance ? 1 : 0;
        }
        lone += support[i] == 0 ? 1 : 0;
      }
    }
    int needed = neededSupport((double) lone / support.length);
    for (int i = 0; i < support.length; i++) {
      if (support[i] >= needed) {
        content.set(first + i);
        sparse.set(first + i, 0);
      }
    }
  }

  /**
   * Bright and dark specks each have a density p, of which (1 - p)^8 are lone. That is solved for p
   * by fixed-point iteration, up to the 1/9 at which it peaks.
   */
  private static int neededSupport(double loneShare) {
    double density = loneShare / 2;
    for (int step = 0; step < 10; step++) {
      density = Math.min(1.0 / (NEIGHBOURS + 1), loneShare / 2 / Math.pow(1 - density, NEIGHBOURS));
    }
    double mass = Math.pow(1 - density, NEIGHBOURS); // Of the binomial distribution.
    int needed = 1;
    for (double tail = 1 - mass; tail > FALSE_CONTENT; needed++) {
      mass *= density / (1 - density) * (NEIGHBOURS - needed + 1) / needed;
      tail -= mass;
    }
    return Math.max(MIN_SUPPORT, needed);
  }

  /** The low-rank tensor would punch holes in an object, so its specks take the local median. */
  private void estimateWithinContent(int first) {
    double[] values = new double[NEIGHBOURS];
    for (int i = 0; i < size.cells(); i++) {
      if (isSound(first + i)) {
        continue;
      }
      int sound = 0;
      int inContent = 0;
      for (int k = neighbours(first, i) - 1; k >= 0; k--) {
        if (isSound(around[k])) {
          values[sound++] = data.get(around[k]);
          inContent += content.get(around[k]) ? 1 : 0;
        }
      }
      if (inContent >= MIN_SUPPORT) {
        double[] sorted = Arrays.stream(values, 0, sound).sorted().toArray();
        estimate.set(first + i, Descriptive.quantileOfSorted(sorted, 0.5));
        changed.set(first + i);
      }
    }
  }

  private boolean isSound(int at) {
    return sparse.get(at) == 0 && Double.isFinite(data.get(at));
  }

  /** Lists where a cell's neighbours in its channel lie, and returns how many there are. */
  private int neighbours(int first, int cell) {
    int y = cell / size.channels() / size.columns();
    int x = cell / size.channels() % size.columns();
    int count = 0;
    for (int dy = y > 0 ? -1 : 0; dy <= 1 && y + dy < size.rows(); dy++) {
      for (int dx = x > 0 ? -1 : 0; dx <= 1 && x + dx < size.columns(); dx++) {
        if (dy != 0 || dx != 0) {
          around[count++] = first + cell + (dy * size.columns() + dx) * size.channels();
        }
      }
    }
    return count;
  }
}
