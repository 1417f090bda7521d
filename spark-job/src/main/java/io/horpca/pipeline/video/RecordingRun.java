package io.horpca.pipeline.video;

import io.horpca.io.fs.StoredFile;
import io.horpca.io.result.TensorKey;
import io.horpca.io.table.base.TableFormat;
import io.horpca.io.video.FrameSource;
import io.horpca.io.video.Recording;
import io.horpca.io.video.frame.Frame;
import io.horpca.model.background.Background;
import io.horpca.model.background.Units;
import io.horpca.model.background.scene.FrameSize;
import io.horpca.pipeline.Phase;
import io.horpca.pipeline.RunConfig;
import io.horpca.pipeline.RunRequest;
import io.horpca.pipeline.summary.RunSummary;
import io.horpca.spark.ClusterResources;
import io.horpca.spark.JavaSerialized;
import io.horpca.tensor.Shape;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.storage.StorageLevel;
import org.jspecify.annotations.Nullable;

/**
 * Runs {@code background} on videos or images without ever forming their tensor. Each {@link
 * WindowTask} decodes, separates and encodes its own frames, so nothing is shuffled and memory does
 * not grow with the recording. The driver receives the boxes of the objects, batch by batch.
 */
public final class RecordingRun {
  /** The folder of the cameras' own results. */
  public static final String CAMERAS = "cameras";

  /** What the result of several cameras holds beside its outputs. */
  public static final Set<String> GROUP_FILES = Set.of(CAMERAS, "groups.csv");

  /** Sums up several cameras as the groups of one result. */
  @FunctionalInterface
  public interface Groups {
    /** Writes the result's own files, given each camera's summary or why it failed, by name. */
    RunSummary write(
        RunRequest request,
        Map<String, RunSummary> solved,
        Map<String, String> failed,
        boolean withReport,
        StoredFile result)
        throws IOException;
  }

  /** The outputs that have a picture for each frame. */
  static final List<TensorKey> PICTURES =
      List.of(TensorKey.LOW_RANK, TensorKey.SPARSE, TensorKey.REPAIRED, TensorKey.MASK);

  /**
   * The tasks of one job, for each core. Cores idle at its end for about a sixteenth of its time.
   */
  private static final int WAVES = 8;

  private final RunConfig config;
  private final RunRequest request;
  private final FrameSource source;
  private final Set<String> outputs;
  private final @Nullable String format;

  /** Takes a run that it {@link #suits}, the names of its outputs, and the user's format if any. */
  public RecordingRun(RunConfig config, Set<String> outputs, @Nullable String format) {
    this.config = config;
    this.outputs = outputs;
    this.format = format;
    request = config.request();
    source = (FrameSource) config.source();
  }

  /** Tells whether a run has no missing pixel and no rule, and wants no output as an array. */
  public static boolean suits(RunConfig config, Set<String> outputs, @Nullable String format) {
    if (!(config.source() instanceof FrameSource source
        && config.algorithm() instanceof Background model)) {
      return false;
    }
    List<String> pictures =
        PICTURES.stream().map(TensorKey::name).filter(outputs::contains).toList();
    boolean asPictures =
        format == null
            || Recording.FRAME_FORMATS.contains(format)
            || pictures.isEmpty()
            || (TableFormat.named(format).isPresent()
                && pictures.equals(List.of(TensorKey.MASK.name())));
    Set<String> known = Set.of(EventTable.NAME, "factors", "report");
    return asPictures
        && outputs.stream().allMatch(name -> known.contains(name) || pictures.contains(name))
        && model.timeMode() == 0
        && (model.fit() == null
            || (model.fit().units().equals(Units.IDENTITY) && !source.hasCameras()))
        && !config.request().input().hasRules()
        && source.recordings().stream().allMatch(recording -> isPlain(recording, model));
  }

  /** Returns the folder of one camera's own result. */
  public static StoredFile folderOf(String camera, StoredFile result) {
    return result.child(CAMERAS).child(camera);
  }

  /** In a grey video of very few rows or columns, the model would take those for colour. */
  private static boolean isPlain(Recording recording, Background model) {
    Shape shape = recording.shape();
    FrameSize size =
        new FrameSize((int) shape.size(1), (int) shape.size(2), Frame.channelsOf(shape));
    return recording.hasWhiteLevel() && model.frameSize(shape).equals(size);
  }

