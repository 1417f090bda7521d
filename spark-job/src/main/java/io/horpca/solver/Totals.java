package io.horpca.solver;

import io.horpca.svt.Projection;
import java.io.Serializable;
import java.util.HashMap;
import java.util.Objects;

/** All that an iteration sends to the driver, summed over some blocks. */
final class Totals implements Serializable {
  private static final long serialVersionUID = 1L;

  private final HashMap<Integer, Projection> projections = new HashMap<>();
  private Sums sums;

  Totals(Sums sums) {
    this.sums = sums;
  }

  Sums sums() {
    return sums;
  }

  /** Returns the sums for a term on the sketch route, empty at first. */
  Projection projection(int term, int width) {
    return projections.computeIfAbsent(term, key -> new Projection(width));
  }

  /** Returns a new total, since either of the two may be cached. */
  Totals plus(Totals other) {
    Totals both = new Totals(sums.plus(other.sums));
    projections.forEach(
        (term, mine) ->
            both.projections.put(
                term, mine.plus(Objects.requireNonNull(other.projections.get(term)))));
    return both;
  }
}
