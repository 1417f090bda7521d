package io.horpca.model.series.layout;

import io.horpca.linalg.Blas;
import io.horpca.linalg.Hashing;
import io.horpca.linalg.VectorOps;
import io.horpca.spark.BlockTensor;
import io.horpca.stats.Descriptive;
import io.horpca.stats.LocationScale;
import io.horpca.tensor.Block;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Groups a tensor's series into neighbourhoods of a few that correlate, by recursive bisection
 * along the principal component (Boley's PDDP). A series is only ever compared within its
 * neighbourhood, so the cost is linear in the number of series.
 */
public final class Neighbourhoods {
  /** A regression gains little from more predictors, and its cost grows with their square. */
  private static final int MAX_SERIES = 24;

  /** Longer series have fewer neighbours, so that a task holds no more cells than this. */
  private static final int MAX_CELLS = 1 << 22;

  /** Finding a neighbourhood's faults holds about this many arrays of its size at once. */
  private static final int TASK_ARRAYS = 24;

  /**
   * A variable with this many series is predicted best from itself. Fewer are pooled with others.
   */
  private static final int MIN_SERIES_OF_ONE_VARIABLE = 6;

  /** A series with fewer readings has no variance to estimate, and joins no neighbourhood. */
  private static final int MIN_READINGS = 8;

  /** The values at this many times give a correlation to about 0.06. */
  private static final int SAMPLED_TIMES = 256;

  /** The driver holds at most this many sampled values. */
  private static final int MAX_SAMPLED_CELLS = 1 << 22;

  private static final int POWER_ITERATIONS = 20;

  private final double[][] profiles;
  private final int size;
  private final List<int[]> found = new ArrayList<>();

  private Neighbourhoods(double[][] profiles, int size) {
    this.profiles = profiles;
    this.size = size;
  }

  /**
   * Returns the most times for which the neighbourhoods that some cores work on at once fit in so
   * much memory.
   */
  public static long maxTimes(long series, int cores, long bytes) {
    long cells = bytes / TASK_ARRAYS / Double.BYTES;
    return cells / cores >= MAX_CELLS
        ? cells / cores
        : cells / Math.min(series, (long) cores * MAX_SERIES);
  }

  /** One series' readings in one block: their number, and those at the sampled times. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Sample(int series, int readings, int[] strata, double[] values)
      implements Serializable {}

  /**
   * Returns each neighbourhood's series, ascending. One pass, which brings a sample to the driver.
   */
  public static List<int[]> of(BlockTensor data, SeriesAxes axes) {
    int count = (int) axes.series();
    int stride =
        (int)
            (1
                + (axes.times() - 1)
                    / Math.max(1, Math.min(SAMPLED_TIMES, MAX_SAMPLED_CELLS / count)));
    double[][] sampled = new double[count][(int) (1 + (axes.times() - 1) / stride)];
    Arrays.stream(sampled).forEach(row -> Arrays.fill(row, Double.NaN));
    int[] readings = new int[count];
    for (Sample[] part : data.perBlock().collect(block -> sample(block, axes, stride))) {
      for (Sample sample : part) {
        readings[sample.series()] += sample.readings();
        for (int i = 0; i < sample.strata().length; i++) {
          sampled[sample.series()][sample.strata()[i]] = sample.values()[i];
        }
      }
    }
    Arrays.setAll(sampled, series -> normalized(sampled[series]));
    Neighbourhoods groups =
        new Neighbourhoods(
            sampled, (int) Math.max(1, Math.min(MAX_SERIES, MAX_CELLS / axes.times())));
    List<Integer> pooled = new ArrayList<>();
    for (List<Integer> own :
        IntStream.range(0, count)
            .filter(series -> readings[series] >= MIN_READINGS)
            .boxed()
            .collect(Collectors.groupingBy(axes::variableOf, TreeMap::new, Collectors.toList()))
            .values()) {
      if (own.size() >= MIN_SERIES_OF_ONE_VARIABLE) {
        groups.bisect(own);
      } else {
        pooled.addAll(own);
      }
    }
    groups.bisect(pooled);
    return groups.found;
  }

  /** Samples one hashed time from each stratum of adjacent ones. */
  private static Sample[] sample(Block block, SeriesAxes axes, int stride) {
    SeriesAxes.Indices series = axes.seriesIn(block.box());
    SeriesAxes.Indices times = axes.timesIn(block.box());
    int[] chosen =
        IntStream.range(0, times.numbers().length)
            .filter(
                j ->
                    times.numbers()[j] % stride
                        == Math.floorMod(Hashing.mix(0, times.numbers()[j] / stride), stride))
            .toArray();
    int[] strata = Arrays.stream(chosen).map(j -> times.numbers()[j] / stride).toArray();
    Sample[] samples = new Sample[series.numbers().length];
    for (int i = 0; i < samples.length; i++) {
      int origin = series.offsets()[i];
      int readings = 0;
      for (int offset : times.offsets()) {
        readings += Double.isFinite(block.cells().get(origin + offset)) ? 1 : 0;
      }
      double[] values =
          Arrays.stream(chosen)
              .mapToDouble(j -> block.cells().get(origin + times.offsets()[j]))
              .toArray();
      samples[i] = new Sample(series.numbers()[i], readings, strata, values);
    }
    return samples;
  }

  /** Returns winsorised anomalies of unit length, whose inner products are correlations. */
  private static double[] normalized(double[] values) {
    LocationScale own = LocationScale.of(Descriptive.finiteSample(values));
    double[] clipped =
        Arrays.stream(values)
            .map(
                x ->
                    Double.isFinite(x)
                        ? Math.max(-1, Math.min(1, (x - own.median()) / own.bulkRadius()))
                        : 0)
            .toArray();
    double norm = Math.sqrt(Blas.dot(clipped, clipped, clipped.length));
    return Arrays.stream(clipped).map(x -> norm > 0 ? x / norm : 0).toArray();
  }

  private void bisect(List<Integer> series) {
    int groups = (series.size() + size - 1) / size;
    if (groups == 1) {
      found.add(series.stream().mapToInt(Integer::intValue).sorted().toArray());
    } else if (groups > 1) {
      double[] scores = principalScores(series);
      List<Integer> ordered =
          IntStream.range(0, scores.length)
              .boxed()
              .sorted(Comparator.comparingDouble(i -> scores[i]))
              .map(series::get)
              .toList();
      int middle = (int) ((long) series.size() * (groups / 2) / groups);
      bisect(ordered.subList(0, middle));
      bisect(ordered.subList(middle, ordered.size()));
    }
  }

  private double[] principalScores(List<Integer> series) {
    double[] scores = new double[series.size()];
    Arrays.setAll(scores, i -> Hashing.normal(0, i));
    for (int iteration = 0; iteration < POWER_ITERATIONS; iteration++) {
      double mean = Descriptive.mean(scores);
      double deviation = Math.max(Double.MIN_NORMAL, Descriptive.standardDeviation(scores));
      double[] direction = new double[profiles[0].length];
      for (int i = 0; i < scores.length; i++) {
        VectorOps.axpby(
            1,
            direction,
            (scores[i] - mean) / deviation,
            profiles[series.get(i)],
            direction,
            direction.length);
      }
      Arrays.setAll(scores, i -> Blas.dot(profiles[series.get(i)], direction, direction.length));
    }
    return scores;
  }
}
