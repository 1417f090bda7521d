package io.horpca.solver;

import io.horpca.svt.Channel;
import io.horpca.svt.Panels;
import io.horpca.svt.Projection;
import io.horpca.svt.Route;
import io.horpca.svt.Svt;
import io.horpca.tensor.Block;
import io.horpca.tensor.Cells;
import io.horpca.tensor.Precision;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Drains each operand of a sweep into its sketch, or on the other routes into a copy of it. */
final class Operands {
  private final Sweep sweep;
  private final Cells[] pieces;
  private final Map<Integer, Projection> projections = new HashMap<>();

  /** Joins a sweep that follows no other. */
  Operands(Sweep sweep, Block data, Precision precision, Map<Integer, Svt> svts) {
    this(sweep, data, precision, svts, null, Map.of());
  }

  /**
   * Joins a sweep.
   *
   * @param spare a state whose pieces may be overwritten
   * @param lastSketches by term, those that the operands are also to be projected on
   */
  Operands(
      Sweep sweep,
      Block data,
      Precision precision,
      Map<Integer, Svt> svts,
      @Nullable BlockState spare,
      Map<Integer, Cells> lastSketches) {
    this.sweep = sweep;
    double[][] strips = sweep.strip().terms();
    pieces = new Cells[strips.length];
    for (int term = 0; term < pieces.length; term++) {
      Cells old = spare == null ? null : spare.pieces()[term];
      Svt svt = svts.get(term);
      if (svt == null || svt.route() != Route.SKETCH) {
        pieces[term] = Cells.reusing(old, precision, data.cells().length());
        sweep.drain(Channel.writing(pieces[term], strips[term]));
        continue;
      }
      Panels panels = sweep.panels(term, svt.unfolding());
      pieces[term] = Cells.reusing(old, Precision.DOUBLE, panels.sketchLength(svt.basis()));
      Panels.Product product = panels.sketching(svt.basis(), pieces[term]);
      Cells last = lastSketches.get(term);
      if (last != null) {
        Projection sum = new Projection(panels.width(last));
        projections.put(term, sum);
        product = product.and(panels.projecting(last, sum));
      }
      sweep.drain(panels.draining(strips[term], product));
    }
  }

  /** Returns what is kept of each operand, once the sweep has run. */
  Cells[] pieces() {
    return pieces;
  }

  /** Returns all that the sweep has summed, once it has run. */
  Totals totals() {
    return new Totals(sweep.strip().totals(), projections, Map.of());
  }
}
