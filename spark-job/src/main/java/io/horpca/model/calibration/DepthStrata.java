package io.horpca.model.calibration;

import io.horpca.model.HeldOutError;
import io.horpca.stats.Descriptive;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The errors at hidden cells, stratified by their depth in the gap. Adjacent depths are pooled
 * until they have enough.
 */
final class DepthStrata {
  private static final double COVERAGE = 0.9;

  /** This many errors give the coverage with a standard error of 0.03. */
  private static final int MIN_ERRORS = 100;

  private final List<GapError> errors;
  private final int[] stratumOfDepth = new int[GapMask.DEPTHS];

  /** Takes at least one error. */
  DepthStrata(List<GapError> errors) {
    this.errors = errors;
    int[] counts = new int[GapMask.DEPTHS];
    errors.forEach(each -> counts[each.depth()]++);
    int left = errors.size();
    for (int depth = 0, stratum = 0, pooled = 0; depth < counts.length; depth++) {
      if (counts[depth] > 0 && pooled >= MIN_ERRORS && left >= MIN_ERRORS) {
        stratum++;
        pooled = 0;
      }
      stratumOfDepth[depth] = stratum;
      pooled += counts[depth];
      left -= counts[depth];
    }
  }

  /**
   * Returns, by depth, the half-width of the split-conformal interval in multiples of the noise.
   */
  double[] halfWidths() {
    double[] byStratum = new double[stratumOfDepth[GapMask.DEPTHS - 1] + 1];
    for (int stratum = 0; stratum < byStratum.length; stratum++) {
      int wanted = stratum;
      byStratum[stratum] =
          Descriptive.conformalQuantile(
              errors.stream()
                  .filter(each -> stratumOf(each) == wanted)
                  .mapToDouble(each -> Math.abs(each.error()) / each.noise()),
              COVERAGE);
    }
    return Descriptive.select(byStratum, stratumOfDepth);
  }

  /**
   * Returns the errors to expect at the real gaps, by weighting each stratum by its share of those.
   *
   * @param gapsByDepth the number of real gaps
   * @param variables how many have errors of their own to report; 0 if there is no mode of
   *     variables
   */
  HeldOutError expectedError(long[] gapsByDepth, String baseline, int variables) {
    double[] gaps = new double[GapMask.DEPTHS];
    double[] hidden = new double[GapMask.DEPTHS];
    for (int depth = 0; depth < gaps.length; depth++) {
      gaps[stratumOfDepth[depth]] += (double) gapsByDepth[depth];
    }
    errors.forEach(each -> hidden[stratumOf(each)]++);
    ToDoubleFunction<GapError> weight = each -> gaps[stratumOf(each)] / hidden[stratumOf(each)];
    Map<Integer, List<GapError>> byVariable =
        errors.stream().collect(Collectors.groupingBy(GapError::variable));
    return new HeldOutError(
        baseline,
        weighted(errors, weight),
        IntStream.range(0, variables)
            .mapToObj(variable -> weighted(byVariable.getOrDefault(variable, List.of()), weight))
            .toList());
  }

  private int stratumOf(GapError error) {
    return stratumOfDepth[error.depth()];
  }

  /** Errors count alike if none is like a real gap, as when nothing is missing. */
  private static HeldOutError.Errors weighted(
      List<GapError> errors, ToDoubleFunction<GapError> weight) {
    double total = errors.stream().mapToDouble(weight).sum();
    double[] sums = new double[4];
    for (GapError each : errors) {
      double share = total > 0 ? weight.applyAsDouble(each) / total : 1.0 / errors.size();
      sums[0] += share * Math.abs(each.error());
      sums[1] += share * each.error() * each.error();
      sums[2] += share * Math.abs(each.baselineError());
      sums[3] += share * each.baselineError() * each.baselineError();
    }
    return new HeldOutError.Errors(
        errors.size(), sums[0], Math.sqrt(sums[1]), sums[2], Math.sqrt(sums[3]));
  }
}
