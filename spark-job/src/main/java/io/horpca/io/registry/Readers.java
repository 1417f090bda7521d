package io.horpca.io.registry;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.ForeignFormats;
import io.horpca.io.FormatSniffer;
import io.horpca.io.Input;
import io.horpca.io.TableOptions;
import io.horpca.io.TensorReader;
import io.horpca.io.TensorSource;
import io.horpca.io.array.source.ArrayFormats;
import io.horpca.io.array.source.ArraySource;
import io.horpca.io.fs.Globs;
import io.horpca.io.table.SparkReadErrors;
import io.horpca.io.table.TableReader;
import io.horpca.io.table.Tables;
import io.horpca.io.table.base.Table;
import io.horpca.io.table.base.TableLog;
import io.horpca.io.table.base.TableWarnings;
import io.horpca.io.table.filter.PartitionPruning;
import io.horpca.io.video.ClipFolderReader;
import io.horpca.io.video.FrameFolderReader;
import io.horpca.io.video.VideoReader;
import io.horpca.tensor.BadInputException;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.UnsupportedFileSystemException;
import org.apache.hadoop.security.AccessControlException;

/** The registry of input formats. A new format is one line here, or in {@link ArrayFormats}. */
public final class Readers {
  /**
   * Tried in order after the arrays, so those that detect a file by its magic bytes come before
   * those that guess. A reader is created only when it is tried, so that an array loads no video
   * library.
   */
  private static final List<Supplier<TensorReader>> FORMATS =
      List.of(VideoReader::new, ClipFolderReader::new, FrameFolderReader::new, TableReader::new);

  private static final String KNOWN_FORMATS =
      ".npy, .npz, Zarr, HDF5, NetCDF, MAT, NIfTI, TIFF, a video, a folder of videos or images, or a table (Parquet, ORC, CSV, JSON Lines, .xlsx, Delta)";

  /** A folder in a foreign format may start with an index or a note. */
  private static final int MAX_FOREIGN_ENTRIES = 4;

  private Readers() {}

  /** Reads and checks the input's metadata. The caller closes the source. */
  public static TensorSource open(Input input) throws IOException {
    if (input.location().startsWith(Tables.CATALOG_PREFIX)) {
      return Tables.openCatalog(input);
    }
    Optional<FormatSniffer> found = sniff(input);
    if (found.isEmpty()) {
      requireInCatalog(input);
      return Tables.openCatalog(input);
    }
    FormatSniffer sniffer = found.get();
    TensorReader reader = reader(input, sniffer);
    return reader.readsRows() ? reader.open(input, sniffer) : openDense(reader, input, sniffer);
  }

  private static TensorReader reader(Input input, FormatSniffer sniffer) throws IOException {
    ForeignFormats.refuse(sniffer);
    TensorReader arrays = new ArrayFormats(input.storage());
    if (arrays.accepts(sniffer)) {
      return arrays;
    }
    for (Supplier<TensorReader> format : FORMATS) {
      TensorReader reader = format.get();
      if (reader.accepts(sniffer)) {
        return reader;
      }
    }
    for (FileStatus entry : sniffer.entries().stream().limit(MAX_FOREIGN_ENTRIES).toList()) {
      ForeignFormats.refuse(new FormatSniffer(sniffer.files(), entry.getPath()));
    }
    require(
        sniffer.status().isDirectory() || sniffer.status().getLen() > 0,
        "Cannot read %s: the file is empty. Check the step that wrote it.",
        input.location());
    throw new BadInputException(
        "Cannot read %s: its content is in no known format. Give %s."
            .formatted(input.location(), KNOWN_FORMATS));
  }

  /** Opens the rows of a table for grouping, or refuses any other input. */
  public static Table openRows(Input input, TableWarnings warnings) throws IOException {
    if (input.location().startsWith(Tables.CATALOG_PREFIX)) {
      return Tables.of(Tables.catalogRows(input));
    }
    Optional<FormatSniffer> found = sniff(input);
    if (found.isEmpty()) {
      requireInCatalog(input);
      return Tables.of(Tables.catalogRows(input));
    }
    if (reader(input, found.get()) instanceof TableReader tables) {
      return tables.rows(input, found.get(), warnings);
    }
    throw new BadInputException(
        "%s is not a table, so it has no columns for `group-by`.".formatted(input.location()));
  }

