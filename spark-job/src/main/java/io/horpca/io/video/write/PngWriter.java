package io.horpca.io.video.write;

import io.horpca.io.fs.HadoopStorage;
import io.horpca.io.fs.StoredFile;
import io.horpca.io.fs.TaskAttemptFiles;
import io.horpca.io.result.TensorKey;
import io.horpca.io.video.frame.Frame;
import io.horpca.tensor.Shape;
import java.awt.Transparency;
import java.awt.color.ColorSpace;
import java.awt.image.BufferedImage;
import java.awt.image.ColorModel;
import java.awt.image.ComponentColorModel;
import java.awt.image.DataBuffer;
import java.awt.image.WritableRaster;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.List;
import javax.imageio.ImageIO;
import javax.imageio.stream.ImageOutputStream;
import javax.imageio.stream.MemoryCacheImageOutputStream;
import org.apache.hadoop.fs.Path;
import org.apache.spark.api.java.JavaSparkContext;

/** Writes each part as a folder of PNG frames, of 8 bits or 16, on the input's own scale. */
public final class PngWriter extends FrameWriter {
  private final HadoopStorage storage;
  private final int whiteLevel;
  private final List<String> stems;
  private final List<String> notes;

  /** Names the files after {@code stems}, or by their numbers if there are none. */
  public PngWriter(
      HadoopStorage storage, Shape shape, int whiteLevel, List<String> stems, List<String> notes) {
    super(shape, whiteLevel);
    this.storage = storage;
    this.whiteLevel = whiteLevel;
    this.stems = stems;
    this.notes = notes;
  }

  @Override
  public int maxSample() {
    return whiteLevel;
  }

  @Override
  public List<String> warnings(List<TensorKey> parts) {
    return parts.isEmpty() ? List.of() : notes;
  }

  @Override
  FrameOutput open(TensorKey part, Shape frames, Path folder) throws IOException {
    TaskAttemptFiles attempts =
        TaskAttemptFiles.of(StoredFile.at(storage, new Path(folder, part.name())));
    attempts.target().files().mkdirs(attempts.target().path());
    return new Folder(attempts, frames, List.copyOf(stems));
  }

  /** Each frame appears atomically, so there are no parts to join. */
  private record Folder(TaskAttemptFiles attempts, Shape shape, List<String> stems)
      implements FrameOutput {
    @Override
    public Part startPart() {
      return new Part() {
        @Override
        public void write(long frame, byte[] samples) throws IOException {
          int sampleBytes = (int) (samples.length / shape.fibres(0));
          save(image(shape, sampleBytes, samples), attempts, fileName(stems, shape, frame));
        }

        @Override
        public String name() {
          return "";
        }

        @Override
        public void close() {}
      };
    }

    @Override
    public void publish(JavaSparkContext spark, List<String> parts) {}

    @Override
    public void close() throws IOException {
      attempts.close();
    }
  }

  private static void save(BufferedImage image, TaskAttemptFiles attempts, String name)
      throws IOException {
    ByteArrayOutputStream png = new ByteArrayOutputStream();
    encode(image, png);
    attempts.writeAtomically(attempts.target().child(name), png.toByteArray());
  }

  private static String fileName(List<String> stems, Shape shape, long frame) {
    if (!stems.isEmpty()) {
      return stems.get((int) frame) + ".png";
    }
    int padding = Long.toString(shape.size(0) - 1).length() - Long.toString(frame).length();
    return "0".repeat(padding) + frame + ".png";
  }

  private static BufferedImage image(Shape shape, int sampleBytes, byte[] samples) {
    int rows = (int) shape.size(1);
    int columns = (int) shape.size(2);
    ColorModel model =
        new ComponentColorModel(
            ColorSpace.getInstance(
                Frame.channelsOf(shape) == 1 ? ColorSpace.CS_GRAY : ColorSpace.CS_sRGB),
            false,
            false,
            Transparency.OPAQUE,
            sampleBytes == 1 ? DataBuffer.TYPE_BYTE : DataBuffer.TYPE_USHORT);
    WritableRaster raster = model.createCompatibleWritableRaster(columns, rows);
    if (sampleBytes == 1) {
      raster.setDataElements(0, 0, columns, rows, samples);
    } else {
      short[] wide = new short[samples.length / 2];
      ByteBuffer.wrap(samples).asShortBuffer().get(wide);
      raster.setDataElements(0, 0, columns, rows, wide);
    }
    return new BufferedImage(model, raster, false, null);
  }

  private static void encode(BufferedImage image, OutputStream out) throws IOException {
    try (ImageOutputStream buffered = new MemoryCacheImageOutputStream(out)) {
      ImageIO.write(image, "png", buffered);
    }
  }
}
