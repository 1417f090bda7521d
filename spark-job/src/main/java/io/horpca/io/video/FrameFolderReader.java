package io.horpca.io.video;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.FormatSniffer;
import io.horpca.io.Input;
import io.horpca.io.TensorReader;
import io.horpca.io.TensorSource;
import io.horpca.io.video.frame.Frame;
import io.horpca.io.video.frame.Playback;
import io.horpca.io.video.frame.Segment;
import io.horpca.io.video.image.FrameOrder;
import io.horpca.io.video.image.ImageSegment;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;

/**
 * Reads a folder of PNG, JPEG or TIFF files as frames, in the {@link FrameOrder} of their names.
 */
public final class FrameFolderReader implements TensorReader {
  private static final Pattern IMAGE = Pattern.compile("(?is).+\\.(png|jpe?g|tiff?)");

  /**
   * Accepts a folder only if at least half its entries, and at least two, are images, since a table
   * may have a plot beside it.
   */
  @Override
  public boolean accepts(FormatSniffer sniffer) throws IOException {
    if (!sniffer.status().isDirectory()) {
      return false;
    }
    List<FileStatus> entries = sniffer.entries();
    return 2 * entries.stream().filter(FrameFolderReader::isImage).count()
        >= Math.max(3, entries.size());
  }

  @Override
  public TensorSource open(Input input, FormatSniffer sniffer) throws IOException {
    FrameSource.requireNoVariable(input);
    List<FileStatus> entries = sniffer.entries();
    Map<String, Path> byStem = new HashMap<>();
    for (FileStatus entry : entries) {
      Path file = entry.getPath();
      if (isImage(entry)) {
        require(
            byStem.put(stem(file), file) == null,
            "%s holds the frame %s in two formats; keep one image for each frame.",
            sniffer.path(),
            stem(file));
      }
    }
    FrameOrder order = FrameOrder.of(List.copyOf(byStem.keySet()));
    List<Path> files =
        order.names().stream().map(name -> Objects.requireNonNull(byStem.get(name))).toList();
    Frame first = ImageSegment.read(input.storage(), files.get(0));
    int segmentLength =
        (int)
            FrameSequence.framesPerTask(input, files.size(), (long) first.rows() * first.columns());
    List<Segment> segments = new ArrayList<>();
    for (int from = 0; from < files.size(); from += segmentLength) {
      segments.add(
          new ImageSegment(files.subList(from, Math.min(files.size(), from + segmentLength))));
    }
    FrameSequence sequence = FrameSequence.of(segments, SegmentScan.of(input, segments), 0);
    List<String> warnings = new ArrayList<>(order.warnings());
    warnings.addAll(warnings(entries));
    return new FrameSource(
        input, new Recording("", sequence, List.of(), order.names(), Playback.DEFAULT, warnings));
  }

  private static List<String> warnings(List<FileStatus> entries) {
    List<String> others =
        entries.stream()
            .filter(entry -> !isImage(entry))
            .map(entry -> entry.getPath().getName())
            .sorted()
            .toList();
    return others.isEmpty()
        ? List.of()
        : List.of(
            "%d of the folder's entries, such as %s, are no PNG, JPEG or TIFF files and were left out."
                .formatted(others.size(), others.get(0)));
  }

  private static boolean isImage(FileStatus entry) {
    return entry.isFile() && IMAGE.matcher(entry.getPath().getName()).matches();
  }

  private static String stem(Path file) {
    return file.getName().substring(0, file.getName().lastIndexOf('.'));
  }
}
