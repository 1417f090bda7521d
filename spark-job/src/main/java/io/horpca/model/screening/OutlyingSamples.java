package io.horpca.model.screening;

import io.horpca.linalg.VectorOps;
import io.horpca.model.Problem;
import io.horpca.model.Solution;
import io.horpca.spark.BlockTensor;
import io.horpca.stats.LocationScale;
import io.horpca.stats.RobustScale;
import io.horpca.tensor.Block;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Shape;
import java.io.Serializable;
import java.util.List;
import java.util.Set;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The slices and fibres that do not belong with the rest of a tensor. Their residuals stand out
 * from those of their peers ({@link ResidualSurvey}), and the fit explains little of their
 * variance. A merely noisy sensor meets only the first condition, and stays.
 */
public final class OutlyingSamples implements Serializable {
  /** No slice or fibre. */
  public static final OutlyingSamples NONE = new OutlyingSamples(List.of());

  private static final long serialVersionUID = 1L;

  /**
   * The share of a sample's variance that the fit may explain. It follows even pure noise in part,
   * since it has seen it.
   */
  private static final double MAX_EXPLAINED = 0.5;

  private static final int MAX_NAMED = 10;

  private final List<Region> regions;

  private OutlyingSamples(List<Region> regions) {
    this.regions = regions;
  }

  /** Finds them by their residuals from a robust fit, in one pass, and another if any stand out. */
  public static OutlyingSamples find(Problem problem, BlockTensor lowRank) {
    BlockTensor data = problem.data();
    Shape shape = data.shape();
    LocationScale units = LocationScale.of(problem.stats().sample());
    List<Region> candidates =
        data.zipBlocks(
                lowRank, (own, fitted) -> new ResidualSurvey(shape, own, fitted, units.scale()))
            .reduce(ResidualSurvey::merge)
            .candidates();
    if (candidates.isEmpty()) {
      return NONE;
    }
    double[][] moments =
        data.zipBlocks(
                lowRank,
                (own, fitted) ->
                    candidates.stream()
                        .map(each -> moments(each, own, fitted, units))
                        .toArray(double[][]::new))
            .reduce(OutlyingSamples::add);
    List<Region> unexplained =
        IntStream.range(0, moments.length)
            .filter(i -> isUnexplained(moments[i]))
            .mapToObj(candidates::get)
            .toList();
    Set<Region> all = Set.copyOf(unexplained);
    return new OutlyingSamples(
        unexplained.stream().filter(each -> !each.liesWithinSliceOf(all)).toList());
  }

  /**
   * Returns the number of readings, their sum, that of their squares and that of the squared
   * residuals. Error codes are clipped.
   */
  private static double[] moments(Region region, Block data, Block lowRank, LocationScale units) {
    double[] sums = new double[4];
    double limit = RobustScale.GROSS_ERROR * units.tailScale();
    DoubleUnaryOperator standardized = value -> Math.max(-1, Math.min(1, value / limit));
    region.forEachOffset(
        data.box(),
        i -> {
          double reading = data.cells().get(i);
          if (Double.isFinite(reading)) {
            double deviation = standardized.applyAsDouble(reading - units.median());
            double residual = standardized.applyAsDouble(reading - lowRank.cells().get(i));
            sums[0]++;
            sums[1] += deviation;
            sums[2] += deviation * deviation;
            sums[3] += residual * residual;
          }
        });
    return sums;
  }

  private static boolean isUnexplained(double[] moments) {
    return moments[3] > (1 - MAX_EXPLAINED) * (moments[2] - moments[1] * moments[1] / moments[0]);
  }

  private static double[][] add(double[][] total, double[][] more) {
    for (int i = 0; i < total.length; i++) {
      VectorOps.add(total[i], more[i], total[i], total[i].length);
    }
    return total;
  }

  /** Returns those that are slices. */
  public OutlyingSamples slices() {
    return new OutlyingSamples(regions.stream().filter(Region::isSlice).toList());
  }

  /** Tells whether there are none. */
  public boolean isEmpty() {
    return regions.isEmpty();
  }

  /** Returns the tensor in which their cells are missing. */
  public BlockTensor removedFrom(BlockTensor data) {
    return data.map(
        data.precision(),
        block -> {
          DenseBuffer cells = block.cells().copy(block.cells().precision());
          regions.forEach(
              region -> region.forEachOffset(block.box(), i -> cells.set(i, Double.NaN)));
          return cells;
        });
  }

  /** Returns the sparse tensor of a fit without them, with their readings as further outliers. */
  public BlockTensor flaggedIn(BlockTensor data, Solution fit) {
    Precision precision = fit.sparse().precision();
    return data.zip(
            fit.lowRank(),
            precision,
            (own, fitted) -> {
              DenseBuffer residuals = DenseBuffer.zeros(precision, own.box().cells());
              regions.forEach(
                  region ->
                      region.forEachOffset(
                          own.box(),
                          i -> {
                            double reading = own.cells().get(i);
                            residuals.set(
                                i, Double.isFinite(reading) ? reading - fitted.cells().get(i) : 0);
                          }));
              return residuals;
            })
        .zip(
            fit.sparse(),
            precision,
            (residuals, sparse) -> {
              DenseBuffer cells = residuals.cells(); // This task allocated it in the previous step.
              for (int i = 0; i < cells.length(); i++) {
                cells.set(i, cells.get(i) + sparse.cells().get(i));
              }
              return cells;
            });
  }

  /** Returns the warning that names them. */
  public String warning() {
    String named =
        regions.stream().limit(MAX_NAMED).map(Region::toString).collect(Collectors.joining(", "));
    String more =
        regions.size() > MAX_NAMED ? " and %d more".formatted(regions.size() - MAX_NAMED) : "";
    return ("These slices or fibres, counted from 0, do not fit the rest: %s%s. Their readings are flagged as outliers and were"
            + " left out of the fit. Nothing predicts a whole slice, so discard such a sample or measure it again.")
        .formatted(named, more);
  }
}
