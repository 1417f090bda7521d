package io.horpca.model.spatial;

import io.horpca.spark.BlockTensor;
import io.horpca.tensor.Block;
import io.horpca.tensor.Box;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Precision;
import io.horpca.tensor.SpaceTime;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * A convex combination of the low-rank fit and a few {@link MarkovField}s. Each block is filled on
 * its own, so nothing is shuffled.
 *
 * @param weights of the fields; the low-rank fit has the rest
 */
public record SpatialBlend(SpaceTime modes, List<Double> weights) implements Serializable {
  /**
   * They span the ways in which a map can depend on the one before: hardly at all, like rain; in
   * its pattern, like a front; and in its values, which then outweigh readings over three pixels
   * away.
   */
  private static final List<MarkovField.Prior> PRIORS =
      List.of(
          new MarkovField.Prior(0, 0.001),
          new MarkovField.Prior(2, 0.01),
          new MarkovField.Prior(0, 0.1));

  private static final List<String> NAMES = List.of("space", "pattern", "values");

  /** Weights are multiples of one over this. A few clouds cannot tell finer ones apart. */
  private static final int STEPS = 10;

  /** The share of the low-rank fit's root mean square error that a blend must save. */
  private static final double MIN_GAIN = 0.02;

  /** The side of a square of pixels whose errors at one time count as one piece of evidence. */
  private static final int CLUSTER_SIDE = 16;

  /** Fits that differ by more of the squared error differ where the hidden cells do not lie. */
  private static final double MAX_EXCESS = 0.5;

  /**
   * Returns the blend with the least squared error at some hidden cells, if it beats the low-rank
   * fit by more than one standard error. One pass, which brings the driver {@link ErrorMoments}.
   *
   * @param inliers the readings, with NaN at the outliers
   * @param training the same without the hidden cells
   * @param lowRank fitted without the hidden cells
   * @param excess the mean squared error that it has for that reason, and the final fit has not
   */
  public static Optional<SpatialBlend> choose(
      SpaceTime modes,
      BlockTensor inliers,
      BlockTensor training,
      BlockTensor lowRank,
      double excess) {
    ErrorMoments errors =
        training
            .zipBlocks(lowRank, (known, fitted) -> new Block[] {known, fitted})
            .zip(inliers.perBlock(), (pair, readings) -> errors(modes, readings, pair[0], pair[1]))
            .reduce(ErrorMoments::merge);
    double[] unblended = new double[PRIORS.size() + 1];
    unblended[0] = 1;
    double credit = Math.min(excess, MAX_EXCESS * errors.meanSquare(unblended));
    ToDoubleFunction<double[]> loss =
        weights -> errors.meanSquare(weights) - weights[0] * weights[0] * credit;
    double[] best = simplex().min(Comparator.comparingDouble(loss)).orElseThrow();
    return loss.applyAsDouble(best) + errors.standardErrorOfGain(best)
            < Math.pow(1 - MIN_GAIN, 2) * loss.applyAsDouble(unblended)
        ? Optional.of(new SpatialBlend(modes, Arrays.stream(best).skip(1).boxed().toList()))
        : Optional.empty();
  }

  /** The first predictor is the low-rank fit, and the others are the fields. */
  private static ErrorMoments errors(SpaceTime modes, Block readings, Block known, Block lowRank) {
    double[][] alone = new double[PRIORS.size()][PRIORS.size()];
    IntStream.range(0, alone.length).forEach(prior -> alone[prior][prior] = 1);
    double[][] fields = MapStacks.fill(known, lowRank, modes, PRIORS, alone);
    Map<Integer, List<double[]>> clusters = new TreeMap<>();
    for (int i = 0; i < readings.cells().length(); i++) {
      double reading = readings.cells().get(i);
      if (Double.isFinite(reading) && !Double.isFinite(known.cells().get(i))) {
        double[] errors = new double[fields.length + 1];
        for (int a = 0; a < errors.length; a++) {
          errors[a] = (a == 0 ? lowRank.cells().get(i) : fields[a - 1][i]) - reading;
        }
        clusters
            .computeIfAbsent(cluster(readings.box(), modes, i), corner -> new ArrayList<>())
            .add(errors);
      }
    }
    ErrorMoments moments = new ErrorMoments(fields.length + 1);
    clusters.values().forEach(moments::addCluster);
    return moments;
  }

  /** Returns the offset of the first cell in a cell's cluster. */
  private static int cluster(Box box, SpaceTime modes, int offset) {
    long[] cell = box.coordinates(offset);
    modes.mapModes().forEach(mode -> cell[mode] -= (cell[mode] - box.start(mode)) % CLUSTER_SIDE);
    return box.offsetOf(cell);
  }

  /** Returns a grid of convex weights, the low-rank fit's first. */
  private static Stream<double[]> simplex() {
    int[] extents = PRIORS.stream().mapToInt(prior -> STEPS + 1).toArray();
    Box grid = new Box(new long[extents.length], extents);
    return IntStream.range(0, grid.cells())
        .mapToObj(grid::coordinates)
        .filter(steps -> Arrays.stream(steps).sum() <= STEPS)
        .map(
            steps ->
                LongStream.concat(
                        LongStream.of(STEPS - Arrays.stream(steps).sum()), Arrays.stream(steps))
                    .mapToDouble(step -> (double) step / STEPS)
                    .toArray());
  }

  /**
   * Returns, lazily, the blend's values where {@code known} is missing. Other cells have the
   * low-rank value.
   */
  public BlockTensor fill(BlockTensor known, BlockTensor lowRank) {
    double[][] blend = {weights.stream().mapToDouble(Double::doubleValue).toArray()};
    Precision precision = lowRank.precision();
    return known.zip(
        lowRank,
        precision,
        (own, fitted) ->
            DenseBuffer.of(MapStacks.fill(own, fitted, modes, PRIORS, blend)[0]).in(precision));
  }

  /** Returns the weights by name, for the summary. */
  public Map<String, Object> settings() {
    Map<String, Object> settings = new LinkedHashMap<>();
    IntStream.range(0, NAMES.size())
        .forEach(field -> settings.put(NAMES.get(field), weights.get(field)));
    return settings;
  }
}
