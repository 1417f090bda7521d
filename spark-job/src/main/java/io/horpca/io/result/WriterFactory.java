package io.horpca.io.result;

import io.horpca.io.fs.HadoopStorage;
import io.horpca.tensor.Axis;
import java.util.List;

/** Creates the writer of a format that can hold any tensor, whatever it was read from. */
@FunctionalInterface
public interface WriterFactory {
  /** Returns the writer of tensors with these modes, or refuses the format. */
  ResultWriter create(String format, List<Axis> axes, HadoopStorage storage);
}
