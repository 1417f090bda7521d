package io.horpca.model.sparse;

import java.io.Serializable;
import java.util.List;
import java.util.stream.DoubleStream;

/**
 * Predicts a series' residual from its nearest residual on either side, by simple kriging with the
 * correlation {@code share * exp(-distance / range)}. It matters where readings come in bursts.
 */
record ResidualKriging(double share, double range) implements Serializable {
  /** Takes the residuals to be independent. */
  static final ResidualKriging NONE = new ResidualKriging(0, 1);

  /** The nearest residuals. A side without one has an infinite distance. */
  record Nearest(double before, double sinceBefore, double after, double untilAfter)
      implements Serializable {
    /** Returns those around a time, given the position of the first that is later. */
    static Nearest of(ObservedSeries series, int next, int time) {
      boolean hasBefore = next > 0;
      boolean hasAfter = next < series.size();
      return new Nearest(
          hasBefore ? series.values[next - 1] : 0,
          hasBefore ? time - series.times[next - 1] : Double.POSITIVE_INFINITY,
          hasAfter ? series.values[next] : 0,
          hasAfter ? series.times[next] - time : Double.POSITIVE_INFINITY);
    }
  }

  /** A predicted residual, and the share of the noise variance that remains. */
  record Kriged(double residual, double unexplained) {}

  /** Returns the grid that validation chooses from. The error changes little between its points. */
  static List<ResidualKriging> candidates() {
    return DoubleStream.of(0.5, 0.8, 0.95, 0.99)
        .boxed()
        .flatMap(
            share ->
                DoubleStream.of(2, 8, 32, 128).mapToObj(range -> new ResidualKriging(share, range)))
        .toList();
  }

  Kriged predict(Nearest nearest) {
    if (share == 0) {
      return new Kriged(0, 1);
    }
    double left = share * Math.exp(-nearest.sinceBefore() / range);
    double right = share * Math.exp(-nearest.untilAfter() / range);
    double between = left * right / share;
    double leftWeight = (left - between * right) / (1 - between * between);
    double rightWeight = (right - between * left) / (1 - between * between);
    return new Kriged(
        leftWeight * nearest.before() + rightWeight * nearest.after(),
        1 - leftWeight * left - rightWeight * right);
  }
}
