package io.horpca.pipeline.video;

import io.horpca.io.fs.HadoopStorage;
import io.horpca.io.result.TensorKey;
import io.horpca.io.video.FrameSequence;
import io.horpca.io.video.write.FrameOutput;
import io.horpca.model.background.FrameStats;
import io.horpca.model.background.TemporalBasis;
import io.horpca.model.background.scene.FrameSize;
import io.horpca.model.background.scene.Pixels;
import io.horpca.model.background.scene.Scene;
import io.horpca.model.background.scene.SceneFit;
import io.horpca.model.background.scene.Separation;
import io.horpca.model.background.scene.Separator;
import io.horpca.report.video.Still;
import io.horpca.spark.Engine;
import java.io.Closeable;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.io.IOUtils;
import org.jspecify.annotations.Nullable;

/**
 * The work of one task: it fits a window's scene to a sample of its frames, and then decodes,
 * separates and writes the frames from {@code start} up to but not {@code end}, one at a time.
 *
 * @param sample the frames to fit; none if the job has scenes from an earlier fit
 */
record WindowTask(Job job, FrameSequence frames, List<Long> sample, long start, long end)
    implements Serializable {
  /** What all tasks of a recording share. */
  record Job(
      HadoopStorage storage,
      FramePainter painter,
      Map<TensorKey, FrameOutput> outputs,
      Engine.@Nullable Shared<List<Scene>> fitted,
      boolean wantsFactors,
      boolean wantsStill)
      implements Serializable {}

  /**
   * What a task hands to the driver.
   *
   * @param parts the name of its part of each output
   * @param lastScenes the scenes themselves, if factors are wanted and it has the last frame
   * @param still of its frame with the most foreground
   */
  record Outcome(
      List<FrameStats> frames,
      List<Scene.Parameters> scenes,
      Map<TensorKey, String> parts,
      @Nullable TemporalBasis basis,
      List<Scene> lastScenes,
      @Nullable Still still)
      implements Serializable {}

  Outcome run() throws IOException {
    FrameSize size = job.painter().size();
    List<Scene> scenes = job.fitted() == null ? fit() : job.fitted().value();
    List<Separator> separators = scenes.stream().map(Separator::new).toList();
    List<FrameStats> stats = new ArrayList<>();
    List<Separation> kept = new ArrayList<>();
    Map<TensorKey, FrameOutput.Part> parts = new LinkedHashMap<>();
    Busiest busiest = null;
    try (FrameSequence.Reader reader = frames.open(job.storage());
        Closeable allParts = () -> IOUtils.close(parts.values().toArray(Closeable[]::new))) {
      for (Map.Entry<TensorKey, FrameOutput> output : job.outputs().entrySet()) {
        parts.put(output.getKey(), output.getValue().startPart());
      }
      for (long frame = start; frame < end; frame++) {
        Pixels input = reader.read(frame)::read;
        Separation separation = Separator.separate(separators, input);
        for (Map.Entry<TensorKey, FrameOutput.Part> part : parts.entrySet()) {
          part.getValue().write(frame, job.painter().paint(part.getKey(), input, separation));
        }
        stats.add(FrameStats.of(separation, size));
        if (job.wantsFactors()) {
          kept.add(separation);
        }
        if (busiest == null
            || separation.foreground().area() > busiest.separation().foreground().area()) {
          busiest = new Busiest(frame, input, separation);
        }
      }
    }
    Map<TensorKey, String> names = new LinkedHashMap<>();
    parts.forEach((key, part) -> names.put(key, part.name()));
    return new Outcome(
        stats,
        scenes.stream().map(Scene::parameters).toList(),
        names,
        kept.isEmpty()
            ? null
            : TemporalBasis.of(kept.stream().map(Separation::background).toList(), size),
        job.wantsFactors() && end == frames.shape().size(0) ? scenes : List.of(),
        job.wantsStill() && busiest != null ? busiest.still(job.painter()) : null);
  }

  private List<Scene> fit() {
    try (FrameSequence.Reader reader = frames.open(job.storage())) {
      List<Pixels> pictures =
          sample.stream().<Pixels>map(frame -> reader.read(frame).compact()::read).toList();
      return SceneFit.of(pictures, job.painter().size(), 1);
    }
  }

  private record Busiest(long frame, Pixels input, Separation separation) {
    Still still(FramePainter painter) {
      return Still.of(frame, painter.size(), painter.whiteLevel(), input, separation);
    }
  }
}
