package io.horpca.model.spatial;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.horpca.linalg.Hashing;
import io.horpca.spark.BlockTensor;
import io.horpca.spark.Engine;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Shape;
import io.horpca.tensor.SpaceTime;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class SpatialBlendTest {
  /** Time lies between the two modes of the map, and a fourth mode holds a second stack. */
  private static final Shape SHAPE = Shape.of(12, 5, 14, 2);

  private static final SpaceTime MODES = new SpaceTime(1, List.of(0, 2));

  @Test
  void aPlaneUnderACloudIsRestoredThoughTheFitIsWrong() {
    ToDoubleFunction<long[]> plane =
        c -> 0.3 * (double) c[0] + (double) (c[1] * c[1]) - 0.2 * (double) (c[2] * c[3]);
    BlockTensor truth = tensor(plane);
    BlockTensor known = tensor(c -> isCloud(c) ? Double.NaN : plane.applyAsDouble(c));
    BlockTensor fit = tensor(c -> plane.applyAsDouble(c) + 1);
    double[] filled =
        SpatialBlend.choose(MODES, truth, known, fit, 0).orElseThrow().fill(known, fit).toArray();
    for (int i = 0; i < filled.length; i++) {
      long[] cell = SHAPE.coordinates(i);
      assertThat(filled[i])
          .isCloseTo(plane.applyAsDouble(cell) + (isCloud(cell) ? 0 : 1), within(0.01));
    }
  }

  @Test
  void anExactFitOfARoughMapIsLeftAlone() {
    ToDoubleFunction<long[]> rough = c -> Hashing.uniform(1, SHAPE.index(c));
    BlockTensor known = tensor(c -> isCloud(c) ? Double.NaN : rough.applyAsDouble(c));
    assertThat(SpatialBlend.choose(MODES, tensor(rough), known, tensor(rough), 0)).isEmpty();
  }

  @Test
  void aGainThatIsOwedToThePilotsFewerReadingsIsNotTrusted() {
    BlockTensor known = tensor(c -> isCloud(c) ? Double.NaN : 0);
    BlockTensor truth = tensor(c -> isCloud(c) ? -1 : 0);
    // The fields err by 1 and the pilot by 1.3, which is 0.92 without its excess.
    BlockTensor pilot = tensor(c -> 0.3);
    assertThat(SpatialBlend.choose(MODES, truth, known, pilot, 0)).isPresent();
    assertThat(SpatialBlend.choose(MODES, truth, known, pilot, 0.84)).isEmpty();
  }

  @Test
  void theStandardErrorIsThatOfTheClustersGains() {
    ErrorMoments errors = new ErrorMoments(2);
    errors.addCluster(List.of(new double[] {3, 1}, new double[] {1, 1}));
    ErrorMoments more = new ErrorMoments(2);
    more.addCluster(List.of(new double[] {1, 3}, new double[] {2, 0}));
    double[] half = {0.5, 0.5};
    assertThat(errors.merge(more).meanSquare(half)).isEqualTo(2.5);
    // The clusters gain 5 and 0, so each lies 2.5 from its share.
    assertThat(errors.standardErrorOfGain(half)).isCloseTo(Math.hypot(2.5, 2.5) / 4, within(1e-12));
  }

  @Test
  void nothingLeaksAcrossLand() {
    // The cloud touches the land in column 8, beyond which the sea is far warmer.
    BlockTensor known = tensor(c -> isCloud(c) || c[2] == 8 ? Double.NaN : c[2] > 8 ? 100 : 1);
    double[] filled =
        new SpatialBlend(MODES, List.of(0.5, 0.5, 0.0)).fill(known, tensor(c -> 0)).toArray();
    assertThat(filled[(int) SHAPE.index(new long[] {5, 2, 7, 0})]).isCloseTo(1, within(0.05));
  }

  @Test
  void theFieldMinimizesItsEnergy() {
    // One gap at the centre of the middle of three 3x3 maps, each with a margin.
    double[] readings = new double[75];
    Arrays.setAll(readings, i -> i % 5 % 4 == 0 || i / 5 % 5 % 4 == 0 || i == 37 ? Double.NaN : 0);
    readings[12] =
        readings[62] = 8; // The same place before and after. The corners keep the levels equal.
    readings[6] = readings[56] = -8;
    double[] fill = new double[75];
    new MarkovField(3, 5, readings, new double[75])
        .addDeparture(new MarkovField.Prior(0, 2), 1, fill);
    // The levels are 0, 1 and 0 apart from a constant, since the middle map is 1 above the others
    // at
    // the eight places that it shows. So 4 x^2 + 2 * 2 (x - 9)^2 is least at 4.5.
    assertThat(fill[37]).isCloseTo(4.5, within(0.01));
  }

  private static boolean isCloud(long[] cell) {
    return cell[1] == 2 && cell[0] >= 4 && cell[0] < 8 && cell[2] >= 4 && cell[2] < 8;
  }

  private static BlockTensor tensor(ToDoubleFunction<long[]> value) {
    double[] cells =
        LongStream.range(0, SHAPE.cells())
            .mapToDouble(i -> value.applyAsDouble(SHAPE.coordinates(i)))
            .toArray();
    return BlockTensor.broadcast(Engine.IN_TASK, Grid.whole(SHAPE), DenseBuffer.of(cells));
  }
}
