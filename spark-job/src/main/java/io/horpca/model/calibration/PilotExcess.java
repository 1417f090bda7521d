package io.horpca.model.calibration;

import io.horpca.stats.RobustScale;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * Removes from the pilot fit's errors what it owes to having fewer readings than the final fit.
 * With nearly as many parameters as readings, a tenth fewer make it a quarter worse.
 *
 * <p>The error of the better-informed of two estimators is uncorrelated with their difference
 * (Hausman 1978). So the pilot's mean squared error exceeds the final fit's by their mean squared
 * difference, which the real gaps show without any truth.
 */
final class PilotExcess {
  /** Deeper gaps include those that the hidden cells have widened, which is meant to cost. */
  private static final int MAX_DEPTH = 1;

  /** This many differences give their mean square to about a seventh. */
  private static final int MIN_DIFFERENCES = 100;

  /** Fits that differ by more of the squared error differ for other reasons, as when it is tiny. */
  private static final double MAX_SHARE = 0.5;

  private PilotExcess() {}

  /** Returns the excess in the data's units, from the differences at real gaps of any depth. */
  static double of(List<GapError> differences) {
    return differences.stream()
        .mapToDouble(each -> each.error() * each.error())
        .average()
        .orElse(0);
  }

  /**
   * Returns the errors to expect of the final fit.
   *
   * @param errors the pilot's, at the hidden cells
   * @param differences the pilot's "errors" from the final fit, at real gaps
   */
  static List<GapError> removedFrom(List<GapError> errors, List<GapError> differences) {
    List<GapError> shallow =
        differences.stream().filter(each -> each.depth() <= MAX_DEPTH).toList();
    if (shallow.size() < MIN_DIFFERENCES) {
      return errors;
    }
    double excess = meanSquare(shallow);
    Map<Integer, Double> shares =
        errors.stream()
            .collect(
                Collectors.groupingBy(
                    GapError::depth,
                    Collectors.collectingAndThen(
                        Collectors.toList(), own -> excess / meanSquare(own))));
    return errors.stream()
        .map(
            each -> {
              double share = shares.getOrDefault(each.depth(), 0.0);
              double error = each.error() * (share <= MAX_SHARE ? Math.sqrt(1 - share) : 1);
              return new GapError(
                  each.depth(), each.variable(), error, each.baselineError(), each.noise());
            })
        .toList();
  }

  /** In units of the noise, and without the few gross values that would decide it. */
  private static double meanSquare(List<GapError> errors) {
    double[] scores = errors.stream().mapToDouble(each -> each.error() / each.noise()).toArray();
    return Math.pow(RobustScale.trimmedRms(scores), 2);
  }
}
