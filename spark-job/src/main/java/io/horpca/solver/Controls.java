package io.horpca.solver;

import io.horpca.svt.Route;
import io.horpca.tensor.Precision;
import java.io.Serializable;

/**
 * How a solve runs, whatever its model.
 *
 * @param precision how the solver's state and the results are stored
 */
public record Controls(
    Stopping stopping,
    Route route,
    Precision precision,
    long seed,
    Progress progress,
    Checkpoints checkpoints)
    implements Serializable {
  /** The model's own stopping rule, the cheapest routes, and neither progress nor checkpoints. */
  public static final Controls DEFAULT =
      new Controls(
          Stopping.DEFAULT, Route.AUTO, Precision.DOUBLE, 0, Progress.SILENT, Checkpoints.NONE);

  /** Returns these controls with another stopping rule. */
  public Controls with(Stopping other) {
    return new Controls(other, route, precision, seed, progress, checkpoints);
  }

  /** Returns these controls with another route. */
  public Controls with(Route other) {
    return new Controls(stopping, other, precision, seed, progress, checkpoints);
  }

  /** Returns these controls with another precision. */
  public Controls with(Precision other) {
    return new Controls(stopping, route, other, seed, progress, checkpoints);
  }

  /** Returns these controls with another listener. */
  public Controls with(Progress other) {
    return new Controls(stopping, route, precision, seed, other, checkpoints);
  }

  /** Returns these controls with other checkpoints. */
  public Controls with(Checkpoints other) {
    return new Controls(stopping, route, precision, seed, progress, other);
  }

  /** Returns the controls of one solve among a method's several, with checkpoints of its own. */
  public Controls stage(String name) {
    return with(checkpoints.stage(name));
  }
}
