package io.horpca.io.array;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.FormatSniffer;
import io.horpca.io.fs.CorruptFiles;
import io.horpca.io.fs.StoredFile;
import java.io.IOException;
import java.io.Serializable;

/**
 * The base class of readers of array formats. A subclass only describes where and how an array is
 * stored. It does so on the driver, or in a task for one file of many.
 */
public abstract class ArrayReader implements Serializable {
  private static final long serialVersionUID = 1L;

  /** Tells whether a file or folder is in this format, by its content or else its name. */
  public abstract boolean accepts(FormatSniffer sniffer) throws IOException;

  /** Describes the requested array. The caller adds the file's name to error messages. */
  protected abstract Variable variable(StoredFile file, ArrayRequest request) throws IOException;

  /** Returns the requested array of a file, or refuses the file by its name. */
  public final Variable describe(StoredFile file, ArrayRequest request) throws IOException {
    return CorruptFiles.withFileName(file, () -> variable(file, request));
  }

  /** Refuses {@code variable} for a file that is one array. */
  protected static void requireNoName(ArrayRequest request) {
    require(
        request.name() == null, "It holds a single array, without a name; leave out `variable`.");
  }
}
