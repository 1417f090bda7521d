package io.horpca.io.video;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.horpca.io.Clip;
import io.horpca.io.FormatSniffer;
import io.horpca.io.Input;
import io.horpca.io.TensorReader;
import io.horpca.io.TensorSource;
import io.horpca.io.video.frame.DecodeErrors;
import io.horpca.io.video.frame.Playback;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.apache.hadoop.fs.Path;

/** Reads a video file through FFmpeg. */
public final class VideoReader implements TensorReader {
  private static final Set<String> EXTENSIONS =
      Set.of(
          ("mp4 m4v mov 3gp avi mkv webm ts mts m2ts mpg mpeg m2v vob flv wmv asf ogv mxf nut dv dav"
                  + " ivf gif y4m h264 264 h265 265 hevc mjpg mjpeg")
              .split(" "));

  @Override
  public boolean accepts(FormatSniffer sniffer) {
    return sniffer.status().isFile() && (hasSignature(sniffer) || hasVideoName(sniffer.path()));
  }

  /**
   * Checks magic numbers. ASCII alone could match a table's header: "ftyp" is in {@code fid,ftype}.
   */
  private static boolean hasSignature(FormatSniffer sniffer) {
    return (has(sniffer, 0, "\0\0") && has(sniffer, 4, "ftyp")) // An MP4 box below 64 KB
        || (isAvi(sniffer) && has(sniffer, 12, "LIST"))
        || has(sniffer, 0, "\u001aE\u00df\u00a3") // Matroska and WebM
        || has(sniffer, 0, "YUV4MPEG2 W");
  }

  @Override
  public TensorSource open(Input input, FormatSniffer sniffer) throws IOException {
    FrameSource.requireNoVariable(input);
    ClipScan scan = ClipScan.of(input, List.of(sniffer.path())).get(0);
    Playback playback = scan.index().playback();
    Clip clip = new Clip(sniffer.path().getName(), 0, 0, playback.frameSeconds());
    return new FrameSource(
        input,
        new Recording(
            "", scan.frames(), List.of(clip), List.of(), playback, scan.index().warnings()));
  }

  /** Tells whether a file's name ends as a video's does. */
  static boolean hasVideoName(Path file) {
    String name = file.getName().toLowerCase(Locale.ROOT);
    return name.contains(".") && EXTENSIONS.contains(name.substring(name.lastIndexOf('.') + 1));
  }

  /** Refuses an AVI file that is truncated between frames, which FFmpeg would read as shorter. */
  static void requireCompleteAvi(FormatSniffer sniffer) throws IOException {
    if (!isAvi(sniffer)) {
      return;
    }
    try (InputStream in = sniffer.files().open(sniffer.path())) {
      int declared = ByteBuffer.wrap(in.readNBytes(8)).order(ByteOrder.LITTLE_ENDIAN).getInt(4);
      long needed = 8 + Integer.toUnsignedLong(declared);
      boolean streamed = declared == -1;
      if (!streamed && needed > sniffer.status().getLen()) {
        throw DecodeErrors.corrupt(
            sniffer.path(),
            "its header declares %d bytes, and it has %d"
                .formatted(needed, sniffer.status().getLen()));
      }
    }
  }

  private static boolean isAvi(FormatSniffer sniffer) {
    return has(sniffer, 0, "RIFF") && has(sniffer, 8, "AVI ");
  }

  private static boolean has(FormatSniffer sniffer, int offset, String magic) {
    return sniffer.hasBytes(offset, magic.getBytes(ISO_8859_1));
  }
}
