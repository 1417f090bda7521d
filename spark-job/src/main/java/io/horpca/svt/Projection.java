package io.horpca.svt;

import io.horpca.linalg.Factorizations;
import io.horpca.linalg.Loops;
import io.horpca.linalg.Matrix;
import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;

/**
 * The sums P = A'W and H = W'W over some blocks, for a sketch W = AU. Over all blocks they give the
 * SVD of A's projection on the range of W, which is one step of subspace iteration from U.
 */
public final class Projection implements Serializable {
  private static final long serialVersionUID = 1L;

  /** Columns of W this much shorter than the longest are rounding errors. */
  private static final double NEGLIGIBLE_LENGTH = 1e-14;

  /** Eigenvalues of the scaled H below this are too inexact to divide by. */
  private static final double NEGLIGIBLE_OVERLAP = 1e-11;

  /** Packed rows of P, by the first block that has them, since a block has only some. */
  private final HashMap<Integer, double[]> parts = new HashMap<>();

  private final Matrix overlap;

  /** Creates empty sums for a sketch of this width. */
  public Projection(int width) {
    overlap = Matrix.zeros(width, width);
  }

  int width() {
    return overlap.rows();
  }

  Matrix overlap() {
    return overlap;
  }

  double[] part(int block, int rows) {
    return parts.computeIfAbsent(block, key -> new double[rows * width()]);
  }

  /** Returns the sums over these blocks and others, and changes neither. */
  public Projection plus(Projection other) {
    Projection both = new Projection(width());
    both.overlap.addAt(0, overlap).addAt(0, other.overlap);
    both.parts.putAll(parts);
    other.parts.forEach((block, part) -> both.parts.merge(block, part, Projection::sum));
    return both;
  }

  private static double[] sum(double[] first, double[] second) {
    double[] sum = new double[first.length];
    Loops.combine(1, first, 1, second, sum, sum.length);
    return sum;
  }

  /** With T such that WT is orthonormal and the SVD PT = Q S R', A is about (W T R) S Q'. */
  Decomposition decompose(Unfolding unfolding, Tiling tiling) {
    Matrix p = Matrix.zeros(unfolding.columns(), width());
    parts.forEach((block, part) -> new PanelLayout(unfolding, tiling, block).unpack(part, p));
    Matrix t = orthonormalizer();
    if (t.columns() == 0) {
      return new Decomposition(new double[0], p.firstColumns(0), t);
    }
    Factorizations.Svd svd = Factorizations.svd(p.times(t));
    return new Decomposition(svd.values(), svd.left(), t.times(svd.right()));
  }

  /**
   * Returns H^(-1/2), less its null space. H squares the condition number of W, but a warm W has
   * nearly orthogonal columns, so little is left of that once they are scaled to unit length.
   */
  private Matrix orthonormalizer() {
    int k = width();
    double[] lengths = new double[k];
    Arrays.setAll(lengths, i -> Math.sqrt(overlap.get(i, i)));
    double least = NEGLIGIBLE_LENGTH * Arrays.stream(lengths).max().orElse(0);
    double[] scales = Arrays.stream(lengths).map(each -> each > least ? 1 / each : 0).toArray();
    Factorizations.Svd eigen =
        Factorizations.eigen(Matrix.of(k, k, (i, j) -> scales[i] * overlap.get(i, j) * scales[j]));
    double[] values = eigen.values();
    int rank = (int) Arrays.stream(values).filter(value -> value > NEGLIGIBLE_OVERLAP).count();
    return Matrix.of(k, rank, (i, j) -> scales[i] * eigen.left().get(i, j) / Math.sqrt(values[j]));
  }
}
