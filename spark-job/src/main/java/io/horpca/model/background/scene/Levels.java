package io.horpca.model.background.scene;

import io.horpca.model.background.raster.Rows;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;

/**
 * The scale of a scene's values. The model works on values less the black level, as the other three
 * are given.
 *
 * @param black the value that light multiplies from: 0, unless values are negative or lie as far
 *     from it as a thermal camera's counts
 * @param contrast a robust standard deviation of the values. Positive
 */
public record Levels(float black, float contrast, float min, float max) implements Serializable {
  /** No scene in visible light is this many contrasts brighter than black. */
  private static final float MAX_BRIGHTNESS = 20;

  /** The interdecile range of the standard normal distribution. */
  private static final float NORMAL_INTERDECILE = 2.563f;

  /** Whole numbers are rounded readings, whose contrast counts as at least so many steps. */
  private static final float MIN_INTEGER_CONTRAST = 16;

  private static final int MAX_VALUES = 1 << 16;

  /**
   * Measures a sample of frames. Stuck pixels hold the minimum or the maximum, and are left out.
   */
  static Levels of(List<Pixels> frames, FrameSize size) {
    long cells = (long) frames.size() * size.cells();
    int stride = (int) (cells / MAX_VALUES) | 1;
    float[] values = new float[(int) (cells / stride) + 1];
    float[] row = new float[size.columns()];
    float min = Float.POSITIVE_INFINITY;
    float max = Float.NEGATIVE_INFINITY;
    int count = 0;
    int next = 0;
    for (Pixels frame : frames) {
      for (int line = 0; line < size.rows() * size.channels(); line++, next -= row.length) {
        frame.read(line / size.rows(), line % size.rows(), row);
        for (float value : row) {
          if (value < min || value > max) {
            min = Math.min(min, value);
            max = Math.max(max, value);
          }
        }
        for (; next < row.length; next += stride) {
          values[count] = row[next];
          count += Float.isNaN(row[next]) ? 0 : 1;
        }
      }
    }
    return count == 0 ? new Levels(0, 1, 0, 0) : of(Arrays.copyOf(values, count), min, max);
  }

  private static Levels of(float[] values, float min, float max) {
    boolean integers = true;
    int live = 0;
    for (float value : values) {
      integers &= value == Math.rint(value);
      if (value > min && value < max) {
        values[live++] = value;
      }
    }
    int count = live == 0 ? values.length : live;
    float low = Rows.quantile(values, count, 0.1);
    float median = Rows.quantile(values, count, 0.5);
    float contrast = (Rows.quantile(values, count, 0.9) - low) / NORMAL_INTERDECILE;
    if (integers && max - min > MIN_INTEGER_CONTRAST) {
      contrast = Math.max(contrast, MIN_INTEGER_CONTRAST);
    }
    contrast = Math.max(contrast, Math.max(1e-12f, 1000 * Math.ulp(median)));
    float black = low < 0 ? low - contrast : Math.max(0, median - MAX_BRIGHTNESS * contrast);
    return new Levels(black, contrast, min - black, max - black);
  }

  /** Returns a frame less the black level. */
  Pixels aboveBlack(Pixels frame) {
    return black == 0
        ? frame
        : (channel, row, into) -> {
          frame.read(channel, row, into);
          Rows.affine(1, -black, into);
        };
  }
}
