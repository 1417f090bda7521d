package io.horpca.solver.block;

import io.horpca.tensor.Box;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Shape;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Collection;

/**
 * Partitions blocks into tiles that stay in the processor's cache while every mode's products and
 * the element-wise step work on them. All blocks of a grid are tiled alike, so that the blocks of a
 * line order the rows of their sketches alike.
 */
public final class Tiling implements Serializable {
  private static final long serialVersionUID = 1L;

  /** Half of a second-level cache; OpenBLAS's kernels for small matrices also end about here. */
  private static final int TILE_CELLS = 56 << 10;

  /** Memory streams at full speed only in runs of a few kilobytes. */
  private static final int MIN_RUN = 512;

  private final long[] extents;

  /** Plans tiles that are thick in the given modes, along which there will be matrix products. */
  public Tiling(Grid grid, Collection<Integer> productModes) {
    this(grid, productModes, TILE_CELLS);
  }

  Tiling(Grid grid, Collection<Integer> productModes, int maxCells) {
    long[] block = grid.blockShape();
    extents = block.clone();
    while (cells() > maxCells) {
      int thinned = 0;
      double maxSlack = 0;
      long run = 1;
      for (int mode = extents.length - 1; mode >= 0; mode--) {
        double slack = (extents[mode] - 1.0) * (productModes.contains(mode) ? 1 : 16);
        slack /= run > 0 && run * thinner(mode) < MIN_RUN ? 64 : 1;
        if (slack > maxSlack) {
          maxSlack = slack;
          thinned = mode;
        }
        run = extents[mode] == block[mode] ? run * extents[mode] : 0;
      }
      extents[thinned] = thinner(thinned);
    }
  }

  private long thinner(int mode) {
    return Long.highestOneBit(extents[mode] - 1);
  }

  /** Returns the cells of a tile that is not at a ragged edge. */
  int cells() {
    long cells = 1;
    for (long extent : extents) {
      cells *= extent;
    }
    return (int) cells;
  }

  /** Returns the tiles of a block, with coordinates that count from the block's first cell. */
  public Grid tiles(Box block) {
    return Grid.of(Shape.of(Arrays.stream(block.extents()).asLongStream().toArray()), extents);
  }
}
