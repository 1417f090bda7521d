package io.horpca.model.series.layout;

import static org.assertj.core.api.Assertions.assertThat;

import io.horpca.spark.BlockTensor;
import io.horpca.synthetic.SyntheticNetwork;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Shape;
import io.horpca.tensor.Timeline;
import io.horpca.testing.SparkTest;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SeriesShuffleTest extends SparkTest {
  @ParameterizedTest
  @CsvSource({"0, 0", "0, 1", "1, 2", "2, 3", "3, 3"})
  void cellsReachTheirSeriesAndComeBackToTheirPlaces(int firstMode, int lastMode) {
    Shape shape = Shape.of(5, 4, 7, 3);
    SeriesAxes axes = new SeriesAxes(shape, new Timeline(firstMode, lastMode), null);
    double[] cells = LongStream.range(0, shape.cells()).asDoubleStream().toArray();
    BlockTensor tensor = BlockTensor.of(jsc(), Grid.of(shape, 3, 3, 4, 2), DenseBuffer.of(cells));
    List<int[]> groups =
        IntStream.range(0, 2)
            .mapToObj(
                odd -> IntStream.range(0, (int) axes.series()).filter(s -> s % 2 == odd).toArray())
            .toList();
    SeriesShuffle shuffle = new SeriesShuffle(tensor.engine(), axes, groups);

    double[][] odd = shuffle.scatter(tensor).rdd().lookup(1).get(0);
    long first = shape.index(axes.coordinates(3));
    assertThat(odd[1])
        .containsExactly(
            LongStream.range(0, axes.times())
                .mapToDouble(t -> first + t * shape.stride(lastMode))
                .toArray());

    var patches =
        shuffle
            .scatter(tensor)
            .map(
                series -> {
                  Patch.Builder all = new Patch.Builder(1);
                  int times = series[0].length;
                  IntStream.range(0, series.length * times)
                      .forEach(i -> all.add(i, series[i / times][i % times]));
                  return all.build();
                });
    double[] returned = new double[cells.length];
    shuffle
        .gather(patches, tensor)
        .rdd()
        .collectAsMap()
        .forEach(
            (block, own) -> {
              for (Patch patch : own) {
                IntStream.range(0, patch.size())
                    .forEach(
                        i ->
                            returned[
                                    (int)
                                        shape.index(
                                            tensor
                                                .grid()
                                                .box(block)
                                                .coordinates(patch.offset(i)))] =
                                patch.value(i, 0));
              }
            });
    assertThat(returned).isEqualTo(cells);
  }

  @Test
  void interleavedRegionsBecomeNeighbourhoodsAndADeadSensorJoinsNone() {
    Shape shape = Shape.of(41, 480);
    double[] cells =
        IntStream.range(0, 41)
            .mapToObj(s -> new SyntheticNetwork(20, 24, s % 2).series(s))
            .flatMapToDouble(Arrays::stream)
            .toArray();
    Arrays.fill(cells, 40 * 480, cells.length, Double.NaN);
    List<int[]> found =
        Neighbourhoods.of(
            BlockTensor.of(jsc(), Grid.of(shape, 30, 300), DenseBuffer.of(cells)),
            new SeriesAxes(shape, Timeline.of(1), null));
    assertThat(found)
        .containsExactlyInAnyOrder(
            IntStream.range(0, 20).map(i -> 2 * i).toArray(),
            IntStream.range(0, 20).map(i -> 2 * i + 1).toArray());
  }
}
