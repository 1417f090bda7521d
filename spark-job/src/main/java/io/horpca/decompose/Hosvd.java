package io.horpca.decompose;

import io.horpca.linalg.Matrix;
import io.horpca.linalg.ModeProducts;
import io.horpca.model.Solution;
import io.horpca.solver.svt.Spectrum;
import io.horpca.spark.BlockTensor;
import io.horpca.tensor.Block;
import io.horpca.tensor.Box;
import io.horpca.tensor.Shape;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The truncated higher-order SVD of a distributed tensor: Tucker ranks, factors and core.
 *
 * <p>As in the sequentially truncated HOSVD, {@link RangeFinder} compresses one mode after another,
 * starting with the one that shrinks most, until the remainder is small enough for the driver. A
 * tensor of low rank is read once if its solver supplied a basis, and otherwise twice. The order of
 * the modes and the random numbers do not depend on the grid, so the grid changes the answer only
 * by rounding. The driver holds the factors and the core.
 */
public final class Hosvd {

  /** The first rank tried for a mode without a spectrum. Too low a value costs passes. */
  private static final int DEFAULT_RANK_ESTIMATE = 16;

  private final BlockTensor tensor;
  private final Shape shape;
  private final RankRule rule;
  private final Map<Integer, Spectrum> solverSpectra;
  private final Limits limits;
  private final List<String> warnings = new ArrayList<>();

  /**
   * The limits that the driver's memory sets.
   *
   * @param localCells a tensor up to this size is decomposed on the driver
   * @param tallCells the same for one whose factor would be sampled by as many entries as it has
   * @param maxEntries the maximum number of entries in one factor, or in the core
   */
  record Limits(long localCells, long tallCells, long maxEntries) {
    /** Collecting, factoring and writing an array each make a few copies of it. */
    static Limits ofDriver() {
      long maxEntries = Math.min(1 << 27, Runtime.getRuntime().maxMemory() / (12 * 8));
      return new Limits(1 << 18, maxEntries, maxEntries);
    }
  }

  Hosvd(BlockTensor tensor, RankRule rule, Map<Integer, Spectrum> solverSpectra, Limits limits) {
    this.tensor = tensor;
    this.shape = tensor.shape();
    this.rule = rule;
    this.solverSpectra = solverSpectra;
    this.limits = limits;
  }

  /** Decomposes a tensor that has no missing cell. */
  public static HosvdResult of(BlockTensor tensor, RankRule rule) {
    return new Hosvd(tensor, rule, Map.of(), Limits.ofDriver()).decompose();
  }

  /**
   * Decomposes the low-rank tensor of a solution.
   *
   * @param threshold the user's relative threshold, if any: see {@link RankRule#of}
   */
  public static HosvdResult of(Solution solution, @Nullable Double threshold) {
    return forSolution(solution, threshold).decompose();
  }

  /** Returns only the Tucker ranks. That takes no pass if the solver has every mode's spectrum. */
  public static List<Integer> ranks(Solution solution, @Nullable Double threshold) {
    Hosvd hosvd = forSolution(solution, threshold);
    return hosvd.modes().allMatch(hosvd::isKnown)
        ? hosvd.rankEstimates()
        : hosvd.decompose().ranks();
  }

  private static Hosvd forSolution(Solution solution, @Nullable Double threshold) {
    RankRule rule = RankRule.of(threshold, solution.diagnostics().ranks());
    return new Hosvd(solution.lowRank(), rule, solution.spectra(), Limits.ofDriver());
  }

  HosvdResult decompose() {
    for (int mode = 0; mode < shape.order(); mode++) {
      if (maxColumns(mode) == 0) {
        warnings.add(
            ("Mode %s has %s slices, too many for the driver to hold a factor, so there are no"
                    + " factors and the ranks are estimates; raise --driver-memory.")
                .formatted(mode, shape.size(mode)));
        return new HosvdResult(rankEstimates(), List.of(), List.of(), null, warnings);
      }
    }
    try (RangeFinder finder = new RangeFinder(tensor, rule)) {
      ModeSvd[] svds = new ModeSvd[shape.order()];
      Block local = null;
      for (int mode : modesByCompression()) {
        long maxCells =
            finder.spansAllFibres(mode, rankEstimate(mode))
                ? limits.tallCells()
                : limits.localCells();
        if (local == null
            && (tensor.engine().isInMemory() || finder.tensor().shape().cells() <= maxCells)) {
          local = finder.tensor().collect(Box.of(finder.tensor().shape()));
        }
        svds[mode] =
            local == null
                ? finder.compress(mode, rankEstimate(mode), warmStart(mode), maxColumns(mode))
                : ModeSvd.of(local, mode);
      }
      return assemble(List.of(svds), finder.tensor(), local);
    }
  }

