package io.horpca.svt;

import io.horpca.tensor.Cells;

/** Fills or drains the array of a strip as a sweep moves through a block, tile by tile. */
@FunctionalInterface
public interface Channel {
  /** Returns the channel that fills a strip from a block's cells. */
  static Channel reading(Cells cells, double[] strip) {
    return (tile, from, length) -> tile.read(cells, from, length, strip);
  }

  /** Returns the channel that drains a strip into a block's cells. */
  static Channel writing(Cells cells, double[] strip) {
    return (tile, from, length) -> tile.write(cells, 0, from, length, strip);
  }

  /** Moves {@code length} cells of a tile, after the first {@code from}. Strips come in order. */
  void transfer(Tile tile, int from, int length);
}
