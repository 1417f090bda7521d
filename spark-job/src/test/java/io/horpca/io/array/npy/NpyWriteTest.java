package io.horpca.io.array.npy;

import static org.assertj.core.api.Assertions.assertThat;

import io.horpca.io.TensorSource;
import io.horpca.io.array.ArrayTest;
import io.horpca.io.array.source.ArrayWriters;
import io.horpca.io.result.OutputTensors;
import io.horpca.io.result.TensorKey;
import io.horpca.linalg.Matrix;
import io.horpca.spark.BlockTensor;
import io.horpca.tensor.Block;
import io.horpca.tensor.Box;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Shape;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import scala.Tuple2;

class NpyWriteTest extends ArrayTest {
  private static final Shape SHAPE = Shape.of(5, 6, 140);

  @Test
  void everyGridWritesTheSameFile() throws IOException {
    Path plain = folder.resolve("plain.npy");
    Npy.write(storage(), hadoop(plain), SHAPE.sizes(), counting(SHAPE.cells()));
    for (long[] block : new long[][] {{5, 6, 140}, {2, 6, 140}, {3, 4, 100}, {5, 6, 50}}) {
      Path file = folder.resolve("tensor.npy");
      Npy.write(storage(), hadoop(file), counting(SHAPE, block));
      assertThat(file).hasSameBinaryContentAs(plain);
      TensorSource source = open(file);
      assertThat(source.shape()).isEqualTo(SHAPE);
      assertThat(cells(source, block)).isEqualTo(counting(SHAPE.cells()));
    }
    assertThat(cells(open(plain), 5, 6, 20)).isEqualTo(counting(SHAPE.cells()));
  }

  @ParameterizedTest
  @CsvSource({"float32, SINGLE", "float64, DOUBLE"})
  void theBytesAreThoseOfNumpySave(String type, Precision precision) throws IOException {
    double[] values = counting(60);
    values[0] = -0x1p-24;
    values[1] = 65504;
    Grid grid = Grid.of(Shape.of(3, 4, 5), 2, 3, 5);
    Path file = folder.resolve("ours.npy");
    Npy.write(
        storage(), hadoop(file), BlockTensor.of(jsc(), grid, DenseBuffer.of(values).in(precision)));
    assertThat(file).hasSameBinaryContentAs(fixture("types/" + type + ".npy"));
  }

  @Test
  void cellsPastTwoToTheThirtyOneLandInTheirPlace() throws IOException {
    // Only the last block is written, so the file of 12 GB is one hole.
    Grid grid = Grid.of(Shape.of(3, 1 << 10, 1 << 20), 1, 1, 1 << 20);
    Box last = grid.box(grid.blocks() - 1);
    DenseBuffer values = DenseBuffer.of(counting(last.cells())).in(Precision.SINGLE);
    List<Tuple2<Integer, Block>> blocks = List.of(new Tuple2<>(0, new Block(last, values)));
    Path file = folder.resolve("large.npy");
    Npy.write(
        storage(),
        hadoop(file),
        new BlockTensor(grid, Precision.SINGLE, jsc().parallelizePairs(blocks, 1)));
    assertThat(file).hasSize(128 + 4 * grid.shape().cells());

    int[] partition = {grid.blocks() - 1};
    Block read = open(file).read(grid).blocks().values().collectPartitions(partition)[0].get(0);
    assertThat(read.cells().floats()).isEqualTo(values.floats());
  }

  @Test
  void anArchiveComesBackAsAnArchive() throws IOException {
    assertThat(write(open(fixture("stored.npz")), null, folder)).isEmpty();
    assertCounts(open(folder.resolve("low-rank.npz"), "data"));
    assertThat(folder.toFile().list()).containsExactlyInAnyOrder("stored.npz", "low-rank.npz");
  }

  @Test
  void repairedKeepsGoodCellsBitForBit() throws IOException {
    Grid grid = Grid.whole(Shape.of(2, 3));
    float[] input = {0.1f, -0f, Float.MIN_VALUE, Float.NaN, Float.NEGATIVE_INFINITY, 1e9f};
    OutputTensors result =
        new OutputTensors(
            BlockTensor.of(jsc(), grid, DenseBuffer.of(input)),
            counting(grid.shape(), 2, 3),
            BlockTensor.of(jsc(), grid, DenseBuffer.of(new double[] {0, 0, 0, 0, 0, 1e9})),
            List.of());
    ArrayWriters.create("npy", List.of(), storage())
        .write(result, List.of(TensorKey.REPAIRED), hadoop(folder));
    DenseBuffer repaired = Npy.read(storage(), hadoop(folder.resolve("repaired.npy"))).cells();
    assertThat(repaired.precision()).isEqualTo(Precision.SINGLE);
    assertThat(repaired.floats()).isEqualTo(new float[] {0.1f, -0f, Float.MIN_VALUE, 3, 4, 5});
  }

  @Test
  void smallArraysComeBackOnTheDriver() throws IOException {
    org.apache.hadoop.fs.Path file = hadoop(folder.resolve("factors/mode-0.npy"));
    Matrix matrix = Matrix.of(3, 2, (row, column) -> 2 * row + column);
    Npy.write(storage(), file, matrix);
    assertThat(Npy.read(storage(), file).cells().doubles()).isEqualTo(counting(6));
    assertThat(Npy.readMatrix(storage(), file).values()).isEqualTo(matrix.values());

    Npy.write(storage(), file, Matrix.zeros(4, 0));
    assertThat(Npy.readMatrix(storage(), file).rows()).isEqualTo(4);

    Npy.write(storage(), file, new long[] {3}, counting(3));
    Block vector = Npy.read(storage(), file);
    assertThat(vector.box().extents()).containsExactly(3);
    assertThat(vector.cells().doubles()).isEqualTo(counting(3));
  }
}
