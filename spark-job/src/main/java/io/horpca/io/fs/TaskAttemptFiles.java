package io.horpca.io.fs;

import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.io.Serializable;
import java.util.List;
import java.util.Set;
import org.apache.hadoop.fs.Path;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaSparkContext;

/**
 * A staging folder beside a file that tasks are writing. Each task attempt writes its own file, and
 * the driver uses only those that successful tasks return, so retried and speculative attempts
 * cannot interfere.
 */
public record TaskAttemptFiles(StoredFile folder, StoredFile target)
    implements Closeable, Serializable {
  /** The schemes of stores on which an upload is already atomic, and a rename is a copy. */
  private static final Set<String> OBJECT_STORES = Set.of("s3", "s3a", "gs", "oss");

  /** Makes the folder for a target. Closing removes it. */
  public static TaskAttemptFiles of(StoredFile target) throws IOException {
    StoredFile folder = new StoredFile(target.storage(), target.path().suffix(".parts"));
    if (!folder.files().mkdirs(folder.path())) {
      throw new IOException("Cannot create the folder " + folder);
    }
    return new TaskAttemptFiles(folder, target);
  }

  /** Returns the name in the folder under which the running task attempt may write. */
  public String attemptName() throws IOException {
    folder.requireVisible();
    return "attempt-" + TaskContext.get().taskAttemptId();
  }

  /** Writes the running task attempt's file, and returns its name. */
  public String write(Content content) throws IOException {
    String name = attemptName();
    try (OutputStream out = folder.child(name).create()) {
      content.writeTo(out);
    }
    return name;
  }

  /** Runs a job of one task that writes an attempt file, and returns its name. */
  public String writeInOneTask(JavaSparkContext spark, Content content) {
    return spark.parallelize(List.of(0), 1).map(only -> write(content)).collect().get(0);
  }

  /** Renames an attempt file to the target. */
  public void publish(String attemptFile) throws IOException {
    target.files().delete(target.path(), false);
    if (!target.files().rename(folder.child(attemptFile).path(), target.path())) {
      throw new IOException("Cannot rename " + folder.child(attemptFile) + " to " + target);
    }
  }

  /**
   * Creates, from a task, a file that every attempt fills with the same bytes. It appears
   * atomically, so an attempt that is killed late cannot corrupt it.
   */
  public void writeAtomically(StoredFile file, byte[] content) throws IOException {
    if (OBJECT_STORES.contains(file.path().toUri().getScheme())) {
      file.write(content);
      return;
    }
    Path attemptFile = folder.child(write(out -> out.write(content))).path();
    FileTree.renameUnlessPresent(file.files(), attemptFile, file.path());
  }

  @Override
  public void close() throws IOException {
    folder.files().delete(folder.path(), true);
  }

  /** The content of a file that a task writes. */
  @FunctionalInterface
  public interface Content extends Serializable {
    /** Writes the whole content. */
    void writeTo(OutputStream out) throws IOException;
  }
}
