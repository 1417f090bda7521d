package io.horpca.model.series.fill;

import io.horpca.linalg.Matrix;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.DoubleStream;

/**
 * The convex combination of the predictors that had the least squared error on held-out gaps
 * (Breiman's stacking), for each class of gap and each variable.
 *
 * @param pooled by class, for a variable with no evidence of its own
 * @param byVariable by variable and class
 */
public record Blend(List<Weights> pooled, Map<Integer, List<Weights>> byVariable)
    implements Serializable {
  /** The weights are multiples of one part in this many. The loss is flat on a finer scale. */
  private static final int GRID = 20;

  private static final int PREDICTORS = Prediction.PREDICTORS;

  /** The other variables count as this many of a variable's own gaps. */
  private static final double PRIOR_GAPS = 30;

  /** A weight for each of a {@link Prediction}'s values, in their order. */
  public record Weights(List<Double> weights) implements Serializable {
    static final Weights KRIGING = new Weights(List.of(1.0, 0.0, 0.0, 0.0));

    double combine(Prediction prediction) {
      double[] values = prediction.values();
      // As corrections to one value, so that predictors that agree give just that value.
      double sum = values[0];
      for (int i = 1; i < values.length; i++) {
        sum += weights.get(i) * (values[i] - values[0]);
      }
      return sum;
    }
  }

  static Blend fit(List<HeldOutReading> readings) {
    List<Weights> pooled = new ArrayList<>();
    Map<Integer, List<Weights>> byVariable = new TreeMap<>();
    for (List<HeldOutReading> pool : HeldOutReading.byClass(readings)) {
      Map<Integer, List<HeldOutReading>> groups = HeldOutReading.byVariable(pool);
      Matrix prior = Matrix.zeros(PREDICTORS, PREDICTORS);
      for (List<HeldOutReading> own : groups.values()) {
        prior = prior.plus(errorProducts(own, PRIOR_GAPS * own.size() / pool.size()));
      }
      // With too little evidence, kriging alone: it is the best if its model holds.
      Weights shared =
          HeldOutReading.suffice(pool) ? best(prior, HeldOutReading.gaps(pool)) : Weights.KRIGING;
      for (var own : groups.entrySet()) {
        if (HeldOutReading.suffice(own.getValue())) {
          List<Weights> weights =
              byVariable.computeIfAbsent(own.getKey(), key -> new ArrayList<>(pooled));
          weights.add(
              best(
                  prior.plus(errorProducts(own.getValue(), HeldOutReading.gaps(own.getValue()))),
                  HeldOutReading.gaps(pool)));
        }
      }
      pooled.add(shared);
      byVariable.values().stream()
          .filter(weights -> weights.size() < pooled.size())
          .forEach(weights -> weights.add(shared));
    }
    return new Blend(pooled, byVariable);
  }

  /**
   * Returns the sums of products of the predictors' errors, scaled so that kriging's is a weight.
   */
  private static Matrix errorProducts(List<HeldOutReading> readings, double weight) {
    Matrix errors =
        Matrix.of(
            readings.size(),
            PREDICTORS,
            (i, predictor) -> {
              HeldOutReading each = readings.get(i);
              return (each.prediction().values()[predictor] - each.reading()) / each.scale();
            });
    Matrix products = errors.transposeTimes(errors);
    // The floor keeps a constant variable, which kriging predicts exactly, from deciding for all.
    double factor = weight / (products.get(0, 0) + 1e-12 * readings.size());
    return products.scaleColumns(DoubleStream.generate(() -> factor).limit(PREDICTORS).toArray());
  }

  /**
   * Searches the grid on the simplex; kriging wins a tie. The errors' correlations are shrunk by
   * one part in the number of gaps, so that thin evidence gives an average by accuracy rather than
   * a lucky winner.
   */
  private static Weights best(Matrix measured, double gaps) {
    Matrix products =
        Matrix.of(
            PREDICTORS, PREDICTORS, (i, j) -> measured.get(i, j) * (i == j ? 1 + 1 / gaps : 1));
    double[] best = {GRID, 0, 0, 0};
    double least = loss(products, best);
    for (int i = 0; i <= GRID; i++) {
      for (int j = 0; i + j <= GRID; j++) {
        for (int k = 0; i + j + k <= GRID; k++) {
          double[] parts = {i, j, k, GRID - i - j - k};
          if (loss(products, parts) < least) {
            least = loss(products, parts);
            best = parts;
          }
        }
      }
    }
    return new Weights(Arrays.stream(best).mapToObj(parts -> parts / GRID).toList());
  }

  private static double loss(Matrix products, double[] weights) {
    double loss = 0;
    for (int i = 0; i < weights.length; i++) {
      for (int j = 0; j < weights.length; j++) {
        loss += weights[i] * weights[j] * products.get(i, j);
      }
    }
    return loss;
  }

  double estimate(Prediction prediction) {
    return byVariable
        .getOrDefault(prediction.variable(), pooled)
        .get(prediction.gapClass())
        .combine(prediction);
  }
}
