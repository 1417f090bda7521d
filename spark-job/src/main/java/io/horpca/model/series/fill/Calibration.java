package io.horpca.model.series.fill;

import io.horpca.model.HeldOutError;
import io.horpca.stats.Descriptive;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What held-out gaps showed: how to blend the predictors, how wide a 90% interval must be, and what
 * error to expect.
 *
 * <p>The intervals are split conformal: kriging's own interval is scaled, for each class of gap and
 * each variable, until it holds 90% of the held-out readings. Each reading is scored under the
 * blend of the other fold, so none judges a blend that it helped to choose.
 */
public final class Calibration {
  private static final double COVERAGE = 0.9;

  private final Map<Integer, List<HeldOutReading>> byVariable;
  private final List<Blend> crossFitted;
  private final Filler filler;

  /** Calibrates on some readings. With too few, it keeps kriging and kriging's own interval. */
  public Calibration(List<HeldOutReading> readings) {
    byVariable = HeldOutReading.byVariable(readings);
    crossFitted =
        IntStream.range(0, 2)
            .mapToObj(
                fold -> Blend.fit(readings.stream().filter(each -> each.fold() != fold).toList()))
            .toList();
    List<Double> classFactors =
        HeldOutReading.byClass(readings).stream()
            .map(pool -> HeldOutReading.suffice(pool) ? quantile(pool, this::score) : 1)
            .toList();
    Map<Integer, Double> variableFactors = new TreeMap<>();
    Map<Integer, Double> lowRankBounds = new TreeMap<>();
    byVariable.forEach(
        (variable, own) -> {
          if (HeldOutReading.suffice(own)) {
            variableFactors.put(
                variable,
                quantile(
                    own,
                    each ->
                        score(each)
                            / Math.max(
                                Double.MIN_NORMAL,
                                classFactors.get(each.prediction().gapClass()))));
          }
          lowRankBounds.put(
              variable,
              quantile(own, each -> Math.abs(each.prediction().lowRank() - each.reading())));
        });
    filler = new Filler(Blend.fit(readings), classFactors, variableFactors, lowRankBounds);
  }

  /** Scores a filler that was calibrated earlier, on readings that it has never seen. */
  public Calibration(Filler earlier, List<HeldOutReading> readings) {
    byVariable = HeldOutReading.byVariable(readings);
    crossFitted = List.of(earlier.blend(), earlier.blend());
    filler = earlier;
  }

  /**
   * Returns the filler of later readings. It does without the low-rank fit, whose errors here say
   * nothing of those at times that its factors have not seen.
   */
  public Filler fillerWithoutLowRank() {
    return new Calibration(
            byVariable.values().stream()
                .flatMap(List::stream)
                .map(HeldOutReading::withoutLowRank)
                .toList())
        .filler;
  }

  /** Returns the part that tasks need to fill gaps. */
  public Filler filler() {
    return filler;
  }

  private double error(HeldOutReading each) {
    return crossFitted.get(each.fold()).estimate(each.prediction()) - each.reading();
  }

  /** Returns the multiple of kriging's interval that just holds a reading. */
  private double score(HeldOutReading each) {
    double error = error(each);
    return error > 0 ? error / each.prediction().below() : -error / each.prediction().above();
  }

  private static double quantile(
      List<HeldOutReading> readings, ToDoubleFunction<HeldOutReading> score) {
    return Descriptive.conformalQuantile(readings.stream().mapToDouble(score), COVERAGE);
  }

  /**
   * Returns the errors to expect at the input's own gaps; null if nothing was held out. The
   * held-out errors are post-stratified: each class counts as often as the real gaps have it, and
   * is scaled by the ratio of the variances that kriging expects at the real and at the held-out
   * gaps.
   */
  public @Nullable HeldOutError expectedError(GapTotals real, int variables) {
    if (byVariable.isEmpty()) {
      return null;
    }
    ErrorSums overall = new ErrorSums();
    List<HeldOutError.Errors> errors = new ArrayList<>();
    for (int variable = 0; variable < variables; variable++) {
      ErrorSums own = new ErrorSums();
      List<HeldOutReading> readings = byVariable.getOrDefault(variable, List.of());
      Map<Integer, List<HeldOutReading>> byClass =
          readings.stream().collect(Collectors.groupingBy(each -> each.prediction().gapClass()));
      boolean hasGaps = real.has(variable);
      for (int gapClass = 0; !readings.isEmpty() && gapClass < GapClasses.COUNT; gapClass++) {
        // Without gaps, only single outliers are filled.
        double count = hasGaps ? real.count(variable, gapClass) : gapClass == 0 ? 1 : 0;
        if (count > 0) {
          List<HeldOutReading> pool =
              GapClasses.nearestTo(gapClass).stream()
                  .map(byClass::get)
                  .filter(Objects::nonNull)
                  .findFirst()
                  .orElseThrow();
          double expected =
              pool.stream()
                  .mapToDouble(each -> each.prediction().variance())
                  .average()
                  .orElseThrow();
          double factor =
              hasGaps && expected > 0
                  ? Math.sqrt(real.variance(variable, gapClass) / count / expected)
                  : 1;
          for (HeldOutReading each : pool) {
            own.add(
                count / pool.size(),
                factor * error(each),
                factor * (each.prediction().interpolation() - each.reading()));
          }
        }
      }
      own.cells = readings.size();
      overall.add(own);
      errors.add(own.errors());
    }
    return new HeldOutError("linear interpolation", overall.errors(), errors);
  }

  /** Weighted sums of absolute and squared errors, ours and the baseline's. */
  private static final class ErrorSums {
    private final double[] sums = new double[4];
    private double weight;
    private long cells;

    void add(double own, double error, double baselineError) {
      weight += own;
      sums[0] += own * Math.abs(error);
      sums[1] += own * error * error;
      sums[2] += own * Math.abs(baselineError);
      sums[3] += own * baselineError * baselineError;
    }

    void add(ErrorSums other) {
      weight += other.weight;
      cells += other.cells;
      Arrays.setAll(sums, i -> sums[i] + other.sums[i]);
    }

    HeldOutError.Errors errors() {
      double total = Math.max(Double.MIN_NORMAL, weight);
      return new HeldOutError.Errors(
          cells,
          sums[0] / total,
          Math.sqrt(sums[1] / total),
          sums[2] / total,
          Math.sqrt(sums[3] / total));
    }
  }
}
