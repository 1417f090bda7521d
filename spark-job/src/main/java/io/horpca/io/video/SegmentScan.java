package io.horpca.io.video;

import io.horpca.io.Input;
import io.horpca.io.fs.HadoopStorage;
import io.horpca.io.video.frame.DecodeErrors;
import io.horpca.io.video.frame.Frame;
import io.horpca.io.video.frame.Segment;
import io.horpca.tensor.BadInputException;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The result of decoding one segment: its number of frames, their format, and hashes of the first
 * and last. A decoding error is recorded and not thrown, so that Spark does not retry the task.
 */
final class SegmentScan implements Serializable {
  private static final long serialVersionUID = 1L;

  private long frames;
  private int rows;
  private int columns;
  private int whiteLevel;
  private boolean colour;
  private int firstHash;
  private int lastHash;
  private @Nullable String error;

  private SegmentScan() {}

  /** Scans each segment in a task of its own. */
  static List<SegmentScan> of(Input input, List<Segment> segments) {
    HadoopStorage storage = input.storage();
    return input
        .spark()
        .parallelize(new ArrayList<>(segments), segments.size())
        .map(segment -> of(storage, segment))
        .collect();
  }

  private static SegmentScan of(HadoopStorage storage, Segment segment) throws IOException {
    SegmentScan scan = new SegmentScan();
    try (Segment.Cursor cursor = segment.open(storage)) {
      Frame last = null;
      while (cursor.advance()) {
        if (scan.colour && cursor.isLikeTheLast()) {
          scan.frames++;
        } else {
          last = cursor.frame();
          scan.add(last, segment.file(scan.frames));
        }
      }
      scan.lastHash = last == null ? 0 : last.sampleHash();
    } catch (BadInputException e) {
      scan.error = e.getMessage();
    }
    return scan;
  }

  private void add(Frame frame, String file) {
    if (frames++ == 0) {
      rows = frame.rows();
      columns = frame.columns();
      whiteLevel = frame.whiteLevel();
      firstHash = frame.sampleHash();
    }
    requireSameFormat(frame.rows(), frame.columns(), frame.whiteLevel(), file);
    colour = colour || frame.hasColour();
  }

  /** Refuses a segment that did not decode, or whose frame format differs from {@code first}. */
  void requireValid(SegmentScan first, String file) {
    if (error != null) {
      throw new BadInputException(error);
    }
    if (frames == 0) {
      throw DecodeErrors.corrupt(file, "no frame decodes");
    }
    first.requireSameFormat(rows, columns, whiteLevel, file);
  }

  private void requireSameFormat(
      int otherRows, int otherColumns, int otherWhiteLevel, String file) {
    if (otherRows != rows || otherColumns != columns || otherWhiteLevel != whiteLevel) {
      throw new BadInputException(
          "%s has a frame of %s after frames of %s; convert all to one size and depth."
              .formatted(
                  file,
                  describe(otherRows, otherColumns, otherWhiteLevel),
                  describe(rows, columns, whiteLevel)));
    }
  }

  static String describe(int rows, int columns, int whiteLevel) {
    String depth =
        whiteLevel == Frame.UNBOUNDED ? "signed or float" : Integer.bitCount(whiteLevel) + "-bit";
    return columns + "x" + rows + " " + depth + " pixels";
  }

  /** Tells whether both segments decoded, and the next begins with this one's last frame. */
  boolean overlapMatches(SegmentScan next) {
    return error == null && next.error == null && next.frames > 0 && lastHash == next.firstHash;
  }

  long frames() {
    return frames;
  }

  int rows() {
    return rows;
  }

  int columns() {
    return columns;
  }

  int whiteLevel() {
    return whiteLevel;
  }

  boolean colour() {
    return colour;
  }
}
