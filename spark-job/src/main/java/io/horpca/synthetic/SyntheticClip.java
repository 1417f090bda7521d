package io.horpca.synthetic;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.fs.HadoopStorage;
import io.horpca.io.result.TensorKey;
import io.horpca.io.video.ffmpeg.Encoder;
import io.horpca.io.video.ffmpeg.Ffmpeg;
import io.horpca.io.video.frame.Playback;
import io.horpca.io.video.write.Mp4Writer;
import io.horpca.spark.BlockTensor;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Shape;
import java.io.IOException;
import org.apache.hadoop.fs.Path;
import org.apache.spark.api.java.JavaSparkContext;

/** Generates a colour clip from a fixed camera, with traffic, changing light and sensor noise. */
public final class SyntheticClip {
  /** Four seconds, small enough for one block. */
  public static final Shape SMALL = Shape.of(100, 64, 108, 3);

  private static final long BLOCK_CELLS = 1 << 23;

  private SyntheticClip() {}

  /**
   * Writes the clip as an MP4 file, from the executors.
   *
   * @param size frames, rows and columns, with or without the 3 channels
   */
  public static void write(
      JavaSparkContext spark, HadoopStorage storage, Path file, Shape size, long seed)
      throws IOException {
    require(
        size.order() == 3 || (size.order() == 4 && size.size(3) == 3),
        "A clip cannot have the shape %s; give frames,rows,columns.",
        size);
    Shape shape = Shape.of(size.size(0), size.size(1), size.size(2), 3);
    require(
        Encoder.fits(shape), "A clip of shape %s is too large; use up to 2304 rows of 4096.", size);
    Ffmpeg.load();
    long frames = Math.max(1, BLOCK_CELLS / shape.fibres(0));
    Grid grid = Grid.of(shape, frames, shape.size(1), shape.size(2), 3);
    SyntheticScene scene = new SyntheticScene(shape, seed);
    new Mp4Writer(storage, shape, 0xff, Playback.DEFAULT)
        .write(
            BlockTensor.generate(
                spark, grid, Precision.SINGLE, box -> DenseBuffer.of(scene.render(box))),
            new TensorKey(file.getName().replaceFirst("\\.mp4$", ""), TensorKey.Kind.VALUE),
            file.getParent());
  }
}
