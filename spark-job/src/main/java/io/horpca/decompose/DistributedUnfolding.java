package io.horpca.decompose;

import io.horpca.linalg.Blas;
import io.horpca.linalg.Hashing;
import io.horpca.linalg.Matrix;
import io.horpca.linalg.ModeProducts;
import io.horpca.spark.BlockPartitioner;
import io.horpca.spark.BlockRdds;
import io.horpca.spark.BlockTensor;
import io.horpca.tensor.Block;
import io.horpca.tensor.Box;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Shape;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.broadcast.Broadcast;
import scala.Tuple2;

/**
 * The unfolding X of a distributed tensor, with a row for each slice of one mode. Its products with
 * thin matrices are computed block by block, and summed in a fixed order. Methods copy the mode to
 * a local variable so that their closures do not capture the record.
 */
record DistributedUnfolding(BlockTensor tensor, int mode) {
  /** Reblocking may make blocks of this many cells even if the present ones are smaller. */
  private static final long MIN_REBLOCK_CELLS = 1 << 20;

  /** Returns the number of rows. */
  int size() {
    return (int) tensor.shape().size(mode);
  }

  /**
   * Returns the same matrix on blocks whose extent along the mode is at least {@code width}, so
   * that a projection of that width makes no block larger. It shuffles every cell unless the blocks
   * already have that extent.
   */
  DistributedUnfolding withMinExtent(int width) {
    long[] extents = tensor.grid().blockShape();
    if (extents[mode] >= width) {
      return this;
    }
    long maxCells = Math.max(MIN_REBLOCK_CELLS, Shape.of(extents).cells());
    extents[mode] = Math.min(size(), 4L * width);
    while (Shape.of(extents).cells() > Math.max(maxCells, extents[mode])) {
      int longest = mode == 0 ? 1 : 0;
      for (int other = 0; other < extents.length; other++) {
        longest = other != mode && extents[other] > extents[longest] ? other : longest;
      }
      extents[longest] = (extents[longest] + 1) / 2;
    }
    return new DistributedUnfolding(tensor.reblock(Grid.of(tensor.shape(), extents)), mode);
  }

  /** Returns the Gram matrix X X'. One pass, after a shuffle if the mode is partitioned. */
  Matrix gram() {
    int localMode = mode;
    return withMinExtent(size())
        .tensor
        .perBlock()
        .map(block -> gram(block, localMode))
        .reduce((long) size() * size(), (sum, part) -> sum.addAt(0, part));
  }

  static Matrix gram(Block block, int mode) {
    double[] values = block.cells().doubles();
    return Contractions.unfoldingProduct(values, values, block.box(), mode);
  }

  /** Returns X R' for a random R of {@code width} rows that is the same on any grid. One pass. */
  Matrix timesRandom(int width) {
    int localMode = mode;
    Shape reduced = withModeSize(width).shape();
    return sumRows(
        tensor.blocks().mapValues(block -> timesRandom(block, localMode, reduced)), width);
  }

  private static Matrix timesRandom(Block block, int mode, Shape reduced) {
    Box box = withModeSize(block.box(), mode, (int) reduced.size(mode));
    double[] random = new double[box.cells()];
    box.forEachRun(
        reduced,
        (offset, first, length) -> {
          for (int i = 0; i < length; i++) {
            random[offset + i] = Hashing.uniform(mode, first + i) - 0.5;
          }
        });
    return Contractions.unfoldingProduct(block.cells().doubles(), random, block.box(), mode);
  }

  /**
   * Returns X W' for a W from {@link #project}. One pass, which shuffles W if the mode is
   * partitioned.
   */
  Matrix timesTranspose(BlockTensor projected) {
    int localMode = mode;
    Grid grid = tensor.grid();
    JavaPairRDD<Integer, Block> blocks = tensor.blocks();
    JavaPairRDD<Integer, Matrix> parts =
        grid.blocksAlong(mode) == 1
            ? BlockRdds.zip(blocks, projected.blocks(), (x, w) -> product(x, w, localMode))
            : BlockRdds.deliver(
                blocks,
                projected
                    .blocks()
                    .flatMapToPair(each -> replicateAlongLine(each._2(), grid, localMode))
                    .partitionBy(new BlockPartitioner(blocks.getNumPartitions())),
                (x, inbox) -> product(x, inbox.get(0), localMode));
    return sumRows(parts, (int) projected.shape().size(mode));
  }

  private static Matrix product(Block x, Block w, int mode) {
    return Contractions.unfoldingProduct(x.cells().doubles(), w.cells().doubles(), x.box(), mode);
  }

