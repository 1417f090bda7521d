package io.horpca.tensor;

import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * The memory and communication needs of a solve, from which its grid is planned.
 *
 * @param modes the modes whose unfoldings are decomposed in every iteration
 * @param unpartitionedModes modes to leave unpartitioned, if partitioning the others makes the
 *     blocks small enough
 * @param dataBytes the size of an input cell
 * @param stateBytes the size of the solver's state for one cell in one iteration
 * @param copyBytes the size, for one cell, of the other tensors that stay cached during a solve
 */
public record Workload(
    List<Integer> modes,
    Set<Integer> unpartitionedModes,
    int dataBytes,
    int stateBytes,
    int copyBytes) {
  /** The width of a sketch that is typical at low rank. The ranks are not known yet. */
  private static final int SKETCH_WIDTH = 14;

  /** Creates the workload of a solve that caches only its input and its state. */
  public Workload(
      List<Integer> modes, Set<Integer> unpartitionedModes, int dataBytes, int stateBytes) {
    this(modes, unpartitionedModes, dataBytes, stateBytes, 0);
  }

  /** Returns the workload of a model with one SVT and one state array for each mode. */
  public static Workload consensus(Shape shape, Precision data, Precision state) {
    List<Integer> modes =
        IntStream.range(0, shape.order()).filter(mode -> shape.size(mode) > 1).boxed().toList();
    return new Workload(modes, Set.of(), data.bytes(), Math.max(1, modes.size()) * state.bytes());
  }

  /** Returns this workload, with so many more bytes of copies for each cell. */
  public Workload plusCopies(int bytes) {
    return new Workload(modes, unpartitionedModes, dataBytes, stateBytes, copyBytes + bytes);
  }

  /**
   * Returns the peak memory per cell: the input and the copies, plus the state and sketches of each
   * iteration that is cached at the same time.
   */
  public double peakBytesPerCell(Grid grid, int cachedIterations) {
    double sketchBytes = 0;
    for (int mode : modes) {
      long localLength = localRowLength(grid.shape(), grid.blockShape(), mode);
      // Where a sketch would be no smaller, the operand itself is kept.
      double localBytes =
          Math.min((double) SKETCH_WIDTH * Double.BYTES / (double) localLength, dataBytes);
      // Blocks that share rows also hold the sum of their sketches.
      sketchBytes += localLength < rowLength(grid.shape(), mode) ? 2 * localBytes : localBytes;
    }
    return dataBytes + copyBytes + cachedIterations * (stateBytes + sketchBytes);
  }

  /**
   * Returns what a task holds for each cell of its block before the cache has made room for it. A
   * single solve finds the cache empty. One among copies may find it full, and builds both anew,
   * leaving as much garbage.
   */
  public int taskBytesPerCell() {
    return copyBytes == 0 ? 0 : 2 * (copyBytes + stateBytes);
  }

  /** Returns the length of a row of an unfolding, which is transposed if the mode is long. */
  public static long rowLength(Shape shape, int mode) {
    return Math.min(shape.size(mode), shape.fibres(mode));
  }

  /** Returns the length of the part of such a row that lies in a block with these extents. */
  public static long localRowLength(Shape shape, long[] extents, int mode) {
    return shape.size(mode) > shape.fibres(mode) ? Shape.of(extents).fibres(mode) : extents[mode];
  }
}
