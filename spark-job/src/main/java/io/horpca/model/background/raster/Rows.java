package io.horpca.model.background.raster;

import java.util.Arrays;

/** Arithmetic on rows of pixels, in loops that are simple enough to be vectorised. */
public final class Rows {
  private Rows() {}

  /** Adds x to the sum. */
  public static void add(float[] x, float[] sum) {
    for (int i = 0; i < sum.length; i++) {
      sum[i] += x[i];
    }
  }

  /** Adds a * x to the sum. */
  public static void addScaled(float a, float[] x, float[] sum) {
    for (int i = 0; i < sum.length; i++) {
      sum[i] += a * x[i];
    }
  }

  /** Adds x * y to the sum. */
  public static void addProduct(float[] x, float[] y, float[] sum) {
    for (int i = 0; i < sum.length; i++) {
      sum[i] += x[i] * y[i];
    }
  }

  /** Writes x * y. */
  public static void multiply(float[] x, float[] y, float[] into) {
    for (int i = 0; i < into.length; i++) {
      into[i] = x[i] * y[i];
    }
  }

  /** Overwrites x with a * x + b. */
  public static void affine(float a, float b, float[] x) {
    for (int i = 0; i < x.length; i++) {
      x[i] = a * x[i] + b;
    }
  }

  /** Clamps x to a range. */
  public static void clamp(float min, float max, float[] x) {
    for (int i = 0; i < x.length; i++) {
      x[i] = Math.max(min, Math.min(max, x[i]));
    }
  }

  /**
   * Writes into[i] = x[i + offset], with the ends of x repeated beyond it. The arrays may be one.
   */
  public static void shift(float[] x, int offset, float[] into) {
    int from = Math.min(into.length, Math.max(0, -offset));
    int to = Math.max(from, Math.min(into.length, x.length - offset));
    float first = x[0];
    float last = x[x.length - 1];
    if (to > from) {
      System.arraycopy(x, from + offset, into, from, to - from);
    }
    Arrays.fill(into, 0, from, first);
    Arrays.fill(into, to, into.length, last);
  }

  /** Writes one row of the sums over 3x3 pixels that lie a stride apart. The edges are repeated. */
  public static void boxSum(float[][] plane, int row, int stride, float[] into, float[] work) {
    float[] above = plane[Math.max(0, row - stride)];
    float[] own = plane[row];
    float[] below = plane[Math.min(plane.length - 1, row + stride)];
    for (int i = 0; i < into.length; i++) {
      into[i] = above[i] + own[i] + below[i];
    }
    shift(into, stride, work);
    add(into, work);
    shift(into, -stride, into);
    add(work, into);
  }

  /** Returns a quantile of the first {@code count} values, which it reorders (quickselect). */
  public static float quantile(float[] values, int count, double probability) {
    int rank = (int) Math.min(count - 1, probability * count);
    for (int low = 0, high = count - 1; low < high; ) {
      float pivot = values[rank];
      int i = low;
      int j = high;
      while (i <= j) {
        while (values[i] < pivot) {
          i++;
        }
        while (pivot < values[j]) {
          j--;
        }
        if (i <= j) {
          float swapped = values[i];
          values[i++] = values[j];
          values[j--] = swapped;
        }
      }
      low = j < rank ? i : low;
      high = rank < i ? j : high;
    }
    return count == 0 ? Float.NaN : values[rank];
  }
}
