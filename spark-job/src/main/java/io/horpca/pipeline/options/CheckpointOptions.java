package io.horpca.pipeline.options;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.fs.HadoopStorage;
import io.horpca.solver.checkpoint.Checkpoints;
import java.io.Serializable;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * The options of checkpointing.
 *
 * @param directory null if the run need not outlive its driver
 * @param every the iterations between two checkpoints; null for a time interval
 */
public record CheckpointOptions(@Nullable String directory, @Nullable Integer every, boolean resume)
    implements Serializable {
  /** Refuses choices that cannot be honoured. */
  public CheckpointOptions {
    require(every == null || every >= 1, "`checkpoint-every` is %s; use 1 or more.", every);
    require(
        directory != null || (every == null && !resume),
        "%s needs a place for checkpoints; add `checkpoint-dir`.",
        resume ? "`resume`" : "`checkpoint-every`");
  }

  /** Returns the solver's checkpoints in a folder. */
  public Checkpoints in(HadoopStorage storage, Path folder) {
    return every == null
        ? Checkpoints.timed(storage, folder)
        : Checkpoints.every(every, storage, folder);
  }
}
