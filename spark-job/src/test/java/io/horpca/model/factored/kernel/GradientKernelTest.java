package io.horpca.model.factored.kernel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.horpca.decompose.TuckerDecomposition;
import io.horpca.linalg.Hashing;
import io.horpca.linalg.Matrix;
import io.horpca.tensor.Block;
import io.horpca.tensor.Box;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Shape;
import io.horpca.testing.Tensors;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GradientKernelTest {
  private static final double BOUND = 1.5;

  /** The blocks have several ragged tiles, along the last mode too. */
  @ParameterizedTest
  @CsvSource({
    "45 1100, SINGLE",
    "5 90 400, SINGLE",
    "5 90 400, DOUBLE",
    "9 8 7 1 9 8, DOUBLE",
    "3 5000 2, SINGLE"
  })
  void agreesWithSumsOverSingleCells(String sizes, Precision precision) {
    int[] extents = Stream.of(sizes.split(" ")).mapToInt(Integer::parseInt).toArray();
    int order = extents.length;
    long[] origin = new long[order];
    Arrays.fill(origin, 1);
    Box box = new Box(origin, extents);
    List<Matrix> factors =
        IntStream.range(0, order)
            .mapToObj(n -> Matrix.gaussian(extents[n] + 2, 2 - n / 2 % 2, n))
            .toList();
    int coreCells = factors.stream().mapToInt(Matrix::columns).reduce(1, (a, b) -> a * b);
    TuckerDecomposition model =
        new TuckerDecomposition(Matrix.gaussian(coreCells, 1, 9).values(), factors);
    double[] fit = model.expand(box);
    DenseBuffer cells = DenseBuffer.zeros(precision, fit.length);
    double[] odd = {Double.NaN, Double.NEGATIVE_INFINITY, 3.4e38};
    for (int i = 0; i < fit.length; i++) {
      cells.set(i, i % 17 < odd.length ? odd[i % 17] : fit[i] + Hashing.normal(1, i));
    }
    long[] heldOut = LongStream.range(0, model.shape().cells() / 101).map(i -> 101 * i).toArray();

    GradientSums sums =
        new GradientKernel(model, precision, BOUND, heldOut).sums(new Block(box, cells));

    double[] core = new double[coreCells];
    List<Matrix> gradients =
        factors.stream().map(u -> Matrix.zeros(u.rows(), u.columns())).toList();
    double[][] tallies = new double[order][3];
    int held = 0;
    for (int i = 0; i < fit.length; i++) {
      long[] at = box.coordinates(i);
      double z = (cells.get(i) - fit[i]) / BOUND;
      if (Double.isFinite(z) && model.shape().index(at) % 101 == 0) {
        held++;
      } else if (Double.isFinite(z)) {
        addCell(model, at, influence(cells.get(i) - fit[i]), core, gradients);
        for (int mode = 0; mode < order; mode++) {
          if (at[mode] == extents[mode]) {
            tallies[mode][0]++;
            tallies[mode][1] += Math.abs(z) < 1 ? 1 : 0;
            tallies[mode][2] += Math.abs(z) < 1 ? z * z : 0;
          }
        }
      }
    }
    assertThat(sums.heldOutErrors()).hasSize(held);
    assertThat(Tensors.error(sums.core(), core)).isLessThan(1e-4);
    for (int mode = 0; mode < order; mode++) {
      assertThat(Tensors.error(sums.factor(mode).values(), gradients.get(mode).values()))
          .isLessThan(1e-4);
      GradientSums.Tally last = sums.slice(mode, extents[mode]);
      assertThat(new double[] {last.observed(), last.inliers(), last.squares()})
          .containsExactly(tallies[mode], within(0.05));
    }
  }

  @Test
  void theTailOfTheInfluenceIsTheGarrotesToWithinAnEighth() {
    float[] residuals = {0.2f, -1.5f, 1.6f, -2.3f, 9, 1e4f, 1e7f, Float.NaN};
    float[] influences = residuals.clone();
    Box box = Box.of(Shape.of(1, residuals.length));
    TuckerDecomposition model =
        new TuckerDecomposition(
            new double[1], List.of(Matrix.zeros(1, 1), Matrix.zeros(residuals.length, 1)));
    new Influence(BOUND).apply(influences, box, new GradientSums(model));
    assertThat(influences).startsWith(0.2f, -1.5f).endsWith(0, 0);
    for (int i = 2; i < 6; i++) {
      assertThat(influences[i] * residuals[i] / (BOUND * BOUND)).isBetween(8.0 / 9, 9.0 / 8);
    }
  }

  /** Reflects a residual about the bound, on the piecewise linear logarithm. */
  private static double influence(double residual) {
    double excess = logarithm(Math.abs(residual)) - logarithm(BOUND);
    if (excess <= 0 || excess >= 20) {
      return excess <= 0 ? residual : 0;
    }
    double reflected = logarithm(BOUND) - excess;
    double exponent = Math.floor(reflected);
    return Math.copySign((1 + reflected - exponent) * Math.pow(2, exponent), residual);
  }

  private static double logarithm(double x) {
    return Math.getExponent(x) + Math.scalb(x, -Math.getExponent(x)) - 1;
  }

  private static void addCell(
      TuckerDecomposition model,
      long[] at,
      double influence,
      double[] core,
      List<Matrix> gradients) {
    for (int entry = 0; entry < core.length; entry++) {
      long[] columns = model.coreBox().coordinates(entry);
      double[] terms = new double[at.length];
      Arrays.setAll(terms, n -> model.factors().get(n).get((int) at[n], (int) columns[n]));
      double product = influence;
      for (double term : terms) {
        product *= term;
      }
      core[entry] += product;
      for (int n = 0; n < at.length; n++) {
        Matrix gradient = gradients.get(n);
        gradient.values()[(int) (columns[n] * gradient.rows() + at[n])] +=
            model.core()[entry] * product / terms[n];
      }
    }
  }
}
