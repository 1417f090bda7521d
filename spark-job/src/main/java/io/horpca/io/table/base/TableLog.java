package io.horpca.io.table.base;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.fs.FileTree;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.security.AccessControlException;

/**
 * The log of a table format, which alone says which of the table's data files are current. The
 * folder also holds superseded and uncommitted files, so it must never be read as plain files.
 *
 * @param root the table's folder
 */
public record TableLog(Kind kind, Path root) {
  /** The table formats, each with the entry that marks its folder. */
  public enum Kind {
    DELTA("a Delta", "_delta_log"),
    HUDI("a Hudi", ".hoodie"),
    ICEBERG("an Iceberg", "metadata");

    private final String phrase;
    private final String marker;

    Kind(String phrase, String marker) {
      this.phrase = phrase;
      this.marker = marker;
    }

    /** Any folder may have an entry named "metadata", so Iceberg's must hold a version. */
    private boolean marks(FileSystem files, Path folder) throws IOException {
      Path log = new Path(folder, marker);
      return files.exists(log)
          && (this != ICEBERG
              || FileTree.children(files, log).stream()
                  .anyMatch(file -> file.getPath().getName().contains(".metadata.json")));
    }
  }

  /** Returns the log of the table whose root is this folder, if it is one. */
  public static Optional<TableLog> at(FileSystem files, Path folder) throws IOException {
    for (Kind kind : Kind.values()) {
      if (kind.marks(files, folder)) {
        return Optional.of(new TableLog(kind, folder));
      }
    }
    return Optional.empty();
  }

  /** Tells whether an entry's name may mark the folder that holds it as a table. */
  static boolean mayMark(String name) {
    return Arrays.stream(Kind.values()).anyMatch(kind -> kind.marker.equals(name));
  }

  /** Returns the log of the nearest table that holds a path, as far up as the user may look. */
  public static Optional<TableLog> above(FileSystem files, Path path) throws IOException {
    Optional<TableLog> log = Optional.empty();
    try {
      for (Path up = path.getParent(); up != null && log.isEmpty(); up = up.getParent()) {
        log = at(files, up);
      }
      return log;
    } catch (AccessControlException | AccessDeniedException e) {
      return log; // A bucket's policy often grants only one prefix.
    }
  }

  /** Refuses files and folders that lie within a table. */
  static void requireNoneAbove(FileSystem files, List<FileStatus> entries) throws IOException {
    Set<Path> seen = new HashSet<>();
    for (FileStatus entry : entries) {
      if (seen.add(entry.getPath().getParent())) {
        Optional<TableLog> log = above(files, entry.getPath());
        require(
            log.isEmpty(),
            "%s is part of %s, and may hold deleted rows; give the table's folder as `input`, and choose rows with `where`.",
            entry.getPath(),
            log.orElse(null));
      }
    }
  }

  /** Names the table, as in "a Delta table at /lake/readings". */
  @Override
  public String toString() {
    return kind.phrase + " table at " + root;
  }
}
