package io.horpca.io.video.frame;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.tensor.Shape;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** One decoded frame: grey values, or red, green and blue for each pixel, row by row. */
public final class Frame {
  /** The {@link #whiteLevel} of signed or floating-point samples, which have none. */
  public static final int UNBOUNDED = 0;

  /** Twice the pixels of an 8K frame. In colour, such a frame takes 800 MB of a task's heap. */
  public static final long MAX_PIXELS = 1 << 26;

  /** A table is faster than converting each sample. */
  private static final float[] LEVELS = new float[256];

  static {
    for (int level = 0; level < LEVELS.length; level++) {
      LEVELS[level] = level;
    }
  }

  private final int rows;
  private final int columns;
  private final int whiteLevel;
  private final int channels;

  /** The samples pixel by pixel; or, until they are asked for in that form, null. */
  private float @Nullable [] values;

  /** The samples of an 8-bit frame as one plane for each channel; else none. */
  private final byte[][] planes;

  public Frame(int rows, int columns, int whiteLevel, float[] values) {
    this.rows = rows;
    this.columns = columns;
    this.whiteLevel = whiteLevel;
    this.values = values;
    channels = values.length / (rows * columns);
    planes = new byte[0][];
  }

  /** Creates an 8-bit frame from a plane of unsigned samples for each channel. */
  public Frame(int rows, int columns, byte[][] planes) {
    this.rows = rows;
    this.columns = columns;
    this.planes = planes;
    whiteLevel = 0xff;
    channels = planes.length;
  }

  /** Refuses a declared frame size above the limit, before anything is allocated for it. */
  public static void requireSize(Object file, long rows, long columns) {
    require(
        rows * columns <= MAX_PIXELS,
        "%s has frames of %dx%d pixels, past the limit of %d; scale them down or crop them.",
        file,
        columns,
        rows,
        MAX_PIXELS);
  }

  /** Returns the number of channels of a video tensor. */
  public static int channelsOf(Shape shape) {
    return shape.order() == 4 ? (int) shape.size(3) : 1;
  }

  public int rows() {
    return rows;
  }

  public int columns() {
    return columns;
  }

  public int channels() {
    return channels;
  }

  /** Returns the largest value of the bit depth, such as 255 or 1023. */
  public int whiteLevel() {
    return whiteLevel;
  }

  /** Returns the samples pixel by pixel, which nobody may write to. */
  public float[] values() {
    if (values == null) {
      values = new float[rows * columns * channels];
      for (int channel = 0; channel < channels; channel++) {
        byte[] plane = planes[channel];
        for (int pixel = 0; pixel < plane.length; pixel++) {
          values[pixel * channels + channel] = plane[pixel] & 0xff;
        }
      }
    }
    return values;
  }

  /** Writes one channel of a row. A grey frame has the same values in every channel. */
  public void read(int channel, int row, float[] into) {
    int stored = Math.min(channel, channels - 1);
    int first = row * columns;
    if (planes.length > 0) {
      byte[] plane = planes[stored];
      for (int x = 0; x < into.length; x++) {
        into[x] = LEVELS[plane[first + x] & 0xff];
      }
      return;
    }
    float[] all = values();
    for (int x = 0; x < into.length; x++) {
      into[x] = all[(first + x) * channels + stored];
    }
  }

  /** Returns this frame in a byte a sample, if it has 8 bits. */
  public Frame compact() {
    if (planes.length > 0 || whiteLevel != 0xff) {
      return this;
    }
    float[] all = values();
    byte[][] bytes = new byte[channels][rows * columns];
    for (int channel = 0; channel < channels; channel++) {
      for (int pixel = 0; pixel < rows * columns; pixel++) {
        bytes[channel][pixel] = (byte) all[pixel * channels + channel];
      }
    }
    return new Frame(rows, columns, bytes);
  }

  /** Returns a hash of the samples, which is equal for two decodings of one frame. */
  public int sampleHash() {
    return planes.length > 0 ? Arrays.deepHashCode(planes) : Arrays.hashCode(values);
  }

  /** Tells whether the channels of any pixel differ. */
  public boolean hasColour() {
    if (channels == 1) {
      return false;
    }
    if (planes.length > 0) {
      return !Arrays.equals(planes[0], planes[1]) || !Arrays.equals(planes[0], planes[2]);
    }
    float[] all = values();
    for (int at = 0; at < all.length; at += 3) {
      if (all[at] != all[at + 1] || all[at] != all[at + 2]) {
        return true;
      }
    }
    return false;
  }

  /** Returns the values with 1 or 3 channels. Only a frame without colour may lose channels. */
  public float[] values(int wanted) {
    float[] all = values();
    if (wanted == channels) {
      return all;
    }
    float[] result = new float[rows * columns * wanted];
    for (int at = 0; at < result.length; at++) {
      result[at] = all[at / wanted * channels];
    }
    return result;
  }
}
