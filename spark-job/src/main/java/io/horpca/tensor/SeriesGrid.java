package io.horpca.tensor;

import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** Lays a tensor out so that each time series lies within one block, and finds the series there. */
public final class SeriesGrid {
  /** A task holds several tensors' blocks of up to this many cells, at 8 MB each. */
  private static final long BLOCK_CELLS = 1 << 20;

  private SeriesGrid() {}

  /** Receives one series of a box. */
  @FunctionalInterface
  public interface SeriesVisitor {
    /** Visits the series whose cell at time t has the offset {@code first + t * stride}. */
    void visit(int first, int stride, int length);
  }

  /** Returns a grid that leaves the time modes unpartitioned: the given one, if it does. */
  public static Grid of(Grid grid, Timeline time) {
    boolean suits =
        grid.blocksAlong(time.firstMode()) == 1 && grid.blocksAlong(time.lastMode()) == 1;
    return suits ? grid : keeping(grid.shape(), time::spans);
  }

  /** Returns a grid that leaves some modes unpartitioned, and otherwise has small blocks. */
  public static Grid keeping(Shape shape, IntPredicate whole) {
    return keeping(shape, whole, BLOCK_CELLS);
  }

  /**
   * Returns such a grid whose blocks have up to so many cells, unless the whole modes have more.
   */
  public static Grid keeping(Shape shape, IntPredicate whole, long blockCells) {
    long[] extents = shape.sizes();
    long cells =
        IntStream.range(0, extents.length)
            .filter(whole)
            .mapToLong(shape::size)
            .reduce(1, Math::multiplyExact);
    for (int mode = extents.length - 1; mode >= 0; mode--) {
      if (!whole.test(mode)) {
        extents[mode] = Math.max(1, Math.min(extents[mode], blockCells / cells));
        cells *= extents[mode];
      }
    }
    return Grid.of(shape, extents);
  }

  /** Visits the series of a box, in row-major order. */
  public static void forEachSeries(Box box, Timeline time, SeriesVisitor visitor) {
    int stride = box.product(time.lastMode() + 1, box.order());
    int length = box.product(time.firstMode(), time.lastMode() + 1);
    for (int outer = 0, cells = box.cells(); outer < cells; outer += length * stride) {
      for (int inner = 0; inner < stride; inner++) {
        visitor.visit(outer + inner, stride, length);
      }
    }
  }
}