  /** Refuses a location at which there is no file or folder, unless it names a table. */
  private static void requireInCatalog(Input input) {
    require(
        Tables.isInCatalog(input),
        "Cannot read %s: there is no such file or folder. Check the path.",
        input.location());
  }

  private static TensorSource openDense(TensorReader reader, Input input, FormatSniffer sniffer)
      throws IOException {
    require(
        input.options().table().equals(TableOptions.NONE),
        "%s is not a table; leave out `where`, `modes`, `values`, `time`, `time-format`, `time-zone`, `step`, `period`, `duplicates`, `delimiter`, `decimal` and `sheet`.",
        input.location());
    TensorSource source = reader.open(input, sniffer);
    TensorSource masked = MaskedSource.around(source, input);
    return source instanceof ArraySource arrays && arrays.isStacked()
        ? new StandardizedSource(masked, input.options().scaling())
        : masked;
  }

  /** Returns the files and folders that are read; none for a table of a catalog. */
  public static List<Path> selectedPaths(Input input) throws IOException {
    Optional<FormatSniffer> found =
        input.location().startsWith(Tables.CATALOG_PREFIX) ? Optional.empty() : sniff(input);
    return found.isPresent() && found.get().isSelection()
        ? found.get().entries().stream().map(FileStatus::getPath).toList()
        : found.stream().map(FormatSniffer::path).toList();
  }

  private static Optional<FormatSniffer> sniff(Input input) throws IOException {
    Optional<FormatSniffer> found = sniffAll(input);
    return found.isEmpty()
        ? found
        : Optional.of(
            SparkReadErrors.translate(input, () -> PartitionPruning.select(input, found.get())));
  }

  private static Optional<FormatSniffer> sniffAll(Input input) throws IOException {
    Path path = path(input.location());
    FileSystem files = fileSystem(input, path);
    try {
      if (Globs.isGlob(files, path)) {
        return sniffGlob(input, files, path);
      }
      return files.exists(path) ? Optional.of(new FormatSniffer(files, path)) : Optional.empty();
    } catch (FileNotFoundException | AccessControlException | AccessDeniedException e) {
      // The local file system reports a file that it may not open as not found.
      throw new BadInputException(
          "Cannot read %s: permission is denied. Let the job's user read it."
              .formatted(input.location()),
          e);
    }
  }

  /**
   * A single match is read as if it had been named, unless it is part of a table: that keeps the
   * columns which it has with more matches, those of its partition folders.
   */
  private static Optional<FormatSniffer> sniffGlob(Input input, FileSystem files, Path glob)
      throws IOException {
    List<FileStatus> matches = Globs.expand(files, glob);
    if (matches.isEmpty()) {
      return Optional.empty();
    }
    if (matches.size() == 1) {
      FormatSniffer match = new FormatSniffer(files, matches.get(0).getPath());
      if (!reader(input, match).readsRows()
          || (match.status().isDirectory() && TableLog.at(files, match.path()).isPresent())) {
        return Optional.of(match);
      }
    }
    return Optional.of(new FormatSniffer(files, Globs.base(files, glob)).selecting(matches));
  }

  private static Path path(String location) {
    try {
      return new Path(location);
    } catch (IllegalArgumentException e) {
      throw new BadInputException(
          "Cannot read '%s': it is no path or URI. Write a name with a colon as an absolute path."
              .formatted(location),
          e);
    }
  }

  private static FileSystem fileSystem(Input input, Path path) throws IOException {
    try {
      return input.storage().fileSystem(path);
    } catch (UnsupportedFileSystemException e) {
      throw noConnector(path, e);
    } catch (RuntimeException e) {
      throw e.getCause() instanceof ClassNotFoundException ? noConnector(path, e) : e;
    }
  }

  private static BadInputException noConnector(Path path, Exception cause) {
    return new BadInputException(
        "Cannot read %s: Hadoop has no connector for '%s:'. Add one with --packages or --jars (hadoop-aws for s3a)."
            .formatted(path, path.toUri().getScheme()),
        cause);
  }
}
