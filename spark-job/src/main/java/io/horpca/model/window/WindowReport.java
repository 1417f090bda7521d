package io.horpca.model.window;

import io.horpca.model.Diagnostics;
import io.horpca.model.HeldOutError;
import io.horpca.model.series.SeriesModel;
import io.horpca.solver.ConvergenceTrace;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What the driver learns of a finished window. A checkpoint stores it as JSON.
 *
 * @param pieces the number of its {@link WindowPiece}s
 * @param gaps its missing cells, by which its held-out error counts
 * @param model only for the window whose fit is kept
 */
record WindowReport(
    int pieces,
    long gaps,
    ConvergenceTrace trace,
    Diagnostics diagnostics,
    @Nullable SeriesModel model)
    implements Serializable {
  /** Returns the last window's history, with the iterations of all. */
  static ConvergenceTrace trace(List<WindowReport> reports) {
    ConvergenceTrace last = reports.get(reports.size() - 1).trace();
    return new ConvergenceTrace(
        reports.stream().allMatch(each -> each.trace().converged()),
        reports.stream().mapToInt(each -> each.trace().iterations()).sum(),
        null,
        last.history(),
        last.routes());
  }

  /** Gives each warning once. Those that differ only in their numbers count as one. */
  static List<String> warnings(List<WindowReport> reports) {
    Map<String, List<String>> alike = new LinkedHashMap<>();
    for (WindowReport report : reports) {
      report
          .diagnostics()
          .warnings()
          .forEach(
              warning ->
                  alike
                      .computeIfAbsent(
                          warning.replaceAll("[\\d,]+|s?\\b(?: was| were)?", ""),
                          key -> new ArrayList<>())
                      .add(warning));
    }
    return alike.values().stream()
        .map(
            own ->
                "In %s of %s windows%s: %s"
                    .formatted(
                        own.size(),
                        reports.size(),
                        Set.copyOf(own).size() > 1 ? " (these figures are of the first)" : "",
                        own.get(0)))
        .toList();
  }

  /** Pools the held-out errors; null if no window has measured any. */
  static @Nullable HeldOutError heldOut(List<WindowReport> reports) {
    List<WindowReport> measured =
        reports.stream().filter(each -> each.diagnostics().heldOut() != null).toList();
    if (measured.isEmpty()) {
      return null;
    }
    List<HeldOutError> errors =
        measured.stream()
            .map(each -> Objects.requireNonNull(each.diagnostics().heldOut()))
            .toList();
    double[] weights = measured.stream().mapToDouble(each -> Math.max(1, each.gaps())).toArray();
    int variables = errors.stream().mapToInt(each -> each.byVariable().size()).min().orElseThrow();
    return new HeldOutError(
        errors.get(errors.size() - 1).baseline(),
        pooled(errors.stream().map(HeldOutError::overall).toList(), weights),
        IntStream.range(0, variables)
            .mapToObj(
                variable ->
                    pooled(
                        errors.stream().map(each -> each.byVariable().get(variable)).toList(),
                        weights))
            .toList());
  }

  private static HeldOutError.Errors pooled(List<HeldOutError.Errors> errors, double[] weights) {
    double[] sums = new double[4];
    double total = Double.MIN_NORMAL;
    for (int i = 0; i < weights.length; i++) {
      HeldOutError.Errors own = errors.get(i);
      if (own.cells() > 0) {
        total += weights[i];
        sums[0] += weights[i] * own.meanAbsolute();
        sums[1] += weights[i] * own.rootMeanSquare() * own.rootMeanSquare();
        sums[2] += weights[i] * own.baselineMeanAbsolute();
        sums[3] += weights[i] * own.baselineRootMeanSquare() * own.baselineRootMeanSquare();
      }
    }
    return new HeldOutError.Errors(
        errors.stream().mapToLong(HeldOutError.Errors::cells).sum(),
        sums[0] / total,
        Math.sqrt(sums[1] / total),
        sums[2] / total,
        Math.sqrt(sums[3] / total));
  }
}
