package io.horpca.solver;

import io.horpca.linalg.Matrix;
import io.horpca.svt.Projection;
import java.io.Serializable;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;

/** All that an iteration sends to the driver, summed over some blocks. */
final class Totals implements Serializable {
  private static final long serialVersionUID = 1L;

  private final Sums sums;
  private final HashMap<Integer, Projection> projections;
  private final HashMap<Integer, Matrix> overlaps;

  /** Takes, by term, the sums A'W and W'W that have been formed. */
  Totals(Sums sums, Map<Integer, Projection> projections, Map<Integer, Matrix> overlaps) {
    this.sums = sums;
    this.projections = new HashMap<>(projections);
    this.overlaps = new HashMap<>(overlaps);
  }

  Sums sums() {
    return sums;
  }

  /** Returns a term's A'W, which has no columns if it was not formed. */
  Projection projection(int term) {
    return projections.getOrDefault(term, new Projection(0));
  }

  Matrix overlap(int term) {
    return Objects.requireNonNull(overlaps.get(term));
  }

  /** Returns a new total, since either of the two may be cached. */
  Totals plus(Totals other) {
    Totals both = new Totals(sums.plus(other.sums), projections, overlaps);
    other.projections.forEach((term, part) -> both.projections.merge(term, part, Projection::plus));
    other.overlaps.forEach((term, part) -> both.overlaps.merge(term, part, Matrix::plus));
    return both;
  }
}
