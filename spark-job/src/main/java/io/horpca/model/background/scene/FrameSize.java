package io.horpca.model.background.scene;

import java.io.Serializable;

/** The dimensions of a frame. */
public record FrameSize(int rows, int columns, int channels) implements Serializable {
  /** Returns the number of pixels. */
  public int pixels() {
    return rows * columns;
  }

  /** Returns the number of values. */
  public int cells() {
    return pixels() * channels;
  }

  /**
   * Returns the area of the smallest object: 4 pixels, or a 4,000th of the frame, which is about a
   * person who is a 25th of its height.
   */
  public int minObjectArea() {
    return Math.max(4, pixels() / 4000);
  }

  @Override
  public String toString() {
    return columns + "x" + rows + " pixels in " + channels + " channel(s)";
  }

  /** Returns the pixels that stand for one of a frame of 160x120, in which sizes are tuned. */
  int stride() {
    return (int) Math.max(1, Math.round(Math.sqrt(pixels() / (160.0 * 120)) / 1.5));
  }

  /** Returns zeros by row and column. The JIT compiler vectorises loops over whole arrays best. */
  float[][] plane() {
    return new float[rows][columns];
  }

  /** Returns zeros by channel, row and column. */
  float[][][] planes() {
    return new float[channels][rows][columns];
  }
}
