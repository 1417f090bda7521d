package io.horpca.solver;

import io.horpca.linalg.Matrix;
import io.horpca.svt.Channel;
import io.horpca.svt.Image;
import io.horpca.svt.LineSums;
import io.horpca.svt.Panels;
import io.horpca.svt.Projection;
import io.horpca.svt.Route;
import io.horpca.svt.Svt;
import io.horpca.svt.Tiling;
import io.horpca.svt.Unfolding;
import io.horpca.tensor.Block;
import io.horpca.tensor.Cells;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Precision;
import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * What tasks do to one block in a solve. {@link #advance} expands the terms' results, updates the
 * state and sketches the next operands, W = AU. Once each W is summed along its line of blocks,
 * {@link #project} forms the operands again, for A'W. That second sweep is spared for the
 * <em>estimated</em> terms, whose operands the first has multiplied by the last W.
 *
 * @param complete whether every cell of the data is observed
 * @param inPlace whether no task runs twice, so that one may overwrite the state that it reads
 */
record BlockSteps<S extends Serializable>(
    Model<S> model,
    Grid grid,
    Tiling tiling,
    Precision precision,
    boolean complete,
    boolean inPlace)
    implements Serializable {

  /** What {@link #project} leaves: the sketches that it summed, by term, and the driver's share. */
  static final class Projected implements Serializable {
    private static final long serialVersionUID = 1L;

    final HashMap<Integer, Cells> sketches;
    final Totals totals;

    Projected(Map<Integer, Cells> sketches, Totals totals) {
      this.sketches = new HashMap<>(sketches);
      this.totals = totals;
    }
  }

  /** Returns the state before the first iteration. */
  BlockState start(Block data, S first, Map<Integer, Svt> svts) {
    Sweep sweep = sweep(data);
    Strip strip = sweep.strip();
    Cells[] arrays = newArrays(data);
    sweep.writeState(arrays);
    Operands operands = new Operands(sweep, data, precision, svts);
    sweep.run(
        () -> {
          Arrays.stream(strip.state()).forEach(array -> Arrays.fill(array, 0));
          model.start(strip, first);
          model.operands(strip, first);
        });
    return new BlockState(number(data), arrays, operands.pieces(), operands.totals(), null);
  }

  /** Returns the state whose arrays a checkpoint has kept. */
  BlockState restore(Block data, Cells[] arrays, S schedule, Map<Integer, Svt> svts) {
    Sweep sweep = sweep(data);
    sweep.readState(arrays);
    Operands operands = new Operands(sweep, data, precision, svts);
    sweep.run(() -> model.operands(sweep.strip(), schedule));
    return new BlockState(number(data), arrays, operands.pieces(), operands.totals(), null);
  }

  /** Returns the state after the next iteration. */
  BlockState advance(
      BlockInputs in,
      List<Image> images,
      S now,
      S next,
      Map<Integer, Svt> svts,
      Set<Integer> estimated) {
    Sweep sweep = sweepWithResults(in, images);
    BlockState before = in.state();
    BlockState spare = before.takePredecessor();
    BlockState donor = inPlace ? before.take() : spare;
    Cells[] arrays = donor == null ? newArrays(in.data()) : donor.arrays();
    sweep.writeState(arrays);
    // Never in place: a sketch is still being expanded while the next one is summed.
    Operands operands =
        new Operands(sweep, in.data(), precision, svts, spare, in.pieces(estimated));
    sweep.run(() -> model.update(sweep.strip(), now, next));
    BlockState after =
        new BlockState(before.block(), arrays, operands.pieces(), operands.totals(), before);
    if (inPlace) {
      after.inheritSpentSums(in.results());
    } else {
      before.requireIntact();
    }
    return after;
  }

  /** Completes the sketches from the messages of the block's lines, and projects on them. */
  Projected project(
      BlockInputs in,
      List<LineSums.Message> inbox,
      LineSums lines,
      S schedule,
      Map<Integer, Svt> svts,
      Set<Integer> estimated) {
    Sweep sweep = sweep(in.data());
    Map<Integer, Cells> summed = new HashMap<>();
    Map<Integer, Projection> projections = new HashMap<>();
    Map<Integer, Matrix> overlaps = new HashMap<>();
    svts.forEach(
        (term, svt) -> {
          if (svt.route() == Route.SKETCH) {
            Cells sketch = in.piece(term);
            if (lines.includes(term)) {
              Cells total =
                  Cells.reusing(in.state().takeSpentSum(term), Precision.DOUBLE, sketch.length());
              lines.sum(term, sketch, inbox, total);
              summed.put(term, total);
              sketch = total;
            }
            Panels panels = sweep.panels(term, svt.unfolding());
            overlaps.put(term, panels.overlap(sketch));
            if (!estimated.contains(term)) {
              Projection sum = new Projection(panels.width(sketch));
              projections.put(term, sum);
              sweep.drain(
                  panels.draining(sweep.strip().terms()[term], panels.projecting(sketch, sum)));
            }
          }
        });
    if (!projections.isEmpty()) {
      sweep.readState(in.state().arrays());
      sweep.run(() -> model.operands(sweep.strip(), schedule));
    }
    in.state().requireIntact();
    return new Projected(
        summed, in.state().totals().plus(new Totals(Sums.NONE, projections, overlaps)));
  }

  /** Prepares the sweep for one of the model's outputs. */
  Finish finish(BlockInputs in, List<Image> images, S schedule, int output) {
    Sweep sweep = sweepWithResults(in, images);
    return new Finish(sweep, () -> model.finish(sweep.strip(), schedule), output, precision);
  }

  private Sweep sweepWithResults(BlockInputs in, List<Image> images) {
    Sweep sweep = sweep(in.data());
    sweep.readState(in.state().arrays());
    for (int term = 0; term < images.size(); term++) {
      double[] strip = sweep.strip().terms()[term];
      Cells piece = in.piece(term);
      if (images.get(term) instanceof Image.Factored factored) {
        Unfolding unfolding = factored.unfolding();
        sweep.fill(sweep.panels(term, unfolding).expanding(piece, factored.factor(), strip));
      } else if (images.get(term) instanceof Image.Mapped mapped) {
        sweep.fill(
            Channel.reading(mapped.function().apply(new Block(in.data().box(), piece)), strip));
      } else {
        sweep.fill(Channel.reading(piece, strip));
      }
    }
    return sweep;
  }

  private Cells[] newArrays(Block data) {
    Cells[] arrays = new Cells[model.stateArrays()];
    Arrays.setAll(arrays, i -> Cells.zeros(precision, data.cells().length()));
    return arrays;
  }

  private Sweep sweep(Block data) {
    Strip strip =
        new Strip(grid.shape(), data, complete, model.stateArrays(), model.terms().size());
    return new Sweep(strip, tiling, number(data), data.box());
  }

  int number(Block data) {
    return grid.blockOf(data.box().origin());
  }
}
