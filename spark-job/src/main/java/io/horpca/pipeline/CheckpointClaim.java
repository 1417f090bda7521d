package io.horpca.pipeline;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.fs.FileTree;
import io.horpca.io.fs.HadoopStorage;
import io.horpca.io.fs.Locations;
import io.horpca.io.fs.Secrets;
import io.horpca.io.fs.SharedFolder;
import io.horpca.io.fs.StorageFailures;
import io.horpca.io.fs.StoredFile;
import io.horpca.io.fs.VersionedJson;
import io.horpca.pipeline.commit.Lease;
import io.horpca.spark.BlockTensor;
import io.horpca.tensor.BadInputException;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Shape;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.apache.hadoop.fs.FSError;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.api.java.JavaSparkContext;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * The checkpoints of a run that can be resumed. They are kept in a folder of their own within the
 * user's, beside a manifest that says which input, settings and grid they belong to.
 */
public final class CheckpointClaim implements AutoCloseable {
  private static final String NAME = "horpca-checkpoint";
  private static final String REMEDY = "Drop `resume` to start afresh.";

  /**
   * By model, the revision of its stages, where that is not 1. A release raises it when it renames,
   * moves or redefines a stage, and the checkpoints of another revision are then dropped with a
   * warning.
   */
  private static final Map<String, Integer> STAGE_REVISIONS = Map.of("auto", 2, "background", 2);

  /**
   * Identifies the run that the checkpoints belong to.
   *
   * @param options those that affect the answer, by name
   * @param stageRevision that of the model; null in the first release, whose stages are revision 1
   */
  record Manifest(
      int formatVersion,
      List<Long> shape,
      List<Long> blockShape,
      String fingerprint,
      Map<String, String> options,
      @Nullable Integer stageRevision) {}

  private final FileSystem files;
  private final Path folder;
  private final Map<String, String> options;
  private final Lease lease;
  private final List<String> warnings = new ArrayList<>();
  private @Nullable Manifest manifest;

  private CheckpointClaim(FileSystem files, Path folder, Map<String, String> options)
      throws IOException {
    this.files = files;
    this.folder = folder;
    this.options = options;
    lease = Lease.acquire(files, folder, Lease.HEARTBEAT_INTERVAL, dead -> {});
  }

  /**
   * Claims a folder, given by its full path, for a run with these options, or refuses it with the
   * reason.
   */
  public static CheckpointClaim claim(
      FileSystem files, Path path, Map<String, String> options, List<Path> inputs)
      throws IOException {
    Locations.requireOutside("`checkpoint-dir`", path, inputs);
    try {
      return new CheckpointClaim(files, new Path(path, NAME), options);
    } catch (IOException | FSError e) {
      throw StorageFailures.unwritable("`checkpoint-dir`", path, e);
    }
  }

  /** Refuses a folder that the executors do not see. */
  void requireShared(JavaSparkContext spark, HadoopStorage storage) throws IOException {
    SharedFolder.requireShared(
        spark, "`checkpoint-dir`", new StoredFile(storage, lease.workspace()));
  }

  /**
   * Adopts the checkpoints that are here, if any, or refuses those of another run.
   *
   * @return the grid that they were saved on
   */
  public Optional<Grid> resume(Shape shape) throws IOException {
    if (!files.exists(manifestPath())) {
      return Optional.empty();
    }
    Manifest saved = savedManifest();
    Shape savedShape = Shape.of(unboxed(saved.shape()));
    String differences = differences(saved.options());
    if (!savedShape.equals(shape)) {
      reject(saved, "is of other input: its shape is %s, not %s".formatted(savedShape, shape));
    } else if (!differences.isEmpty()) {
      reject(saved, "is of other settings: " + differences);
    } else if (Objects.requireNonNullElse(saved.stageRevision(), 1) != stageRevision()) {
      startAfresh("is of another release, in which this model had other stages");
    } else {
      manifest = saved;
      return Optional.of(Grid.of(shape, unboxed(saved.blockShape())));
    }
    return Optional.empty();
  }

