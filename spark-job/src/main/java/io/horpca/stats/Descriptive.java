package io.horpca.stats;

import io.horpca.linalg.Hashing;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.util.KthSelector;

/** Descriptive statistics of a sample. Each is 0 for an empty one, and none changes its input. */
public final class Descriptive {
  private Descriptive() {}

  /**
   * Returns the split-conformal quantile of some held-out scores: a new score is at most this with
   * the given probability. With too few scores for that, it is the largest.
   */
  public static double conformalQuantile(DoubleStream scores, double coverage) {
    double[] sorted = scores.sorted().toArray();
    return sorted[Math.min(sorted.length, (int) Math.ceil(coverage * (sorted.length + 1))) - 1];
  }

  /** Returns the arithmetic mean. */
  public static double mean(double[] values) {
    // Summed about the first value, so that the mean of a constant is exact.
    double origin = values.length == 0 ? 0 : values[0];
    double sum = 0;
    for (double value : values) {
      sum += value - origin;
    }
    return origin + sum / Math.max(1, values.length);
  }

  /** Returns the median; of an even number of values, the upper of the middle two. */
  public static double median(double[] values) {
    return values.length == 0 ? 0 : orderStatistic(values, values.length / 2);
  }

  /** Returns the value that sorting would put at an index, in linear time. NaN sorts last. */
  public static double orderStatistic(double[] values, int index) {
    double[] numbers = new double[values.length];
    int count = 0;
    for (double value : values) {
      numbers[count] = value;
      count += Double.isNaN(value) ? 0 : 1;
    }
    return index >= count
        ? Double.NaN
        : new KthSelector()
            .select(count < values.length ? Arrays.copyOf(numbers, count) : numbers, null, index);
  }

  /** Returns the order statistic at or below a quantile of values that are already sorted. */
  public static double quantileOfSorted(double[] sorted, double probability) {
    return sorted.length == 0 ? 0 : sorted[(int) (probability * (sorted.length - 1))];
  }

  /** Returns the distance between the quartiles. */
  public static double interquartileRange(double[] values) {
    double[] sorted = sorted(values);
    return quantileOfSorted(sorted, 0.75) - quantileOfSorted(sorted, 0.25);
  }

  /** Returns the number of finite values. */
  public static long countFinite(double[] values) {
    long count = 0;
    for (double value : values) {
      count += Double.isFinite(value) ? 1 : 0;
    }
    return count;
  }

  /**
   * Returns the finite values, or of very many a stratified sample that gives quantiles to about
   * 1%.
   */
  public static double[] finiteSample(double[] values) {
    return finiteSample(values, 4096);
  }

  /** Returns the finite values, or a stratified sample of them of between once and twice a size. */
  public static double[] finiteSample(double[] values, int size) {
    double[] finite = new double[values.length];
    int count = 0;
    for (double value : values) {
      finite[count] = value;
      count += Double.isFinite(value) ? 1 : 0;
    }
    int stride = Math.max(1, count / size);
    double[] sample = new double[count / stride];
    Arrays.setAll(
        sample,
        i -> finite[i * stride + (stride == 1 ? 0 : Math.floorMod(Hashing.mix(0, i), stride))]);
    return sample;
  }

  /** Returns the root mean square. */
  public static double rootMeanSquare(double[] values) {
    return rootMeanSquare(values, 0);
  }

  /** Returns the standard deviation, with the number of values as the divisor. */
  public static double standardDeviation(double[] values) {
    return rootMeanSquare(values, mean(values));
  }

  private static double rootMeanSquare(double[] values, double centre) {
    double sum = 0;
    for (double value : values) {
      sum += (value - centre) * (value - centre);
    }
    return Math.sqrt(sum / Math.max(1, values.length));
  }

  /** Returns the values in ascending order. */
  public static double[] sorted(double[] values) {
    double[] sorted = values.clone();
    Arrays.sort(sorted);
    return sorted;
  }

  /** Returns the absolute values. */
  public static double[] abs(double[] values) {
    double[] magnitudes = new double[values.length];
    for (int i = 0; i < values.length; i++) {
      magnitudes[i] = Math.abs(values[i]);
    }
    return magnitudes;
  }

  /** Returns the values at some indices. */
  public static double[] select(double[] values, int[] indices) {
    double[] selected = new double[indices.length];
    for (int i = 0; i < indices.length; i++) {
      selected[i] = values[indices[i]];
    }
    return selected;
  }
}
