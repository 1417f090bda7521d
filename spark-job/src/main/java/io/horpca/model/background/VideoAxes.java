package io.horpca.model.background;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.model.background.scene.FrameSize;
import io.horpca.model.background.scene.Pixels;
import io.horpca.tensor.Block;
import io.horpca.tensor.Box;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Shape;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Identifies the time, colour and spatial modes of a video, and so where a block stores a pixel's
 * values. Colour is the last mode of 2 to 4 slices beside time, provided that a mode is left for
 * space.
 */
final class VideoAxes implements Serializable {
  private static final long serialVersionUID = 1L;

  private static final int NONE = -1;

  /** RGB with alpha or infrared. */
  private static final int MAX_CHANNELS = 4;

  /** A volume. */
  private static final int MAX_SPACE_MODES = 3;

  private static final long MAX_BLOCK_CELLS = 1 << 24;

  /** The largest frame that a video may have, in colour. */
  private static final long MAX_FRAME_CELLS = 3L << 26;

  private final Shape shape;
  private final int time;
  private final int colour;
  private final int[] space;

  /** Assigns the modes, or refuses a tensor that is no video. */
  VideoAxes(Shape shape, int time) {
    require(
        time >= 0 && time < shape.order(),
        "`mode` is %d, but the tensor (%s) has modes 0 to %d; give the mode of the frames.",
        time,
        shape,
        shape.order() - 1);
    int[] others =
        IntStream.range(0, shape.order()).filter(m -> m != time && shape.size(m) > 1).toArray();
    this.shape = shape;
    this.time = time;
    colour =
        Arrays.stream(others)
            .filter(mode -> others.length > 1 && shape.size(mode) <= MAX_CHANNELS)
            .max()
            .orElse(NONE);
    space = Arrays.stream(others).filter(mode -> mode != colour).toArray();
    require(
        space.length <= MAX_SPACE_MODES,
        "`model` background takes up to %d modes beside time and colour, and the tensor (%s) has %d; use `model` auto.",
        MAX_SPACE_MODES,
        shape,
        space.length);
    require(
        shape.fibres(time) <= MAX_FRAME_CELLS,
        "`model` background takes frames of up to %d values, and those of the tensor (%s) have more; check `mode`, or crop them.",
        MAX_FRAME_CELLS,
        shape);
  }

  int timeMode() {
    return time;
  }

  Shape shape() {
    return shape;
  }

  long frames() {
    return shape.size(time);
  }

  /** Returns the size of a frame. The slices of a volume are stacked as rows. */
  FrameSize frameSize() {
    int channels = colour == NONE ? 1 : (int) shape.size(colour);
    int columns = space.length == 0 ? 1 : (int) shape.size(space[space.length - 1]);
    return new FrameSize((int) (shape.fibres(time) / channels / columns), columns, channels);
  }

  /** Returns the modes along which one frame's values lie. */
  Set<Integer> frameModes() {
    return IntStream.range(0, shape.order())
        .filter(m -> m != time)
        .boxed()
        .collect(Collectors.toSet());
  }

  /** Returns the grid itself if its blocks hold whole frames, and else one whose blocks do. */
  Grid frameGrid(Grid grid) {
    if (frameModes().stream().allMatch(mode -> grid.blocksAlong(mode) == 1)) {
      return grid;
    }
    long[] extents = shape.sizes();
    extents[time] = Math.max(1, MAX_BLOCK_CELLS / shape.fibres(time));
    return Grid.of(shape, extents);
  }

  /** Returns the box of some whole frames. */
  Box box(long first, int count) {
    long[] origin = new long[shape.order()];
    int[] extents = Arrays.stream(shape.sizes()).mapToInt(size -> (int) size).toArray();
    origin[time] = first;
    extents[time] = count;
    return new Box(origin, extents);
  }

  /** Returns where a row of one channel begins in a box of whole frames, counted from its first. */
  int offset(Box box, int frame, int channel, int row) {
    int offset = frame * stride(box, time) + (colour == NONE ? 0 : channel * stride(box, colour));
    for (int i = space.length - 2, rest = row; i >= 0; rest /= box.extent(space[i--])) {
      offset += rest % box.extent(space[i]) * stride(box, space[i]);
    }
    return offset;
  }

  /** Returns how far apart the values of a row lie in a box. */
  int columnStride(Box box) {
    return space.length == 0 ? 1 : stride(box, space[space.length - 1]);
  }

  /** Returns one of a block's whole frames, counted from its first. */
  Pixels frame(Block block, int frame, Units units) {
    int stride = columnStride(block.box());
    DenseBuffer cells = block.cells();
    return (channel, row, into) -> {
      int at = offset(block.box(), frame, channel, row);
      for (int x = 0; x < into.length; x++) {
        into[x] = units.encode(cells.get(at + x * stride));
      }
    };
  }

  /** Returns the block of some consecutive frames. */
  Block block(long first, List<Pixels> frames, Units units, Precision precision) {
    Box box = box(first, frames.size());
    DenseBuffer cells = DenseBuffer.zeros(precision, box.cells());
    FrameSize size = frameSize();
    int stride = columnStride(box);
    float[] line = new float[size.columns()];
    for (int frame = 0; frame < frames.size(); frame++) {
      for (int row = 0; row < size.rows(); row++) {
        for (int channel = 0; channel < size.channels(); channel++) {
          frames.get(frame).read(channel, row, line);
          int at = offset(box, frame, channel, row);
          for (int x = 0; x < line.length; x++) {
            cells.set(at + x * stride, units.decode(line[x]));
          }
        }
      }
    }
    return new Block(box, cells);
  }

  private static int stride(Box box, int mode) {
    return box.product(mode + 1, box.order());
  }
}
