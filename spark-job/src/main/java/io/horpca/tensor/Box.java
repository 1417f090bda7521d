package io.horpca.tensor;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A rectangular part of a tensor, small enough for one array, whose cells are in row-major order.
 */
public final class Box implements Serializable {
  private static final long serialVersionUID = 1L;

  private final long[] origin;
  private final int[] extents;

  /**
   * Creates the box that starts at {@code origin} and has {@code extents} cells along each mode.
   */
  public Box(long[] origin, int[] extents) {
    this.origin = origin.clone();
    this.extents = extents.clone();
  }

  /** Returns the box of a whole tensor that fits in one array. */
  public static Box of(Shape shape) {
    int[] extents = Arrays.stream(shape.sizes()).mapToInt(Math::toIntExact).toArray();
    return new Box(new long[shape.order()], extents);
  }

  /** Returns the number of modes. */
  public int order() {
    return extents.length;
  }

  /** Returns the first global coordinate along a mode. */
  public long start(int mode) {
    return origin[mode];
  }

  /** Returns the global coordinate just past the box along a mode. */
  public long end(int mode) {
    return origin[mode] + extents[mode];
  }

  /** Returns the number of cells along a mode. */
  public int extent(int mode) {
    return extents[mode];
  }

  /** Returns a copy of the first cell's global coordinates. */
  public long[] origin() {
    return origin.clone();
  }

  /** Returns a copy of the extents. */
  public int[] extents() {
    return extents.clone();
  }

  /** Returns the shape of a tensor that is just this box. */
  public Shape shape() {
    return Shape.of(Arrays.stream(extents()).asLongStream().toArray());
  }

  /** Returns the number of cells. */
  public int cells() {
    return product(0, extents.length);
  }

  /** Returns the product of the extents of the modes from {@code from} up to but not {@code to}. */
  public int product(int from, int to) {
    int product = 1;
    for (int mode = from; mode < to; mode++) {
      product = Math.multiplyExact(product, extents[mode]);
    }
    return product;
  }

  /** Returns the offset of a cell, given by its global coordinates, or -1 if it is outside. */
  public int offsetOf(long[] coordinates) {
    int offset = 0;
    for (int mode = 0; mode < extents.length; mode++) {
      long local = coordinates[mode] - origin[mode];
      if (local < 0 || local >= extents[mode]) {
        return -1;
      }
      offset = offset * extents[mode] + (int) local;
    }
    return offset;
  }

  /** Returns the global coordinates of the cell at an offset in this box. */
  public long[] coordinates(int offset) {
    long[] coordinates = origin.clone();
    int rest = offset;
    for (int mode = extents.length - 1; mode >= 0; mode--) {
      coordinates[mode] += rest % extents[mode];
      rest /= extents[mode];
    }
    return coordinates;
  }

  /** Returns the intersection with another box, unless it is empty. */
  public Optional<Box> intersect(Box other) {
    long[] start = new long[order()];
    int[] sizes = new int[order()];
    for (int mode = 0; mode < sizes.length; mode++) {
      start[mode] = Math.max(origin[mode], other.origin[mode]);
      long size = Math.min(end(mode), other.end(mode)) - start[mode];
      if (size <= 0) {
        return Optional.empty();
      }
      sizes[mode] = (int) size;
    }
    return Optional.of(new Box(start, sizes));
  }

  /** Visits, in order, the longest runs of cells that are contiguous in the whole tensor too. */
  public void forEachRun(Shape tensor, RunVisitor visitor) {
    forEachRun(new long[order()], tensor.sizes(), visitor);
  }

  /** Visits, in order, the longest runs of cells that are contiguous in an enclosing box too. */
  public void forEachRun(Box outer, RunVisitor visitor) {
    forEachRun(outer.origin, Arrays.stream(outer.extents).asLongStream().toArray(), visitor);
  }

  /** Visits, in order, every cell with its index in the whole tensor. */
  public void forEachCell(Shape tensor, CellVisitor visitor) {
    forEachRun(
        tensor,
        (offset, first, length) -> {
          for (int i = 0; i < length; i++) {
            visitor.visit(offset + i, first + i);
          }
        });
  }

  private void forEachRun(long[] outerOrigin, long[] outerSizes, RunVisitor visitor) {
    int split = order() - 1;
    while (split > 0 && extents[split] == outerSizes[split]) {
      split--;
    }
    long[] strides = new long[order()];
    long outer = 0;
    for (int mode = order() - 1; mode >= 0; mode--) {
      strides[mode] = mode == order() - 1 ? 1 : strides[mode + 1] * outerSizes[mode + 1];
      outer += (origin[mode] - outerOrigin[mode]) * strides[mode];
    }
    int length = product(split, order());
    int[] counter = new int[split];
    for (int offset = 0, cells = cells(); offset < cells; offset += length) {
      visitor.visit(offset, outer, length);
      for (int mode = split - 1; mode >= 0; mode--) {
        outer += strides[mode];
        if (++counter[mode] < extents[mode]) {
          break;
        }
        outer -= strides[mode] * extents[mode];
        counter[mode] = 0;
      }
    }
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Box that
        && Arrays.equals(origin, that.origin)
        && Arrays.equals(extents, that.extents);
  }

  @Override
  public int hashCode() {
    return 31 * Arrays.hashCode(origin) + Arrays.hashCode(extents);
  }

  @Override
  public String toString() {
    return Arrays.toString(extents) + " at " + Arrays.toString(origin);
  }

  /** Receives the cells of a box. */
  @FunctionalInterface
  public interface CellVisitor {
    /** Visits the cell at {@code offset} in the box and at {@code index} in the tensor. */
    void visit(int offset, long index);
  }

  /** Receives the runs of a box. */
  @FunctionalInterface
  public interface RunVisitor {
    /**
     * Visits {@code length} contiguous cells, which start at {@code offset} in the box and at
     * {@code outer} in the enclosing box or tensor.
     */
    void visit(int offset, long outer, int length);
  }
}
