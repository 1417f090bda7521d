package io.horpca.io.video.write;

import java.io.Closeable;
import java.io.IOException;
import java.io.Serializable;
import java.util.List;
import org.apache.spark.api.java.JavaSparkContext;

/**
 * One video or folder of frames that is being written. Each task writes a part, of consecutive
 * frames, and may run twice. Closing removes whatever was not published.
 */
public interface FrameOutput extends Closeable, Serializable {
  /** Starts a part, in a task. */
  Part startPart() throws IOException;

  /** Joins the parts that successful tasks have written, given by name in the order of time. */
  void publish(JavaSparkContext spark, List<String> parts) throws IOException;

  /** The frames that one task writes. */
  interface Part extends Closeable {
    /**
     * Writes the next frame, as unsigned samples of one byte or two (big-endian), pixel by pixel.
     */
    void write(long frame, byte[] samples) throws IOException;

    /** Returns the name to publish it by, once it is closed. */
    String name();
  }
}
