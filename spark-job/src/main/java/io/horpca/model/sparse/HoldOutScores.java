package io.horpca.model.sparse;

import io.horpca.model.HeldOutError;
import io.horpca.stats.Descriptive;
import io.horpca.stats.RobustScale;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What the readings of a {@link HoldOut} show of one fit. */
final class HoldOutScores {
  private static final double COVERAGE = 0.9;

  /** The 95th percentile of the standard normal distribution. */
  static final double NORMAL_HALF_WIDTH = 1.645;

  /**
   * A costlier model must lower the loss by this fraction, about two standard errors for 2,000
   * readings.
   */
  private static final double MIN_GAIN = 0.05;

  private final List<HoldOut.HiddenReading> tuning;
  private final List<HoldOut.HiddenReading> testing;
  private final ResidualKriging kriging;

  HoldOutScores(List<HoldOut.HiddenReading> hidden) {
    tuning = hidden.stream().filter(HoldOut.HiddenReading::tunes).toList();
    testing = hidden.stream().filter(each -> !each.tunes()).toList();
    ResidualKriging best =
        ResidualKriging.candidates().stream()
            .min(Comparator.comparingDouble(this::loss))
            .orElseThrow();
    kriging =
        loss(best) < (1 - MIN_GAIN) * loss(ResidualKriging.NONE) ? best : ResidualKriging.NONE;
  }

  /**
   * Returns the mean logarithm of the absolute errors, exponentiated. Neither gross errors nor the
   * largest series dominate it.
   */
  private double loss(ResidualKriging candidate) {
    return Math.exp(
        tuning.stream()
            .mapToDouble(
                each ->
                    Math.log(Math.abs(each.error(candidate)) + Math.sqrt(FactorModel.MIN_NOISE)))
            .average()
            .orElse(0));
  }

  boolean improvesOn(HoldOutScores other) {
    return loss(kriging) < (1 - MIN_GAIN) * other.loss(other.kriging);
  }

  ResidualKriging kriging() {
    return kriging;
  }

  /** Returns the test readings without the gross errors among them. */
  private List<HoldOut.HiddenReading> inliers() {
    double[] scores = testing.stream().mapToDouble(each -> each.score(kriging)).toArray();
    double limit =
        RobustScale.GROSS_ERROR * Math.max(1, Descriptive.median(scores) / RobustScale.NORMAL_MAD);
    return testing.stream().filter(each -> each.score(ResidualKriging.NONE) <= limit).toList();
  }

  /** Returns the half-width of the split-conformal 90% interval, in the model's deviations. */
  double halfWidth() {
    List<HoldOut.HiddenReading> inliers = inliers();
    return inliers.isEmpty()
        ? NORMAL_HALF_WIDTH
        : Descriptive.conformalQuantile(
            inliers.stream().mapToDouble(each -> each.score(kriging)), COVERAGE);
  }

  /** Returns the errors, given the data's scale; null if nothing was held out. */
  @Nullable HeldOutError errors(int variables, double scale) {
    List<HoldOut.HiddenReading> inliers = inliers();
    Map<Integer, List<HoldOut.HiddenReading>> byVariable =
        inliers.stream().collect(Collectors.groupingBy(HoldOut.HiddenReading::variable));
    return inliers.isEmpty()
        ? null
        : new HeldOutError(
            "linear interpolation",
            errors(inliers).times(scale),
            IntStream.range(0, variables)
                .mapToObj(
                    variable -> errors(byVariable.getOrDefault(variable, List.of())).times(scale))
                .toList());
  }

  private HeldOutError.Errors errors(List<HoldOut.HiddenReading> readings) {
    if (readings.isEmpty()) {
      return new HeldOutError.Errors(0, 0, 0, 0, 0);
    }
    double[] own = readings.stream().mapToDouble(each -> Math.abs(each.error(kriging))).toArray();
    double[] baseline =
        readings.stream().mapToDouble(each -> Math.abs(each.baselineError())).toArray();
    return new HeldOutError.Errors(
        own.length,
        Descriptive.mean(own),
        Descriptive.rootMeanSquare(own),
        Descriptive.mean(baseline),
        Descriptive.rootMeanSquare(baseline));
  }
}