  private static Iterator<Tuple2<Integer, Block>> replicateAlongLine(
      Block part, Grid grid, int mode) {
    int first = grid.blockOf(part.box().origin());
    return IntStream.range(0, grid.blocksAlong(mode))
        .mapToObj(position -> new Tuple2<>(first + position * grid.stride(mode), part))
        .iterator();
  }

  /** Adds up matrices that each have a row for every slice of their block. */
  private Matrix sumRows(JavaPairRDD<Integer, Matrix> parts, int width) {
    int localMode = mode;
    Grid grid = tensor.grid();
    HashMap<Integer, Matrix> byFirstRow =
        BlockRdds.reduce(
            BlockRdds.map(
                parts, (block, part) -> singletonMap((int) grid.box(block).start(localMode), part)),
            grid.blocks(),
            (long) size() * width * Double.BYTES,
            (sums, more) -> {
              more.forEach((row, part) -> sums.merge(row, part, (a, b) -> a.addAt(0, b)));
              return sums;
            });
    Matrix sum = Matrix.zeros(size(), width);
    byFirstRow.forEach(sum::addAt);
    return sum;
  }

  @SuppressWarnings("NonApiType") // Spark needs a map that it can serialize.
  private static HashMap<Integer, Matrix> singletonMap(int firstRow, Matrix part) {
    HashMap<Integer, Matrix> map = new HashMap<>();
    map.put(firstRow, part);
    return map;
  }

  /**
   * Returns W = Q' X, lazily, as a tensor in which the mode is unpartitioned. If it is partitioned
   * in X, each block's partial product is shuffled.
   */
  ModeProjection project(Matrix basis) {
    int localMode = mode;
    Grid grid = tensor.grid();
    Grid reduced = withModeSize(basis.columns());
    Broadcast<Matrix> broadcast = tensor.spark().broadcast(basis);
    JavaPairRDD<Integer, Tuple2<Block, Double>> partials =
        tensor.blocks().mapValues(block -> partialProjection(block, localMode, broadcast.value()));
    if (grid.blocksAlong(mode) == 1) {
      return new ModeProjection(reduced, partials);
    }
    // These keys send a line of blocks to one partition, and sort it by position.
    int lines = reduced.blocks();
    return new ModeProjection(
        reduced,
        partials
            .mapToPair(
                each -> {
                  int line = reduced.blockOf(each._2()._1().box().origin());
                  return new Tuple2<>(
                      line + lines * grid.position(each._1(), localMode), each._2());
                })
            .repartitionAndSortWithinPartitions(new BlockPartitioner(lines))
            .mapPartitionsToPair(DistributedUnfolding::sumLine));
  }

  private static Tuple2<Block, Double> partialProjection(Block block, int mode, Matrix basis) {
    Box box = block.box();
    double[] values = block.cells().doubles();
    Matrix rows = basis.rowRange((int) box.start(mode), (int) box.end(mode)).transpose();
    DenseBuffer partial = DenseBuffer.of(ModeProducts.along(values, box.extents(), mode, rows));
    return new Tuple2<>(
        new Block(withModeSize(box, mode, basis.columns()), partial),
        Blas.dot(values, values, values.length));
  }

  private static Iterator<Tuple2<Integer, Tuple2<Block, Double>>> sumLine(
      Iterator<Tuple2<Integer, Tuple2<Block, Double>>> line) {
    Tuple2<Integer, Tuple2<Block, Double>> first = line.next();
    Block head = first._2()._1();
    double[] sum = head.cells().copy(Precision.DOUBLE).doubles();
    double squaredNorm = first._2()._2();
    while (line.hasNext()) {
      Tuple2<Block, Double> next = line.next()._2();
      double[] partial = next._1().cells().doubles();
      Arrays.setAll(sum, i -> sum[i] + partial[i]);
      squaredNorm += next._2();
    }
    Block total = new Block(head.box(), DenseBuffer.of(sum));
    return List.of(new Tuple2<>(first._1(), new Tuple2<>(total, squaredNorm))).iterator();
  }

  private Grid withModeSize(int width) {
    long[] sizes = tensor.shape().sizes();
    long[] extents = tensor.grid().blockShape();
    sizes[mode] = width;
    extents[mode] = width;
    return Grid.of(Shape.of(sizes), extents);
  }

  private static Box withModeSize(Box box, int mode, int width) {
    long[] origin = box.origin();
    int[] extents = box.extents();
    origin[mode] = 0;
    extents[mode] = width;
    return new Box(origin, extents);
  }
}
