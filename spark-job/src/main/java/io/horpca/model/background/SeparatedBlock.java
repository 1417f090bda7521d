package io.horpca.model.background;

import io.horpca.model.background.mask.Mask;
import io.horpca.model.background.scene.FrameSize;
import io.horpca.model.background.scene.Pixels;
import io.horpca.model.background.scene.Scene;
import io.horpca.model.background.scene.Separation;
import io.horpca.model.background.scene.Separator;
import io.horpca.tensor.Block;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Precision;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.LongFunction;

/**
 * The result for a block of whole frames, in compact form.
 *
 * @param scenes those of the last frame
 */
record SeparatedBlock(
    VideoAxes axes, Units units, long first, List<Separation> frames, List<Scene> scenes)
    implements Serializable {
  /** What the driver learns of a block. */
  record Stats(List<FrameStats> frames, List<Scene.Parameters> scenes) implements Serializable {}

  /** Separates a block, given the scenes of each frame. */
  static SeparatedBlock of(
      VideoAxes axes, Units units, Block block, LongFunction<List<Scene>> scenesOf) {
    long first = block.box().start(axes.timeMode());
    List<Separation> frames = new ArrayList<>();
    BitSet dropped = new BitSet();
    List<Scene> scenes = List.of();
    List<Separator> separators = List.of();
    for (int i = 0; i < block.box().extent(axes.timeMode()); i++) {
      if (!scenes.equals(scenesOf.apply(first + i))) {
        scenes = scenesOf.apply(first + i);
        separators = scenes.stream().map(Separator::new).toList();
      }
      Pixels frame = axes.frame(block, i, units);
      dropped.set(i, isDropped(frame, axes.frameSize()));
      frames.add(Separator.separate(separators, frame));
    }
    // A dropped frame shows no light, and takes that of the last frame seen, or else of the next.
    for (int step = 1; step < 2 * frames.size() - 1; step++) {
      int i = step < frames.size() ? step : 2 * frames.size() - 2 - step;
      int beside = step < frames.size() ? i - 1 : i + 1;
      if (dropped.get(i) && !dropped.get(beside)) {
        frames.set(i, frames.get(beside).withoutForeground());
        dropped.clear(i);
      }
    }
    return new SeparatedBlock(axes, units, first, frames, scenes);
  }

  private static boolean isDropped(Pixels frame, FrameSize size) {
    float[] line = new float[size.columns()];
    for (int i = 0; i < size.channels() * size.rows(); i++) {
      frame.read(i / size.rows(), i % size.rows(), line);
      for (float value : line) {
        if (!Float.isNaN(value)) {
          return false;
        }
      }
    }
    return true;
  }

  Stats stats() {
    return new Stats(
        frames.stream().map(frame -> FrameStats.of(frame, axes.frameSize())).toList(),
        scenes.stream().map(Scene::parameters).toList());
  }

  /** Returns the background in every cell. */
  Block background(Precision precision) {
    List<Pixels> backgrounds = frames.stream().map(Separation::background).toList();
    return axes.block(first, backgrounds, units, precision);
  }

  /**
   * Returns the data minus the background in the observed channels of the foreground, and 0
   * elsewhere. Where an object has exactly the background's value, it is the least number above 0.
   */
  Block foreground(Block data, Precision precision) {
    DenseBuffer background = background(precision).cells();
    DenseBuffer cells = DenseBuffer.zeros(precision, data.box().cells());
    int stride = axes.columnStride(data.box());
    int channels = axes.frameSize().channels();
    for (int frame = 0; frame < frames.size(); frame++) {
      Mask mask = frames.get(frame).foreground();
      for (int i = 0; i < mask.size() * channels; i++) {
        int run = i / channels;
        int offset = axes.offset(data.box(), frame, i % channels, mask.row(run));
        for (int x = mask.start(run); x < mask.end(run); x++) {
          int at = offset + x * stride;
          double residual = data.cells().get(at) - background.get(at);
          if (Double.isFinite(residual)) {
            cells.set(at, residual == 0 ? Float.MIN_NORMAL : residual);
          }
        }
      }
    }
    return new Block(data.box(), cells);
  }
}
