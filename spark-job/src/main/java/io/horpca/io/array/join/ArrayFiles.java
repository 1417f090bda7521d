package io.horpca.io.array.join;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.FormatSniffer;
import io.horpca.io.array.tiff.TiffReader;
import io.horpca.io.fs.HadoopStorage;
import io.horpca.io.fs.StoredFile;
import io.horpca.io.video.image.FrameOrder;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.io.FilenameUtils;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;

/**
 * The array files of a folder or a glob.
 *
 * @param files in the natural order of their names
 * @param warnings about that order, and about entries that were left out
 */
public record ArrayFiles(List<StoredFile> files, List<String> warnings) {
  /** The driver holds the description of each file. */
  public static final int MAX_FILES = 100_000;

  private static final Pattern TIFF = Pattern.compile("(?is).+\\.tiff?");

  /** The endings of the files that may be joined with one another. */
  private static final List<Pattern> FAMILIES =
      Stream.concat(
              Stream.of("nc[34]?|cdf|h5|hdf5?|he5", "nii(\\.gz)?", "npy", "npz", "mat", "zarr")
                  .map(endings -> Pattern.compile("(?is).+\\.(" + endings + ")")),
              Stream.of(TIFF))
          .toList();

  /**
   * Returns the entries of the most common array format, if they are at least half of all, since a
   * table may have an array beside it. Sidecars, which share such an entry's name, do not count.
   *
   * @param isArray tells by its content whether a file is an array, for names without a known
   *     ending
   */
  public static Optional<ArrayFiles> find(
      HadoopStorage storage, FormatSniffer sniffer, ContentTest isArray) throws IOException {
    // The tensors of a result are no series.
    if (!sniffer.status().isDirectory()
        || (!sniffer.isSelection()
            && sniffer.hasChild("_SUCCESS")
            && sniffer.hasChild("summary.json"))) {
      return Optional.empty();
    }
    List<FileStatus> entries = sniffer.entries();
    List<Path> members =
        FAMILIES.stream()
            .map(
                family ->
                    entries.stream()
                        .map(FileStatus::getPath)
                        .filter(path -> family.matcher(path.getName()).matches())
                        .toList())
            .max(Comparator.comparing(List::size))
            .orElseThrow();
    if (members.isEmpty() && !entries.isEmpty() && entries.stream().allMatch(FileStatus::isFile)) {
      Path first = entries.get(0).getPath();
      boolean unnamed =
          !first.getName().matches("(?s).*\\.\\p{Alpha}+")
              && isArray.test(new FormatSniffer(sniffer.files(), first));
      members = unnamed ? entries.stream().map(FileStatus::getPath).toList() : members;
    }
    Set<String> stems =
        members.stream()
            .map(path -> FilenameUtils.removeExtension(path.getName()))
            .collect(Collectors.toSet());
    Set<Path> taken = Set.copyOf(members);
    List<String> others =
        entries.stream()
            .map(FileStatus::getPath)
            .filter(path -> !taken.contains(path))
            .map(Path::getName)
            .toList();
    long unrelated = others.stream().filter(name -> !isSidecar(name, stems)).count();
    if (members.size() < (others.isEmpty() ? 1 : Math.max(2, unrelated))
        || areFrames(storage, members.get(0))) {
      return Optional.empty();
    }
    require(
        members.size() <= MAX_FILES,
        "%s has more than the limit of %d files; choose some with a glob.",
        sniffer.path(),
        MAX_FILES);
    Map<String, Path> byName = new HashMap<>();
    members.forEach(path -> byName.put(path.toString(), path));
    List<String> warnings = new ArrayList<>();
    if (!others.isEmpty()) {
      warnings.add(
          "%d of the entries, such as %s, are not like %s and were left out."
              .formatted(others.size(), others.get(0), members.get(0).getName()));
    }
    int common = sniffer.path().toString().length();
    List<String> names =
        FrameOrder.of(byName.keySet().stream().map(name -> name.substring(common)).toList())
            .names();
    return Optional.of(
        new ArrayFiles(
            names.stream()
                .map(
                    name ->
                        new StoredFile(
                            storage, Objects.requireNonNull(byName.get(sniffer.path() + name))))
                .toList(),
            warnings));
  }

  private static boolean isSidecar(String name, Set<String> stems) {
    return IntStream.range(0, name.length())
        .anyMatch(at -> name.charAt(at) == '.' && stems.contains(name.substring(0, at)));
  }

  private static boolean areFrames(HadoopStorage storage, Path first) throws IOException {
    return TIFF.matcher(first.getName()).matches()
        && !TiffReader.holdsMeasurements(new StoredFile(storage, first));
  }

  /** A test of a file's first bytes. */
  @FunctionalInterface
  public interface ContentTest {
    /** Tells whether the file passes. */
    boolean test(FormatSniffer file) throws IOException;
  }
}
