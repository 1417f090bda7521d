package io.horpca.model.auto.search;

import io.horpca.model.auto.garrote.Hyperparameters;
import java.util.List;

/** One step of the coordinate search: to the next value on one hyperparameter's grid. */
enum Move {
  LOWER_THRESHOLD,
  HIGHER_THRESHOLD,
  LESS_SMOOTHNESS,
  MORE_SMOOTHNESS,
  FULL_SCALING,
  DENOISING,

  /** Uneven noise needs both at once: either alone may gain nothing. */
  SCALED_DENOISING;

  /**
   * From the highest threshold that resists gross errors in 40% of the entries, to the one that
   * suits clean data.
   */
  static final List<Double> THRESHOLDS = List.of(1.4, 1.9, 2.7, 3.9, 6.5, 13.0);

  /** None, then steps of half a decade, over which the error changes by a few percent. */
  static final List<Double> SMOOTHNESS = List.of(0.0, 30.0, 100.0, 300.0, 1000.0);

  /** Mild scaling, and scaling that nearly evens out the slices' noise. */
  static final List<Double> SCALE_EXPONENTS = List.of(0.35, 0.9);

  /** The weight that halves each inlier's pull, and the one that interpolates it. */
  static final List<Double> DATA_WEIGHTS = List.of(0.5, 1.0);

  /** Returns the moves that suit a tensor without time. */
  static List<Move> withoutSmoothness() {
    return List.of(LOWER_THRESHOLD, HIGHER_THRESHOLD, FULL_SCALING, DENOISING, SCALED_DENOISING);
  }

  /** Returns where this move leads from a point of the grids; at a grid's end, that same point. */
  Hyperparameters from(Hyperparameters point) {
    return switch (this) {
      case LOWER_THRESHOLD ->
          point.withOutlierThreshold(next(THRESHOLDS, point.outlierThreshold(), -1));
      case HIGHER_THRESHOLD ->
          point.withOutlierThreshold(next(THRESHOLDS, point.outlierThreshold(), 1));
      case LESS_SMOOTHNESS -> point.withSmoothness(next(SMOOTHNESS, point.smoothness(), -1));
      case MORE_SMOOTHNESS -> point.withSmoothness(next(SMOOTHNESS, point.smoothness(), 1));
      case FULL_SCALING -> point.withScaleExponent(next(SCALE_EXPONENTS, point.scaleExponent(), 1));
      case DENOISING -> point.withDataWeight(next(DATA_WEIGHTS, point.dataWeight(), -1));
      case SCALED_DENOISING -> FULL_SCALING.from(DENOISING.from(point));
    };
  }

  private static double next(List<Double> grid, double value, int direction) {
    return grid.get(Math.max(0, Math.min(grid.size() - 1, grid.indexOf(value) + direction)));
  }
}
