package io.horpca.pipeline.options;

import io.horpca.solver.Iteration;

/** Receives the progress of a run, on the driver. */
public interface RunListener {
  /** Ignores all progress. */
  RunListener SILENT =
      new RunListener() {
        @Override
        public void phaseStarted(String phase) {}

        @Override
        public void iterationFinished(String stage, Iteration iteration, double fractionDone) {}
      };

  /** Called at the start of a phase, such as reading. */
  void phaseStarted(String phase);

  /** Called after an iteration, with the estimated fraction of its stage that is complete. */
  void iterationFinished(String stage, Iteration iteration, double fractionDone);
}
