package io.horpca.io.fs;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.tensor.BadInputException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/** Turns what users type into full Hadoop paths. */
public final class Locations {
  private Locations() {}

  /** Returns the full path of an option's value, or refuses one that no file system takes. */
  public static Path path(HadoopStorage storage, String option, String location) {
    try {
      Path path = new Path(location);
      return storage.fileSystem(path).makeQualified(path);
    } catch (IOException | RuntimeException e) {
      if (!StorageFailures.isBadPath(e)) {
        throw new UncheckedIOException(
            new IOException(
                "Cannot reach %s '%s': %s".formatted(option, location, e.getMessage()), e));
      }
      throw new BadInputException(
          "%s '%s' is no path that Hadoop can reach here: %s"
              .formatted(option, location, e.getMessage()),
          e);
    }
  }

  /**
   * Returns the full paths of those locations that can be paths; a table's name need not be. A glob
   * is followed by its matches.
   */
  public static List<Path> paths(HadoopStorage storage, List<String> locations) throws IOException {
    List<Path> paths = new ArrayList<>();
    for (Path path : locations.stream().flatMap(each -> tryPath(storage, each).stream()).toList()) {
      paths.add(path);
      FileSystem files = storage.fileSystem(path);
      if (Globs.isGlob(files, path)) {
        Globs.expand(files, path).forEach(match -> paths.add(match.getPath()));
      }
    }
    return paths;
  }

  /** Refuses to write within an input, since the next run would read the new files as data. */
  public static void requireOutside(String option, Path folder, List<Path> inputs)
      throws IOException {
    for (Path input : inputs) {
      require(
          !FileTree.encloses(input, folder) && !Globs.wouldMatch(input, folder),
          "%s %s is, or lies inside, the input %s; choose a folder elsewhere.",
          option,
          folder,
          input);
    }
  }

  private static Optional<Path> tryPath(HadoopStorage storage, String location) {
    try {
      return Optional.of(path(storage, "`input`", location));
    } catch (BadInputException e) {
      return Optional.empty(); // If the location is invalid, the reader reports it.
    }
  }
}
