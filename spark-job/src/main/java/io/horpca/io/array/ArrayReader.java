package io.horpca.io.array;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.Input;
import io.horpca.io.Probe;
import io.horpca.io.TensorReader;
import io.horpca.io.TensorSource;
import io.horpca.io.array.store.Damage;
import io.horpca.io.array.store.StoredFile;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** The reader of an array format, which has only to say where and how an array is stored. */
public abstract class ArrayReader implements TensorReader {
  /**
   * Describes an array of the file. Refusals need not name the file.
   *
   * @param name the user's {@code --variable}
   */
  protected abstract Variable variable(StoredFile file, @Nullable String name) throws IOException;

  @Override
  public final TensorSource open(Input input, Probe probe) throws IOException {
    StoredFile file = new StoredFile(input.storage(), probe.path());
    return Damage.reading(
        file, () -> new ArraySource(input, file, variable(file, input.options().variable())));
  }

  /** Refuses {@code --variable} for a file that is one array. */
  protected static void requireNoName(@Nullable String name) {
    require(name == null, "It holds a single array, without a name; leave out --variable.");
  }
}
