package io.horpca.pipeline.options;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.solver.Stopping;
import io.horpca.solver.svt.Route;
import io.horpca.tensor.Precision;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The options of a solve that every model can use.
 *
 * @param blockShape empty to leave the grid to the planner
 * @param precision null to follow the input
 */
public record ExecutionOptions(
    Stopping stopping, long seed, Route route, List<Long> blockShape, @Nullable Precision precision)
    implements Serializable {
  /** Residuals of a state held in floats stall at about 1e-7. */
  private static final double MIN_SINGLE_TOLERANCE = 1e-6;

  /** Refuses an empty block. */
  public ExecutionOptions {
    blockShape = List.copyOf(blockShape);
    require(
        blockShape.stream().allMatch(size -> size >= 1),
        "`block-shape` is %s; use sizes of 1 or more.",
        blockShape);
  }

  /** Returns the precision of the state and the results, for input stored in the given one. */
  public Precision precisionFor(Precision input) {
    if (precision != null) {
      return precision;
    }
    Double tolerance = stopping.tolerance();
    return tolerance != null && tolerance < MIN_SINGLE_TOLERANCE ? Precision.DOUBLE : input;
  }

  /** Returns the options that differ from their defaults, by name. */
  public Map<String, String> given() {
    return new OptionMap()
        .add("tolerance", stopping.tolerance())
        .add("max-iterations", stopping.maxIterations())
        .add("seed", seed == 0 ? null : seed)
        .add("svd", route == Route.AUTO ? null : route)
        .add("block-shape", blockShape)
        .add("precision", precision == null ? null : OptionNames.of(precision))
        .toMap();
  }
}
