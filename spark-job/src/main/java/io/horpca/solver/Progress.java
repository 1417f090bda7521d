package io.horpca.solver;

import java.io.Serializable;

/** Hears of a solve as it goes, on the driver. */
@FunctionalInterface
public interface Progress {
  /** Hears nothing. */
  Progress SILENT = (Progress & Serializable) (stage, iteration, done) -> {};

  /**
   * Takes a finished iteration.
   *
   * @param stage the model at work
   * @param done an estimate of how much of this stage is behind, from 0 to 1
   */
  void iterated(String stage, Iteration iteration, double done);
}
