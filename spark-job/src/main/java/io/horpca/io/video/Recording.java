package io.horpca.io.video;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.Clip;
import io.horpca.io.fs.HadoopStorage;
import io.horpca.io.video.ffmpeg.Encoder;
import io.horpca.io.video.ffmpeg.Ffmpeg;
import io.horpca.io.video.frame.Frame;
import io.horpca.io.video.frame.Playback;
import io.horpca.io.video.write.FrameWriter;
import io.horpca.io.video.write.Mp4Writer;
import io.horpca.io.video.write.PngWriter;
import io.horpca.tensor.Axis;
import io.horpca.tensor.Shape;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The frames of one camera: a video, several clips in a row, or a folder of images.
 *
 * @param camera its name among several; else empty
 * @param clips none for images
 * @param stems the names of images, without their extensions; none for videos
 */
public record Recording(
    String camera,
    FrameSequence frames,
    List<Clip> clips,
    List<String> stems,
    Playback playback,
    List<String> warnings) {
  private static final String MP4 = "mp4";
  private static final String PNG = "png";

  /** The output formats that hold frames as pictures. */
  public static final Set<String> FRAME_FORMATS = Set.of(MP4, PNG);

  /** Returns the tensor's shape. */
  public Shape shape() {
    return frames.shape();
  }

  /** Returns the names and labels of the modes. */
  public List<Axis> axes() {
    return List.of(
            new Axis("frame", stems),
            new Axis("row", List.of()),
            new Axis("column", List.of()),
            new Axis("channel", List.of("red", "green", "blue")))
        .subList(0, shape().order());
  }

  /** Tells whether the samples are unsigned integers, as the frame formats need. */
  public boolean hasWhiteLevel() {
    return frames.whiteLevel() != Frame.UNBOUNDED;
  }

  /**
   * Returns the writer of a frame format, or refuses one that cannot hold these frames.
   *
   * @param format null for the input's own
   */
  public FrameWriter writer(@Nullable String format, HadoopStorage storage) {
    require(
        hasWhiteLevel(),
        "`output-format` %s cannot hold signed or floating-point frames; use zarr or npy.",
        format);
    if (PNG.equals(format) || (format == null && !stems.isEmpty())) {
      return new PngWriter(storage, shape(), frames.whiteLevel(), stems, List.of());
    }
    if (Encoder.fits(shape())) {
      Ffmpeg.load();
      return new Mp4Writer(storage, shape(), frames.whiteLevel(), playback);
    }
    require(
        format == null,
        "`output-format` mp4 holds frames of up to 4096x2304 pixels, not %dx%d; use png.",
        shape().size(2),
        shape().size(1));
    String note = "The frames are too large for H.264, so the results are PNG frames.";
    return new PngWriter(storage, shape(), frames.whiteLevel(), stems, List.of(note));
  }
}
