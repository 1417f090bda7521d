package io.horpca.linalg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.horpca.tensor.DenseBuffer;
import java.util.Arrays;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LinalgTest {
  @Test
  @EnabledOnOs(OS.LINUX)
  void theBundledBlasIsInUse() {
    assertThat(Blas.isNative()).isTrue();
    assertThat(System.getProperty("dev.ludovic.netlib.blas.nativeLibPath")).contains("bytedeco");
  }

  @Property(tries = 60, seed = "1")
  void productsAgreeWithTheirDefinitionInEveryLayout(
      @ForAll @IntRange(max = 6) int m,
      @ForAll @IntRange(max = 6) int k,
      @ForAll @IntRange(max = 6) int n,
      @ForAll @IntRange(max = 7) int layouts) {
    Matrix a = Matrix.gaussian(m, k, 1);
    Matrix b = Matrix.gaussian(k, n, 2);
    MatrixView product = laidOut(Matrix.gaussian(m, n, 3), layouts & 1);
    Blas.multiply(laidOut(a, layouts & 2), laidOut(b, layouts & 4), product);
    for (int i = 0; i < m; i++) {
      int row = i;
      double[] expected = new double[n];
      Arrays.setAll(
          expected, j -> IntStream.range(0, k).mapToDouble(l -> a.get(row, l) * b.get(l, j)).sum());
      assertThat(product.row(row)).containsExactly(expected, within(1e-12));
    }
  }

  private static MatrixView laidOut(Matrix matrix, int rowMajor) {
    return rowMajor == 0 ? matrix.view() : matrix.transpose().view().transpose();
  }

  @ParameterizedTest
  @CsvSource({"9,4,4", "4,9,4", "6,6,2", "1,5,1"})
  void svdHasOrthonormalFactorsThatMultiplyBack(int rows, int columns, int rank) {
    Matrix matrix = Matrix.gaussian(rows, rank, 1).times(Matrix.gaussian(rank, columns, 2));
    var svd = Factorizations.svd(matrix);
    double[] identity = Matrix.identity(Math.min(rows, columns)).values();
    assertThat(svd.left().transposeTimes(svd.left()).values())
        .containsExactly(identity, within(1e-12));
    assertThat(svd.right().transposeTimes(svd.right()).values())
        .containsExactly(identity, within(1e-12));
    assertThat(svd.left().scaleColumns(svd.values()).timesTranspose(svd.right()).values())
        .containsExactly(matrix.values(), within(1e-12));
    double largest = Factorizations.eigen(matrix.transposeTimes(matrix)).values()[0];
    assertThat(Math.sqrt(largest)).isCloseTo(svd.values()[0], within(1e-12));
  }

  @ParameterizedTest
  @CsvSource({"2,1,5", "2,2,0.5", "2,9,0", "2,9,3", "2,40,1e6", "1,1,5", "1,9,3", "1,40,1e6"})
  void smoothedSeriesMeetTheirNormalEquations(int series, int length, double weight) {
    double[] input = Matrix.gaussian(series, length, 4).values(); // Interleaved.
    double[] smooth = input.clone();
    new Smoother(length, weight).smooth(smooth, 0, series, series);
    for (int at = 0; at < input.length; at++) {
      double laplacian = at >= series ? smooth[at] - smooth[at - series] : 0;
      laplacian += at + series < input.length ? smooth[at] - smooth[at + series] : 0;
      assertThat(smooth[at] + weight * laplacian).isCloseTo(input[at], within(1e-8));
    }
  }

  @Test
  void zeroOfEitherSignIsNoFlag() {
    double[] flags = {0.0, -0.0, Double.MIN_VALUE, -3};
    double[] out = new double[4];
    VectorOps.differenceWhere(flags, new double[] {5, 1, 5, 1}, new double[] {2, 2, 2, 2}, out, 4);
    assertThat(out).containsExactly(0, 0, 3, -1);
    assertThat(DenseBuffer.of(flags).countNonZeros()).isEqualTo(2);
  }

  @Test
  void onlyFiniteValuesCountAsObserved() {
    double[] values = {
      -2, Double.NaN, Double.NEGATIVE_INFINITY, Double.MAX_VALUE, Double.MIN_VALUE
    };
    double[] observed = new double[5];
    VectorOps.splitFinite(values, observed, 5);
    assertThat(values).containsExactly(-2, 0, 0, Double.MAX_VALUE, Double.MIN_VALUE);
    assertThat(observed).containsExactly(1, 0, 0, 1, 1);
  }
}
