package io.horpca.io.video.write;

import io.horpca.io.result.OutputTensors;
import io.horpca.io.result.ResultWriter;
import io.horpca.io.result.TensorKey;
import io.horpca.io.video.frame.Frame;
import io.horpca.spark.BlockTensor;
import io.horpca.tensor.Shape;
import java.io.IOException;
import java.util.Iterator;
import java.util.List;
import org.apache.hadoop.fs.Path;
import scala.Tuple2;

/**
 * Writes results as pictures, from tensors or from a stream of frames. A mask is one channel of 0
 * and 255, and is never compressed lossily.
 */
public abstract class FrameWriter implements ResultWriter {
  private final Shape shape;
  private final int whiteLevel;

  FrameWriter(Shape shape, int whiteLevel) {
    this.shape = shape;
    this.whiteLevel = whiteLevel;
  }

  /** Returns the sample that stands for the input's white level in a picture that is no mask. */
  public abstract int maxSample();

  /** Returns what to warn of once these parts are written. */
  public abstract List<String> warnings(List<TensorKey> parts);

  /** Starts the file or folder of one part of a result, whose frames have this shape. */
  abstract FrameOutput open(TensorKey part, Shape frames, Path folder) throws IOException;

  /** Starts the file or folder of one part of a result. The caller closes it. */
  public final FrameOutput open(TensorKey part, Path folder) throws IOException {
    Shape grey = Shape.of(shape.size(0), shape.size(1), shape.size(2));
    return open(part, part.equals(TensorKey.MASK) ? grey : shape, folder);
  }

  @Override
  public final List<String> write(OutputTensors result, List<TensorKey> parts, Path folder)
      throws IOException {
    for (TensorKey part : parts) {
      write(FrameRenderer.displayed(result, part), part, folder);
    }
    return warnings(parts);
  }

  /** Writes a tensor, by one shuffle of its samples. */
  public final void write(BlockTensor tensor, TensorKey part, Path folder) throws IOException {
    boolean isMask = part.equals(TensorKey.MASK);
    int merged = isMask ? Frame.channelsOf(shape) : 1;
    FrameRenderer renderer =
        isMask
            ? new FrameRenderer(shape, 1, 0xff)
            : new FrameRenderer(shape, whiteLevel, maxSample());
    try (FrameOutput output = open(part, folder)) {
      output.publish(
          tensor.spark(),
          renderer
              .frames(tensor)
              .mapPartitions(frames -> List.of(writePart(output, frames, merged)).iterator())
              .collect());
    }
  }

  private static String writePart(
      FrameOutput output, Iterator<Tuple2<Long, byte[]>> frames, int merged) throws IOException {
    try (FrameOutput.Part part = output.startPart()) {
      while (frames.hasNext()) {
        Tuple2<Long, byte[]> frame = frames.next();
        part.write(frame._1(), merged == 1 ? frame._2() : anyOf(frame._2(), merged));
      }
      return part.name();
    }
  }

  /** Marks each pixel of which any channel is marked. */
  private static byte[] anyOf(byte[] samples, int channels) {
    byte[] pixels = new byte[samples.length / channels];
    for (int i = 0; i < samples.length; i++) {
      pixels[i / channels] |= samples[i];
    }
    return pixels;
  }
}
