package io.horpca.linalg;

/**
 * Element-wise arithmetic on the first n values of arrays. Each loop is short, has no branch and
 * indexes all arrays alike, because only such loops does the JIT compiler turn into SIMD code.
 */
public final class VectorOps {
  private VectorOps() {}

  /** out = a * x + b * y. The output may be either input. */
  public static void axpby(double a, double[] x, double b, double[] y, double[] out, int n) {
    for (int i = 0; i < n; i++) {
      out[i] = a * x[i] + b * y[i];
    }
  }

  /** out = x + y. The output may be either input. */
  public static void add(double[] x, double[] y, double[] out, int n) {
    for (int i = 0; i < n; i++) {
      out[i] = x[i] + y[i];
    }
  }

  /** out = x - y. The output may be either input. */
  public static void subtract(double[] x, double[] y, double[] out, int n) {
    for (int i = 0; i < n; i++) {
      out[i] = x[i] - y[i];
    }
  }

  /** x *= a. */
  public static void scale(double a, double[] x, int n) {
    for (int i = 0; i < n; i++) {
      x[i] *= a;
    }
  }

  /** y += a * (x - z). */
  public static void addDifference(double a, double[] x, double[] z, double[] y, int n) {
    for (int i = 0; i < n; i++) {
      y[i] += a * (x[i] - z[i]);
    }
  }

  /** out = the sum of some arrays. */
  public static void sum(double[][] arrays, double[] out, int n) {
    scaledSum(1, arrays, out, n);
  }

  /** out = the mean of some arrays. */
  public static void mean(double[][] arrays, double[] out, int n) {
    scaledSum(1.0 / arrays.length, arrays, out, n);
  }

  private static void scaledSum(double scale, double[][] arrays, double[] out, int n) {
    int count = arrays.length;
    if (count < 3) {
      axpby(scale, arrays[0], (count - 1) * scale, arrays[count - 1], out, n);
      return;
    }
    scaledSum(scale, arrays[0], arrays[1], arrays[2], out, n);
    for (int next = 3; next < count; next++) {
      axpby(1, out, scale, arrays[next], out, n);
    }
  }

  private static void scaledSum(
      double scale, double[] x, double[] y, double[] z, double[] out, int n) {
    for (int i = 0; i < n; i++) {
      out[i] = scale * (x[i] + y[i] + z[i]);
    }
  }

  /** x *= y. */
  public static void multiply(double[] x, double[] y, int n) {
    for (int i = 0; i < n; i++) {
      x[i] *= y[i];
    }
  }

  /** x /= y. */
  public static void divide(double[] x, double[] y, int n) {
    for (int i = 0; i < n; i++) {
      x[i] /= y[i];
    }
  }

  /** Clips x to [-limit, limit], which leaves what soft thresholding would take away. */
  public static void clip(double[] x, double limit, int n) {
    double min = -limit;
    for (int i = 0; i < n; i++) {
      x[i] = Math.max(min, Math.min(limit, x[i]));
    }
  }

  /** Soft thresholding: moves x towards 0 by {@code limit}, and no further. */
  public static void softThreshold(double[] x, double limit, int n) {
    double min = -limit;
    for (int i = 0; i < n; i++) {
      x[i] -= Math.max(min, Math.min(limit, x[i]));
    }
  }

  /** sums += x^2. */
  public static void addSquares(double[] x, double[] sums, int n) {
    for (int i = 0; i < n; i++) {
      sums[i] += x[i] * x[i];
    }
  }

  /** sums += (x - y)^2. */
  public static void addSquaredDistances(double[] x, double[] y, double[] sums, int n) {
    for (int i = 0; i < n; i++) {
      double distance = x[i] - y[i];
      sums[i] += distance * distance;
    }
  }

  /** Returns the sum of the values. */
  public static double total(double[] x, int n) {
    double total = 0;
    for (int i = 0; i < n; i++) {
      total += x[i];
    }
    return total;
  }

  /** Returns how many values are not 0. */
  public static int countNonZeros(double[] x, int n) {
    long count = 0;
    for (int i = 0; i < n; i++) {
      count -= nonZeroMask(x[i]);
    }
    return (int) count;
  }

  /** out = x - y where {@code flags} is not 0, and 0 elsewhere. */
  public static void differenceWhere(double[] flags, double[] x, double[] y, double[] out, int n) {
    for (int i = 0; i < n; i++) {
      long bits = Double.doubleToRawLongBits(x[i] - y[i]);
      out[i] = Double.longBitsToDouble(bits & nonZeroMask(flags[i]));
    }
  }

  /** Returns no bit for 0 of either sign, and all bits for anything else. */
  private static long nonZeroMask(double value) {
    return -(Double.doubleToRawLongBits(value) & Long.MAX_VALUE) >> 63;
  }

  /** Sets {@code finite} to 1 where x is finite, and both to 0 elsewhere. */
  public static void splitFinite(double[] x, double[] finite, int n) {
    long exponent = Double.doubleToRawLongBits(Double.POSITIVE_INFINITY);
    long one = Double.doubleToRawLongBits(1);
    for (int i = 0; i < n; i++) {
      // Missing entries fall at random, so a branch here would often be mispredicted.
      long bits = Double.doubleToRawLongBits(x[i]);
      long mask = ((bits & exponent) - exponent) >> 63;
      x[i] = Double.longBitsToDouble(bits & mask);
      finite[i] = Double.longBitsToDouble(one & mask);
    }
  }
}
