package io.horpca.solver;

import io.horpca.svt.Channel;
import io.horpca.svt.Panels;
import io.horpca.svt.Tile;
import io.horpca.svt.Tiling;
import io.horpca.svt.Unfolding;
import io.horpca.tensor.Box;
import io.horpca.tensor.Cells;
import io.horpca.tensor.Grid;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** One pass over a block: it fills a strip, runs a step on it and drains it, until all is done. */
final class Sweep {
  private final Strip strip;
  private final Tiling tiling;
  private final int block;
  private final Box box;
  private final List<Channel> fills = new ArrayList<>();
  private final List<Channel> drains = new ArrayList<>();
  private final Map<Integer, Panels> panels = new HashMap<>();

  Sweep(Strip strip, Tiling tiling, int block, Box box) {
    this.strip = strip;
    this.tiling = tiling;
    this.block = block;
    this.box = box;
  }

  Strip strip() {
    return strip;
  }

  /** Returns a term's products, whose result and next operand share one tile of memory. */
  Panels panels(int term, Unfolding unfolding) {
    return panels.computeIfAbsent(term, key -> new Panels(unfolding, tiling, block));
  }

  void fill(Channel channel) {
    fills.add(channel);
  }

  void drain(Channel channel) {
    drains.add(channel);
  }

  void readState(Cells[] arrays) {
    for (int i = 0; i < arrays.length; i++) {
      fill(Channel.reading(arrays[i], strip.state()[i]));
    }
  }

  void writeState(Cells[] arrays) {
    for (int i = 0; i < arrays.length; i++) {
      drain(Channel.writing(arrays[i], strip.state()[i]));
    }
  }

  void run(Runnable step) {
    Grid tiles = tiling.tiles(box);
    for (int number = 0; number < tiles.blocks(); number++) {
      visit(new Tile(tiles.box(number), box), step);
    }
  }

  private void visit(Tile tile, Runnable step) {
    int cells = tile.box().cells();
    int most = tile.stripLength(Strip.CAPACITY);
    for (int from = 0; from < cells; from += most) {
      int length = Math.min(most, cells - from);
      strip.moveTo(tile, from, length);
      for (Channel channel : fills) {
        channel.transfer(tile, from, length);
      }
      step.run();
      for (Channel channel : drains) {
        channel.transfer(tile, from, length);
      }
    }
  }
}
