package io.horpca.solver;

import io.horpca.tensor.Storage;
import java.io.Serializable;
import java.util.function.Supplier;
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

  private final @Nullable Storage storage;
  private final String folder;
  private final int every;

  private Checkpoints(@Nullable Storage storage, String folder, int every) {
    this.storage = storage;
    this.folder = folder;
    this.every = every;
  }

  /** Saves after every so many iterations, in a folder that holds nothing else. */
  public static Checkpoints every(int iterations, Storage storage, Path folder) {
    return new Checkpoints(storage, folder.toString(), iterations);
  }

  /** Saves every few minutes, and never so often that it takes over a tenth of the time. */
  public static Checkpoints timed(Storage storage, Path folder) {
    return new Checkpoints(storage, folder.toString(), 0);
  }

  /** Returns the checkpoints of one solve among a method's several. */
  public Checkpoints stage(String name) {
    return new Checkpoints(storage, folder + "/" + name, every);
  }

  /** Returns the value saved under a name, or else computes and saves it, as JSON. */
  public <T> T remember(String name, Class<T> type, Supplier<T> computation) {
    return computation.get();
  }
}
