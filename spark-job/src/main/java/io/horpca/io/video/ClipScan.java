package io.horpca.io.video;

import io.horpca.io.FormatSniffer;
import io.horpca.io.Input;
import io.horpca.io.fs.HadoopStorage;
import io.horpca.io.video.ffmpeg.Demuxer;
import io.horpca.io.video.ffmpeg.Ffmpeg;
import io.horpca.io.video.ffmpeg.VideoIndex;
import io.horpca.io.video.ffmpeg.VideoSegment;
import io.horpca.io.video.frame.Segment;
import io.horpca.spark.Engine;
import io.horpca.tensor.BadInputException;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * One video file, decoded once to count and check its frames.
 *
 * <p>Containers do not say reliably how many frames they hold, nor where decoding can start. So the
 * executors decode segments that overlap by one frame. If two segments decode that frame
 * differently, the key frames are unreliable, and one task decodes the whole file.
 */
final class ClipScan {
  /** Damage is recorded and not thrown, so that Spark does not retry the task. */
  private record Indexed(@Nullable VideoIndex index, @Nullable String damage)
      implements Serializable {}

  private final String file;
  private final Indexed indexed;
  private List<Segment> segments = List.of();
  private List<SegmentScan> scans = List.of();

  private ClipScan(String file, Indexed indexed) {
    this.file = file;
    this.indexed = indexed;
  }

  /** Scans files side by side, in one job for their key frames and one or two for their frames. */
  static List<ClipScan> of(Input input, List<Path> paths) {
    Ffmpeg.load();
    HadoopStorage storage = input.storage();
    List<String> files = paths.stream().map(Path::toString).toList();
    Engine engine = files.size() == 1 ? Engine.IN_TASK : Engine.of(input.spark());
    List<Indexed> indexes = engine.runAll(files, file -> index(storage, new Path(file)));
    List<ClipScan> clips =
        IntStream.range(0, files.size())
            .mapToObj(i -> new ClipScan(files.get(i), indexes.get(i)))
            .toList();
    List<ClipScan> indexed = clips.stream().filter(clip -> clip.indexed.index() != null).toList();
    long packets = indexed.stream().mapToLong(clip -> clip.index().packets()).sum();
    for (ClipScan clip : indexed) {
      long length = FrameSequence.framesPerTask(input, packets, clip.index().pixels());
      clip.segments = VideoSegment.between(clip.file, clip.index().segmentStarts(length));
    }
    scan(input, indexed);
    List<ClipScan> unreliable =
        indexed.stream().filter(Predicate.not(ClipScan::overlapsMatch)).toList();
    unreliable.forEach(
        clip -> clip.segments = VideoSegment.between(clip.file, clip.index().keys().subList(0, 1)));
    scan(input, unreliable);
    return clips;
  }

  private static Indexed index(HadoopStorage storage, Path file) {
    try {
      VideoReader.requireCompleteAvi(new FormatSniffer(storage.fileSystem(file), file));
      try (Demuxer demuxer = Demuxer.open(storage, file)) {
        return new Indexed(VideoIndex.of(demuxer), null);
      }
    } catch (BadInputException e) {
      return new Indexed(null, e.getMessage());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void scan(Input input, List<ClipScan> clips) {
    List<Segment> all = new ArrayList<>();
    clips.forEach(clip -> all.addAll(clip.segments));
    List<SegmentScan> scans = all.isEmpty() ? List.of() : SegmentScan.of(input, all);
    int from = 0;
    for (ClipScan clip : clips) {
      clip.scans = scans.subList(from, from + clip.segments.size());
      from += clip.segments.size();
    }
  }

  private boolean overlapsMatch() {
    return IntStream.range(1, scans.size())
        .allMatch(i -> scans.get(i - 1).overlapMatches(scans.get(i)));
  }

  /** Returns the key frames and the metadata, or refuses a file whose container is damaged. */
  VideoIndex index() {
    VideoIndex index = indexed.index();
    if (index == null) {
      throw new BadInputException(Objects.requireNonNull(indexed.damage()));
    }
    return index;
  }

  /** Returns the frames, or refuses a file that is damaged. */
  FrameSequence frames() {
    index();
    return FrameSequence.of(segments, scans, 1);
  }
}
