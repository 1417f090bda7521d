package io.horpca.tensor;

import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * What the {@link Planner} must know of the solve to come.
 *
 * @param modes the modes whose unfoldings are decomposed in every iteration
 * @param wholeModes modes to leave uncut if the blocks can be made small enough without them
 * @param dataBytes the size of an input cell
 * @param stateBytes the solver's state for one cell in one iteration
 */
public record Workload(
    List<Integer> modes, Set<Integer> wholeModes, int dataBytes, int stateBytes) {
  /** The sketches and the sums of them, relative to one array of doubles, at low rank. */
  private static final double SKETCH_SHARE = 0.1;

  /** Returns the workload of a model with one SVT and one state array for each mode. */
  public static Workload consensus(Shape shape, Precision data, Precision state) {
    List<Integer> modes =
        IntStream.range(0, shape.order()).filter(mode -> shape.size(mode) > 1).boxed().toList();
    return new Workload(modes, Set.of(), data.bytes(), Math.max(1, modes.size()) * state.bytes());
  }

  /** Returns the peak memory for one cell: the input, and the state of two iterations. */
  public double peakBytesPerCell() {
    return dataBytes + 2.0 * stateBytes + SKETCH_SHARE * Double.BYTES * modes.size();
  }
}
