package io.horpca.model.window;

import io.horpca.tensor.Block;
import io.horpca.tensor.Box;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Precision;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import scala.Tuple2;

/** What one window has found in one box. The box is in the coordinates of the whole tensor. */
final class WindowPiece implements Serializable {
  private static final long serialVersionUID = 1L;

  static final int LOW_RANK = 0;

  /** This and the two bounds are NaN unless the window has a value for a gap or an outlier. */
  static final int ESTIMATE = 1;

  static final int LOWER = 2;
  static final int UPPER = 3;

  /** At an outlier the code of its kind, and NaN elsewhere. */
  static final int FAULT = 4;

  static final int CHANNELS = 5;

  final int window;
  final Block[] channels;

  WindowPiece(int window, Block[] channels) {
    this.window = window;
    this.channels = channels;
  }

  Box box() {
    return channels[LOW_RANK].box();
  }

  /** Returns its parts for the blocks of a grid, by their numbers. */
  List<Tuple2<Integer, WindowPiece>> split(Grid grid) {
    return Arrays.stream(grid.blocksTouching(box()))
        .mapToObj(
            block -> {
              Box part = box().intersect(grid.box(block)).orElseThrow();
              return new Tuple2<>(
                  block,
                  new WindowPiece(
                      window,
                      Arrays.stream(channels).map(each -> each.crop(part)).toArray(Block[]::new)));
            })
        .toList();
  }

  /** Writes the order, the box's start and extent in each mode, and then the channels' cells. */
  void writeTo(DataOutputStream out) throws IOException {
    out.writeInt(box().order());
    for (int mode = 0; mode < box().order(); mode++) {
      out.writeLong(box().start(mode));
      out.writeInt(box().extent(mode));
    }
    for (Block channel : channels) {
      channel.cells().writeTo(out);
    }
  }

  static WindowPiece readFrom(DataInputStream in, int window, Precision precision)
      throws IOException {
    long[] origin = new long[in.readInt()];
    int[] extents = new int[origin.length];
    for (int mode = 0; mode < origin.length; mode++) {
      origin[mode] = in.readLong();
      extents[mode] = in.readInt();
    }
    Box box = new Box(origin, extents);
    Block[] channels = new Block[CHANNELS];
    for (int channel = 0; channel < CHANNELS; channel++) {
      channels[channel] = new Block(box, DenseBuffer.readFrom(in, precision, box.cells()));
    }
    return new WindowPiece(window, channels);
  }
}
