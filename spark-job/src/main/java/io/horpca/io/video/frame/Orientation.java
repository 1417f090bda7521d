package io.horpca.io.video.frame;

/**
 * The transform that makes a stored frame upright: a transposition, then flips. The constants are
 * in the order of EXIF's codes.
 */
public enum Orientation {
  UPRIGHT(false, false, false),
  MIRRORED(false, true, false),
  HALF_TURN(false, true, true),
  FLIPPED(false, false, true),
  TRANSPOSED(true, false, false),
  CLOCKWISE(true, true, false),
  TRANSVERSE(true, true, true),
  ANTICLOCKWISE(true, false, true);

  private final boolean transposes;
  private final boolean flipsColumns;
  private final boolean flipsRows;

  Orientation(boolean transposes, boolean flipsColumns, boolean flipsRows) {
    this.transposes = transposes;
    this.flipsColumns = flipsColumns;
    this.flipsRows = flipsRows;
  }

  /** Returns the one nearest to the display matrix that takes (x, y) to (ax + cy, bx + dy). */
  public static Orientation ofMatrix(long a, long b, long c, long d) {
    if (Math.abs(a) >= Math.abs(b)) {
      return a < 0 ? (d < 0 ? HALF_TURN : MIRRORED) : (d < 0 ? FLIPPED : UPRIGHT);
    }
    return c < 0 ? (b < 0 ? TRANSVERSE : CLOCKWISE) : (b < 0 ? ANTICLOCKWISE : TRANSPOSED);
  }

  boolean transposes() {
    return transposes;
  }

  /** Returns the upright form of a stored frame. */
  public Frame apply(Frame stored) {
    if (this == UPRIGHT) {
      return stored;
    }
    int rows = transposes ? stored.columns() : stored.rows();
    int columns = transposes ? stored.rows() : stored.columns();
    int channels = stored.channels();
    float[] source = stored.values();
    float[] values = new float[source.length];
    for (int row = 0, at = 0; row < rows; row++) {
      int y = flipsRows ? rows - 1 - row : row;
      for (int column = 0; column < columns; column++, at += channels) {
        int x = flipsColumns ? columns - 1 - column : column;
        int pixel = transposes ? x * rows + y : y * columns + x;
        System.arraycopy(source, pixel * channels, values, at, channels);
      }
    }
    return new Frame(rows, columns, stored.whiteLevel(), values);
  }
}
