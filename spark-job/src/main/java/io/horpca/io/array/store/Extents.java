package io.horpca.io.array.store;

import io.horpca.tensor.BadInputException;
import io.horpca.tensor.Box;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Shape;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Arithmetic on the sizes of stored arrays, which unlike tensors may have a single mode. */
public final class Extents {
  private Extents() {}

  /** Returns the box of a whole array, or refuses sizes past the limits of {@link Shape}. */
  public static Box whole(long... sizes) {
    if (sizes.length == 1) {
      BadInputException.require(
          sizes[0] >= 1 && sizes[0] <= Shape.MAX_MODE_SIZE,
          "A vector has size %d; check the shape.",
          sizes[0]);
      return new Box(new long[1], new int[] {(int) sizes[0]});
    }
    return Box.of(Shape.of(sizes));
  }

  /** Returns the box's extents as longs. */
  public static long[] sizes(Box box) {
    return Arrays.stream(box.extents()).asLongStream().toArray();
  }

  /** Returns the number of cells in a box of any size. */
  public static long cells(Box box) {
    return cells(box.extents());
  }

  /** Returns the product of extents, or {@link Long#MAX_VALUE} if it overflows. */
  public static long cells(int[] extents) {
    long product = 1;
    for (int extent : extents) {
      product = extent > 0 && product > Long.MAX_VALUE / extent ? Long.MAX_VALUE : product * extent;
    }
    return product;
  }

  /** Returns, in order, the tiles that meet a box when copies of {@code first} cover all cells. */
  public static Iterable<Box> tiles(Box box, Box first) {
    long[] start = position(box, first);
    int[] counts = new int[box.order()];
    Arrays.setAll(
        counts, mode -> (int) ((box.end(mode) - 1) / first.extent(mode) - start[mode] + 1));
    Box positions = new Box(start, counts);
    return () ->
        IntStream.range(0, positions.cells())
            .mapToObj(index -> tileAt(positions.coordinates(index), first))
            .iterator();
  }

  private static Box tileAt(long[] position, Box first) {
    long[] origin = new long[position.length];
    Arrays.setAll(origin, mode -> position[mode] * first.extent(mode));
    return new Box(origin, first.extents());
  }

  /** Returns how many tiles like {@code first} come before a box's first cell, along each mode. */
  public static long[] position(Box box, Box first) {
    long[] position = new long[box.order()];
    Arrays.setAll(position, mode -> box.start(mode) / first.extent(mode));
    return position;
  }

  /** Returns how many tiles like {@code first} cover an array, along each mode. */
  public static int[] counts(Box whole, Box first) {
    int[] counts = new int[whole.order()];
    Arrays.setAll(counts, mode -> (whole.extent(mode) - 1) / first.extent(mode) + 1);
    return counts;
  }

  /** Returns the grid whose blocks have these extents. */
  public static Grid grid(Shape shape, int[] block) {
    return Grid.of(shape, Arrays.stream(block).asLongStream().toArray());
  }

  /** Returns the extents of the longest run, of at most so many cells, that is also a box. */
  public static int[] run(Box whole, long cells) {
    return grown(IntStream.range(0, whole.order()).map(mode -> 1).toArray(), whole, cells);
  }

  /** Grows a tile by whole multiples, the last mode first, to at most so many cells. */
  public static int[] grown(int[] tile, Box whole, long cells) {
    int[] grown = new int[tile.length];
    Arrays.setAll(grown, mode -> Math.min(tile[mode], whole.extent(mode)));
    for (int mode = tile.length - 1; mode >= 0; mode--) {
      long multiple = Math.max(1, cells / cells(grown));
      grown[mode] = (int) Math.min(whole.extent(mode), grown[mode] * multiple);
      if (grown[mode] < whole.extent(mode)) {
        break;
      }
    }
    return grown;
  }
}