  /** The first release may have read an input otherwise, so its checkpoints are never refused. */
  private void reject(Manifest saved, String reason) {
    require(saved.stageRevision() == null, "The checkpoint in %s %s. %s", folder, reason, REMEDY);
    startAfresh("of an earlier release " + reason);
  }

  private void startAfresh(String reason) {
    manifest = null;
    warnings.add("The run started afresh, because the checkpoint %s.".formatted(reason));
  }

  private int stageRevision() {
    return STAGE_REVISIONS.getOrDefault(value(options, "model"), 1);
  }

  /** Returns why checkpoints were not resumed, once {@link #bind} has been called. */
  public List<String> warnings() {
    return List.copyOf(warnings);
  }

  /**
   * Binds the folder to the input, in one pass over it. Adopted checkpoints must be of the same
   * cells; any others are deleted.
   *
   * @return the folder for the solver's files
   */
  public Path bind(BlockTensor data, Grid grid) throws IOException {
    String fingerprint = Fingerprint.of(data);
    if (manifest != null && !manifest.fingerprint().equals(fingerprint)) {
      reject(
          manifest, "is of other input: the values of `input` differ from those it was saved from");
    }
    if (manifest == null) {
      clear();
      List<Long> shape = boxed(data.shape().sizes());
      List<Long> blockShape = boxed(grid.blockShape());
      manifest =
          new Manifest(
              VersionedJson.FORMAT_VERSION,
              shape,
              blockShape,
              fingerprint,
              options,
              stageRevision());
      // Written to the workspace and then moved, so that a kill leaves no partial manifest.
      Path temporary = new Path(lease.workspace(), "manifest.json");
      VersionedJson.write(files, temporary, manifest);
      FileTree.move(files, files.getFileStatus(temporary), manifestPath());
    }
    return statePath();
  }

  /** Deletes the checkpoints of a run that is over. A failure to do so does not fail that run. */
  public void discard() {
    try {
      clear();
    } catch (IOException e) {
      logCleanupFailure(e);
    }
  }

  /** The manifest is deleted first: without it, the rest is never resumed. */
  private void clear() throws IOException {
    lease.requireHeld();
    files.delete(manifestPath(), false);
    files.delete(statePath(), true);
  }

  /** Releases the folder, and keeps the checkpoints unless they were discarded. */
  @Override
  public void close() {
    try {
      lease.release();
      FileTree.deleteIfEmpty(files, folder);
    } catch (IOException e) {
      logCleanupFailure(e);
    }
  }

  private static void logCleanupFailure(IOException cause) {
    LoggerFactory.getLogger(CheckpointClaim.class)
        .warn("Cannot clean up the checkpoint folder: {}", Secrets.inUris(cause.toString()));
  }

  private String differences(Map<String, String> saved) {
    Set<String> names = new TreeSet<>(saved.keySet());
    names.addAll(options.keySet());
    return names.stream()
        .filter(name -> !value(saved, name).equals(value(options, name)))
        .map(
            name ->
                "`%s` was %s and is now %s"
                    .formatted(name, value(saved, name), value(options, name)))
        .collect(Collectors.joining(", "));
  }

  private static String value(Map<String, String> options, String name) {
    return options.getOrDefault(name, "not given");
  }

  private Manifest savedManifest() throws IOException {

    try {
      return VersionedJson.read(files, manifestPath(), Manifest.class);
    } catch (BadInputException e) {
      throw new BadInputException(e.getMessage() + " " + REMEDY, e);
    }
  }

  private Path manifestPath() {
    return new Path(folder, "manifest.json");
  }

  private Path statePath() {
    return new Path(folder, "state");
  }

  private static List<Long> boxed(long[] values) {
    return Arrays.stream(values).boxed().toList();
  }

  private static long[] unboxed(List<Long> values) {
    return values.stream().mapToLong(Long::longValue).toArray();
  }
}
