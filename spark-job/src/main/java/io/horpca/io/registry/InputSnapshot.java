package io.horpca.io.registry;

import io.horpca.io.fs.CorruptFiles;
import io.horpca.io.fs.FileTree;
import io.horpca.io.fs.HadoopStorage;
import io.horpca.io.fs.Locations;
import io.horpca.io.table.base.TableLog;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.security.AccessControlException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The lengths and modification times of an input's files before it is opened. Tasks open files by
 * name, so one that is replaced during a pass would give a mix of two versions. Files that are
 * added later are no change, since a folder of a lake grows all the time.
 */
public final class InputSnapshot {
  private static final Logger LOG = LoggerFactory.getLogger(InputSnapshot.class);

  /** Bounds the listing of a folder, which an object store serves at 1,000 files a request. */
  private static final int MAX_FILES = 100_000;

  private record Version(long length, long modified) {}

  private final HadoopStorage storage;
  private final List<Path> roots;
  private final Map<Path, Version> versions;

  private InputSnapshot(HadoopStorage storage, List<Path> roots) throws IOException {
    this.storage = storage;
    this.roots = roots;
    versions = list(MAX_FILES);
  }

  /** Lists the files at and below some locations. */
  public static InputSnapshot of(HadoopStorage storage, List<String> locations) throws IOException {
    return ofPaths(storage, Locations.paths(storage, locations));
  }

  /** Lists the files at and below some full paths. */
  public static InputSnapshot ofPaths(HadoopStorage storage, List<Path> paths) throws IOException {
    return new InputSnapshot(storage, paths);
  }

  /**
   * Runs a pass over the input, and fails if the input has changed by its end. That takes the place
   * of the pass's own failure, since a file that is being replaced looks damaged.
   */
  public <T> T reading(CorruptFiles.IoCallable<T> pass) throws IOException {
    T result = explaining(pass);
    requireUnchanged();
    return result;
  }

  /** Runs a step, and if it fails, reports a change of the input in place of that failure. */
  public <T> T explaining(CorruptFiles.IoCallable<T> step) throws IOException {
    try {
      return step.run();
    } catch (Exception e) { // Scala throws checked exceptions undeclared.
      requireUnchanged();
      throw e;
    }
  }

  /** Fails if a file has been changed or removed. Trying again may succeed. */
  public void requireUnchanged() throws IOException {
    Map<Path, Version> now = list(2 * MAX_FILES); // Leaves room for files that were added.
    for (Map.Entry<Path, Version> file : versions.entrySet()) {
      if (!file.getValue().equals(now.get(file.getKey()))) {
        throw new IOException(
            "%s changed while the run was reading it; run again once it has been written."
                .formatted(file.getKey()));
      }
    }
  }

  private Map<Path, Version> list(int limit) throws IOException {
    Map<Path, Version> found = new LinkedHashMap<>();
    for (Path root : roots) {
      FileSystem files = storage.fileSystem(root);
      try {
        FileStatus status = files.getFileStatus(root);
        // The connector of a table with a log reads one version, whose files never change.
        if (status.isFile() || TableLog.at(files, root).isEmpty()) {
          add(files, status, limit, found);
        }
      } catch (FileNotFoundException | AccessControlException | AccessDeniedException e) {
        // The reader reports these, unless the location is the name of a table.
        LOG.debug("A location has no files to watch", e);
      }
    }
    return found;
  }

  private static void add(FileSystem files, FileStatus entry, int limit, Map<Path, Version> found)
      throws IOException {
    if (entry.isFile()) {
      found.put(entry.getPath(), new Version(entry.getLen(), entry.getModificationTime()));
      return;
    }
    for (FileStatus child : FileTree.children(files, entry.getPath())) {
      if (found.size() < limit && isData(child.getPath().getName())) {
        add(files, child, limit, found);
      }
    }
  }

  /** Markers and temporary files come and go. Zarr's metadata start with a dot too. */
  private static boolean isData(String name) {
    return name.startsWith(".z") || name.contains("=") || !name.matches("[._].*|.*\\._COPYING_");
  }
}
