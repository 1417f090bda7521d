package io.horpca.pipeline.commit;

import io.horpca.io.fs.FileTree;
import io.horpca.io.fs.VersionedJson;
import io.horpca.tensor.BadInputException;
import java.io.IOException;
import java.util.function.Predicate;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/**
 * Replaces the result in a folder by a staged one, without needing an atomic rename.
 *
 * <ol>
 *   <li>The old result moves into the workspace, {@code _SUCCESS} first.
 *   <li>A journal in the workspace lists the new files, and they move in.
 *   <li>A Delta table that both results have has stayed in place, and gets a commit.
 *   <li>{@code _SUCCESS} is written.
 * </ol>
 *
 * <p>Wherever this is interrupted, a folder with {@code _SUCCESS} holds one complete result, and
 * {@link #rollBack} restores the old one in a folder without it. After a commit to a Delta table it
 * completes the new one instead.
 */
final class OutputCommitter {
  private final FileSystem files;
  private final Path folder;
  private final Path staged;
  private final Path backup;
  private final Path journal;
  private final Path stagedTables;
  private final Path tableJournal;

  OutputCommitter(FileSystem files, Path folder, Path workspace) {
    this.files = files;
    this.folder = folder;
    staged = new Path(workspace, "new");
    backup = new Path(workspace, "old");
    journal = new Path(workspace, "arriving.json");
    stagedTables = new Path(workspace, "tables");
    tableJournal = new Path(workspace, "tables.json");
  }

  /** Returns the folder in which the new result is written. */
  Path staged() {
    return staged;
  }

  /** Performs steps 1 to 3. */
  void swap(OutputManifest old, OutputManifest next, DeltaOverwrites tables) throws IOException {
    Predicate<String> stays = tables.names()::contains;
    next.only(stays).move(files, staged, stagedTables);
    OutputManifest arriving = next.only(stays.negate());
    VersionedJson.write(
        files, new Path(staged, OutputManifest.FILE), arriving.plus(old.only(stays)));
    moveMarker(folder, backup);
    old.only(stays.negate()).move(files, folder, backup);
    VersionedJson.write(files, journal, arriving);
    moveAll(staged);
    if (!tables.names().isEmpty()) {
      VersionedJson.write(files, tableJournal, tables);
      tables.commit(stagedTables, folder);
    }
  }

  /** Performs step 4. */
  void markSuccess() throws IOException {
    FileTree.writeText(files, new Path(folder, OutputFolder.SUCCESS), "");
  }

  /** Rolls back a commit that did not finish. It too may be interrupted and run again. */
  void rollBack() throws IOException {
    if (files.exists(new Path(folder, OutputFolder.SUCCESS)) || rollForward()) {
      return;
    }
    if (files.exists(journal)) {
      readJournal().move(files, folder, staged);
      files.delete(journal, false);
    }
    moveAll(backup);
    moveMarker(backup, folder);
  }

  /**
   * Tells whether a Delta table has its commit, and completes the result if all have. If only one
   * of two has, the folder holds no result until the next run replaces it.
   */
  private boolean rollForward() throws IOException {
    if (!files.exists(tableJournal)) {
      return false;
    }
    DeltaOverwrites tables;
    try {
      tables = VersionedJson.read(files, tableJournal, DeltaOverwrites.class);
    } catch (BadInputException e) {
      return false; // Interrupted while the journal was written, and so before any commit.
    }
    int committed = tables.countCommitted(files, folder);
    if (committed == tables.names().size()) {
      markSuccess();
    }
    return committed > 0;
  }

  private OutputManifest readJournal() throws IOException {
    try {
      return VersionedJson.read(files, journal, OutputManifest.class);
    } catch (BadInputException e) {
      return OutputManifest
          .EMPTY; // Interrupted while the journal was written: nothing has moved in.
    }
  }

  private void moveAll(Path from) throws IOException {
    for (FileStatus entry : FileTree.children(files, from)) {
      String name = entry.getPath().getName();
      if (!name.equals(OutputFolder.SUCCESS)) {
        FileTree.move(files, entry, FileTree.resolve(folder, name));
      }
    }
  }

  private void moveMarker(Path from, Path to) throws IOException {
    Path marker = new Path(from, OutputFolder.SUCCESS);
    if (files.exists(marker)) {
      FileTree.move(files, files.getFileStatus(marker), new Path(to, OutputFolder.SUCCESS));
    }
  }
}
