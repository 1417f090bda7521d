package io.horpca.io.array.store;

import io.horpca.tensor.Block;
import io.horpca.tensor.Box;
import io.horpca.tensor.DenseBuffer;

/**
 * A small array that travels with its description.
 *
 * @param cells in the precision of the type
 */
public record InMemoryStore(Box whole, ElementType type, DenseBuffer cells)
    implements ArrayStore, ArrayStore.Cursor {
  /** Returns a vector. */
  public static InMemoryStore vector(ElementType type, double... values) {
    return new InMemoryStore(
        Extents.whole(values.length), type, DenseBuffer.of(values).in(type.precision()));
  }

  @Override
  public int[] tile() {
    return whole.extents();
  }

  @Override
  public Cursor open() {
    return this;
  }

  @Override
  public DenseBuffer read(Box box) {
    return new Block(whole, cells).crop(box).cells().copy(type.precision());
  }

  @Override
  public void close() {}
}
