package io.horpca.io.table.base;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.FormatSniffer;
import io.horpca.io.fs.FileTree;
import java.io.IOException;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * The files of a table: one, or all of one format in a folder and the folders below it.
 *
 * @param files in the order of their paths
 * @param others the names of the folder's files in other formats
 * @param log that of the table which is or holds {@code root}. If there is one, no files are listed
 * @param isSelection whether the files are only a part of {@code root}, as the matches of a glob
 *     are
 */
public record TableFiles(
    Path root,
    TableFormat format,
    List<FileStatus> files,
    List<String> others,
    @Nullable TableLog log,
    boolean isSelection) {
  /** The value that Hive and Spark write in a partition folder's name for null. */
  private static final String NULL_PARTITION = "__HIVE_DEFAULT_PARTITION__";

  /**
   * Endings of files that are read as delimited text too. In a folder they are often notes or
   * copies, so they count only where no other table is, and they are most of the bytes.
   */
  private static final List<Pattern> OTHER_ENDINGS =
      List.of(
          Pattern.compile("(?i).*\\.xls[xm]"),
          Pattern.compile("(?i).*\\.(dat|rdb|asc|prn)"),
          Pattern.compile("(?i).*\\.(txt|log)"));

  /** Finds the table at a path, if there is one. A folder's format is that of most of its bytes. */
  public static Optional<TableFiles> find(FormatSniffer sniffer) throws IOException {
    if (sniffer.isSelection()) {
      Optional<TableFiles> plain = findPlain(sniffer);
      if (plain.filter(TableFiles::isColumnar).isPresent()) {
        TableLog.requireNoneAbove(sniffer.files(), sniffer.entries());
      }
      return plain;
    }
    Optional<TableLog> log =
        sniffer.status().isDirectory()
            ? TableLog.at(sniffer.files(), sniffer.path())
            : Optional.empty();
    if (log.isEmpty()) {
      Optional<TableFiles> plain = findPlain(sniffer);
      if (plain.filter(TableFiles::isColumnar).isPresent()) {
        log = TableLog.above(sniffer.files(), sniffer.path());
      }
      if (log.isEmpty()) {
        return plain;
      }
    }
    TableFormat format =
        log.get().kind() == TableLog.Kind.DELTA ? TableFormat.DELTA : TableFormat.PARQUET;
    return Optional.of(
        new TableFiles(sniffer.path(), format, List.of(), List.of(), log.get(), false));
  }

  /** Tells whether the files are of a kind that table formats keep their data in. */
  private boolean isColumnar() {
    return format == TableFormat.PARQUET || format == TableFormat.ORC;
  }

  private static Optional<TableFiles> findPlain(FormatSniffer sniffer) throws IOException {
    if (!sniffer.status().isDirectory()) {
      require(
          !List.of("xls", "xlsb", "ods").contains(sniffer.extension()) || sniffer.isLinesOfText(),
          "%s is a workbook in a format other than .xlsx; convert it with: soffice --convert-to xlsx %s",
          sniffer.path(),
          sniffer.path().getName());
      String uncompressedName = TableFormat.withoutCompression(sniffer.path().getName());
      return byContent(sniffer)
          .or(() -> TableFormat.ofFile(sniffer.path().getName()))
          .or(
              () ->
                  OTHER_ENDINGS.stream().anyMatch(e -> e.matcher(uncompressedName).matches())
                          || sniffer.isLinesOfText()
                      ? Optional.of(TableFormat.CSV)
                      : Optional.empty())
          .map(
              format ->
                  new TableFiles(
                      sniffer.path(), format, List.of(sniffer.status()), List.of(), null, false));
    }
    List<FileStatus> all = new ArrayList<>();
    if (sniffer.isSelection()) {
      add(sniffer.files(), sniffer.entries(), all);
    } else {
      list(sniffer.files(), sniffer.path(), all);
    }
    // Hive writes files without an extension. All are assumed to have the format of the first.
    Optional<FileStatus> extensionless =
        all.stream().filter(TableFiles::hasNoExtension).findFirst();
    Optional<TableFormat> sniffedFormat =
        extensionless.isEmpty()
            ? Optional.empty()
            : byContent(new FormatSniffer(sniffer.files(), extensionless.get().getPath()));
    Map<TableFormat, List<FileStatus>> byFormat = new EnumMap<>(TableFormat.class);
    for (FileStatus file : all) {
      (hasNoExtension(file) ? sniffedFormat : TableFormat.ofFile(file.getPath().getName()))
          .ifPresent(format -> byFormat.computeIfAbsent(format, f -> new ArrayList<>()).add(file));
    }
    for (Pattern ending : OTHER_ENDINGS) {
      List<FileStatus> text = all.stream().filter(file -> hasEnding(file, ending)).toList();
      if (byFormat.isEmpty() && 2 * bytes(text) > bytes(all)) {
        byFormat.put(TableFormat.CSV, text);
      }
    }
    return byFormat.entrySet().stream()
        .max(Comparator.comparingLong(e -> bytes(e.getValue())))
        .map(
            e ->
                new TableFiles(
                    sniffer.path(),
                    e.getKey(),
                    e.getValue(),
                    others(all, e.getValue()),
                    null,
                    sniffer.isSelection()));
  }

  private static long bytes(List<FileStatus> files) {
    return files.stream().mapToLong(FileStatus::getLen).sum();
  }

  /** Excel keeps a lock file, whose name starts with ~$, beside an open workbook. */
  private static boolean hasEnding(FileStatus file, Pattern ending) {
    String name = TableFormat.withoutCompression(file.getPath().getName());
    return ending.matcher(name).matches() && !name.matches("(?i)(readme|licen[cs]e|~\\$).*");
  }

  private static boolean hasNoExtension(FileStatus file) {
    return !file.getPath().getName().contains(".");
  }

  private static List<String> others(List<FileStatus> all, List<FileStatus> selected) {
    Set<FileStatus> known = new HashSet<>(selected);
    return all.stream().filter(f -> !known.contains(f)).map(f -> f.getPath().getName()).toList();
  }

  private static Optional<TableFormat> byContent(FormatSniffer sniffer) {
    return Arrays.stream(TableFormat.values())
        .filter(format -> format.magic().length > 0 && sniffer.hasBytes(0, format.magic()))
        .findFirst();
  }

  /**
   * Skips what Spark skips: names that start with a dot or an underscore. Refuses a folder with a
   * {@link TableLog}, and follows a {@link SinkLog}.
   */
  private static void list(FileSystem files, Path folder, List<FileStatus> found)
      throws IOException {
    FileStatus[] entries = files.listStatus(folder);
    Arrays.sort(entries);
    if (Arrays.stream(entries).anyMatch(entry -> TableLog.mayMark(entry.getPath().getName()))) {
      Optional<TableLog> log = TableLog.at(files, folder);
      require(
          log.isEmpty(),
          "The input holds %s, which cannot be read as plain files; give that folder as `input`.",
          log.orElse(null));
    }
    List<FileStatus> below = new ArrayList<>();
    add(
        files,
        Arrays.stream(entries).filter(e -> !FileTree.isHidden(e.getPath().getName())).toList(),
        below);
    Path sinkLog = new Path(folder, SinkLog.FOLDER);
    boolean streamed =
        Arrays.stream(entries).anyMatch(e -> e.getPath().getName().equals(SinkLog.FOLDER));
    found.addAll(streamed ? SinkLog.committed(files, sinkLog, below) : below);
  }

  private static void add(FileSystem files, List<FileStatus> entries, List<FileStatus> found)
      throws IOException {
    for (FileStatus entry : entries) {
      if (entry.isDirectory()) {
        list(files, entry.getPath(), found);
      } else if (entry.getLen() > 0) {
        found.add(entry);
      }
    }
  }

  /**
   * Returns the Hive-style partition values in a file's path, such as {@code sensor=007}, outermost
   * first.
   */
  public Map<String, String> partitionValues(Path file) {
    Map<String, String> values = new LinkedHashMap<>();
    for (String folder : folders(file)) {
      int equals = folder.indexOf('=');
      if (equals > 0 && !folder.endsWith(NULL_PARTITION)) {
        values.put(unescape(folder.substring(0, equals)), unescape(folder.substring(equals + 1)));
      }
    }
    return values;
  }

  /** Returns the partition that {@code folder} holds, or nothing if it is no partition folder. */
  public static Optional<Map<String, Optional<String>>> partition(Path table, Path folder) {
    Map<String, Optional<String>> values = new LinkedHashMap<>();
    for (Path part = folder; part.depth() > table.depth(); part = part.getParent()) {
      String[] pair = part.getName().split("=", 2);
      if (pair.length < 2) {
        return Optional.empty();
      }
      values.put(
          unescape(pair[0]),
          pair[1].equals(NULL_PARTITION) ? Optional.empty() : Optional.of(unescape(pair[1])));
    }
    return Optional.of(values);
  }

  /** Tells whether Spark, given the root alone, would find exactly these files. */
  public boolean coversRoot() {
    return !isSelection
        && others.isEmpty()
        && files.stream()
            .flatMap(f -> folders(f.getPath()).stream())
            .allMatch(f -> f.contains("="));
  }

  private List<String> folders(Path file) {
    List<String> names = new ArrayList<>();
    for (Path folder = file.getParent();
        folder.depth() > root.depth();
        folder = folder.getParent()) {
      names.add(0, folder.getName());
    }
    return names;
  }

  private static String unescape(String text) {
    String escaped = text.replaceAll("%(?!\\p{XDigit}{2})", "%25").replace("+", "%2B");
    return URLDecoder.decode(escaped, StandardCharsets.UTF_8);
  }
}
