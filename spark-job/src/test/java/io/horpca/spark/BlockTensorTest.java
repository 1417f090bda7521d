package io.horpca.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.holdenkarau.spark.testing.JavaRDDComparisons;
import io.horpca.synthetic.SyntheticTucker;
import io.horpca.tensor.Block;
import io.horpca.tensor.Box;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Shape;
import io.horpca.testing.SparkTest;
import io.horpca.testing.Tensors;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.spark.api.java.function.Function2;
import org.apache.spark.serializer.JavaSerializer;
import org.apache.spark.serializer.KryoSerializer;
import org.apache.spark.serializer.Serializer;
import org.apache.spark.util.LongAccumulator;
import org.junit.jupiter.api.Test;
import scala.reflect.ClassTag;

class BlockTensorTest extends SparkTest {
  private static double[] numbered(Shape shape) {
    return IntStream.range(0, (int) shape.cells()).asDoubleStream().toArray();
  }

  @Test
  void blocksAreAsTheCommentOfBlockDrawsThem() {
    Shape shape = Shape.of(2, 4, 3);
    BlockTensor tensor =
        BlockTensor.of(jsc(), Grid.of(shape, 2, 3, 2), DenseBuffer.of(numbered(shape)));
    JavaRDDComparisons.assertRDDEqualsWithOrder(
        jsc()
            .parallelize(
                List.of(
                    "[0.0, 1.0, 3.0, 4.0, 6.0, 7.0, 12.0, 13.0, 15.0, 16.0, 18.0, 19.0]",
                    "[2.0, 5.0, 8.0, 14.0, 17.0, 20.0]",
                    "[9.0, 10.0, 21.0, 22.0]",
                    "[11.0, 23.0]"),
                4),
        tensor.blocks().map(block -> Arrays.toString(block._2().cells().doubles())));
  }

  @Property(tries = 12, seed = "1")
  void anotherGridHoldsTheSameTensor(@ForAll long seed) {
    Random random = new Random(seed);
    int order = 2 + random.nextInt(3);
    Shape shape = Shape.of(random.longs(order, 1, 6).toArray());
    Grid from = Grid.of(shape, random.longs(order, 2, 6).toArray());
    Grid to = Grid.of(shape, random.longs(order, 2, 6).toArray());
    BlockTensor tensor = BlockTensor.of(jsc(), from, DenseBuffer.of(numbered(shape)));
    assertThat(tensor.reblock(to, 1 + random.nextInt(4)).toArray()).isEqualTo(numbered(shape));
  }

  @Test
  void treeAggregationKeepsTheOrderOfTheBlocks() {
    int blocks = 3 * BlockRdds.FAN_IN + 1;
    String joined =
        BlockRdds.reduce(
            BlockRdds.numbers(jsc(), blocks, 3).mapValues(n -> n + ","), blocks, String::concat);
    assertThat(joined.split(","))
        .containsExactly(
            IntStream.range(0, blocks).mapToObj(String::valueOf).toArray(String[]::new));
  }

  @Test
  void aScanReadsSeveralBlocksInATaskUnlessTheyAreCached() {
    Shape shape = Shape.of(16 * jsc().defaultParallelism(), 3);
    Grid grid = Grid.of(shape, 1, 3);
    BlockTensor tensor = BlockTensor.of(jsc(), grid, DenseBuffer.of(numbered(shape)));
    assertThat(tensor.scan().getNumPartitions()).isEqualTo(grid.blocks() / 4);
    assertThat(tensor.aggregate(block -> block.box().start(0) + ",", String::concat, 8).split(","))
        .containsExactly(
            IntStream.range(0, grid.blocks()).mapToObj(String::valueOf).toArray(String[]::new));
    assertThat(tensor.persist("cached").scan().getNumPartitions()).isEqualTo(grid.blocks());
    tensor.unpersist();
  }

  @Test
  void indicesPastTheRangeOfIntAreExact() {
    Shape shape = Shape.of(100_000, 100_000, 1000);
    Grid grid = Grid.of(shape, 999, 999, 1000);
    long[] last = {99_999, 99_999, 999};
    Box corner = grid.box(grid.blockOf(last));
    long[] end = {0};
    corner.forEachRun(shape, (offset, first, length) -> end[0] = first + length);
    assertThat(end[0]).isEqualTo(10_000_000_000_000L).isEqualTo(shape.index(last) + 1);
    assertThat(shape.coordinates(end[0] - 1)).isEqualTo(last);
  }

