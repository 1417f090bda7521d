package io.horpca.model.spatial;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Kriging of a stack of maps under a Gaussian Markov random field. With x_t the map at time t less
 * its level, it keeps the readings and gives the gaps the values that minimize
 *
 * <pre>
 *   sum_t |grad x_t|^2 + persistence |grad (x_t - x_t-1)|^2 + inertia |x_t - x_t-1|^2 + ridge |x_t - guide_t|^2
 * </pre>
 *
 * <p>The gradient joins the four neighbours of a pixel, but never crosses a place without any
 * reading, so nothing leaks from one side of a peninsula to the other. The normal equations are
 * solved by conjugate gradients with a Jacobi preconditioner.
 */
final class MarkovField {
  /**
   * The guide takes over some 30 pixels from any reading. This also bounds the condition number.
   */
  private static final double RIDGE = 1e-3;

  /** Of the residual's norm. The fills then move by far less than their error. */
  private static final double TOLERANCE = 3e-3;

  /** About twice what that tolerance needs at the worst condition number. */
  private static final int MAX_ITERATIONS = 500;

  /** The levels of the times and of the places settle in a few rounds. */
  private static final int BACKFITTING_ROUNDS = 5;

  /** The weights of the terms in time, relative to that of the gradient. */
  record Prior(double persistence, double inertia) implements Serializable {}

  private final int times;
  private final int width;
  private final int area;
  private final double[] readings;
  private final double[] guide;
  private final double[] levels;

  /** For each place, the number of its neighbours that have readings. */
  private final double[] degrees;

  private final int[] gaps;

  /**
   * Takes row-major stacks of maps, whose outermost rows and columns are a margin without readings.
   *
   * @param readings NaN at the gaps
   * @param guide finite everywhere
   */
  MarkovField(int times, int width, double[] readings, double[] guide) {
    this.times = times;
    this.width = width;
    this.readings = readings;
    this.guide = guide;
    area = readings.length / times;
    int[] counts = new int[area];
    for (int i = 0; i < readings.length; i++) {
      counts[i % area] += Double.isNaN(readings[i]) ? 0 : 1;
    }
    degrees = new double[area];
    for (int place = width; place < area - width; place++) {
      for (int step : new int[] {-width, -1, 1, width}) {
        degrees[place] += Math.min(1, counts[place + step]);
      }
    }
    gaps =
        IntStream.range(0, readings.length)
            .filter(i -> Double.isNaN(readings[i]) && counts[i % area] > 0)
            .toArray();
    levels = levels(counts);
  }

  /**
   * Fits a level for each time beside one for each place, since the plain mean of a map depends on
   * which part is clear. A time without readings gets the level between its neighbours'.
   */
  private double[] levels(int[] counts) {
    double[] ofTimes = new double[times];
    double[] ofPlaces = new double[area];
    for (int round = 0; round < BACKFITTING_ROUNDS; round++) {
      double[] next = new double[area];
      for (int t = 0; t < times; t++) {
        int start = t * area;
        int[] clear =
            IntStream.range(0, area)
                .filter(place -> !Double.isNaN(readings[start + place]))
                .toArray();
        double[] places = ofPlaces;
        ofTimes[t] =
            Arrays.stream(clear)
                .mapToDouble(place -> readings[start + place] - places[place])
                .average()
                .orElse(Double.NaN);
        for (int place : clear) {
          next[place] += (readings[start + place] - ofTimes[t]) / counts[place];
        }
      }
      ofPlaces = next;
    }
    int[] known = IntStream.range(0, times).filter(t -> !Double.isNaN(ofTimes[t])).toArray();
    for (int t = 0; t < times && known.length > 0; t++) {
      int at = -Arrays.binarySearch(known, t) - 1;
      if (at >= 0) {
        int before = known[Math.max(0, at - 1)];
        int after = known[Math.min(known.length - 1, at)];
        ofTimes[t] =
            ofTimes[before]
                + (ofTimes[after] - ofTimes[before]) * (t - before) / Math.max(1, after - before);
      }
    }
    return ofTimes;
  }

  /** Adds to each gap of {@code sum} a weight times the field's departure from the guide. */
  void addDeparture(Prior prior, double weight, double[] sum) {
    double[] x = new double[readings.length];
    Arrays.setAll(x, i -> Double.isNaN(readings[i]) ? 0 : readings[i] - levels[i / area]);
    for (int gap : gaps) {
      x[gap] = guide[gap] - levels[gap / area];
    }
    double[] departure = solve(prior, x);
    for (int k = 0; k < gaps.length; k++) {
      sum[gaps[k]] += weight * departure[k];
    }
  }

  /** Returns the change to the gaps of x that minimizes the energy. Overwrites x. */
  private double[] solve(Prior prior, double[] x) {
    int n = gaps.length;
    double[] laplacian = new double[x.length];
    double[] residual = new double[n];
    multiply(prior, x, laplacian, residual);
    double[] inverseDiagonal = new double[n];
    Arrays.fill(x, 0); // From here on it is the search direction.
    double size = 0;
    for (int k = 0; k < n; k++) {
      int t = gaps[k] / area;
      int steps = (t > 0 ? 1 : 0) + (t + 1 < times ? 1 : 0);
      inverseDiagonal[k] =
          1
              / ((1 + steps * prior.persistence) * degrees[gaps[k] % area]
                  + steps * prior.inertia
                  + RIDGE);
      residual[k] = -residual[k];
      x[gaps[k]] = inverseDiagonal[k] * residual[k];
      size += x[gaps[k]] * residual[k];
    }
    double[] change = new double[n];
    double[] product = new double[n];
    double goal = TOLERANCE * TOLERANCE * size;
    for (int iteration = 0; iteration < MAX_ITERATIONS && size > goal; iteration++) {
      multiply(prior, x, laplacian, product);
      double curvature = 0;
      for (int k = 0; k < n; k++) {
        product[k] += RIDGE * x[gaps[k]];
        curvature += product[k] * x[gaps[k]];
      }
      double step = size / curvature;
      double previous = size;
      size = 0;
      for (int k = 0; k < n; k++) {
        change[k] += step * x[gaps[k]];
        residual[k] -= step * product[k];
        size += inverseDiagonal[k] * residual[k] * residual[k];
      }
      for (int k = 0; k < n; k++) {
        x[gaps[k]] = inverseDiagonal[k] * residual[k] + size / previous * x[gaps[k]];
      }
    }
    return change;
  }

  /**
   * Writes half the gradient at the gaps of all terms but the ridge. x is 0 at the places without
   * readings.
   */
  private void multiply(Prior prior, double[] x, double[] laplacian, double[] product) {
    for (int start = 0; start < x.length; start += area) {
      for (int place = width, i = start + width; place < area - width; place++, i++) {
        laplacian[i] = degrees[place] * x[i] - x[i - 1] - x[i + 1] - x[i - width] - x[i + width];
      }
    }
    for (int k = 0; k < gaps.length; k++) {
      int i = gaps[k];
      int before = i >= area ? i - area : i;
      int after = i + area < x.length ? i + area : i;
      product[k] =
          laplacian[i]
              + prior.persistence * (2 * laplacian[i] - laplacian[before] - laplacian[after])
              + prior.inertia * (2 * x[i] - x[before] - x[after]);
    }
  }
}