  private HosvdResult assemble(List<ModeSvd> svds, BlockTensor compressed, @Nullable Block local) {
    List<Matrix> factors = modes().mapToObj(mode -> factor(mode, svds.get(mode))).toList();
    List<Integer> ranks = factors.stream().map(Matrix::columns).toList();
    List<List<Double>> spectra =
        svds.stream().map(svd -> Arrays.stream(svd.values()).boxed().toList()).toList();
    Shape coreShape = Shape.of(ranks.stream().mapToLong(rank -> rank).toArray());
    if (coreShape.cells() > limits.maxEntries()) {
      warnings.add(
          ("The Tucker core (%s) is too large for the driver, so the factors come without it;"
                  + " raise `rank-threshold` or --driver-memory.")
              .formatted(coreShape));
      return new HosvdResult(ranks, spectra, factors, null, warnings);
    }
    List<Matrix> coordinates =
        modes().mapToObj(mode -> svds.get(mode).coordinates(factors.get(mode))).toList();
    double[] core =
        local == null
            ? core(compressed, coordinates)
            : ModeProducts.alongAll(
                local.cells().doubles(), coordinates.stream().map(Matrix::transpose).toList());
    return new HosvdResult(
        ranks, spectra, factors, new TuckerDecomposition(core, factors), warnings);
  }

  private double[] core(BlockTensor compressed, List<Matrix> coordinates) {
    BlockTensor core = compressed;
    for (int mode : modesByCompression()) {
      Matrix factor = coordinates.get(mode);
      core =
          new DistributedUnfolding(core, mode)
              .withMinExtent(factor.columns())
              .project(factor)
              .tensor();
    }
    return core.toArray();
  }

  private Matrix factor(int mode, ModeSvd svd) {
    int rank = (int) Math.min(rule.rank(mode, svd.values()), shape.size(mode));
    if (rank >= maxColumns(mode) && maxColumns(mode) < fullRank(mode)) {
      warnings.add(
          ("The driver can hold only %s columns of the factor of mode %s, whose rank may be"
                  + " higher; raise `rank-threshold` or --driver-memory.")
              .formatted(maxColumns(mode), mode));
    }
    return svd.factor(Math.min(rank, maxColumns(mode)));
  }

  /**
   * Sorts the modes by estimated rank over size. In a tie the later mode goes first, since the
   * planner prefers to leave it unpartitioned.
   */
  private List<Integer> modesByCompression() {
    return modes()
        .boxed()
        .sorted(
            Comparator.comparingDouble(
                    (Integer mode) -> (double) rankEstimate(mode) / (int) shape.size(mode))
                .thenComparing(Comparator.reverseOrder()))
        .toList();
  }

  private boolean isKnown(int mode) {
    return rule.ranks() != null || solverSpectra.containsKey(mode) || fullRank(mode) == 1;
  }

  private List<Integer> rankEstimates() {
    return modes().mapToObj(this::rankEstimate).toList();
  }

  private int rankEstimate(int mode) {
    Spectrum spectrum = solverSpectra.get(mode);
    return isKnown(mode)
        ? rule.rank(mode, spectrum == null ? new double[0] : spectrum.kept())
        : (int) Math.min(DEFAULT_RANK_ESTIMATE, fullRank(mode));
  }

  private @Nullable Matrix warmStart(int mode) {
    Spectrum spectrum = solverSpectra.get(mode);
    return spectrum == null ? null : spectrum.basis().orElse(null);
  }

  private int maxColumns(int mode) {
    return (int) (limits.maxEntries() / shape.size(mode));
  }

  private long fullRank(int mode) {
    return Math.min(shape.size(mode), shape.fibres(mode));
  }

  private IntStream modes() {
    return IntStream.range(0, shape.order());
  }
}
