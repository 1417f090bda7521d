package io.horpca.io.video;

import io.horpca.io.Input;
import io.horpca.io.fs.HadoopStorage;
import io.horpca.io.video.frame.Frame;
import io.horpca.io.video.frame.Segment;
import io.horpca.spark.BlockTensor;
import io.horpca.tensor.Block;
import io.horpca.tensor.Box;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Shape;
import java.io.Closeable;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.LongStream;
import org.apache.spark.TaskContext;
import org.apache.spark.util.TaskCompletionListener;
import org.jspecify.annotations.Nullable;

/** Scanned segments, concatenated to form the frames of a tensor. */
public final class FrameSequence implements Serializable {
  private static final long serialVersionUID = 1L;

  /** A task decodes about this many pixels, a second's work, unless that leaves cores idle. */
  private static final long TASK_PIXELS = 1 << 25;

  /** A segment with the range of frames that it fills in the tensor. */
  private record PlacedSegment(Segment segment, long start, long end) implements Serializable {}

  private final PlacedSegment[] segments;
  private final Shape shape;
  private final int whiteLevel;

  private FrameSequence(List<PlacedSegment> segments, Shape shape, int whiteLevel) {
    this.segments = segments.toArray(PlacedSegment[]::new);
    this.shape = shape;
    this.whiteLevel = whiteLevel;
  }

  /**
   * Concatenates segments, or refuses them if any is corrupt or differs in frame size or depth.
   *
   * @param overlap how many of a segment's last frames are also the first of the next
   */
  static FrameSequence of(List<Segment> segments, List<SegmentScan> scans, int overlap) {
    SegmentScan first = scans.get(0);
    List<PlacedSegment> placed = new ArrayList<>();
    long frames = 0;
    for (int i = 0; i < segments.size(); i++) {
      scans.get(i).requireValid(first, segments.get(i).file(0));
      long length = scans.get(i).frames() - (i + 1 < segments.size() ? overlap : 0);
      placed.add(new PlacedSegment(segments.get(i), frames, frames + length));
      frames += length;
    }
    boolean colour = scans.stream().anyMatch(SegmentScan::colour);
    return new FrameSequence(
        placed, shape(frames, first.rows(), first.columns(), colour), first.whiteLevel());
  }

  /** Concatenates sequences of one {@link #format}. */
  static FrameSequence concatenate(List<FrameSequence> parts) {
    List<PlacedSegment> placed = new ArrayList<>();
    long frames = 0;
    for (FrameSequence part : parts) {
      for (PlacedSegment each : part.segments) {
        placed.add(new PlacedSegment(each.segment(), frames + each.start(), frames + each.end()));
      }
      frames += part.shape.size(0);
    }
    FrameSequence first = parts.get(0);
    boolean colour = parts.stream().anyMatch(part -> part.shape.order() == 4);
    return new FrameSequence(
        placed, shape(frames, first.shape.size(1), first.shape.size(2), colour), first.whiteLevel);
  }

  private static Shape shape(long frames, long rows, long columns, boolean colour) {
    return Shape.of(Arrays.copyOf(new long[] {frames, rows, columns, 3}, colour ? 4 : 3));
  }

  /** Returns how many frames of this size a segment should have. */
  static long framesPerTask(Input input, long frames, long pixels) {
    long cores = input.spark().defaultParallelism();
    return Math.max(1, Math.min(TASK_PIXELS / pixels, (frames + cores - 1) / cores));
  }

  /** Returns the tensor's shape. */
  public Shape shape() {
    return shape;
  }

  /** Returns the frames' {@link Frame#whiteLevel}. */
  public int whiteLevel() {
    return whiteLevel;
  }

  /** Describes the size and the depth of the frames. */
  String format() {
    return SegmentScan.describe((int) shape.size(1), (int) shape.size(2), whiteLevel);
  }

  /**
   * Returns a sequence that can read only the frames from {@code from} up to but not {@code to}.
   */
  public FrameSequence restrictedTo(long from, long to) {
    return new FrameSequence(
        Arrays.stream(segments).filter(each -> each.end() > from && each.start() < to).toList(),
        shape,
        whiteLevel);
  }

  /** Decodes each frame once, and shuffles its parts to their blocks. A task holds one frame. */
  BlockTensor read(Input input, Grid grid) {
    HadoopStorage storage = input.storage();
    List<FrameSequence> parts =
        Arrays.stream(segments)
            .map(each -> new FrameSequence(List.of(each), shape, whiteLevel))
            .toList();
    return BlockTensor.assemble(
        grid,
        Precision.SINGLE,
        input
            .spark()
            .parallelize(new ArrayList<>(parts), parts.size())
            .flatMap(part -> part.blocks(storage)));
  }

  private Iterator<Block> blocks(HadoopStorage storage) {
    Reader reader = open(storage);
    TaskContext.get().addTaskCompletionListener((TaskCompletionListener) task -> reader.close());
    int[] extents = {1, (int) shape.size(1), (int) shape.size(2), 3};
    return LongStream.range(segments[0].start(), segments[0].end())
        .mapToObj(
            frame ->
                new Block(
                    new Box(
                        Arrays.copyOf(new long[] {frame}, shape.order()),
                        Arrays.copyOf(extents, shape.order())),
                    DenseBuffer.of(reader.read(frame).values(Frame.channelsOf(shape)))))
        .iterator();
  }

  /** Returns a reader, which the caller closes. */
  public Reader open(HadoopStorage storage) {
    return new Reader(storage);
  }

  /** Decodes frames in ascending order. Segments without a wanted frame are skipped. */
  public final class Reader implements Closeable {
    private final HadoopStorage storage;
    private Segment.@Nullable Cursor cursor;
    private int segment;
    private long next;

    private Reader(HadoopStorage storage) {
      this.storage = storage;
    }

    /** Returns a frame that is later than the last one read. */
    public Frame read(long frame) {
      try {
        for (; frame >= segments[segment].end(); segment++) {
          close();
        }
        PlacedSegment placed = segments[segment];
        if (cursor == null) {
          cursor = placed.segment().open(storage);
          next = placed.start();
        }
        while (next <= frame && cursor.advance()) {
          next++;
        }
        Frame decoded = next > frame ? cursor.frame() : null;
        if (decoded == null
            || decoded.rows() != shape.size(1)
            || decoded.columns() != shape.size(2)) {
          throw new IOException(
              placed.segment().file(frame - placed.start()) + " changed while it was being read");
        }
        return decoded;
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }

    @Override
    public void close() {
      try (Segment.Cursor open = cursor) {
        cursor = null;
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }
}
