package io.horpca.io.video.write;

import io.horpca.io.fs.TaskAttemptFiles;
import io.horpca.io.video.ffmpeg.Encoder;
import io.horpca.io.video.ffmpeg.Muxer;
import io.horpca.io.video.frame.Playback;
import io.horpca.tensor.Shape;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.util.List;
import java.util.UUID;
import org.apache.spark.api.java.JavaSparkContext;

/**
 * A video file. Each task encodes its part into a file of packets beside it, and one task then
 * muxes those on its local disk.
 */
record VideoOutput(TaskAttemptFiles attempts, Shape shape, Playback playback, Encoder.Codec codec)
    implements FrameOutput {
  @Override
  public Part startPart() throws IOException {
    // One task may write several parts.
    String name = attempts.attemptName() + "-" + UUID.randomUUID();
    DataOutputStream out =
        new DataOutputStream(new BufferedOutputStream(attempts.folder().child(name).create()));
    Encoder encoder = Encoder.open(shape, playback, codec);
    return new Part() {
      @Override
      public void write(long frame, byte[] samples) throws IOException {
        encoder.encode(frame, samples).writeTo(out);
      }

      @Override
      public String name() {
        return name;
      }

      @Override
      public void close() throws IOException {
        encoder.close();
        out.close();
      }
    };
  }

  @Override
  public void publish(JavaSparkContext spark, List<String> parts) throws IOException {
    String[] names = parts.toArray(String[]::new);
    attempts.publish(attempts.writeInOneTask(spark, out -> mux(names, out)));
  }

  private void mux(String[] parts, OutputStream out) throws IOException {
    File local = Files.createTempFile("horpca-", ".video").toFile();
    try {
      Muxer.write(
          local,
          shape,
          playback,
          codec,
          sink -> {
            for (String part : parts) {
              try (DataInputStream in =
                  new DataInputStream(
                      new BufferedInputStream(
                          attempts.folder().files().open(attempts.folder().child(part).path())))) {
                for (var next = Encoder.Packet.readFrom(in);
                    next != null;
                    next = Encoder.Packet.readFrom(in)) {
                  sink.accept(next);
                }
              }
            }
          });
      Files.copy(local.toPath(), out);
    } finally {
      Files.delete(local.toPath());
    }
  }

  @Override
  public void close() throws IOException {
    attempts.close();
  }
}
