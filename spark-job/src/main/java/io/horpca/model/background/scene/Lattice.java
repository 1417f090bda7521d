package io.horpca.model.background.scene;

import java.io.Serializable;
import java.util.Arrays;

/**
 * The evenly spaced pixels on which a frame's lighting is estimated. They are grouped in square
 * cells, whose corners are the nodes of the gain field.
 *
 * @param side the lattice's points along one side of a cell
 */
record Lattice(FrameSize size, int side) implements Serializable {
  /** With cells of 3 x 3 points, a light a tenth of the frame wide spans three cells. */
  private static final int MAX_SIDE_POINTS = 96;

  private static final int MAX_POINTS = 72 * 96;

  /** Returns the lattice whose cells hold about nine observed points. */
  static Lattice of(FrameSize size, double observedFraction) {
    return new Lattice(size, (int) Math.round(3 / Math.sqrt(Math.max(0.01, observedFraction))));
  }

  int rows() {
    return Math.min(size.rows(), Math.min(MAX_SIDE_POINTS, MAX_POINTS / columns()));
  }

  int columns() {
    return Math.min(size.columns(), MAX_SIDE_POINTS);
  }

  int points() {
    return rows() * columns();
  }

  int cellRows() {
    return Math.max(1, rows() / side);
  }

  int cellColumns() {
    return Math.max(1, columns() / side);
  }

  /** Returns the frame's row of one of the lattice's rows. */
  int row(int index) {
    return (int) ((index + 0.5) * size.rows() / rows());
  }

  /** Returns the frame's column of each of the lattice's columns. */
  int[] frameColumns() {
    int[] columns = new int[columns()];
    Arrays.setAll(columns, i -> (int) ((i + 0.5) * size.columns() / columns.length));
    return columns;
  }

  /** Returns the position of one of the frame's rows, in cells from the top edge. */
  float down(int row) {
    return (row + 0.5f) * cellRows() / size.rows();
  }

  /** Returns the position of one of the frame's columns, in cells from the left edge. */
  float across(int column) {
    return (column + 0.5f) * cellColumns() / size.columns();
  }

  /** Returns values by channel and point as a picture of the lattice's rows and columns. */
  Pixels asPicture(float[][] values) {
    return (channel, row, into) ->
        System.arraycopy(values[channel], row * into.length, into, 0, into.length);
  }

  /** Returns a picture's values by channel and point. Those that may be clipped are missing. */
  float[][] gather(Pixels picture, Levels levels) {
    float[][] values = new float[size.channels()][points()];
    float[] line = new float[size.columns()];
    int[] columns = frameColumns();
    for (int channel = 0; channel < values.length; channel++) {
      for (int i = 0, at = 0; i < rows(); i++) {
        picture.read(channel, row(i), line);
        for (int column : columns) {
          float value = line[column];
          values[channel][at++] =
              value == levels.min() || value == levels.max() ? Float.NaN : value;
        }
      }
    }
    return values;
  }
}
