package io.horpca.model.auto;

import static io.horpca.testing.Tensors.error;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.horpca.Tensor;
import io.horpca.linalg.Hashing;
import io.horpca.model.HeldOutError;
import io.horpca.model.auto.validation.BaselineImputer;
import io.horpca.stats.Descriptive;
import io.horpca.synthetic.SyntheticTucker;
import io.horpca.synthetic.SyntheticTucker.Corruption;
import io.horpca.tensor.Box;
import io.horpca.tensor.Shape;
import io.horpca.tensor.Timeline;
import io.horpca.testing.SharedData;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What {@link Auto} finds in each kind of data. */
class AutoTest extends AutoTesting {
  private static double[] cells(Shape shape, IntToDoubleFunction value) {
    return IntStream.range(0, (int) shape.cells()).mapToDouble(value).toArray();
  }

  private static double rmse(double[] estimate, double[] truth, IntPredicate where) {
    return Descriptive.rootMeanSquare(
        IntStream.range(0, truth.length)
            .filter(where)
            .mapToDouble(i -> estimate[i] - truth[i])
            .toArray());
  }

  @Test
  void findsPlantedTensorWithItsRanksAndOutliers() {
    double[] data = damaged(GROSS);
    double[] truth = truth();
    Answer answer = solve(data);
    assertThat(error(answer.lowRank(), truth)).isLessThan(1e-4);
    assertThat(answer.findings().ranks()).isEqualTo(RANKS);
    assertThat(answer.findings().warnings()).isEmpty();
    assertThat(answer.trace().converged()).isTrue();
    for (int i = 0; i < data.length; i++) {
      if (Math.abs(data[i] - truth[i]) > 0.01) {
        assertThat(answer.sparse()[i]).isEqualTo(data[i] - answer.lowRank()[i]);
      } else if (data[i] == truth[i] || Double.isNaN(data[i])) {
        assertThat(answer.sparse()[i]).isZero();
      }
    }
  }

  @Test
  void leavesDenseNoiseOutAndReportsItsSize() {
    Answer answer = solve(damaged(NOISY));
    assertThat(error(answer.lowRank(), truth())).isLessThan(NOISY.noise() / 3);
    assertThat(answer.findings().ranks()).isEqualTo(RANKS);
    HeldOutError.Errors errors = requireNonNull(answer.findings().heldOut()).overall();
    assertThat(errors.rootMeanSquare()).isCloseTo(NOISY.noise(), withinPercentage(25));
    assertThat(errors.baselineRootMeanSquare()).isCloseTo(1, withinPercentage(25));
  }

  @Test
  void keepsTheFineDetailOfPreciseSpectra() {
    double[] truth = Tensor.read(jsc(), SharedData.path("amino.npy").toString()).toArray();
    Shape shape = Shape.of(5, 201, 61);
    double[] data = truth.clone();
    new Corruption(0.1, 100, 1, 0).applyTo(data, Box.of(shape), shape, 1);
    assertThat(error(solve(AUTO, shape, data).lowRank(), truth)).isLessThan(0.009);
  }

  @Test
  void judgesEachSliceByItsOwnNoise() {
    IntPredicate loud = cell -> cell % 2 == 1;
    double[] truth = truth();
    double[] data = cells(SHAPE, i -> truth[i] + (loud.test(i) ? 1 : 0.01) * Hashing.normal(3, i));
    int quietCell = 1000;
    data[quietCell] += 0.7;
    Answer answer = solve(data);
    assertThat(rmse(answer.lowRank(), truth, loud.negate())).isLessThan(0.02);
    assertThat(rmse(answer.lowRank(), truth, loud)).isLessThan(0.25);
    assertThat(answer.sparse()[quietCell]).isPositive();
    assertThat(Arrays.stream(answer.sparse()).filter(e -> e != 0).count())
        .isLessThan(data.length / 100);
  }

  @Test
  void holdsOutFibresWhenFibresAreMissing() {
    double[] data = damaged(new Corruption(0.05, 10, 1, 0));
    Arrays.setAll(data, i -> Hashing.uniform(1, i / SHAPE.size(2)) < 0.3 ? Double.NaN : data[i]);
    Answer answer = solve(data);
    assertThat(answer.findings().settings()).containsEntry("heldOut", "fibres");
    assertThat(error(answer.lowRank(), truth())).isLessThan(1e-3);
  }

  @Test
  void emptyRowOfMatrixDoesNotSpoilTheRest() {
    Shape shape = Shape.of(300, 40);
    double[] truth = SyntheticTucker.of(shape, List.of(3, 3), 1).normalized().truth(Box.of(shape));
    Answer answer = solve(AUTO, shape, cells(shape, i -> i / 40 == 7 ? Double.NaN : truth[i]));
    assertThat(answer.findings().settings()).containsEntry("heldOut", "cells");
    assertThat(rmse(answer.lowRank(), truth, i -> i / 40 != 7)).isLessThan(1e-3);
  }

