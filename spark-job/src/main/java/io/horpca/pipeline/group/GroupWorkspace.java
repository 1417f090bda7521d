package io.horpca.pipeline.group;

import io.horpca.io.fs.FileTree;
import io.horpca.io.fs.HadoopStorage;
import io.horpca.io.fs.Locations;
import io.horpca.io.fs.Secrets;
import io.horpca.io.fs.SharedFolder;
import io.horpca.io.fs.StorageFailures;
import io.horpca.io.fs.StoredFile;
import io.horpca.io.fs.VersionedJson;
import io.horpca.io.table.group.GroupedTable;
import io.horpca.pipeline.InputDescriptor;
import io.horpca.pipeline.commit.Lease;
import io.horpca.pipeline.commit.OutputFolder;
import io.horpca.pipeline.options.CheckpointOptions;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.UUID;
import org.apache.hadoop.fs.FSError;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Holds each group's result until all are merged: in the user's checkpoint folder if there is one,
 * and else in the output's scratch folder. A group's folder is named by a digest of its labels, its
 * rows and the options, so a resumed run finds only what it would compute again.
 */
final class GroupWorkspace implements AutoCloseable {
  private static final String NAME = "horpca-group-checkpoint";

  private final FileSystem files;
  private final Path root;
  private final @Nullable Lease lease;

  private GroupWorkspace(FileSystem files, Path root, @Nullable Lease lease) {
    this.files = files;
    this.root = root;
    this.lease = lease;
  }

  /** Claims the folder. Unless the run resumes, it deletes what an earlier run has left. */
  static GroupWorkspace claim(InputDescriptor input, CheckpointOptions options, OutputFolder output)
      throws IOException {
    String directory = options.directory();
    if (directory == null) {
      return new GroupWorkspace(output.files(), output.scratch(), null);
    }
    HadoopStorage storage = input.storage();
    Path path = Locations.path(storage, "`checkpoint-dir`", directory);
    Locations.requireOutside("`checkpoint-dir`", path, Locations.paths(storage, input.locations()));
    FileSystem files = storage.fileSystem(path);
    Path folder = new Path(path, NAME);
    Lease lease;
    try {
      lease = Lease.acquire(files, folder, Lease.HEARTBEAT_INTERVAL, dead -> {});
    } catch (IOException | FSError e) {
      throw StorageFailures.unwritable("`checkpoint-dir`", path, e);
    }
    GroupWorkspace workspace = new GroupWorkspace(files, new Path(folder, "groups"), lease);
    try {
      SharedFolder.requireShared(
          input.spark(), "`checkpoint-dir`", new StoredFile(storage, lease.workspace()));
      if (!options.resume()) {
        workspace.discard();
      }
      return workspace;
    } catch (Exception e) { // Scala throws checked exceptions undeclared.
      workspace.close();
      throw e;
    }
  }

  /** Returns the folder that holds the groups' folders, which it creates. */
  StoredFile root(HadoopStorage storage) throws IOException {
    if (!files.mkdirs(root)) {
      throw new IOException("Cannot create the folder " + root);
    }
    return new StoredFile(storage, root);
  }

  /** Returns the folder of a group's result, given all else that determines it. */
  static StoredFile folder(StoredFile root, GroupedTable.Group group, String settings) {
    return root.child(digest(List.of(group.key(), group.size(), group.fingerprint(), settings)));
  }

  static String digest(List<?> values) {
    return UUID.nameUUIDFromBytes(VersionedJson.text(values).getBytes(StandardCharsets.UTF_8))
        .toString();
  }

  /** Deletes the groups' results. A failure to do so does not fail the run. */
  void discard() {
    try {
      files.delete(root, true);
    } catch (IOException e) {
      logCleanupFailure(e);
    }
  }

  /** Releases the folder, and keeps the groups' results unless they were discarded. */
  @Override
  public void close() {
    if (lease != null) {
      try {
        lease.release();
        FileTree.deleteIfEmpty(files, root.getParent());
      } catch (IOException e) {
        logCleanupFailure(e);
      }
    }
  }

  private static void logCleanupFailure(IOException cause) {
    LoggerFactory.getLogger(GroupWorkspace.class)
        .warn("Cannot clean up the groups' folder: {}", Secrets.inUris(cause.toString()));
  }
}
