package io.horpca.solver;

import java.io.Serializable;

/** Listens to a solve, in the thread that runs its loop. */
@FunctionalInterface
public interface Progress {
  /** Ignores every iteration. */
  Progress SILENT = (Progress & Serializable) (stage, iteration, fraction) -> {};

  /**
   * Takes a finished iteration.
   *
   * @param stage the model at work
   * @param fraction an estimate of how much of this stage is complete, from 0 to 1
   */
  void iterated(String stage, Iteration iteration, double fraction);

  /** Takes word of work whose iterations are not seen from here, such as that within tasks. */
  default void announce(String activity) {}
}
