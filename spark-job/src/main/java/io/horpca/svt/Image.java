package io.horpca.svt;

import io.horpca.linalg.Matrix;
import io.horpca.tensor.Block;
import io.horpca.tensor.Cells;
import io.horpca.tensor.PerBlock;
import java.io.Serializable;

/**
 * The result of a proximal map, as a recipe by which each block makes its part when it needs it.
 */
public sealed interface Image extends Serializable {
  /** The result is W * factor', for the sketch W that the block has kept. */
  record Factored(Unfolding unfolding, Matrix factor) implements Image {}

  /** The result is a function of the operand, which the block has kept. */
  record Mapped(PerBlock.Mapper<Block, Cells> function) implements Image {}

  /** The result was computed on other blocks, and a shuffle brings it. */
  record Folded() implements Image {}
}
