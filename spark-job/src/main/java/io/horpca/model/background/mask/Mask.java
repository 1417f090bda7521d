package io.horpca.model.background.mask;

import java.io.Serializable;
import java.util.Arrays;
import java.util.function.IntPredicate;

/**
 * A set of pixels in run-length encoding. The runs are sorted by row and column, and never touch.
 */
public final class Mask implements Serializable {
  private static final long serialVersionUID = 1L;

  /** The row, the first column and the end column of each run. */
  private int[] runs = new int[0];

  private int size;

  /** Appends a run that starts no earlier than the last, and joins the two if they touch. */
  public void add(int row, int start, int end) {
    if (start >= end) {
      return;
    }
    if (size > 0 && row(size - 1) == row && start <= end(size - 1)) {
      runs[3 * size - 1] = Math.max(end, end(size - 1));
      return;
    }
    if (3 * size == runs.length) {
      runs = Arrays.copyOf(runs, Math.max(48, 2 * runs.length));
    }
    runs[3 * size] = row;
    runs[3 * size + 1] = start;
    runs[3 * size++ + 2] = end;
  }

  /** Appends the pixels of a later row at which the values are positive. */
  public void addPositive(int row, float[] values) {
    for (int x = 0; x < values.length; x++) {
      if (values[x] > 0) {
        int start = x;
        while (x < values.length && values[x] > 0) {
          x++;
        }
        add(row, start, x);
      }
    }
  }

  /** Returns the number of runs. */
  public int size() {
    return size;
  }

  /** Returns the row of a run. */
  public int row(int run) {
    return runs[3 * run];
  }

  /** Returns the first column of a run. */
  public int start(int run) {
    return runs[3 * run + 1];
  }

  /** Returns the column after the last of a run. */
  public int end(int run) {
    return runs[3 * run + 2];
  }

  /** Returns the number of pixels. */
  public int area() {
    int area = 0;
    for (int run = 0; run < size; run++) {
      area += end(run) - start(run);
    }
    return area;
  }

  /** Returns the mask of those runs that pass a test. */
  public Mask filter(IntPredicate keepsRun) {
    Mask kept = new Mask();
    for (int run = 0; run < size; run++) {
      if (keepsRun.test(run)) {
        kept.add(row(run), start(run), end(run));
      }
    }
    return kept;
  }

  /** Returns the other pixels of a frame. */
  public Mask complement(int rows, int columns) {
    Mask rest = new Mask();
    for (int row = 0, run = 0; row < rows; row++) {
      int from = 0;
      for (; run < size && row(run) == row; run++) {
        rest.add(row, from, start(run));
        from = end(run);
      }
      rest.add(row, from, columns);
    }
    return rest;
  }

  /** Returns the mask moved down and right, and cropped to a frame. */
  public Mask moved(int down, int right, int rows, int columns) {
    Mask moved = new Mask();
    for (int run = 0; run < size; run++) {
      int row = row(run) + down;
      if (row >= 0 && row < rows) {
        moved.add(row, Math.max(0, start(run) + right), Math.min(columns, end(run) + right));
      }
    }
    return moved;
  }

  /** Writes a value into the rows of a plane, at every pixel within a radius of the mask. */
  public void paint(float[][] plane, int radius, float value) {
    for (int run = 0; run < size; run++) {
      int from = Math.max(0, start(run) - radius);
      int to = Math.min(plane[0].length, end(run) + radius);
      int last = Math.min(plane.length - 1, row(run) + radius);
      for (int row = Math.max(0, row(run) - radius); row <= last; row++) {
        Arrays.fill(plane[row], from, to, value);
      }
    }
  }
}