  /** Separates all recordings, writes the result into a staging folder, and returns its summary. */
  public RunSummary write(StoredFile staging, @Nullable Groups groups) throws IOException {
    String frameFormat = format != null && Recording.FRAME_FORMATS.contains(format) ? format : null;
    List<CameraRun> cameras = new ArrayList<>();
    for (Recording recording : source.recordings()) {
      StoredFile folder = source.hasCameras() ? folderOf(recording.camera(), staging) : staging;
      cameras.add(new CameraRun(config, recording, outputs, frameFormat, folder));
    }
    double solved;
    try (Phase phase = request.begin("solving")) {
      config.snapshot().reading(() -> separate(cameras));
      solved = phase.seconds();
    }
    try (Phase phase = request.begin("writing")) {
      if (outputs.contains(EventTable.NAME)) {
        EventTable events = new EventTable(source.hasCameras());
        for (CameraRun camera : cameras) {
          Recording recording = camera.recording();
          events.add(
              recording.camera(), camera.events(), recording.clips(), source.input().location());
        }
        events.write(request.input().spark(), Objects.requireNonNullElse(format, ""), staging);
      }
      Map<String, RunSummary> summaries = new LinkedHashMap<>();
      for (CameraRun camera : cameras) {
        summaries.put(
            camera.recording().camera(),
            camera.finish(
                () -> new RunSummary.Seconds(config.openSeconds(), solved, phase.seconds())));
      }
      return source.hasCameras()
          ? Objects.requireNonNull(groups)
              .write(
                  request, summaries, source.failedCameras(), outputs.contains("report"), staging)
          : summaries.values().iterator().next();
    }
  }

  /**
   * Runs all tasks, and hands each outcome to its camera in the order of time. Returns their count.
   */
  private int separate(List<CameraRun> cameras) {
    int slots = slots(cameras.stream().mapToLong(CameraRun::taskBytes).max().orElseThrow());
    int windows = cameras.stream().mapToInt(CameraRun::windows).sum();
    List<JavaSerialized<WindowTask>> tasks = new ArrayList<>();
    List<CameraRun> owners = new ArrayList<>();
    for (CameraRun camera : cameras) {
      List<WindowTask> own = camera.tasks(Math.max(1, slots / windows));
      own.forEach(task -> tasks.add(new JavaSerialized<>(task)));
      owners.addAll(Collections.nCopies(own.size(), camera));
    }
    Iterator<CameraRun> owner = owners.iterator();
    for (int from = 0; from < tasks.size(); from += WAVES * slots) {
      List<JavaSerialized<WindowTask>> batch =
          new ArrayList<>(tasks.subList(from, Math.min(tasks.size(), from + WAVES * slots)));
      int partitions =
          slots < config.resources().cores() ? Math.min(slots, batch.size()) : batch.size();
      JavaRDD<JavaSerialized<WindowTask.Outcome>> outcomes =
          request
              .input()
              .spark()
              .parallelize(batch, partitions)
              .map(task -> new JavaSerialized<>(task.open().run()));
      // With factors an outcome holds whole pictures, so the driver takes them one at a time.
      if (outputs.contains("factors")) {
        try {
          outcomes.setName("horpca windows").persist(StorageLevel.MEMORY_AND_DISK()).count();
          outcomes.toLocalIterator().forEachRemaining(outcome -> owner.next().add(outcome.open()));
        } finally {
          outcomes.unpersist(false);
        }
      } else {
        outcomes.collect().forEach(outcome -> owner.next().add(outcome.open()));
      }
    }
    return tasks.size();
  }

  /** Returns how many tasks run at once: one a core, or in one JVM as many as its heap holds. */
  private int slots(long taskBytes) {
    ClusterResources resources = config.resources();
    long fitting = (resources.heapBytes() - ClusterResources.RESERVED_BYTES) / taskBytes;
    return request.input().spark().isLocal()
        ? (int) Math.max(1, Math.min(resources.cores(), fitting))
        : resources.cores();
  }
}
