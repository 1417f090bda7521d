package io.horpca.pipeline.commit;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.fs.ByteCounts;
import io.horpca.io.fs.FileTree;
import io.horpca.io.fs.HadoopStorage;
import io.horpca.io.fs.Locations;
import io.horpca.io.fs.Secrets;
import io.horpca.io.fs.SharedFolder;
import io.horpca.io.fs.StorageFailures;
import io.horpca.io.fs.StoredFile;
import io.horpca.io.table.sql.DeltaLogs;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.apache.hadoop.fs.FSError;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.api.java.JavaSparkContext;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The folder that a run will publish its result in. Claim it before the work, write into {@link
 * #freshStaging}, then {@link #commit}. If it is closed without a commit, it is left as it was
 * found.
 */
public final class OutputFolder implements AutoCloseable {
  /** The empty file that makes a folder a result. */
  public static final String SUCCESS = "_SUCCESS";

  private static final Logger LOG = LoggerFactory.getLogger(OutputFolder.class);

  /** What to do about a result that is already there. */
  public enum Existing {
    REFUSE,
    REPLACE
  }

  private final FileSystem files;
  private final Path folder;
  private final boolean created;
  private final Lease lease;
  private final OutputCommitter committer;

  private OutputFolder(FileSystem files, Path folder) throws IOException {
    this.files = files;
    this.folder = folder;
    created = !files.exists(folder);
    require(
        created || files.getFileStatus(folder).isDirectory(),
        "`output` %s is a file; name a folder.",
        folder);
    lease =
        Lease.acquire(
            files,
            folder,
            Lease.HEARTBEAT_INTERVAL,
            dead -> new OutputCommitter(files, folder, dead).rollBack());
    committer = new OutputCommitter(files, folder, lease.workspace());
  }

  /**
   * Claims a folder for this run, or refuses it with the reason.
   *
   * @param resultNames the names that a result may use. A file of such a name that no run wrote is
   *     refused now, rather than after the work
   * @param inputs the full paths that the run reads, none of which may be replaced
   */
  public static OutputFolder claim(
      FileSystem files,
      Path path,
      Existing existing,
      Predicate<String> resultNames,
      List<Path> inputs)
      throws IOException {
    Path folder = files.makeQualified(path);
    Locations.requireOutside("`output`", folder, inputs);
    OutputFolder output;
    try {
      output = new OutputFolder(files, folder);
    } catch (IOException | FSError e) {
      throw StorageFailures.unwritable("`output`", folder, e);
    }
    try {
      output.requireReplaceable(existing, resultNames, inputs);
      return output;
    } catch (IOException | RuntimeException e) {
      output.close();
      throw e;
    }
  }

  /** Returns the folder's file system. */
  public FileSystem files() {
    return files;
  }

  /** Returns an empty folder that holds the result's files until they are committed. */
  public Path freshStaging() throws IOException {
    files.delete(committer.staged(), true);
    files.mkdirs(committer.staged());
    return committer.staged();
  }

  /** Refuses a folder that the executors do not see. */
  public void requireShared(JavaSparkContext spark, HadoopStorage storage) throws IOException {
    SharedFolder.requireShared(spark, "`output`", new StoredFile(storage, lease.workspace()));
  }

  /** Returns a place for files that last as long as this run and are not published. */
  public Path scratch() {
    return new Path(lease.workspace(), "scratch");
  }

  /** Fails if the disk is known to lack room for so many bytes. A later try may find it. */
  public void requireFreeSpace(long bytes) throws IOException {
    long free = files.getStatus(folder).getRemaining();
    if (bytes > free) {
      throw new IOException(
          "The result needs %s, but `output` %s has %s free; make room, or ask for fewer `outputs`."
              .formatted(ByteCounts.format(bytes), folder, ByteCounts.format(free)));
    }
  }

  /** Refuses, for a result in another format, to delete a Delta table that has later commits. */
  public void requireNoDeltaHistory() throws IOException {
    OutputManifest old = OutputManifest.read(files, folder);
    requireNoForeignFiles(old, deltaTables(old)::contains);
  }

  private Set<String> deltaTables(OutputManifest result) throws IOException {
    Set<String> tables = new HashSet<>();
    for (String name : result.entries()) {
      if (name.endsWith(".delta")
          && DeltaLogs.latestVersion(files, FileTree.resolve(folder, name)).isPresent()) {
        tables.add(name);
      }
    }
    return tables;
  }

  /** Replaces any earlier result by the staged files, and writes the marker last. */
  public void commit() throws IOException {
    lease.requireHeld();
    OutputManifest old = OutputManifest.read(files, folder);
    OutputManifest next = OutputManifest.ofStaged(files, committer.staged());
    Set<String> incoming = next.entries();
    Set<String> oldTables = deltaTables(old);
    DeltaOverwrites tables = DeltaOverwrites.find(files, folder, oldTables, committer.staged());
    requireNoForeignFiles(
        old,
        name ->
            (incoming.contains(name) || oldTables.contains(name))
                && !tables.names().contains(name));
    committer.swap(old, next, tables);
    lease.requireHeld();
    committer.markSuccess();
  }

  /** Releases the folder. The next run cleans up whatever this fails to. */
  @Override
  public void close() {
    try {
      lease.abandon();
      committer.rollBack();
      lease.release();
      if (created) {
        FileTree.deleteIfEmpty(files, folder);
      }
    } catch (IOException | FSError e) {
      LOG.warn("Cannot clean up the output folder: {}", Secrets.inUris(e.toString()));
    }
  }

  private void requireReplaceable(
      Existing existing, Predicate<String> resultNames, List<Path> inputs) throws IOException {
    OutputManifest old = OutputManifest.read(files, folder);
    // Whether a Delta table is in the way depends on the format, which is not known yet.
    Set<String> tables = deltaTables(old);
    requireNoForeignFiles(old, resultNames.or(SUCCESS::equals).and(name -> !tables.contains(name)));
    require(
        existing == Existing.REPLACE || !files.exists(new Path(folder, SUCCESS)),
        "%s already holds a result; add `overwrite` to replace it, or choose another `output`.",
        folder);
    for (String entry : old.entries()) {
      for (Path input : inputs) {
        require(
            !FileTree.encloses(FileTree.resolve(folder, entry), input),
            "The input %s is part of the result that this run would replace; choose another"
                + " `output`.",
            input);
      }
    }
  }

  /**
   * Refuses to replace a file that no run wrote. Hidden files, which file managers leave behind,
   * are ignored.
   */
  private void requireNoForeignFiles(OutputManifest ours, Predicate<String> needed)
      throws IOException {
    for (FileStatus entry : FileTree.children(files, folder)) {
      if (needed.test(entry.getPath().getName())) {
        List<String> unlisted = ours.unlisted(files, entry);
        require(
            unlisted.stream().noneMatch(file -> file.matches(".*/_delta_log/[^.].*")),
            "%s is a Delta table with a history, which a result without it would lose; keep `output-format` delta and the same `outputs`, or choose another `output`.",
            entry.getPath());
        for (String foreign : unlisted) {
          require(
              foreign.matches(".*/\\.[^/]*"),
              "%s holds %s, which horpca did not write and will not replace; move it, or choose"
                  + " another `output`.",
              folder,
              foreign);
        }
      }
    }
  }
}
