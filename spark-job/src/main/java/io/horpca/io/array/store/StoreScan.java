package io.horpca.io.array.store;

import io.horpca.io.fs.CorruptFiles;
import io.horpca.spark.BlockRdds;
import io.horpca.spark.BlockTensor;
import io.horpca.spark.IdempotentCounter;
import io.horpca.tensor.Block;
import io.horpca.tensor.Box;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Shape;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.EnumMap;
import java.util.Iterator;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.hadoop.io.IOUtils;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.util.TaskCompletionListener;

/**
 * Reads a stored array into a grid of blocks. If the blocks align with the storage layout, each
 * task reads its own block and nothing is shuffled. If that would read the file many times over,
 * tasks read splits that do align, and one shuffle redistributes their cells.
 *
 * @param name the array, for messages
 * @param order from the stored order of modes to the tensor's
 * @param counters one for each tally that is wanted
 */
public record StoreScan(
    String name, ArrayStore store, Permutation order, Map<Tally, IdempotentCounter> counters)
    implements Serializable {
  /**
   * A shuffle writes, sends and reads each cell, which costs about as much as reading the file this
   * many times.
   */
  private static final double MAX_READ_AMPLIFICATION = 4;

  private static final long SPLIT_CELLS = 1 << 22;

  /** Returns the tensor, lazily. */
  public BlockTensor toTensor(JavaSparkContext spark, Grid grid) {
    Precision precision = store.type().precision();
    if (readAmplification(grid) <= MAX_READ_AMPLIFICATION) {
      return BlockTensor.generate(spark, grid, precision, box -> block(box).cells());
    }
    Shape stored = Shape.of(Extents.sizes(store.whole()));
    long cells = Math.max(SPLIT_CELLS, stored.cells() / (Grid.MAX_BLOCKS / 4));
    int[] split = Extents.grown(store.tile(), store.whole(), cells);
    Grid splits = Extents.grid(stored, split);
    int tasks = store.sequential() ? 1 : splits.blocks();
    JavaRDD<Block> read =
        BlockRdds.numbers(spark, tasks, tasks)
            .keys()
            .flatMap(first -> readSplits(splits, first, tasks));
    return BlockTensor.assemble(grid, precision, read);
  }

  /** Returns about how many times each cell is read if every block is read on its own. */
  private double readAmplification(Grid grid) {
    if (store.sequential()) {
      return grid.blocks();
    }
    Box block = order.inverse().apply(grid.box(0));
    int[] tile = store.tile();
    double amplification = 1;
    for (int mode = 0; mode < tile.length; mode++) {
      int size = store.whole().extent(mode);
      int extent = block.extent(mode);
      double read = 0;
      for (long start = 0; start < size; start += extent) {
        long tiles = (Math.min(size, start + extent) - 1) / tile[mode] + 1;
        read += (double) (Math.min(size, tiles * tile[mode]) - start / tile[mode] * tile[mode]);
      }
      amplification *= read / size;
    }
    return amplification;
  }

  private Block block(Box box) throws IOException {
    try (ArrayStore.Cursor cursor = CorruptFiles.withFileName(name, store::open)) {
      return read(cursor, order.inverse().apply(box));
    }
  }

  /** Reads every {@code step}-th split from {@code first} on, each when it is asked for. */
  private Iterator<Block> readSplits(Grid splits, int first, int step) throws IOException {
    ArrayStore.Cursor cursor = CorruptFiles.withFileName(name, store::open);
    TaskCompletionListener closer = task -> IOUtils.closeStream(cursor);
    TaskContext.get().addTaskCompletionListener(closer);
    return IntStream.iterate(first, split -> split < splits.blocks(), split -> split + step)
        .mapToObj(split -> readUnchecked(cursor, splits.box(split)))
        .iterator();
  }

  private Block read(ArrayStore.Cursor cursor, Box stored) throws IOException {
    Map<Tally, Long> before = new EnumMap<>(Tally.class);
    counters.keySet().forEach(tally -> before.put(tally, cursor.count(tally)));
    Block block = new Block(stored, CorruptFiles.withFileName(name, () -> cursor.read(stored)));
    counters.forEach(
        (tally, counter) ->
            counter.report(stored, cursor.count(tally) - before.getOrDefault(tally, 0L)));
    return order.apply(block);
  }

  private Block readUnchecked(ArrayStore.Cursor cursor, Box stored) {
    try {
      return read(cursor, stored);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
