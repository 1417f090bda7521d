package io.horpca.pipeline.output;

import io.horpca.io.result.TensorKey;
import java.util.List;
import java.util.regex.Pattern;

/** A named tensor, written in the result's format. */
record TensorOutput(TensorKey key) implements NamedOutput {
  @Override
  public String name() {
    return key.name();
  }

  /** The table writers store all tensors in {@code cells}; a table as arrays has its labels too. */
  @Override
  public String fileNames() {
    return "(" + Pattern.quote(key.name()) + "|cells)(\\.\\w+)?|labels\\.json";
  }

  @Override
  public List<TensorKey> tensors(String format) {
    return List.of(key);
  }
}
