package io.horpca.linalg;

/**
 * The proximal map of a quadratic smoothness penalty: argmin_x |x - z|^2 + weight * |Dx|^2, where D
 * takes first differences. It solves the tridiagonal system (I + weight * D'D) x = z by the Thomas
 * algorithm, which needs no pivoting because the system is diagonally dominant.
 */
public final class Smoother {
  private final double weight;
  private final double[] inversePivots;

  /** Factors the system for series of a length. */
  public Smoother(int length, double weight) {
    this.weight = weight;
    inversePivots = new double[length];
    // The recurrence is on the pivot minus the weight of the next value, which avoids cancellation.
    double excess = 1;
    for (int t = 0; t < length; t++) {
      inversePivots[t] = 1 / (excess + (t + 1 < length ? weight : 0));
      excess = 1 + weight * excess * inversePivots[t];
    }
  }

  /**
   * Smooths {@code count} adjacent series in place. The first starts at {@code offset}, and each
   * has its values {@code stride} apart.
   */
  public void smooth(double[] values, int offset, int stride, int count) {
    if (stride == 1) {
      smoothContiguous(values, offset);
      return;
    }
    int last = inversePivots.length - 1;
    for (int t = 1; t <= last; t++) {
      double multiplier = weight * inversePivots[t - 1];
      for (int at = offset + t * stride, end = at + count; at < end; at++) {
        values[at] += multiplier * values[at - stride];
      }
    }
    for (int t = last; t >= 0; t--) {
      for (int at = offset + t * stride, end = at + count; at < end; at++) {
        values[at] =
            (values[at] + (t < last ? weight * values[at + stride] : 0)) * inversePivots[t];
      }
    }
  }

  /** Each value waits for its neighbour, which is therefore kept in a register. */
  private void smoothContiguous(double[] values, int offset) {
    double carried = values[offset];
    for (int t = 1; t < inversePivots.length; t++) {
      carried = values[offset + t] + weight * inversePivots[t - 1] * carried;
      values[offset + t] = carried;
    }
    carried = 0;
    for (int t = inversePivots.length - 1; t >= 0; t--) {
      carried = values[offset + t] * inversePivots[t] + weight * inversePivots[t] * carried;
      values[offset + t] = carried;
    }
  }
}
