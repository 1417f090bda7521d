package io.horpca;

import io.horpca.run.OutputFolder;
import io.horpca.run.Phase;
import io.horpca.solver.Checkpoints;
import io.horpca.solver.Solver;
import io.horpca.tensor.BlockTensor;
import io.horpca.tensor.Storage;
import java.io.IOException;
import java.io.UncheckedIOException;

/** The courses that a run can take, from opening the input to its answer. */
final class Workflows {
  private Workflows() {}

  /** Plans, and reads the input once without caching it. */
  static Inspection inspection(Recipe recipe) throws IOException {
    try (Plan plan = Plan.of(recipe);
        Phase phase = recipe.begin("reading")) {
      BlockTensor data = plan.source().read(plan.grid());
      phase.rename("counting the gaps");
      return new Inspection(plan, Loaded.of(plan, data));
    }
  }

  /** Reads and solves. The result owns what is cached. */
  static Result inMemory(Recipe recipe) throws IOException {
    Job job = new Job(recipe);
    Result result = null;
    try {
      Job.Ready ready = job.read(Checkpoints.NONE);
      result = new Result(job, Solver.surviving(() -> job.solve(ready)));
      return result;
    } finally {
      if (result == null) {
        job.close();
      }
    }
  }

  /** Claims the output, reads, solves, writes and publishes. */
  static Summary toFolder(Recipe recipe, Output output) throws IOException {
    ResultFiles.requirePossible(recipe, output);
    Storage storage = recipe.input().storage();
    try (OutputFolder folder = output.claim(storage, recipe.reads());
        Job job = new Job(recipe)) {
      ResultFiles files = new ResultFiles(job.plan(), output, folder);
      // Nothing resumes from these: they only shorten the way back after the loss of an executor.
      boolean hasExecutors = !recipe.input().spark().isLocal();
      Job.Ready ready =
          job.read(hasExecutors ? Checkpoints.timed(storage, folder.scratch()) : Checkpoints.NONE);
      Summary summary = Solver.surviving(() -> solveAndWrite(job, ready, files));
      folder.publish();
      job.finish();
      return summary;
    }
  }

  private static Summary solveAndWrite(Job job, Job.Ready ready, ResultFiles files) {
    try (Solved solved = job.solve(ready)) {
      return files.write(solved);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
