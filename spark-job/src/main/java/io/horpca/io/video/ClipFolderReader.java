package io.horpca.io.video;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.Clip;
import io.horpca.io.FormatSniffer;
import io.horpca.io.Input;
import io.horpca.io.TensorReader;
import io.horpca.io.TensorSource;
import io.horpca.io.fs.FileTree;
import io.horpca.io.video.frame.Playback;
import io.horpca.io.video.image.NaturalOrder;
import io.horpca.tensor.BadInputException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/**
 * Reads a folder or a glob of videos as one recording, in the order of their paths. If they lie in
 * several subfolders, each of those is a camera, unless they are named after dates.
 */
public final class ClipFolderReader implements TensorReader {
  /** Such as 2024, 2024-05-17, 20240517 and day=2024-05-17, or a month, day or hour as month=05. */
  private static final Pattern DATE =
      Pattern.compile("(\\w+=)?(19|20)\\d\\d([-_.T]?\\d\\d){0,3}|(?i:month|day|hour)=\\d\\d?");

  /** As deep as camera/year/month/day/hour. */
  private static final int MAX_DEPTH = 5;

  /** Detection lists only so many subfolders at each level, since a table may have thousands. */
  private static final int MAX_PROBES = 2;

  private static final int MAX_NAMED_CLIPS = 20;

  /** Accepts mostly videos, or several with up to two sidecar files each. */
  @Override
  public boolean accepts(FormatSniffer sniffer) throws IOException {
    List<Path> files = filesBelow(sniffer.files(), sniffer.entries(), MAX_DEPTH, MAX_PROBES);
    long videos = files.stream().filter(VideoReader::hasVideoName).count();
    return 2 * videos > files.size() || (videos > 1 && 3 * videos >= files.size());
  }

  private static List<Path> filesBelow(
      FileSystem files, List<FileStatus> entries, int depth, int folders) throws IOException {
    List<Path> found = new ArrayList<>();
    int opened = 0;
    for (FileStatus entry : entries) {
      if (FileTree.isHidden(entry.getPath().getName())) {
        continue;
      }
      if (entry.isFile()) {
        found.add(entry.getPath());
      } else if (depth > 0 && opened++ < folders) {
        found.addAll(
            filesBelow(files, FileTree.children(files, entry.getPath()), depth - 1, folders));
      }
    }
    return found;
  }

  @Override
  public TensorSource open(Input input, FormatSniffer sniffer) throws IOException {
    FrameSource.requireNoVariable(input);
    String root = sniffer.path().toString().replaceFirst("/?$", "/");
    List<Path> videos =
        filesBelow(sniffer.files(), sniffer.entries(), MAX_DEPTH, Integer.MAX_VALUE).stream()
            .filter(VideoReader::hasVideoName)
            .sorted(Comparator.comparing(Path::toString, NaturalOrder.COUNTERS))
            .toList();
    List<String> names =
        videos.stream().map(file -> file.toString().substring(root.length())).toList();
    Function<String, String> cameraOf = cameras(names, sniffer.path().getName());
    List<ClipScan> scans = ClipScan.of(input, videos);
    Map<String, Map<String, ClipScan>> cameras = new LinkedHashMap<>();
    for (int i = 0; i < names.size(); i++) {
      cameras
          .computeIfAbsent(cameraOf.apply(names.get(i)), camera -> new LinkedHashMap<>())
          .put(names.get(i), scans.get(i));
    }
    List<Recording> recordings = new ArrayList<>();
    Map<String, String> failed = new LinkedHashMap<>();
    cameras.forEach(
        (camera, clips) -> {
          try {
            recordings.add(join(camera, clips));
          } catch (BadInputException e) {
            failed.put(camera, String.valueOf(e.getMessage()));
          }
        });
    if (recordings.isEmpty()) {
      throw new BadInputException(failed.values().iterator().next());
    }
    return new FrameSource(input, recordings, failed);
  }

  /** Returns a clip's camera: the first of its folders that is no date, or none if all share it. */
  private static Function<String, String> cameras(List<String> names, String root) {
    Function<String, String> folder =
        name -> {
          List<String> parts = List.of(name.split("/", -1));
          int date = 0;
          while (date < parts.size() - 1
              && (DATE.matcher(parts.get(date)).matches()
                  || (date > 0 && parts.get(date).matches("\\d\\d")))) {
            date++;
          }
          return date < parts.size() - 1 ? parts.get(date) : root;
        };
    return names.stream().map(folder).distinct().count() > 1 ? folder : name -> "";
  }

  /** Joins the clips that decode and have the commonest format, and names the others. */
  private static Recording join(String camera, Map<String, ClipScan> scans) {
    Map<String, FrameSequence> readable = new LinkedHashMap<>();
    List<String> skipped = new ArrayList<>();
    scans.forEach(
        (name, scan) -> {
          try {
            readable.put(name, scan.frames());
          } catch (BadInputException e) {
            skipped.add("%s was skipped. %s".formatted(name, e.getMessage()));
          }
        });
    require(
        !readable.isEmpty(), "No clip can be read. %s", skipped.isEmpty() ? "" : skipped.get(0));
    Map<String, Long> formats =
        readable.values().stream()
            .collect(
                Collectors.groupingBy(
                    FrameSequence::format, LinkedHashMap::new, Collectors.counting()));
    String usual = Collections.max(formats.entrySet(), Map.Entry.comparingByValue()).getKey();
    List<FrameSequence> parts = new ArrayList<>();
    List<Clip> clips = new ArrayList<>();
    List<Playback> playbacks = new ArrayList<>();
    List<String> notes = new ArrayList<>();
    long frames = 0;
    double seconds = 0;
    for (Map.Entry<String, ClipScan> scan : scans.entrySet()) {
      String name = scan.getKey();
      FrameSequence part = readable.get(name);
      if (part != null && !part.format().equals(usual)) {
        skipped.add(
            "%s was skipped. It has %s, and most clips have %s; convert it, or recover it alone."
                .formatted(name, part.format(), usual));
      } else if (part != null) {
        Playback playback = scan.getValue().index().playback();
        parts.add(part);
        playbacks.add(playback);
        clips.add(new Clip(name, frames, seconds, playback.frameSeconds()));
        frames += part.shape().size(0);
        seconds += (double) part.shape().size(0) * playback.frameSeconds();
        scan.getValue().index().warnings().forEach(note -> notes.add(name + ": " + note));
      }
    }
    // Every skipped clip is named, since its footage is in no output.
    List<String> warnings = new ArrayList<>(skipped);
    notes.stream().limit(MAX_NAMED_CLIPS).forEach(warnings::add);
    if (notes.size() > MAX_NAMED_CLIPS) {
      warnings.add(
          "Later clips have %s more such warnings.".formatted(notes.size() - MAX_NAMED_CLIPS));
    }
    return new Recording(
        camera, FrameSequence.concatenate(parts), clips, List.of(), playbacks.get(0), warnings);
  }
}
