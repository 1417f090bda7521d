package io.horpca.pipeline.commit;

import io.horpca.io.fs.FileTree;
import io.horpca.io.fs.VersionedJson;
import io.horpca.io.table.sql.DeltaLogs;
import java.io.IOException;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/**
 * The Delta tables of a result that are replaced by a commit and not by a move, so that they keep
 * their identity and their history. It is stored as a journal, since a commit cannot be moved back.
 *
 * @param tag the user metadata by which this run's commits are known
 * @param versions each table's name in the result, with its version before the commit
 */
record DeltaOverwrites(int formatVersion, String tag, Map<String, Long> versions) {
  /** Finds the staged Delta tables that have the name of an old one. */
  static DeltaOverwrites find(FileSystem files, Path folder, Set<String> old, Path staged)
      throws IOException {
    Map<String, Long> versions = new TreeMap<>();
    for (String name : old) {
      if (DeltaLogs.latestVersion(files, FileTree.resolve(staged, name)).isPresent()) {
        DeltaLogs.latestVersion(files, FileTree.resolve(folder, name))
            .ifPresent(version -> versions.put(name, version));
      }
    }
    return new DeltaOverwrites(
        VersionedJson.FORMAT_VERSION, "horpca " + UUID.randomUUID(), versions);
  }

  Set<String> names() {
    return versions.keySet();
  }

  /** Overwrites each table of a result by its namesake in another folder. */
  void commit(Path from, Path folder) {
    for (String name : names()) {
      DeltaLogs.overwrite(FileTree.resolve(from, name), FileTree.resolve(folder, name), tag);
    }
  }

  /** Counts the tables that have this run's commit. */
  int countCommitted(FileSystem files, Path folder) throws IOException {
    int committed = 0;
    for (Map.Entry<String, Long> table : versions.entrySet()) {
      committed +=
          DeltaLogs.hasCommit(
                  files, FileTree.resolve(folder, table.getKey()), table.getValue(), tag)
              ? 1
              : 0;
    }
    return committed;
  }
}
