package io.horpca.runner.speed;

import io.horpca.io.Input;
import io.horpca.io.ReadOptions;
import io.horpca.io.TensorSource;
import io.horpca.io.fs.HadoopStorage;
import io.horpca.io.registry.Readers;
import io.horpca.spark.BlockTensor;
import io.horpca.spark.PerBlock;
import io.horpca.tensor.Block;
import io.horpca.tensor.Grid;
import java.io.IOException;
import java.nio.file.Path;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/** Compares tensors of any size, in small blocks, to leave the memory to the timed processes. */
final class TensorComparer implements AutoCloseable {
  private static final long BLOCK_CELLS = 1 << 22;

  private final JavaSparkContext spark = new JavaSparkContext(new SparkConf());
  private final HadoopStorage storage = new HadoopStorage(spark);

  BlockTensor read(Path file) throws IOException {
    try (TensorSource source =
        Readers.open(new Input(spark, storage, file.toString(), ReadOptions.NONE))) {
      long[] extents = source.shape().sizes();
      extents[0] = Math.max(1, BLOCK_CELLS / source.shape().fibres(0));
      return source.read(Grid.of(source.shape(), extents));
    }
  }

  /** Returns the distance between two files, relative to the norm of the second. */
  double error(Path estimate, Path truth) throws IOException {
    return error(read(estimate), read(truth));
  }

  /** As {@link #error(Path, Path)}, over the cells that an input lacks. */
  double errorAtGaps(Path estimate, Path truth, Path input) throws IOException {
    return ratio(
        read(estimate)
            .zipBlocks(read(truth), Tuple2::new)
            .zip(read(input).perBlock(), (both, gaps) -> squares(both._1(), both._2(), gaps)));
  }

  double error(BlockTensor estimate, BlockTensor truth) {
    return ratio(estimate.zipBlocks(truth, (a, b) -> squares(a, b, null)));
  }

  private static double ratio(PerBlock<double[]> squaresByBlock) {
    double[] squares =
        squaresByBlock.reduce((sum, part) -> new double[] {sum[0] + part[0], sum[1] + part[1]});
    System.gc(); // Returns the heap to the system before the next run starts.
    return Math.sqrt(squares[0] / squares[1]);
  }

  /** Sums over the cells that {@code gaps} lacks, or over all. */
  private static double[] squares(Block estimate, Block truth, @Nullable Block gaps) {
    double squaredError = 0;
    double squaredNorm = 0;
    for (int i = 0; i < truth.cells().length(); i++) {
      double weight = gaps == null ? 1 : isNaN(gaps.cells().get(i));
      double value = truth.cells().get(i);
      double difference = estimate.cells().get(i) - value;
      squaredError += weight * difference * difference;
      squaredNorm += weight * value * value;
    }
    return new double[] {squaredError, squaredNorm};
  }

  /** Returns 1 or 0, without a branch that would be mispredicted. */
  private static double isNaN(double value) {
    long magnitude = Double.doubleToRawLongBits(value) & Long.MAX_VALUE;
    return (double) ((Double.doubleToRawLongBits(Double.POSITIVE_INFINITY) - magnitude) >>> 63);
  }

  @Override
  public void close() {
    spark.stop();
  }
}
