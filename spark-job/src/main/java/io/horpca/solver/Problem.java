package io.horpca.solver;

import io.horpca.tensor.BlockTensor;
import io.horpca.tensor.Census;

/**
 * A tensor to recover, and how to run.
 *
 * @param data persisted by the caller until the solution is closed. A cell that is not finite is
 *     missing
 * @param census of the data, with at least one observed cell
 */
public record Problem(BlockTensor data, Census census, Controls controls) {
  /** Returns the same problem under other controls. */
  public Problem with(Controls other) {
    return new Problem(data, census, other);
  }
}
