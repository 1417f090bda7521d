package io.horpca.solver.checkpoint;

import io.horpca.io.fs.HadoopStorage;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * Where and how often a solve saves its state. A solve continues from whatever it finds there, so
 * the caller sees to it that the folder belongs to this input, grid and settings.
 */
public final class Checkpoints implements Serializable {
  /** Saves nothing. */
  public static final Checkpoints NONE = new Checkpoints(null, "", 0);

  private static final long serialVersionUID = 1L;

  private final @Nullable HadoopStorage storage;
  private final String folder;
  private final int every;

  private Checkpoints(@Nullable HadoopStorage storage, String folder, int every) {
    this.storage = storage;
    this.folder = folder;
    this.every = every;
  }

  /** Saves after every so many iterations, in a folder that holds nothing else. */
  public static Checkpoints every(int iterations, HadoopStorage storage, Path folder) {
    return new Checkpoints(storage, folder.toString(), iterations);
  }

  /** Saves every few minutes, and never so often that it takes over a tenth of the time. */
  public static Checkpoints timed(HadoopStorage storage, Path folder) {
    return new Checkpoints(storage, folder.toString(), 0);
  }

  /** Returns the checkpoints of one solve among an algorithm's several. */
  public Checkpoints stage(String name) {
    return new Checkpoints(storage, folder + "/" + name, every);
  }

  /** Returns the value saved under a name, or else computes and saves it, as JSON. */
  public <T> T remember(String name, Class<T> type, Supplier<T> computation) {
    if (isEnabled() && isIntact(name)) {
      return read(name, in -> CheckpointFile.readJson(in, type));
    }
    T value = computation.get();
    if (isEnabled()) {
      write(name, out -> CheckpointFile.writeJson(out, value));
    }
    return value;
  }

  /** Removes the folder with all that is in it. */
  public void clear() {
    if (isEnabled()) {
      attempt("remove", () -> files().delete(new Path(folder), true));
    }
  }

  /** Tells whether anything is saved. The methods that follow need that. */
  public boolean isEnabled() {
    return storage != null;
  }

  /** Returns the iterations between two checkpoints, or 0 if the clock decides. */
  int interval() {
    return every;
  }

  List<String> names() {
    if (!isEnabled() || !attempt("list", () -> files().exists(new Path(folder)))) {
      return List.of();
    }
    FileStatus[] entries = attempt("list", () -> files().listStatus(new Path(folder)));
    return Arrays.stream(entries).map(entry -> entry.getPath().getName()).toList();
  }

  /** Tells whether a file is there and has its checksum. */
  public boolean isIntact(String name) {
    return attempt("read", () -> file(name).isIntact());
  }

  /** Reads a file that {@link #isIntact}. */
  public <T> T read(String name, CheckpointFile.Reader<T> content) {
    return attempt("read", () -> file(name).read(content));
  }

  /** Writes a file, which appears at once. */
  public void write(String name, CheckpointFile.Writer content) {
    attempt(
        "write",
        () -> {
          file(name).write(content);
          return name;
        });
  }

  private CheckpointFile file(String name) throws IOException {
    return new CheckpointFile(files(), new Path(folder, name));
  }

  private FileSystem files() throws IOException {
    return Objects.requireNonNull(storage).fileSystem(new Path(folder));
  }

  private <T> T attempt(String verb, FileAction<T> action) {
    try {
      return action.run();
    } catch (IOException e) {
      throw new UncheckedIOException(
          "Cannot %s the checkpoints in %s: %s. Check its space and permissions."
              .formatted(verb, new Path(folder).toUri().getPath(), e.getMessage()),
          e);
    }
  }

  private interface FileAction<T> {
    T run() throws IOException;
  }
}