  /** No other fibre tells a lost one's own level, but its neighbours tell a single cell's. */
  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void outliersAreJudgedBySingleCellsThoughFibresAreHeldOut(int seed) {
    double[] truth = truth();
    double[] full =
        cells(
            SHAPE, i -> 3 * truth[i] + Hashing.normal(seed, i / 16) + 0.02 * Hashing.normal(0, i));
    double[] data = cells(SHAPE, i -> Hashing.uniform(~seed, i / 16) < 0.2 ? Double.NaN : full[i]);
    int[] spikes =
        IntStream.range(0, data.length)
            .filter(i -> i % 211 == 0 && !Double.isNaN(data[i]))
            .toArray();
    Arrays.stream(spikes).forEach(i -> data[i] += 4);
    Answer answer = solve(data);
    assertThat(answer.findings().settings()).containsEntry("heldOut", "fibres");
    double[] errors =
        IntStream.range(0, data.length)
            .filter(i -> Double.isNaN(data[i]))
            .mapToDouble(i -> answer.lowRank()[i] - full[i])
            .toArray();
    assertThat(requireNonNull(answer.findings().heldOut()).overall().rootMeanSquare())
        .isCloseTo(Descriptive.rootMeanSquare(errors), withinPercentage(30));
    assertThat(Arrays.stream(spikes).filter(i -> answer.sparse()[i] == 0))
        .hasSizeLessThan(spikes.length / 5);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void rainIsNoOutlierAloneOrAmongOtherVariables(int variables) {
    Shape shape = Shape.of(variables, 4, 40, 24);
    int rainCells = (int) shape.stride(0);
    double[] data =
        cells(
            shape,
            i ->
                i >= rainCells
                    ? Math.sin(i % 960 / 9.0) + 0.05 * Hashing.normal(1, i)
                    : Hashing.uniform(2, i) < 0.08 ? Math.exp(Hashing.normal(3, i)) : 0);
    data[500] = 9999;
    double[] sparse = solve(new Auto(new Timeline(2, 3), 0), shape, data).sparse();
    assertThat(IntStream.range(0, rainCells).filter(i -> sparse[i] != 0)).containsExactly(500);
  }

  /** The nights are under half of the readings, so their value is not the median. */
  @ParameterizedTest
  @CsvSource({"8, 0", "40, 0", "40, 0.001"})
  void solarPowerIsNotJudgedByItsNights(int days, double noiseAtNight) {
    Shape shape = Shape.of(3, days, 24);
    double[] data =
        cells(
            shape,
            i ->
                Math.max(0, Math.sin((i % 24 - 5.5) * Math.PI / 13))
                        * (1 + 0.3 * Hashing.normal(1, i / 24 % days))
                        * (1 + 0.15 * Hashing.normal(2, i))
                    + noiseAtNight * Hashing.normal(3, i));
    int spike = 24 * 5 + 12;
    data[spike] += 10;
    double[] sparse = solve(new Auto(new Timeline(1, 2), 0), shape, data).sparse();
    assertThat(sparse[spike]).isPositive();
    assertThat(Arrays.stream(sparse).filter(e -> e != 0).count()).isLessThan(data.length / 100);
  }

  @Test
  void quietSeasonIsNotJudgedByLoudOne() {
    Shape shape = Shape.of(6, 90, 24);
    IntPredicate loud = cell -> cell / 24 % 90 >= 30;
    // Only smoothness predicts unrelated walks, and a smooth fit has no scales along time.
    double[] data = cells(shape, i -> (loud.test(i) ? 0.5 : 0.05) * Hashing.normal(1, i));
    Arrays.parallelPrefix(data, (before, step) -> 0.98 * before + step);
    int quietCell = 24 * 8 + 5;
    data[quietCell] += 0.7;
    Answer answer = solve(new Auto(new Timeline(1, 2), null), shape, data);
    assertThat(answer.sparse()[quietCell]).isPositive();
    assertThat(Arrays.stream(answer.sparse()).filter(e -> e != 0).count())
        .isLessThan(data.length / 200);
  }

  @Test
  void fillsUnrelatedNoisySeriesBetterThanStraightLinesDo() {
    Shape shape = Shape.of(3, 30, 24);
    double[] walks = cells(shape, i -> Hashing.normal(1, i));
    Arrays.parallelPrefix(walks, (before, step) -> 0.98 * before + step);
    double[] truth = cells(shape, i -> walks[i] + Hashing.normal(2, i));
    double[] data = cells(shape, i -> Hashing.uniform(3, i) < 0.2 ? Double.NaN : truth[i]);
    Timeline time = new Timeline(1, 2);
    Answer answer = solve(new Auto(time, 0), shape, data);
    IntPredicate hidden = i -> Double.isNaN(data[i]);
    double[] lines = new BaselineImputer(shape, time, 0).best(data);
    assertThat(rmse(answer.lowRank(), truth, hidden)).isLessThan(1.02 * rmse(lines, truth, hidden));
    HeldOutError heldOut = requireNonNull(answer.findings().heldOut());
    assertThat(heldOut.baseline()).isEqualTo("linear interpolation");
    assertThat(heldOut.byVariable()).hasSize(3);
  }

  @Test
  void warnsOfPureNoiseAndFlagsNone() {
    Answer answer = solve(cells(SHAPE, i -> Hashing.normal(5, i)));
    assertThat(answer.findings().warnings()).singleElement().asString().contains("no low-rank");
    assertThat(answer.sparse()).containsOnly(0);
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-9, 1e6})
  void answerScalesWithTheUnits(double unit) {
    double[] data = damaged(NOISY);
    double[] scaled = solve(cells(SHAPE, i -> unit * data[i])).lowRank();
    assertThat(error(cells(SHAPE, i -> scaled[i] / unit), solve(data).lowRank())).isLessThan(1e-6);
  }

