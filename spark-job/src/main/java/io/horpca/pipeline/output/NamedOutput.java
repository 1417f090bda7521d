package io.horpca.pipeline.output;

import io.horpca.io.result.OutputTensors;
import io.horpca.io.result.TensorKey;
import io.horpca.pipeline.RunConfig;
import io.horpca.pipeline.RunRequest;
import io.horpca.pipeline.SolvedRun;
import java.io.IOException;
import java.util.List;

/**
 * One of the things that {@code outputs} can name. To add one, implement this and list it in {@link
 * OutputRegistry}.
 */
interface NamedOutput {
  /** Returns the name that users give. */
  String name();

  /** Returns a regular expression for the names that it can create in a result's folder. */
  String fileNames();

  /** Tells whether it is written when the user names no outputs. */
  default boolean isDefault(RunRequest request) {
    return true;
  }

  /** Refuses, before any work, a request that names this output and cannot give it. */
  default void requireAvailable(RunRequest request) {}

  /** Tells whether a default output is still one, now that the input is open. */
  default boolean isDefaultFor(RunConfig config) {
    return true;
  }

  /** Refuses, before solving, an opened input for which this output cannot be given. */
  default void requireAvailableFor(RunConfig config) {}

  /**
   * Returns the tensors that it wants in the result's format. Those of all outputs are written
   * together, since a table holds them as columns of one file.
   */
  default List<TensorKey> tensors(String format) {
    return List.of();
  }

  /** Returns the tensors that are about to be written, from whose passes it may take its own. */
  default OutputTensors observe(SolvedRun run, OutputTensors tensors) {
    return tensors;
  }

  /** Writes any files of its own, after the tensors. */
  default void write(SolvedRun run, StagingFolder staging) throws IOException {}
}
