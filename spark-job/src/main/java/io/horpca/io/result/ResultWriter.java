package io.horpca.io.result;

import java.io.IOException;
import java.util.List;
import org.apache.hadoop.fs.Path;

/** Writes the tensors of a result in one format. */
@FunctionalInterface
public interface ResultWriter {
  /**
   * Writes the chosen tensors, from the executors, into an existing folder that this run owns.
   * Tasks are idempotent, so Spark may retry them.
   *
   * @return warnings about the files
   */
  List<String> write(OutputTensors result, List<TensorKey> keys, Path folder) throws IOException;
}