  @Test
  void bearsLargeOffset() {
    double[] data = damaged(GROSS);
    double[] lifted = solve(cells(SHAPE, i -> data[i] + 1e9)).lowRank();
    assertThat(error(cells(SHAPE, i -> lifted[i] - 1e9), truth())).isLessThan(1e-3);
  }

  @Test
  void bearsAnotherOrderOfModes() {
    Shape turned = Shape.of(20, 16, 24);
    double[] data = damaged(GROSS);
    double[] truth = truth();
    Answer answer = solve(AUTO, turned, cells(turned, i -> data[i % 24 * 320 + i / 24]));
    assertThat(error(answer.lowRank(), cells(turned, i -> truth[i % 24 * 320 + i / 24])))
        .isLessThan(1e-4);
    assertThat(answer.findings().ranks()).containsExactly(2, 2, 3);
  }

  @Test
  void errorCodesAreOutliers() {
    double[] data = damaged(GROSS);
    data[0] = 3.4e38;
    data[100] = 1e12;
    data[200] = -Double.MAX_VALUE;
    data[300] = Double.POSITIVE_INFINITY;
    Answer answer = solve(data);
    assertThat(error(answer.lowRank(), truth())).isLessThan(1e-4);
    assertThat(new double[] {answer.sparse()[0], answer.sparse()[100], answer.sparse()[200]})
        .doesNotContain(0);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 1, -7e5})
  void spikeIsTheOnlyOutlierOfConstant(double constant) {
    double[] data = cells(SHAPE, i -> constant);
    assertThat(solve(data).sparse()).containsOnly(0);
    data[123] += 50;
    Answer answer = solve(data);
    assertThat(rmse(answer.lowRank(), cells(SHAPE, i -> constant), i -> true)).isLessThan(1e-3);
    assertThat(IntStream.range(0, data.length).filter(i -> answer.sparse()[i] != 0))
        .containsExactly(123);
    assertThat(answer.findings().warnings()).singleElement().asString().contains("one value");
  }

  /** A product of six normal factors has peaks of hundreds of times its median size. */
  @ParameterizedTest
  @ValueSource(strings = {"20,20,1", "20,20,2", "30,25", "5,4,5,4,5,4", "3000,3,2"})
  void keepsTheRealPeaksOfOddShapes(String sizes) {
    Shape shape = Shape.of(Arrays.stream(sizes.split(",")).mapToLong(Long::parseLong).toArray());
    List<Integer> ones = Collections.nCopies(shape.order(), 1);
    double[] truth = SyntheticTucker.of(shape, ones, 2).truth(Box.of(shape));
    Answer answer = solve(AUTO, shape, truth);
    assertThat(error(answer.lowRank(), truth)).isLessThan(0.01);
    assertThat(answer.findings().ranks()).isEqualTo(ones);
  }

  @Test
  void saysWhenThereIsTooLittleToJudgeBy() {
    double[] data = {1, 2, 3, 2, 4, 6};
    Answer answer = solve(AUTO, Shape.of(2, 3), data);
    assertThat(error(answer.lowRank(), data)).isLessThan(1e-3);
    assertThat(answer.sparse()).containsOnly(0);
    assertThat(answer.findings().heldOut()).isNull();
    assertThat(answer.findings().warnings()).singleElement().asString().contains("too few");
  }
}
