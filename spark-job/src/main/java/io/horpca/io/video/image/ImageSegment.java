package io.horpca.io.video.image;

import io.horpca.io.fs.HadoopStorage;
import io.horpca.io.fs.StoredFile;
import io.horpca.io.video.frame.Frame;
import io.horpca.io.video.frame.Segment;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.List;
import org.apache.hadoop.fs.Path;

/** A segment in which each frame is an image file. */
public final class ImageSegment implements Segment {
  private static final long serialVersionUID = 1L;

  private final String[] files;

  public ImageSegment(List<Path> files) {
    this.files = files.stream().map(Path::toString).toArray(String[]::new);
  }

  @Override
  public String file(long frame) {
    return files[(int) frame];
  }

  @Override
  public Cursor open(HadoopStorage storage) {
    return new Cursor() {
      private int current = -1;

      @Override
      public boolean advance() {
        return ++current < files.length;
      }

      @Override
      public Frame frame() throws IOException {
        return read(storage, new Path(files[current]));
      }
    };
  }

  /** Reads one image file. */
  public static Frame read(HadoopStorage storage, Path path) throws IOException {
    StoredFile file = new StoredFile(storage, path);
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    file.copyTo(bytes);
    return ImageDecoder.decode(file.toString(), bytes.toByteArray());
  }
}
