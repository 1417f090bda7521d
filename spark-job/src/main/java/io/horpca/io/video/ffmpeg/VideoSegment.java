package io.horpca.io.video.ffmpeg;

import io.horpca.io.fs.HadoopStorage;
import io.horpca.io.video.frame.DecodeErrors;
import io.horpca.io.video.frame.Frame;
import io.horpca.io.video.frame.Segment;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * The frames, in display order, from one key frame up to and including a later one, with which the
 * next segment begins. In an open GOP (group of pictures), B-frames are stored after a key frame
 * but displayed before it. They thus belong to the earlier segment, which has their reference
 * frames.
 */
public final class VideoSegment implements Segment {
  private static final long serialVersionUID = 1L;

  private final String file;
  private final KeyFrame start;
  private final boolean isFirst;
  private final @Nullable KeyFrame last;

  private VideoSegment(String file, KeyFrame start, boolean isFirst, @Nullable KeyFrame last) {
    this.file = file;
    this.start = start;
    this.isFirst = isFirst;
    this.last = last;
  }

  /**
   * Returns a segment for each key frame. The first also keeps any frames that decode and are
   * displayed before its key frame, as a player would.
   */
  public static List<Segment> between(String file, List<KeyFrame> keys) {
    List<Segment> segments = new ArrayList<>();
    for (int i = 0; i < keys.size(); i++) {
      KeyFrame last = i + 1 < keys.size() ? keys.get(i + 1) : null;
      segments.add(new VideoSegment(file, keys.get(i), i == 0, last));
    }
    return segments;
  }

  @Override
  public String file(long frame) {
    return file;
  }

  @Override
  public Cursor open(HadoopStorage storage) throws IOException {
    Decoder decoder = new Decoder(start.open(storage, new Path(file)), start.packet());
    try {
      decoder.start();
    } catch (IOException | RuntimeException e) {
      decoder.close();
      throw e;
    }
    return new Cursor() {
      private boolean started = isFirst;
      private boolean ended;

      @Override
      public boolean advance() throws IOException {
        while (!ended && decoder.advance()) {
          started |= decoder.packetNumber() == start.packet();
          ended = last != null && decoder.packetNumber() == last.packet();
          if (started) {
            return true;
          }
        }
        if (last != null && !ended) {
          throw DecodeErrors.corrupt(
              file, "the key frame near frame " + last.packet() + " does not decode");
        }
        return false;
      }

      @Override
      public Frame frame() throws IOException {
        return decoder.frame();
      }

      @Override
      public boolean isLikeTheLast() {
        return !ended && decoder.isLikeTheLast();
      }

      @Override
      public void close() throws IOException {
        decoder.close();
      }
    };
  }
}
