package io.horpca.io.array.store;

import io.horpca.io.fs.StoredFile;
import io.horpca.spark.BlockTensor;
import io.horpca.tensor.Block;
import io.horpca.tensor.Box;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Shape;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import org.apache.spark.SparkExecutorInfo;
import org.apache.spark.api.java.JavaSparkContext;

/**
 * Writes a tensor as one file, from the executors: a header, then the cells in row-major order.
 *
 * <p>On one host's own file system every task writes its runs in place, and a task that runs twice
 * writes the same bytes twice. Hosts that share a mount cannot do that safely, since a client may
 * write back a whole page of which it changed a part; they, HDFS and object stores use {@link
 * PartFileWriter}.
 */
public final class ContiguousWriter {
  private static final int BUFFER_BYTES = 1 << 19;

  /** Below this, a system call for each run costs more than a shuffle into slabs. */
  private static final int MIN_RUN_BYTES = 512;

  private static final long SLAB_CELLS = 1 << 23;

  private ContiguousWriter() {}

  /** Creates or replaces {@code file}. One pass, after a shuffle if the blocks' runs are short. */
  public static void write(byte[] header, BlockTensor tensor, ByteOrder order, StoredFile file)
      throws IOException {
    NumberEncoding encoding =
        new NumberEncoding(ElementType.of(tensor.precision()), order.equals(ByteOrder.BIG_ENDIAN));
    Box first = tensor.grid().box(0);
    int run = runLength(first, tensor.shape());
    boolean contiguous = run == first.cells();
    if (file.local().isPresent() && onOneHost(tensor.spark())) {
      boolean longRuns = (long) run * tensor.precision().bytes() >= MIN_RUN_BYTES;
      inPlace(header, contiguous || longRuns ? tensor : slabs(tensor), encoding, file);
    } else {
      PartFileWriter.write(header, contiguous ? tensor : slabs(tensor), encoding, file);
    }
  }

  private static int runLength(Box box, Shape shape) {
    int mode = box.order() - 1;
    while (mode > 0 && box.extent(mode) == shape.size(mode)) {
      mode--;
    }
    return box.product(mode, box.order());
  }

  private static boolean onOneHost(JavaSparkContext spark) {
    if (spark.isLocal()) {
      return true;
    }
    SparkExecutorInfo[] processes = spark.sc().statusTracker().getExecutorInfos();
    return processes.length > 1
        && Arrays.stream(processes).map(SparkExecutorInfo::host).distinct().count() == 1;
  }

  /** Returns the tensor in blocks that are one run each, and no larger than it has now. */
  private static BlockTensor slabs(BlockTensor tensor) {
    Shape shape = tensor.shape();
    long wanted = Math.min(SLAB_CELLS, tensor.grid().box(0).cells());
    int[] slab =
        Extents.run(Box.of(shape), Math.max(wanted, shape.cells() / (Grid.MAX_BLOCKS / 4)));
    return tensor.reblock(Extents.grid(shape, slab));
  }

  private static void inPlace(
      byte[] header, BlockTensor tensor, NumberEncoding encoding, StoredFile file)
      throws IOException {
    file.write(header);
    Shape shape = tensor.shape();
    int offset = header.length;
    tensor.blocks().values().foreach(block -> writeRuns(block, shape, encoding, file, offset));
  }

  private static void writeRuns(
      Block block, Shape shape, NumberEncoding encoding, StoredFile file, long offset)
      throws IOException {
    file.requireVisible();
    int size = block.cells().precision().bytes();
    int bufferCells = Math.min(BUFFER_BYTES / size, runLength(block.box(), shape));
    ByteBuffer buffer = ByteBuffer.allocateDirect(bufferCells * size).order(encoding.order());
    try (FileChannel out = FileChannel.open(file.local().orElseThrow(), StandardOpenOption.WRITE)) {
      Box.RunVisitor writer =
          (at, first, length) -> {
            for (int done = 0; done < length; done += bufferCells) {
              NumberEncoding.encode(
                  block.cells(), at + done, Math.min(bufferCells, length - done), buffer);
              writeFully(out, buffer, offset + (first + done) * size);
            }
          };
      block.box().forEachRun(shape, writer);
    } catch (UncheckedIOException e) {
      throw e.getCause();
    }
  }

  private static void writeFully(FileChannel out, ByteBuffer bytes, long position) {
    try {
      while (bytes.hasRemaining()) {
        out.write(bytes, position + bytes.position());
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