  @Test
  void blocksSurviveBothSerializers() {
    Block block =
        new Block(
            new Box(new long[] {4, 1}, new int[] {1, 2}),
            DenseBuffer.of(new float[] {1.5f, Float.NaN}));
    ClassTag<Block> tag = ClassTag.apply(Block.class);
    for (Serializer serializer : List.of(new JavaSerializer(conf()), new KryoSerializer(conf()))) {
      Block copy =
          serializer.newInstance().deserialize(serializer.newInstance().serialize(block, tag), tag);
      assertThat(copy.box()).isEqualTo(block.box());
      assertThat(copy.cells().floats()).isEqualTo(block.cells().floats());
    }
  }

  @Test
  void statsIgnoreTheGridAndErrorCodes() {
    Shape shape = Shape.of(60, 50, 40);
    double[] values =
        SyntheticTucker.of(shape, List.of(2, 3, 2), 1).normalized().truth(Box.of(shape));
    Arrays.fill(values, 7 * 2000, 8 * 2000, Double.NaN);
    Arrays.fill(values, 0, 100, 3.4e38);
    values[100] = Double.POSITIVE_INFINITY;
    TensorStats stats =
        TensorStats.of(BlockTensor.of(jsc(), Grid.of(shape, 25, 50, 17), DenseBuffer.of(values)));
    assertThat(stats.observed()).isEqualTo(shape.cells() - 2001);
    assertThat(stats.infinite()).isEqualTo(1);
    assertThat(stats.emptySlices(0).stream()).containsExactly(7);
    assertThat(stats.emptySlices(2).stream()).isEmpty();
    assertThat(stats.moments().rootMeanSquare()).isCloseTo(1, within(0.05));
    assertThat(stats.sample()).isEqualTo(TensorStats.of(shape, DenseBuffer.of(values)).sample());
  }

  @Test
  void statsFindOneNegativeReadingAndAnEmptyColumn() {
    Shape shape = Shape.of(3, 3);
    double[] values = {
      Double.NaN,
      -0.0,
      Double.NaN,
      5,
      Double.NEGATIVE_INFINITY,
      Double.NaN,
      0,
      2,
      Double.POSITIVE_INFINITY
    };
    TensorStats stats = TensorStats.of(shape, DenseBuffer.of(values));
    assertThat(stats.hasNegative()).isFalse();
    assertThat(stats.observed()).isEqualTo(4);
    assertThat(stats.emptySlices(1).stream()).containsExactly(2);
    values[7] = -1e-300;
    assertThat(TensorStats.of(shape, DenseBuffer.of(values)).hasNegative()).isTrue();
  }

  @Test
  void frequentErrorCodesSetNoScale() {
    double[] values = new double[1000];
    Arrays.setAll(values, i -> i % 4 == 0 ? (i % 8 == 0 ? 1e12 : -9e7) : 1 + i / 1000.0);
    assertThat(TensorStats.of(Shape.of(10, 100), DenseBuffer.of(values)).moments().meanAbsolute())
        .isCloseTo(1.5, within(0.01));
  }

  @Test
  void largeResultsReachTheDriverAsOneAndLeaveEarlierShufflesAlone() {
    LongAccumulator computed = jsc().sc().longAccumulator();
    var shuffled =
        BlockRdds.numbers(jsc(), 5, 5)
            .mapValues(
                block -> {
                  computed.add(1);
                  return Integer.toString(block);
                })
            .partitionBy(new BlockPartitioner(2));
    Function2<String, String, String> bracket = (a, b) -> "(" + a + b + ")";
    assertThat(BlockRdds.reduce(shuffled, 5, 1L << 29, bracket)).isEqualTo("(((01)(23))4)");
    assertThat(BlockRdds.reduce(shuffled, 5, bracket)).isEqualTo("((((01)2)3)4)");
    assertThat(computed.value()).isEqualTo(5);
  }

  @Test
  void plantedTensorHasItsRanksOnAnyGrid() {
    Shape shape = Shape.of(9, 8, 7);
    SyntheticTucker planted = SyntheticTucker.of(shape, List.of(2, 3, 4), 5);
    double[] whole = planted.truth(Box.of(shape));
    assertThat(planted.truth(jsc(), Grid.of(shape, 4, 8, 3), Precision.DOUBLE).toArray())
        .containsExactly(whole, within(1e-14));
    for (int mode = 0; mode < 3; mode++) {
      assertThat(Arrays.stream(Tensors.singularValues(whole, shape, mode)).filter(v -> v > 1e-10))
          .hasSize(mode + 2);
    }
  }

  @Test
  void impossibleBlocksAreRefusedBeforeTheirSizeOverflows() {
    assertThatThrownBy(() -> Grid.whole(Shape.of(2000, 2000, 2000)))
        .hasMessageContaining("use smaller blocks");
    assertThatThrownBy(() -> Grid.of(Shape.of(2000, 2000, 2000), 1, 1, 1))
        .hasMessageContaining("use larger blocks");
  }
}
