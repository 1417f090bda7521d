package io.horpca.io.array.npy;

import static org.assertj.core.api.Assertions.assertThat;

import io.horpca.io.TensorSource;
import io.horpca.io.array.ArrayTest;
import io.horpca.linalg.Matrix;
import io.horpca.tensor.Block;
import io.horpca.tensor.Shape;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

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
