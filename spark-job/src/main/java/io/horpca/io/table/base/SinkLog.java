package io.horpca.io.table.base;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.horpca.io.fs.FileTree;
import io.horpca.tensor.BadInputException;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/**
 * The log that a file sink of Structured Streaming keeps. A file that it does not list is from a
 * task that failed or is still running.
 */
final class SinkLog {
  static final String FOLDER = "_spark_metadata";

  private SinkLog() {}

  /**
   * Returns the files that a log lists. They are matched by their names, which are unique, so that
   * a folder that was moved is still read.
   */
  static List<FileStatus> committed(FileSystem files, Path log, List<FileStatus> found)
      throws IOException {
    List<Path> batches =
        FileTree.children(files, log).stream()
            .map(FileStatus::getPath)
            .filter(batch -> batch.getName().matches("\\d{1,18}(\\.compact)?"))
            .toList();
    long compacted =
        batches.stream()
            .filter(batch -> batch.getName().endsWith(".compact"))
            .mapToLong(SinkLog::number)
            .max()
            .orElse(0);
    Set<String> names = new HashSet<>();
    for (Path batch : batches) {
      if (number(batch) >= compacted) {
        addNames(files, batch, names);
      }
    }
    return found.stream().filter(file -> names.contains(file.getPath().getName())).toList();
  }

  private static long number(Path batch) {
    return Long.parseLong(batch.getName().replace(".compact", ""));
  }

  /** A batch has a line with its version, and then an object for each file. */
  private static void addNames(FileSystem files, Path batch, Set<String> names) throws IOException {
    ObjectMapper json = new ObjectMapper();
    try (BufferedReader lines =
        new BufferedReader(new InputStreamReader(files.open(batch), StandardCharsets.UTF_8))) {
      for (String line; (line = lines.readLine()) != null; ) {
        if (!line.matches("v\\d+|")) {
          JsonNode entry = json.readTree(line);
          names.add(new Path(URI.create(entry.required("path").asText())).getName());
        }
      }
    } catch (JsonProcessingException | IllegalArgumentException e) {
      throw new BadInputException(
          "The streaming log %s is damaged; restore it, or remove its folder to read every file."
              .formatted(batch),
          e);
    }
  }
}
