package io.horpca.model.background.scene;

import io.horpca.model.background.raster.Rows;
import java.io.Serializable;
import java.util.Arrays;

/**
 * A translation in pixels: what the scene has at (y, x) lies at (y + down, x + right) in a frame.
 */
record Shift(float down, float right) implements Serializable {
  static final Shift NONE = new Shift(0, 0);

  /** What a translated picture shows beyond the edges of its source. */
  enum Border {
    MISSING,
    REPEATED
  }

  Shift plus(float moreDown, float moreRight) {
    return new Shift(down + moreDown, right + moreRight);
  }

  Shift inverse() {
    return new Shift(-down, -right);
  }

  /** Returns the larger of the two distances. */
  float length() {
    return Math.max(Math.abs(down), Math.abs(right));
  }

  /**
   * Returns the picture whose (y, x) is the source's (y + down, x + right), by cubic convolution.
   */
  Pixels resample(Pixels source, FrameSize size, int columns, Border border) {
    if (length() == 0 && columns == size.columns()) {
      return source;
    }
    float[] vertical = taps(down);
    float[] horizontal = taps(right);
    float[] line = new float[size.columns()];
    float[] blended = new float[size.columns()];
    float[] moved = new float[columns];
    int from = Math.min(columns, Math.max(0, -Math.round(right)));
    int to = Math.max(from, Math.min(columns, size.columns() - Math.round(right)));
    return (channel, row, into) -> {
      Arrays.fill(blended, 0);
      for (int tap = 0; tap < 4; tap++) {
        if (vertical[tap] != 0) {
          int y = row + (int) Math.floor(down) + tap - 1;
          source.read(channel, Math.max(0, Math.min(size.rows() - 1, y)), line);
          Rows.addScaled(vertical[tap], line, blended);
        }
      }
      Arrays.fill(into, 0);
      for (int tap = 0; tap < 4; tap++) {
        if (horizontal[tap] != 0) {
          Rows.shift(blended, (int) Math.floor(right) + tap - 1, moved);
          Rows.addScaled(horizontal[tap], moved, into);
        }
      }
      if (border == Border.MISSING) {
        int y = row + Math.round(down);
        Arrays.fill(into, 0, y < 0 || y >= size.rows() ? columns : from, Float.NaN);
        Arrays.fill(into, to, columns, Float.NaN);
      }
    };
  }

  /** Returns the Catmull-Rom weights of the four pixels around a position. */
  private static float[] taps(float position) {
    float t = position - (float) Math.floor(position);
    return new float[] {
      t * (t * (2 - t) - 1) / 2,
      (t * t * (3 * t - 5) + 2) / 2,
      t * (t * (4 - 3 * t) + 1) / 2,
      t * t * (t - 1) / 2
    };
  }
}
