package io.horpca.io.video.write;

import io.horpca.io.fs.HadoopStorage;
import io.horpca.io.fs.StoredFile;
import io.horpca.io.fs.TaskAttemptFiles;
import io.horpca.io.result.TensorKey;
import io.horpca.io.video.ffmpeg.Encoder;
import io.horpca.io.video.frame.Playback;
import io.horpca.tensor.Shape;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.fs.Path;

/** Writes each part as H.264 in an MP4 file, and a mask as lossless FFV1 in a Matroska file. */
public final class Mp4Writer extends FrameWriter {
  private final HadoopStorage storage;
  private final Shape shape;
  private final int whiteLevel;
  private final Playback playback;

  public Mp4Writer(HadoopStorage storage, Shape shape, int whiteLevel, Playback playback) {
    super(shape, whiteLevel);
    this.storage = storage;
    this.shape = shape;
    this.whiteLevel = whiteLevel;
    this.playback = playback;
  }

  @Override
  public int maxSample() {
    return 0xff;
  }

  @Override
  FrameOutput open(TensorKey part, Shape frames, Path folder) throws IOException {
    Encoder.Codec codec = part.equals(TensorKey.MASK) ? Encoder.Codec.FFV1 : Encoder.Codec.H264;
    StoredFile file =
        StoredFile.at(storage, new Path(folder, part.name() + "." + codec.extension()));
    return new VideoOutput(TaskAttemptFiles.of(file), frames, playback, codec);
  }

  @Override
  public List<String> warnings(List<TensorKey> parts) {
    List<String> notes = new ArrayList<>();
    int rows = Encoder.padded(shape.size(1));
    int columns = Encoder.padded(shape.size(2));
    if (rows != shape.size(1) || columns != shape.size(2)) {
      notes.add(
          "The videos are padded from %dx%d to %dx%d pixels, a size that players accept."
              .formatted(shape.size(2), shape.size(1), columns, rows));
    }
    if (whiteLevel > 0xff) {
      notes.add(
          "The videos have 8 bits a sample, and the input had %d; `output-format` png keeps them all."
              .formatted(Integer.bitCount(whiteLevel)));
    }
    return parts.stream().allMatch(TensorKey.MASK::equals) ? List.of() : notes;
  }
}
