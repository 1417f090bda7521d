package io.horpca.model.spatial;

import io.horpca.spark.BlockTensor;
import io.horpca.tensor.Block;
import io.horpca.tensor.Box;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Precision;
import io.horpca.tensor.SpaceTime;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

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

  /**
   * Returns the blend with the least squared error at some hidden cells, unless the low-rank fit
   * does as well. One pass, which brings the driver the errors' Gram matrix.
   *
   * @param inliers the readings, with NaN at the outliers
   * @param training the same without the hidden cells
   * @param lowRank fitted without the hidden cells
   */
  public static Optional<SpatialBlend> choose(
      SpaceTime modes, BlockTensor inliers, BlockTensor training, BlockTensor lowRank) {
    double[] gram =
        training
            .zipBlocks(lowRank, (known, fitted) -> new Block[] {known, fitted})
            .zip(
                inliers.perBlock(),
                (pair, readings) -> errorGram(modes, readings, pair[0], pair[1]))
            .reduce(
                (left, right) -> {
                  Arrays.setAll(left, i -> left[i] + right[i]);
                  return left;
                });
    double[] best = bestWeights(gram);
    return loss(gram, best) < Math.pow(1 - MIN_GAIN, 2) * gram[0]
        ? Optional.of(new SpatialBlend(modes, Arrays.stream(best).skip(1).boxed().toList()))
        : Optional.empty();
  }

  /**
   * Sums the products of the errors of each two predictors, of which the first is the low-rank fit.
   */
  private static double[] errorGram(SpaceTime modes, Block readings, Block known, Block lowRank) {
    double[][] alone = new double[PRIORS.size()][PRIORS.size()];
    IntStream.range(0, alone.length).forEach(prior -> alone[prior][prior] = 1);
    double[][] fields = MapStacks.fill(known, lowRank, modes, PRIORS, alone);
    double[] errors = new double[fields.length + 1];
    double[] gram = new double[errors.length * errors.length];
    for (int i = 0; i < readings.cells().length(); i++) {
      double reading = readings.cells().get(i);
      if (Double.isFinite(reading) && !Double.isFinite(known.cells().get(i))) {
        for (int a = 0; a < errors.length; a++) {
          errors[a] = (a == 0 ? lowRank.cells().get(i) : fields[a - 1][i]) - reading;
        }
        Arrays.setAll(
            gram, pair -> gram[pair] + errors[pair / errors.length] * errors[pair % errors.length]);
      }
    }
    return gram;
  }

  /** Searches a grid on the simplex. */
  private static double[] bestWeights(double[] gram) {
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
                    .toArray())
        .min(Comparator.comparing(weights -> loss(gram, weights)))
        .orElseThrow();
  }

  private static double loss(double[] gram, double[] weights) {
    return IntStream.range(0, gram.length)
        .mapToDouble(
            pair -> gram[pair] * weights[pair / weights.length] * weights[pair % weights.length])
        .sum();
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
