package io.horpca.linalg;

import dev.ludovic.netlib.blas.BLAS;
import java.util.Arrays;
import java.util.Optional;

/** Matrix products on heap arrays, in the calling thread, by the BLAS of {@link BundledBlas}. */
public final class Blas {
  private static final BLAS KERNELS = BundledBlas.load();

  private Blas() {}

  /** Tells whether this JVM has a native BLAS. Without one, products are several times slower. */
  public static boolean isNative() {
    return KERNELS instanceof dev.ludovic.netlib.blas.NativeBLAS;
  }

  /** Returns why this JVM has no native BLAS and what to do about it, if it has none. */
  public static Optional<String> fallbackRemedy() {
    return isNative() ? Optional.empty() : Optional.of(BundledBlas.remedy());
  }

  /** Overwrites c with a * b. */
  public static void multiply(MatrixView a, MatrixView b, MatrixView c) {
    gemm(a, b, 0, c);
  }

  /** Adds a * b to c. */
  public static void multiplyAdd(MatrixView a, MatrixView b, MatrixView c) {
    gemm(a, b, 1, c);
  }

  /** Adds the upper triangle of a' * a to that of {@code gram}. */
  public static void addGram(MatrixView a, Matrix gram) {
    if (a.rows() > 0 && a.columns() > 0) {
      String form = a.rowMajor ? "N" : "T";
      int n = a.columns();
      KERNELS.dsyrk(
          "U", form, n, a.rows(), 1, a.values, a.offset, a.stride(), 1, gram.values(), 0, n);
    }
  }

  /** Returns the inner product of the first {@code length} values of two arrays. */
  public static double dot(double[] x, double[] y, int length) {
    return length == 0 ? 0 : KERNELS.ddot(length, x, 0, 1, y, 0, 1);
  }

  /** Adds scale * a (m x k) * b (k x n) to c (m x n). All are row-major floats. */
  public static void addTimes(float scale, float[] a, float[] b, float[] c, int m, int k, int n) {
    KERNELS.sgemm("N", "N", n, m, k, scale, b, n, a, k, 1, c, n);
  }

  /** Adds the transpose of a (k x m) * b (k x n) to c (m x n). All are row-major floats. */
  public static void addTransposeTimes(float[] a, float[] b, float[] c, int m, int k, int n) {
    KERNELS.sgemm("N", "T", n, m, k, 1, b, n, a, m, 1, c, n);
  }

  /** Overwrites y with a * x. As a product of matrices, that would take three times as long. */
  public static void timesVector(MatrixView a, double[] x, double[] y) {
    int m = a.rowMajor ? a.columns() : a.rows();
    int n = a.rowMajor ? a.rows() : a.columns();
    KERNELS.dgemv(a.rowMajor ? "T" : "N", m, n, 1, a.values, a.offset, m, x, 0, 1, 0, y, 0, 1);
  }

  /** Overwrites y with a (m x n, row-major) * x. */
  public static void timesVector(float[] a, float[] x, float[] y, int m, int n) {
    KERNELS.sgemv("T", n, m, 1, a, n, x, 1, 0, y, 1);
  }

  /** Overwrites y with the transpose of a (m x n, row-major) * x. */
  public static void transposeTimesVector(float[] a, float[] x, float[] y, int m, int n) {
    KERNELS.sgemv("N", n, m, 1, a, n, x, 1, 0, y, 1);
  }

  private static void gemm(MatrixView a, MatrixView b, double beta, MatrixView c) {
    if (a.columns() != b.rows() || a.rows() != c.rows() || b.columns() != c.columns()) {
      throw new IllegalArgumentException(
          "Cannot multiply %dx%d by %dx%d into %dx%d"
              .formatted(a.rows(), a.columns(), b.rows(), b.columns(), c.rows(), c.columns()));
    }
    int cells = c.rows() * c.columns();
    if (cells == 0 || a.columns() == 0) {
      Arrays.fill(c.values, c.offset, c.offset + (beta == 0 ? cells : 0), 0);
    } else if (c.rowMajor) {
      gemm(b.transpose(), a.transpose(), beta, c.transpose());
    } else {
      KERNELS.dgemm(
          a.rowMajor ? "T" : "N",
          b.rowMajor ? "T" : "N",
          c.rows(),
          c.columns(),
          a.columns(),
          1,
          a.values,
          a.offset,
          a.stride(),
          b.values,
          b.offset,
          b.stride(),
          beta,
          c.values,
          c.offset,
          c.stride());
    }
  }
}
