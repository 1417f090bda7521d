package io.horpca.pipeline.video;

import io.horpca.decompose.CpDecomposition;
import io.horpca.decompose.HosvdResult;
import io.horpca.decompose.RankRule;
import io.horpca.io.fs.FileTree;
import io.horpca.io.fs.HadoopStorage;
import io.horpca.io.fs.Secrets;
import io.horpca.io.fs.StoredFile;
import io.horpca.io.fs.VersionedJson;
import io.horpca.io.result.TensorKey;
import io.horpca.io.video.FrameSequence;
import io.horpca.io.video.Recording;
import io.horpca.io.video.write.FrameOutput;
import io.horpca.io.video.write.FrameWriter;
import io.horpca.model.Diagnostics;
import io.horpca.model.background.Activity;
import io.horpca.model.background.Background;
import io.horpca.model.background.BackgroundFit;
import io.horpca.model.background.FrameWindows;
import io.horpca.model.background.TemporalBasis;
import io.horpca.model.background.Units;
import io.horpca.model.background.mask.Event;
import io.horpca.model.background.scene.FrameSize;
import io.horpca.model.background.scene.Scene;
import io.horpca.pipeline.RunConfig;
import io.horpca.pipeline.RunRequest;
import io.horpca.pipeline.fit.FitStore;
import io.horpca.pipeline.fit.FittedModel;
import io.horpca.pipeline.options.OptionNames;
import io.horpca.pipeline.summary.Release;
import io.horpca.pipeline.summary.RunSummary;
import io.horpca.report.video.Jpeg;
import io.horpca.report.video.RecordingReport;
import io.horpca.report.video.Still;
import io.horpca.spark.Engine;
import io.horpca.spark.JavaSerialized;
import io.horpca.tensor.Axis;
import io.horpca.tensor.Timeline;
import io.horpca.tensor.Windows;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/** The driver's side of one recording: it plans the tasks, sums up their outcomes, and writes. */
final class CameraRun {
  /**
   * A window is split among idle cores only into parts of this many pixels, since each refits it.
   */
  private static final long MIN_PART_PIXELS = 1 << 25;

  private final RunConfig config;
  private final RunRequest request;
  private final Recording recording;
  private final StoredFile folder;
  private final FrameSize size;
  private final FrameWindows plan;
  private final WindowTask.Job job;
  private final Activity activity;
  private final List<String> warnings;
  private final Map<TensorKey, List<String>> parts = new LinkedHashMap<>();
  private @Nullable Still busiest;
  private @Nullable TemporalBasis basis;
  private List<Scene> lastScenes = List.of();

  /**
   * Starts the outputs in a folder.
   *
   * @param format that of the frames; null for the input's own
   */
  CameraRun(
      RunConfig config,
      Recording recording,
      Set<String> wanted,
      @Nullable String format,
      StoredFile folder)
      throws IOException {
    this.config = config;
    this.recording = recording;
    this.folder = folder;
    request = config.request();
    Background model = (Background) config.algorithm();
    long frames = recording.shape().size(0);
    size = model.frameSize(recording.shape());
    Long window = request.options().model().windowFrames(recording.clips());
    plan = FrameWindows.of(frames, size, 1, window, request.options().execution().seed());
    activity = new Activity(frames, size);
    warnings = new ArrayList<>(config.warnings());
    warnings.addAll(recording.warnings());

    FrameWriter writer = recording.writer(format, folder.storage());
    List<TensorKey> keys =
        RecordingRun.PICTURES.stream().filter(key -> wanted.contains(key.name())).toList();
    warnings.addAll(writer.warnings(keys));
    Map<TensorKey, FrameOutput> outputs = new LinkedHashMap<>();
    for (TensorKey key : keys) {
      outputs.put(key, writer.open(key, folder.path()));
    }
    BackgroundFit fit = model.fit();
    job =
        new WindowTask.Job(
            folder.storage(),
            new FramePainter(size, recording.frames().whiteLevel(), writer.maxSample()),
            outputs,
            fit == null ? null : Engine.of(request.input().spark()).share(fit.scenes()),
            wanted.contains(FitStore.FOLDER),
            wanted.contains("report"));
  }

  Recording recording() {
    return recording;
  }

  int windows() {
    return plan.windows().count();
  }

  /** Returns the heap that each of its tasks needs. */
  long taskBytes() {
    return plan.taskBytes(size, recording.frames().whiteLevel() == 0xff ? 1 : Float.BYTES);
  }

  /** Returns its tasks in the order of time, with each window in up to so many parts. */
  List<WindowTask> tasks(int maxParts) {
    Windows windows = plan.windows();
    List<WindowTask> tasks = new ArrayList<>();
    for (int window = 0; window < windows.count(); window++) {
      List<Long> sample =
          job.fitted() == null ? Arrays.stream(plan.sample(window)).boxed().toList() : List.of();
      long start = windows.coreStart(window);
      long length = windows.coreEnd(window) - start;
      long count =
          Math.max(
              1, Math.min(Math.min(maxParts, length), length * size.pixels() / MIN_PART_PIXELS));
      for (long part = 0; part < count; part++) {
        tasks.add(
            new WindowTask(
                job,
                recording.frames().restrictedTo(windows.start(window), windows.end(window)),
                sample,
                start + part * length / count,
                start + (part + 1) * length / count));
      }
    }
    return tasks;
  }

