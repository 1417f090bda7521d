package io.horpca.tensor;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Optional;

/**
 * A box of a tensor with its values.
 *
 * <p>Take a 2x4x3 tensor, with each cell showing its row-major index, on a grid with blocks of
 * 2x3x2. The grid is 1x2x2, its blocks are numbered in row-major order too, and those at the far
 * edges are ragged:
 *
 * <pre>
 *   slice 0        slice 1        block   box                 cells, as stored
 *    0  1 |  2     12 13 | 14       0     2x3x2 at (0,0,0)    0 1 3 4 6 7 12 13 15 16 18 19
 *    3  4 |  5     15 16 | 17       1     2x3x1 at (0,0,2)    2 5 8 14 17 20
 *    6  7 |  8     18 19 | 20       2     2x1x2 at (0,3,0)    9 10 21 22
 *   ------+---     ------+---       3     2x1x1 at (0,3,2)    11 23
 *    9 10 | 11     21 22 | 23
 * </pre>
 *
 * <p>A mode-1 fibre is a column of one slice, such as (0, 3, 6, 9). The mode-1 unfolding is the 6x4
 * matrix with a row for each fibre; the order of its rows changes no singular value. Mode 1 is
 * <em>partitioned</em>: that fibre lies in blocks 0 and 2, which form a <em>line</em> of blocks, as
 * do 1 and 3. Mode 0 is unpartitioned: every block holds whole rows of its unfolding, such as (0,
 * 12).
 */
public final class Block implements Serializable {
  private static final long serialVersionUID = 1L;

  private final Box box;
  private final DenseBuffer cells;

  /** Pairs a box with its values, which are in the box's row-major order and are not copied. */
  public Block(Box box, DenseBuffer cells) {
    if (box.cells() != cells.length()) {
      throw new IllegalArgumentException(cells.length() + " values for the box " + box);
    }
    this.box = box;
    this.cells = cells;
  }

  /** Returns where the block lies in its tensor. */
  public Box box() {
    return box;
  }

  /** Returns the values. */
  public DenseBuffer cells() {
    return cells;
  }

  /** Returns the part of this block in {@code part}, which it must enclose. */
  public Block crop(Box part) {
    if (part.equals(box)) {
      return this;
    }
    DenseBuffer values = DenseBuffer.zeros(cells.precision(), part.cells());
    part.forEachRun(box, (at, outer, length) -> cells.copyTo((int) outer, values, at, length));
    return new Block(part, values);
  }

  /** Returns the part of this block in a region, if any, numbered from that region's origin. */
  public Optional<Block> within(Box region) {
    return box.intersect(region)
        .map(
            common -> {
              long[] origin = common.origin();
              Arrays.setAll(origin, mode -> origin[mode] - region.start(mode));
              return new Block(new Box(origin, common.extents()), crop(common).cells);
            });
  }

  /** Overwrites the cells that this block shares with {@code source}. */
  public void paste(Block source) {
    box.intersect(source.box)
        .ifPresent(
            shared -> {
              DenseBuffer values = source.crop(shared).cells;
              shared.forEachRun(
                  box, (at, outer, length) -> values.copyTo(at, cells, (int) outer, length));
            });
  }
}
