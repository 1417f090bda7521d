package io.horpca.solver.svt;

import io.horpca.linalg.Matrix;
import io.horpca.solver.block.Slab;
import io.horpca.solver.block.Unfolding;
import io.horpca.spark.PerBlock;
import io.horpca.tensor.Block;
import io.horpca.tensor.Box;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Shape;
import java.util.Arrays;
import java.util.Set;

/**
 * An operand on <em>slabs</em>: blocks that span some modes. Getting there is one shuffle of all
 * cells, in the boxes that the old and the new blocks have in common. So is getting back, unless
 * the result has a low rank.
 */
final class Slabs {
  private final ProxStrategy.Operand operand;
  private final int partitions;
  private final PerBlock<Block> slabs;

  private Slabs(ProxStrategy.Operand operand, int partitions, PerBlock<Block> slabs) {
    this.operand = operand;
    this.partitions = partitions;
    this.slabs = slabs;
  }

  /** Shuffles an operand, lazily. */
  static Slabs shuffle(ProxStrategy.Operand operand, Set<Integer> spannedModes) {
    PerBlock<Block> blocks = operand.blocks().get();
    Grid target = gridSpanning(operand.grid(), spannedModes);
    return new Slabs(
        operand,
        blocks.partitions(),
        blocks.reblock(block -> block, target, operand.precision(), target.blocks()));
  }

  /** Returns a grid that does not partition these modes, with blocks about as large as before. */
  private static Grid gridSpanning(Grid grid, Set<Integer> modes) {
    long[] extents = grid.blockShape();
    double wanted = cells(extents);
    modes.forEach(mode -> extents[mode] = grid.shape().size(mode));
    for (int mode = 0; mode < extents.length; mode++) {
      long parts = Math.round(cells(extents) / wanted);
      if (!modes.contains(mode) && parts > 1) {
        extents[mode] = (extents[mode] + parts - 1) / parts;
      }
    }
    return Grid.of(grid.shape(), extents);
  }

  private static double cells(long[] extents) {
    return Arrays.stream(extents).asDoubleStream().reduce(1, (a, b) -> a * b);
  }

  /** Returns the slabs. They are not cached: each use reads them from the shuffle's files. */
  PerBlock<Block> blocks() {
    return slabs;
  }

  /** Returns a function of each slab, on the operand's grid. */
  PerBlock<Block> mapAndShuffleBack(PerBlock.Mapper<Block, DenseBuffer> function) {
    return slabs.reblock(
        slab -> new Block(slab.box(), function.apply(slab)),
        operand.grid(),
        operand.precision(),
        partitions);
  }

  /** Tells whether {@link #shuffleBackFactored} would move at most half of the cells. */
  static boolean gainsByFactors(Unfolding unfolding, int rank) {
    return !unfolding.transposed()
        && rank > 0
        && 2L * rank * unfolding.lineLength() <= unfolding.columns();
  }

  /**
   * Returns A * left * right', on the operand's grid. Only A * left is shuffled, once for each
   * block of a line, and that block multiplies it by its own rows of {@code right}.
   */
  PerBlock<Block> shuffleBackFactored(Unfolding unfolding, Matrix left, Matrix right) {
    Grid grid = operand.grid();
    int mode = unfolding.mode();
    int rank = left.columns();
    Matrix copies =
        Matrix.of(left.rows(), rank * unfolding.lineLength(), (i, j) -> left.get(i, j % rank));
    long[] sizes = grid.shape().sizes();
    long[] extents = grid.blockShape();
    sizes[mode] = copies.columns();
    extents[mode] = rank;
    return slabs
        .reblock(
            slab -> narrowed(unfolding, slab, copies),
            Grid.of(Shape.of(sizes), extents),
            operand.precision(),
            partitions)
        .mapNumbered(
            (block, narrow) -> {
              Box box = grid.box(block);
              Matrix rows = right.rowRange((int) box.start(mode), (int) box.end(mode));
              return new Block(box, new Slab(unfolding, narrow).times(rows.transpose()));
            });
  }

  private static Block narrowed(Unfolding unfolding, Block slab, Matrix factor) {
    int[] extents = slab.box().extents();
    extents[unfolding.mode()] = factor.columns();
    return new Block(
        new Box(slab.box().origin(), extents), new Slab(unfolding, slab).times(factor));
  }
}