  /** Takes the outcome of its next task. */
  void add(WindowTask.Outcome outcome) {
    activity.add(outcome.frames(), outcome.scenes());
    outcome
        .parts()
        .forEach((key, name) -> parts.computeIfAbsent(key, any -> new ArrayList<>()).add(name));
    if (outcome.basis() != null) {
      basis = basis == null ? outcome.basis() : basis.followedBy(outcome.basis());
    }
    lastScenes = outcome.lastScenes();
    Still still = outcome.still();
    if (still != null && (busiest == null || still.area() > busiest.area())) {
      busiest = still;
    }
  }

  List<Event> events() {
    return activity.events();
  }

  /** Writes all outputs but the events, once every task has been added, and returns the summary. */
  RunSummary finish(Supplier<RunSummary.Seconds> seconds) throws IOException {
    for (Map.Entry<TensorKey, FrameOutput> each : job.outputs().entrySet()) {
      try (FrameOutput output = each.getValue()) {
        output.publish(request.input().spark(), Objects.requireNonNull(parts.get(each.getKey())));
      }
    }
    Diagnostics diagnostics =
        activity.diagnostics(0, Units.IDENTITY, job.fitted() == null ? windows() : 1);
    warnings.addAll(diagnostics.warnings());
    Map<String, Object> settings = new TreeMap<>(diagnostics.settings());
    settings.put("seed", request.options().execution().seed());
    settings.put("precision", OptionNames.of(config.precision()));
    List<Integer> ranks = basis == null ? List.of() : writeFactors(basis);
    if (!ranks.isEmpty()) {
      settings.put(Background.TEMPORAL_RANK, ranks.get(0));
    }
    basis = null;
    lastScenes = List.of();
    warnings.replaceAll(Secrets.of(request.input().spark())::redact);
    if (job.wantsStill()) {
      writeReport(settings);
    }
    RunSummary summary = summary(ranks, settings, seconds.get());
    summary.write(folder.files(), folder.path());
    return summary;
  }

  private List<Integer> writeFactors(TemporalBasis all) throws IOException {
    RankRule rule = RankRule.of(request.options().decomposition().rankThreshold(), null);
    HosvdResult hosvd = all.decompose(request.input().engine(), recording.shape(), 0, rule);
    warnings.addAll(hosvd.warnings());
    Integer cpRank = request.options().decomposition().cpRank();
    FitStore.write(
        new FittedModel(
            shape(),
            hosvd.ranks(),
            recording.axes(),
            Timeline.of(0),
            null,
            null,
            hosvd.factors(),
            hosvd.tucker(),
            cpRank == null || hosvd.tucker() == null
                ? null
                : CpDecomposition.fit(hosvd.tucker(), cpRank, request.options().execution().seed()),
            null,
            null,
            null,
            null,
            new BackgroundFit(0, Units.IDENTITY, lastScenes)),
        folder.storage(),
        folder.path());
    return hosvd.ranks();
  }

  private void writeReport(Map<String, Object> settings) throws IOException {
    Map<String, String> given = request.givenOptions();
    String page =
        new RecordingReport(
                recording.camera().isEmpty() ? given.getOrDefault("input", "") : recording.camera(),
                recording.shape(),
                recording.clips(),
                activity,
                Objects.requireNonNull(busiest),
                eventPictures(),
                settings,
                warnings.stream().map(OptionNames::asFlags).toList(),
                request.commandLine())
            .render();
    FileTree.writeText(folder.files(), folder.child("report.html").path(), page);
  }

  /** Decodes the few frames that show the main events again, by one job. */
  private Map<Long, String> eventPictures() {
    List<JavaSerialized<PictureTask>> tasks =
        RecordingReport.mainEvents(activity.events()).stream()
            .map(Event::peakFrame)
            .distinct()
            .map(
                frame ->
                    new PictureTask(
                        recording.frames().restrictedTo(frame, frame + 1),
                        frame,
                        size,
                        folder.storage()))
            .map(JavaSerialized::new)
            .toList();
    return tasks.isEmpty()
        ? Map.of()
        : request
            .input()
            .spark()
            .parallelize(tasks, tasks.size())
            .mapToPair(each -> each.open().take())
            .collectAsMap();
  }

  /** The task of making a picture of one frame. */
  private record PictureTask(
      FrameSequence frames, long frame, FrameSize size, HadoopStorage storage)
      implements Serializable {
    Tuple2<Long, String> take() {
      try (FrameSequence.Reader reader = frames.open(storage)) {
        return new Tuple2<>(frame, Jpeg.of(reader.read(frame)::read, size, frames.whiteLevel()));
      }
    }
  }

  private RunSummary summary(
      List<Integer> ranks, Map<String, Object> settings, RunSummary.Seconds seconds) {
    return new RunSummary(
        VersionedJson.FORMAT_VERSION,
        Release.version(),
        request.modelName(),
        RunSummary.CONVERGED,
        config.source().format(),
        shape(),
        recording.axes().stream().map(Axis::name).toList(),
        recording.shape().cells(),
        0,
        activity.foregroundPixels() * size.channels(),
        ranks,
        0,
        null,
        0,
        seconds,
        warnings,
        null,
        request.givenOptions(),
        settings,
        null,
        Map.of(),
        List.of());
  }

  private List<Long> shape() {
    return Arrays.stream(recording.shape().sizes()).boxed().toList();
  }
}
