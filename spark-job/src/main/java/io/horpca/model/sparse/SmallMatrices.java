package io.horpca.model.sparse;

/**
 * Arithmetic on row-major square matrices of a few rows. There is one for each series and each
 * time, and a call into BLAS would cost more than the work.
 */
final class SmallMatrices {
  /** A pivot that rounding has left below this share of its diagonal entry is raised to it. */
  private static final double MIN_PIVOT = 1e-12;

  private SmallMatrices() {}

  static double[] identity(int n, double scale) {
    double[] matrix = new double[n * n];
    for (int i = 0; i < n; i++) {
      matrix[i * n + i] = scale;
    }
    return matrix;
  }

  /** Inverts a symmetric positive definite matrix, by Gauss-Jordan elimination. */
  static double[] inverse(double[] matrix, int n) {
    double[] a = matrix.clone();
    for (int p = 0; p < n; p++) {
      double pivot = 1 / Math.max(a[p * n + p], MIN_PIVOT * matrix[p * n + p]);
      a[p * n + p] = 1;
      for (int j = 0; j < n; j++) {
        a[p * n + j] *= pivot;
      }
      for (int i = 0; i < n; i++) {
        if (i != p) {
          double factor = a[i * n + p];
          a[i * n + p] = 0;
          for (int j = 0; j < n; j++) {
            a[i * n + j] -= factor * a[p * n + j];
          }
        }
      }
    }
    return symmetrized(a, n);
  }

  static double[] symmetrized(double[] a, int n) {
    return plus(scaled(a, 0.5), 0.5, transposed(a, n));
  }

  static double[] transposed(double[] a, int n) {
    double[] result = new double[n * n];
    for (int i = 0; i < n * n; i++) {
      result[i] = a[i % n * n + i / n];
    }
    return result;
  }

  /** Returns A B, where B is a matrix or a vector. */
  static double[] times(double[] a, double[] b, int n) {
    int columns = b.length / n;
    double[] result = new double[b.length];
    for (int i = 0; i < n; i++) {
      for (int k = 0; k < n; k++) {
        for (int j = 0; j < columns; j++) {
          result[i * columns + j] += a[i * n + k] * b[k * columns + j];
        }
      }
    }
    return result;
  }

  static double[] scaled(double[] a, double factor) {
    return plus(new double[a.length], factor, a);
  }

  /** Returns a + factor b. */
  static double[] plus(double[] a, double factor, double[] b) {
    double[] result = a.clone();
    add(result, factor, b);
    return result;
  }

  /** Adds factor b to a. */
  static void add(double[] a, double factor, double[] b) {
    for (int i = 0; i < a.length; i++) {
      a[i] += factor * b[i];
    }
  }

  /** Returns A + x y'. */
  static double[] plusOuter(double[] a, double[] x, double[] y) {
    double[] result = a.clone();
    for (int i = 0; i < x.length; i++) {
      for (int j = 0; j < y.length; j++) {
        result[i * y.length + j] += x[i] * y[j];
      }
    }
    return result;
  }

  /** Returns the inner product of two vectors, or the trace of A'B. */
  static double dot(double[] a, double[] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i++) {
      sum += a[i] * b[i];
    }
    return sum;
  }
}
