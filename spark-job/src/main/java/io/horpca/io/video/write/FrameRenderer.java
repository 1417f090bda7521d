package io.horpca.io.video.write;

import io.horpca.io.result.OutputTensors;
import io.horpca.io.result.TensorKey;
import io.horpca.spark.BlockTensor;
import io.horpca.tensor.Block;
import io.horpca.tensor.Box;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Shape;
import java.io.Serializable;
import java.util.Iterator;
import java.util.stream.IntStream;
import org.apache.spark.Partitioner;
import org.apache.spark.api.java.JavaPairRDD;
import scala.Tuple2;

/**
 * Renders a tensor on any grid as whole frames of unsigned samples, of one byte or two
 * (big-endian). Samples are quantised before the shuffle, and a task holds one frame at a time.
 */
final class FrameRenderer implements Serializable {
  private static final long serialVersionUID = 1L;

  /** A task renders about this many pixels, but at least {@link #MIN_SEGMENT_FRAMES} frames. */
  private static final long SEGMENT_PIXELS = 1 << 24;

  /**
   * Each segment of a video begins with a key frame, which takes as many bytes as many predicted
   * frames. This is about a second of video.
   */
  private static final long MIN_SEGMENT_FRAMES = 24;

  private final Shape shape;
  private final int whiteLevel;
  private final int maxSample;

  /**
   * Renders values from 0 to {@code whiteLevel} as samples from 0 to {@code maxSample}, and clips
   * the rest.
   */
  FrameRenderer(Shape shape, int whiteLevel, int maxSample) {
    this.shape = shape;
    this.whiteLevel = whiteLevel;
    this.maxSample = maxSample;
  }

  /**
   * Returns the values to display for a part. The sparse part is signed, so its absolute value is
   * displayed, and black means no outlier.
   */
  static BlockTensor displayed(OutputTensors result, TensorKey part) {
    BlockTensor tensor = result.get(part);
    if (part.kind() != TensorKey.Kind.DIFFERENCE) {
      return tensor;
    }
    return tensor.map(
        tensor.precision(),
        block -> {
          DenseBuffer magnitudes = block.cells().copy(block.cells().precision());
          for (int i = 0; i < magnitudes.length(); i++) {
            magnitudes.set(i, Math.abs(magnitudes.get(i)));
          }
          return magnitudes;
        });
  }

  private int sampleBytes() {
    return maxSample > 0xff ? 2 : 1;
  }

  /** Returns the frames by number, with a segment of consecutive frames in each partition. */
  JavaPairRDD<Long, byte[]> frames(BlockTensor tensor) {
    long length = Math.max(MIN_SEGMENT_FRAMES, SEGMENT_PIXELS / (shape.size(1) * shape.size(2)));
    return tensor
        .blocks()
        .values()
        .flatMapToPair(this::patches)
        .repartitionAndSortWithinPartitions(new SegmentPartitioner(shape.size(0), length))
        .mapPartitionsToPair(this::assemble);
  }

  private Iterator<Tuple2<Long, FramePatch>> patches(Block block) {
    return IntStream.range(0, block.box().extent(0))
        .mapToObj(frame -> patch(block, frame))
        .iterator();
  }

  private Tuple2<Long, FramePatch> patch(Block block, int frame) {
    long[] origin = block.box().origin();
    int[] extents = block.box().extents();
    origin[0] += frame;
    extents[0] = 1;
    Box box = new Box(origin, extents);
    int count = box.cells();
    int sampleBytes = sampleBytes();
    double gain = (double) maxSample / whiteLevel;
    byte[] samples = new byte[count * sampleBytes];
    for (int i = 0; i < count; i++) {
      int level =
          Math.max(
              0, Math.min(maxSample, (int) (block.cells().get(frame * count + i) * gain + 0.5)));
      samples[i * sampleBytes] = (byte) (level >> 8);
      samples[i * sampleBytes + sampleBytes - 1] = (byte) level;
    }
    return new Tuple2<>(origin[0], new FramePatch(box, samples));
  }

  private Iterator<Tuple2<Long, byte[]>> assemble(Iterator<Tuple2<Long, FramePatch>> patches) {
    int sampleBytes = sampleBytes();
    long cells = shape.fibres(0);
    return new Iterator<>() {
      @Override
      public boolean hasNext() {
        return patches.hasNext();
      }

      @Override
      public Tuple2<Long, byte[]> next() {
        byte[] frame = new byte[Math.toIntExact(cells * sampleBytes)];
        long number = 0;
        for (long filled = 0; filled < frame.length; ) {
          FramePatch patch = patches.next()._2();
          patch.box.forEachRun(
              shape,
              (at, index, length) ->
                  System.arraycopy(
                      patch.samples,
                      at * sampleBytes,
                      frame,
                      (int) (index % cells) * sampleBytes,
                      length * sampleBytes));
          number = patch.box.start(0);
          filled += patch.samples.length;
        }
        return new Tuple2<>(number, frame);
      }
    };
  }

  /** The part of one frame that one block holds. */
  private static final class FramePatch implements Serializable {
    private static final long serialVersionUID = 1L;

    private final Box box;
    private final byte[] samples;

    FramePatch(Box box, byte[] samples) {
      this.box = box;
      this.samples = samples;
    }
  }

  /** Gives each partition a segment of consecutive frames. */
  private static final class SegmentPartitioner extends Partitioner {
    private static final long serialVersionUID = 1L;

    private final long frames;
    private final long length;

    SegmentPartitioner(long frames, long length) {
      this.frames = frames;
      this.length = length;
    }

    @Override
    public int numPartitions() {
      return (int) ((frames + length - 1) / length);
    }

    @Override
    public int getPartition(Object frame) {
      return (int) ((Long) frame / length);
    }
  }
}
