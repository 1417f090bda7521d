package io.horpca.io.array;

import io.horpca.io.array.store.CellStore;
import io.horpca.io.array.store.Extents;
import io.horpca.io.array.store.Permutation;
import io.horpca.tensor.Shape;

/**
 * One array of a file, as a format's reader describes it.
 *
 * @param format the format's short name
 * @param name the array's name in its file; empty if it is the whole file
 * @param order from the stored order of modes to the order that the format's own tools show
 */
public record Variable(String format, String name, CellStore store, Permutation order) {
  /** Returns the shape that the user sees, or refuses one that no tensor has. */
  Shape shape() {
    return Shape.of(Extents.sizes(order.apply(store.whole())));
  }
}
