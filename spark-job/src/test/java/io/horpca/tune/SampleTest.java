package io.horpca.tune;

import static org.assertj.core.api.Assertions.assertThat;

import io.horpca.tensor.BlockTensor;
import io.horpca.tensor.Cells;
import io.horpca.tensor.Census;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Shape;
import io.horpca.tensor.Timeline;
import io.horpca.testing.SparkTest;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SampleTest extends SparkTest {
  private static final Shape SHAPE = Shape.of(70, 4, 150, 24);

  /** Each cell holds its own index, and every third sensor is dead. */
  private Sample sample(Grid grid) {
    double[] values =
        IntStream.range(0, (int) SHAPE.cells())
            .mapToDouble(cell -> cell / SHAPE.stride(0) % 3 == 0 ? Double.NaN : cell)
            .toArray();
    Census census = Census.of(SHAPE, Cells.of(values));
    return Sample.of(
        BlockTensor.of(jsc(), grid, Cells.of(values)), census, new Timeline(2, 3), 1, 5);
  }

  @Test
  void holdsTheCellsThatItNamesWhateverTheGrid() {
    Sample sample = sample(Grid.of(SHAPE, 33, 3, 80, 24));
    assertThat(sample.isWhole()).isFalse();
    double[] values = sample.values();
    assertThat(values).isEqualTo(sample(Grid.whole(SHAPE)).values());
    assertThat(IntStream.range(0, values.length).filter(i -> !Double.isNaN(values[i])))
        .isNotEmpty()
        .allMatch(cell -> values[cell] == (double) sample.wholeIndex(cell));
  }

  @Test
  void keepsEveryVariableAndAnUnbrokenStretchOfTime() {
    Sample sample = sample(Grid.whole(SHAPE));
    assertThat(sample.shape().size(1)).isEqualTo(SHAPE.size(1));
    long times = sample.shape().stride(1);
    assertThat(sample.wholeIndex(times - 1) - sample.wholeIndex(0)).isEqualTo(times - 1);
  }
}
