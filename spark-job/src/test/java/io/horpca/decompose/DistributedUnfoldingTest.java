package io.horpca.decompose;

import static org.assertj.core.api.Assertions.assertThat;

import io.horpca.linalg.Matrix;
import io.horpca.spark.BlockTensor;
import io.horpca.spark.ShuffleMeter;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Shape;
import io.horpca.testing.SparkTest;
import org.junit.jupiter.api.Test;

class DistributedUnfoldingTest extends SparkTest {
  private static final int BLOCKS = 8;
  private static final int WIDTH = 4;

  /** Returns the bytes that a product with a matrix of ones shuffles, and checks its equal rows. */
  private long shuffledBytes(long rows) {
    Grid grid = Grid.of(Shape.of(BLOCKS, rows), 1, rows);
    BlockTensor ones =
        BlockTensor.generate(
            jsc(),
            grid,
            Precision.SINGLE,
            box -> DenseBuffer.filled(Precision.SINGLE, box.cells(), 1));
    try (ShuffleMeter meter = new ShuffleMeter(ones.engine())) {
      Matrix product = new DistributedUnfolding(ones, 1).timesRandom(WIDTH);
      assertThat(product.get((int) rows - 1, 0)).isEqualTo(product.get(0, 0)).isNotZero();
      return meter.bytes();
    }
  }

  @Test
  void theProductsOfALongModeAreSummedBeforeTheyReachTheDriver() {
    assertThat(shuffledBytes(1000)).isZero();
    long budget = Math.min(1 << 28, Runtime.getRuntime().maxMemory() / 16);
    assertThat(shuffledBytes(budget / BLOCKS / WIDTH / Double.BYTES + 1)).isPositive();
  }
}
