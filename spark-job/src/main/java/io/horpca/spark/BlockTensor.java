package io.horpca.spark;

import io.horpca.tensor.Block;
import io.horpca.tensor.Box;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Shape;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.api.java.function.Function;
import org.apache.spark.storage.StorageLevel;
import scala.Tuple2;

/**
 * A tensor as dense {@link Block}s: an RDD that is aligned as {@link BlockRdds} defines, or a few
 * blocks in memory. Transformations of an RDD are lazy and nothing is cached until {@link
 * #persist}, whose caller must {@link #unpersist}.
 */
public final class BlockTensor {
  /** So many tasks for each core even out their speeds. */
  private static final int MIN_SCAN_WAVES = 4;

  /** Spark adds about 15 ms to a task, and summarising this much takes some twenty times that. */
  private static final long MAX_SCAN_TASK_BYTES = 1 << 28;

  private final Grid grid;
  private final Precision precision;
  private final PerBlock<Block> blocks;

  /** Wraps an aligned RDD whose cells have the given precision. */
  public BlockTensor(Grid grid, Precision precision, JavaPairRDD<Integer, Block> blocks) {
    this(grid, precision, DistributedBlocks.of(grid.blocks(), blocks));
  }

  /** Wraps blocks whose cells have the given precision. */
  public BlockTensor(Grid grid, Precision precision, PerBlock<Block> blocks) {
    this.grid = grid;
    this.precision = precision;
    this.blocks = blocks;
  }

  /** Returns the tensor whose executors compute or read each block, with a partition for each. */
  public static BlockTensor generate(
      JavaSparkContext spark, Grid grid, Precision precision, Function<Box, DenseBuffer> source) {
    return generate(Engine.of(spark), grid, precision, source);
  }

  /** Returns the tensor whose blocks an engine computes. */
  public static BlockTensor generate(
      Engine engine, Grid grid, Precision precision, Function<Box, DenseBuffer> source) {
    return new BlockTensor(
        grid,
        precision,
        engine
            .numbers(grid.blocks(), grid.blocks())
            .map(block -> new Block(grid.box(block), call(source, grid.box(block)))));
  }

  /** Spark's functions may throw anything, which is passed on as it is. */
  private static <T, R> R call(Function<T, R> function, T value) {
    try {
      return function.call(value);
    } catch (Exception e) {
      return ExceptionUtils.rethrow(e);
    }
  }

  /** Distributes a small tensor that the driver holds in row-major order. */
  public static BlockTensor of(JavaSparkContext spark, Grid grid, DenseBuffer values) {
    Block whole = new Block(Box.of(grid.shape()), values.copy(values.precision()));
    List<Tuple2<Integer, Block>> parts = new ArrayList<>();
    for (int block = 0; block < grid.blocks(); block++) {
      parts.add(new Tuple2<>(block, whole.crop(grid.box(block))));
    }
    return new BlockTensor(grid, values.precision(), spark.parallelizePairs(parts, parts.size()));
  }

  /** Distributes a tensor of the driver's once, where {@link #of} sends it with every job. */
  public static BlockTensor broadcast(Engine engine, Grid grid, DenseBuffer values) {
    Engine.Shared<Block> whole = engine.share(new Block(Box.of(grid.shape()), values));
    return generate(engine, grid, values.precision(), box -> whole.value().crop(box).cells());
  }

  /**
   * Builds a tensor from pieces of any shape that do not overlap, such as chunks or frames, by one
   * shuffle of all their cells. A cell that no piece covers is missing.
   */
  public static BlockTensor assemble(Grid grid, Precision precision, JavaRDD<Block> pieces) {
    return assemble(grid, precision, pieces, grid.blocks());
  }

  /** Builds a tensor from pieces, in a given number of partitions. */
  public static BlockTensor assemble(
      Grid grid, Precision precision, JavaRDD<Block> pieces, int partitions) {
    return assemble(grid, precision, Records.of(pieces), partitions);
  }

  /** Builds a tensor from pieces, on their engine. */
  public static BlockTensor assemble(
      Grid grid, Precision precision, Records<Block> pieces, int partitions) {
    Records<Tuple2<Integer, Block>> parts =
        pieces.flatMap(
            piece ->
                Arrays.stream(grid.blocksTouching(piece.box()))
                    .mapToObj(block -> new Tuple2<>(block, partIn(piece, grid.box(block))))
                    .toList());
    return new BlockTensor(
        grid,
        precision,
        pieces
            .engine()
            .numbers(grid.blocks(), partitions)
            .receive(parts, (block, inbox) -> joined(grid.box(block), precision, inbox)));
  }

  private static Block partIn(Block piece, Box box) {
    return piece.crop(piece.box().intersect(box).orElseThrow());
  }

  private static Block joined(Box box, Precision precision, List<Block> parts) {
    if (parts.size() == 1 && parts.get(0).box().equals(box)) {
      return new Block(box, parts.get(0).cells().in(precision));
    }
    Block block = new Block(box, DenseBuffer.zeros(precision, box.cells()));
    if (parts.stream().mapToLong(part -> part.cells().length()).sum() != box.cells()) {
      block.cells().fill(Double.NaN);
    }
    parts.forEach(block::paste);
    return block;
  }

  /** Returns how the tensor is partitioned. */
  public Grid grid() {
    return grid;
  }

  /** Returns the tensor's shape. */
  public Shape shape() {
    return grid.shape();
  }

  /** Returns how the cells are stored. */
  public Precision precision() {
    return precision;
  }

