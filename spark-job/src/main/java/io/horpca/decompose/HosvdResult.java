package io.horpca.decompose;

import io.horpca.linalg.Matrix;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The higher-order SVD of a tensor. Parts that are too large for the driver are omitted, with a
 * warning.
 *
 * @param ranks at least 1 in each mode: a tensor of zeros has a core of one zero
 * @param spectra for each mode, the leading singular values of its unfolding, largest first. They
 *     include a few beyond the rank, if the mode has more. Empty if there are no factors
 * @param factors for each mode, orthonormal columns whose largest entry is positive. Empty if a
 *     mode is too long for the driver
 * @param tucker the same factors with their core, unless that is too large for the driver
 */
public record HosvdResult(
    List<Integer> ranks,
    List<List<Double>> spectra,
    List<Matrix> factors,
    @Nullable TuckerDecomposition tucker,
    List<String> warnings) {
  /** Returns the HOSVD of this tensor's product, along one mode, with orthonormal columns. */
  public HosvdResult expand(int mode, Matrix basis) {
    if (factors.isEmpty()) {
      return this;
    }
    Matrix factor = basis.times(factors.get(mode));
    double[] signs = SignConvention.of(factor);
    List<Matrix> expanded = new ArrayList<>(factors);
    expanded.set(mode, factor.scaleColumns(signs));
    if (tucker == null) {
      return new HosvdResult(ranks, spectra, expanded, null, warnings);
    }
    double[] core = tucker.core().clone();
    int stride = tucker.coreBox().product(mode + 1, ranks.size());
    Arrays.setAll(core, i -> core[i] * signs[i / stride % signs.length]);
    return new HosvdResult(
        ranks, spectra, expanded, new TuckerDecomposition(core, expanded), warnings);
  }
}
