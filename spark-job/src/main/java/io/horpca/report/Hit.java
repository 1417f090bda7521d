package io.horpca.report;

import java.io.Serializable;
import java.util.Comparator;

/** The damage in some cells: how much there is, and where it is worst. */
final class Hit implements Serializable {
  static final Comparator<Hit> LARGEST_FIRST =
      Comparator.comparingDouble((Hit hit) -> -hit.size).thenComparingLong(hit -> hit.cell);

  static final Comparator<Hit> WORST_FIRST =
      Comparator.comparingLong((Hit hit) -> -hit.outliers)
          .thenComparingLong(hit -> -hit.missing)
          .thenComparing(LARGEST_FIRST);

  private static final long serialVersionUID = 1L;

  final long outliers;
  final long missing;

  /** The row-major index of the largest outlier, or else of the first missing cell. */
  final long cell;

  /** How far that cell is off, in the tensor's units; 0 if it is missing. */
  final double size;

  Hit(long outliers, long missing, long cell, double size) {
    this.outliers = outliers;
    this.missing = missing;
    this.cell = cell;
    this.size = size;
  }

  Hit plus(Hit other) {
    Hit worse = LARGEST_FIRST.compare(this, other) <= 0 ? this : other;
    return new Hit(outliers + other.outliers, missing + other.missing, worse.cell, worse.size);
  }
}