  /** Returns the aligned RDD, which a task cannot. */
  public JavaPairRDD<Integer, Block> blocks() {
    return blocks.rdd();
  }

  /**
   * Returns the blocks for a pass that only summarises them, in an RDD that need not be aligned.
   * Unless they are cached, a task reads several, which saves Spark's own cost for each task.
   */
  public JavaPairRDD<Integer, Block> scan() {
    JavaPairRDD<Integer, Block> all = blocks();
    long blockBytes = (long) grid.box(0).cells() * precision.bytes();
    long tasks =
        Math.max(
            (long) MIN_SCAN_WAVES * engine().parallelism(),
            grid.blocks() * blockBytes / MAX_SCAN_TASK_BYTES);
    return tasks < blocks.partitions() && all.getStorageLevel().equals(StorageLevel.NONE())
        ? all.coalesce((int) tasks)
        : all;
  }

  /** Returns the blocks, wherever they are. */
  public PerBlock<Block> perBlock() {
    return blocks;
  }

  /** Returns the engine that computes the blocks. */
  public Engine engine() {
    return blocks.engine();
  }

  /** Returns a small tensor as one block in this JVM's memory. One pass. */
  public BlockTensor inMemory() {
    List<Block> whole = List.of(collect(Box.of(shape())));
    return new BlockTensor(
        Grid.whole(shape()), precision, new LocalBlocks<>(engine().inMemory(), whole, 1));
  }

  /** Returns this tensor, such that any pass over it reports how many cells are not 0. */
  public BlockTensor countingNonZeros(IdempotentCounter counter) {
    return map(
        precision,
        block -> {
          counter.report(block.box(), block.cells().countNonZeros());
          return block.cells();
        });
  }

  /** Returns the context that the tensor lives in. */
  public JavaSparkContext spark() {
    return engine().spark();
  }

  /** Computes new cells, of the given precision, for each block. */
  public BlockTensor map(Precision result, Function<Block, DenseBuffer> function) {
    return new BlockTensor(
        grid, result, blocks.map(block -> new Block(block.box(), call(function, block))));
  }

  /** Computes new cells from the matching blocks of two tensors of one shape. */
  public BlockTensor zip(
      BlockTensor other, Precision result, PerBlock.Combiner<Block, Block, DenseBuffer> function) {
    return new BlockTensor(
        grid,
        result,
        zipBlocks(other, (mine, theirs) -> new Block(mine.box(), function.apply(mine, theirs))));
  }

  /** Computes any value from the matching blocks of two tensors of one shape. */
  public <R> PerBlock<R> zipBlocks(BlockTensor other, PerBlock.Combiner<Block, Block, R> function) {
    return blocks.zip(other.reblock(grid, blocks.partitions()).blocks, function);
  }

  /** Summarises each block and merges the summaries in a fixed order. One pass. */
  public <T> T aggregate(Function<Block, T> summary, PerBlock.Combiner<T, T, T> merge) {
    return blocks.map(block -> call(summary, block)).reduce(merge);
  }

  /**
   * As {@link #aggregate}, for summaries of about {@code bytes} each. It shuffles nothing if the
   * driver can hold them all.
   */
  public <T> T aggregate(Function<Block, T> summary, PerBlock.Combiner<T, T, T> merge, long bytes) {
    return engine().isInMemory()
        ? aggregate(summary, merge)
        : BlockRdds.reduceOnDriver(
            scan().mapValues(summary), grid.blocks(), bytes, (sum, part) -> merge.apply(sum, part));
  }

  /** Returns the same tensor on another grid. Shuffles every cell, unless the grid is this one. */
  public BlockTensor reblock(Grid target) {
    return target.equals(grid) ? this : reblock(target, target.blocks());
  }

  /** Returns the same tensor on a grid, in a number of partitions. Shuffles if either differs. */
  public BlockTensor reblock(Grid target, int partitions) {
    if (!target.shape().equals(shape())) {
      throw new IllegalArgumentException("Cannot lay " + shape() + " out as " + target);
    }
    return target.equals(grid) && partitions == blocks.partitions()
        ? this
        : assemble(target, precision, blocks.records(), partitions);
  }

  /**
   * Returns the region that starts at {@code origin} and has a grid's shape, by one shuffle of it.
   */
  public BlockTensor crop(Grid target, long[] origin) {
    Box region =
        new Box(origin, Arrays.stream(target.shape().sizes()).mapToInt(Math::toIntExact).toArray());
    return assemble(
        target,
        precision,
        blocks.records().flatMap(block -> block.within(region).stream().toList()),
        target.blocks());
  }

  /** Brings a small box to the driver. */
  public Block collect(Box box) {
    return joined(
        box,
        precision,
        blocks
            .records()
            .flatMap(block -> block.box().intersect(box).map(block::crop).stream().toList())
            .collect());
  }

  /** Brings a small tensor to the driver, in row-major order. */
  public double[] toArray() {
    return collect(Box.of(shape())).cells().doubles();
  }

  /** Keeps the blocks, once computed, in memory or else on disk, under a name in the Spark UI. */
  public BlockTensor persist(String name) {
    blocks.cache(name);
    return this;
  }

  /** As {@link #persist}, but a block that memory cannot hold is computed again, never spilled. */
  public BlockTensor persistInMemory(String name) {
    blocks().setName(name).persist(StorageLevel.MEMORY_ONLY());
    return this;
  }

  /** Undoes {@link #persist}. */
  public void unpersist() {
    blocks.uncache();
  }
}
