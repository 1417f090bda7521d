package io.horpca.io.array.store;

import io.horpca.tensor.Box;
import io.horpca.tensor.DenseBuffer;
import java.io.Closeable;
import java.io.IOException;
import java.io.Serializable;

/** A stored array of any order, from which any task can read any box in row-major order. */
public interface ArrayStore extends Serializable {
  /** Returns the box of the whole array, whose cells may be too many to count in an int. */
  Box whole();

  /** Returns the type of the numbers. Cells are read in its precision. */
  ElementType type();

  /**
   * Returns the extents of the unit of I/O: reading part of a tile costs as much as reading all of
   * it.
   */
  int[] tile();

  /** Tells whether a box can be reached only by reading all that is stored before it. */
  default boolean sequential() {
    return false;
  }

  /** Opens the array for one thread. */
  Cursor open() throws IOException;

  /** Reads all cells of a small array. */
  default DenseBuffer readAll() throws IOException {
    try (Cursor cursor = open()) {
      return cursor.read(whole());
    }
  }

  /** An opened array. */
  interface Cursor extends Closeable {
    /** Returns the cells of a box, which the caller may overwrite. */
    DenseBuffer read(Box box) throws IOException;

    /** Returns a count over the boxes read so far. */
    default long count(Tally tally) {
      return 0;
    }
  }
}
