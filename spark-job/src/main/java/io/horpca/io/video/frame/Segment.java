package io.horpca.io.video.frame;

import io.horpca.io.fs.HadoopStorage;
import java.io.Closeable;
import java.io.IOException;
import java.io.Serializable;

/** Consecutive frames that one task can decode without those before them. */
public interface Segment extends Serializable {
  /** Starts decoding. */
  Cursor open(HadoopStorage storage) throws IOException;

  /** Returns the file that holds one of these frames, counted from 0. */
  String file(long frame);

  /** Iterates over the frames in display order. */
  interface Cursor extends Closeable {
    /** Moves to the next frame, or returns false after the last. */
    boolean advance() throws IOException;

    /** Returns the current frame. This costs more than moving past it. */
    Frame frame() throws IOException;

    /**
     * Tells whether the current frame is known to be intact and in the format of the one before,
     * and is not shared with the next segment. A scan then need not look at it.
     */
    default boolean isLikeTheLast() {
      return false;
    }

    @Override
    default void close() throws IOException {}
  }
}
