package io.horpca.io.array;

import io.horpca.tensor.BadInputException;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * What a file says about an array beyond its own attributes, and a result should say too.
 *
 * @param global the attributes of the whole file
 * @param auxiliaries the array's coordinates, their bounds and its grid mapping
 * @param header the file's own header, for a format whose results are given a copy; else empty
 * @param warnings about the file
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record FileMetadata(
    Attributes global, List<Auxiliary> auxiliaries, byte[] header, List<String> warnings)
    implements Serializable {
  /** That of a file that says nothing. */
  public static final FileMetadata NONE =
      new FileMetadata(Attributes.NONE, List.of(), new byte[0], List.of());

  /** Finds the other variables of a file. */
  @FunctionalInterface
  public interface Siblings {
    /** Returns the variable of a name, if there is one of numbers or a vector of texts. */
    Optional<Auxiliary> find(String name) throws IOException;
  }

  /**
   * Collects the variables that an array refers to under the CF conventions, directly or through
   * one another. One that cannot be read is left out, with a warning.
   */
  public static FileMetadata of(
      String array,
      List<Dimension> dimensions,
      Attributes own,
      Attributes global,
      Siblings siblings)
      throws IOException {
    Deque<String> wanted = new ArrayDeque<>();
    dimensions.forEach(dimension -> wanted.add(dimension.axis().name()));
    wanted.addAll(Auxiliary.references(own));
    wanted.addAll(Auxiliary.references(global));
    wanted.add(Dimension.TIME); // Files of one time often leave it unconnected.
    Set<String> seen = new HashSet<>(Set.of(array));
    List<Auxiliary> found = new ArrayList<>();
    List<String> warnings = new ArrayList<>();
    while (!wanted.isEmpty()) {
      String name = wanted.remove();
      try {
        Auxiliary each = seen.add(name) ? siblings.find(name).orElse(null) : null;
        if (each != null) {
          found.add(each);
          wanted.addAll(Auxiliary.references(each.attributes()));
        }
      } catch (BadInputException unreadable) {
        warnings.add(Auxiliary.leftOut(name, unreadable));
      }
    }
    return new FileMetadata(global, found, new byte[0], warnings);
  }

  /** Returns the auxiliary variable of a name, if there is one. */
  public Optional<Auxiliary> auxiliary(String name) {
    return auxiliaries.stream().filter(each -> each.name().equals(name)).findFirst();
  }

  /** Returns the same with one more warning. */
  public FileMetadata withWarning(String warning) {
    return new FileMetadata(
        global, auxiliaries, header, Stream.concat(warnings.stream(), Stream.of(warning)).toList());
  }
}
