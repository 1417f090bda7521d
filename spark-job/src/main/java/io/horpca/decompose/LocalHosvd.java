package io.horpca.decompose;

import io.horpca.linalg.Factorizations;
import io.horpca.linalg.Matrix;
import io.horpca.linalg.ModeProducts;
import io.horpca.tensor.Block;
import io.horpca.tensor.Box;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Shape;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** The truncated higher-order SVD of a tensor that the driver holds, whole or as Tucker factors. */
public final class LocalHosvd {
  private LocalHosvd() {}

  /** Chooses a mode's rank from its singular values, largest first. */
  @FunctionalInterface
  private interface Truncation {
    long rank(int mode, double[] values);
  }

  /** Decomposes row-major cells, and keeps the singular values above each mode's threshold. */
  public static TuckerDecomposition of(double[] cells, Shape shape, IntToDoubleFunction threshold) {
    List<Matrix> bases =
        Arrays.stream(shape.sizes()).mapToObj(n -> Matrix.identity((int) n)).toList();
    return Objects.requireNonNull(decompose(cells, bases, above(threshold)).tucker());
  }

  /** Decomposes row-major cells at given ranks. */
  public static TuckerDecomposition truncated(double[] cells, Shape shape, int[] ranks) {
    Block whole = new Block(Box.of(shape), DenseBuffer.of(cells));
    List<Matrix> factors =
        IntStream.range(0, ranks.length)
            .mapToObj(mode -> ModeSvd.of(whole, mode).factor(ranks[mode]))
            .toList();
    List<Matrix> projections = factors.stream().map(Matrix::transpose).toList();
    return new TuckerDecomposition(ModeProducts.alongAll(cells, projections), factors);
  }

  /** Orthonormalizes the factors, and keeps the singular values above each mode's threshold. */
  public static TuckerDecomposition of(TuckerDecomposition tensor, IntToDoubleFunction threshold) {
    return Objects.requireNonNull(decompose(tensor, above(threshold)).tucker());
  }

  /** Returns what {@link Hosvd} would find in the expanded tensor, from the core alone. */
  public static HosvdResult of(TuckerDecomposition tensor, RankRule rule) {
    return decompose(tensor, rule::rank);
  }

  private static Truncation above(IntToDoubleFunction threshold) {
    return (mode, values) ->
        Arrays.stream(values).filter(value -> value > threshold.applyAsDouble(mode)).count();
  }

  private static HosvdResult decompose(TuckerDecomposition tensor, Truncation truncation) {
    List<Matrix> bases = tensor.factors().stream().map(Factorizations::orthonormalize).toList();
    List<Matrix> triangles =
        IntStream.range(0, bases.size())
            .mapToObj(mode -> bases.get(mode).transposeTimes(tensor.factors().get(mode)))
            .toList();
    return decompose(ModeProducts.alongAll(tensor.core(), triangles), bases, truncation);
  }

  /** Takes a tensor as its coordinates in an orthonormal basis of each mode. */
  private static HosvdResult decompose(double[] cells, List<Matrix> bases, Truncation truncation) {
    int[] extents = bases.stream().mapToInt(Matrix::columns).toArray();
    Block whole = new Block(new Box(new long[extents.length], extents), DenseBuffer.of(cells));
    List<Matrix> factors = new ArrayList<>();
    List<Matrix> projections = new ArrayList<>();
    List<List<Double>> spectra = new ArrayList<>();
    for (int mode = 0; mode < extents.length; mode++) {
      ModeSvd svd = ModeSvd.of(whole, mode);
      int rank = (int) Math.max(1, truncation.rank(mode, svd.values()));
      Matrix factor = bases.get(mode).times(svd.factor(rank));
      factor = factor.scaleColumns(SignConvention.of(factor));
      factors.add(factor);
      projections.add(factor.transposeTimes(bases.get(mode)));
      spectra.add(Arrays.stream(svd.values()).boxed().toList());
    }
    TuckerDecomposition tucker =
        new TuckerDecomposition(ModeProducts.alongAll(cells, projections), factors);
    return new HosvdResult(tucker.ranks(), spectra, factors, tucker, List.of());
  }
}
