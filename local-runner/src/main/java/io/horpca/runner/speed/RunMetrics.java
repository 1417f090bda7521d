package io.horpca.runner.speed;

import java.util.List;
import java.util.Locale;

/**
 * The measurements of one process. A figure that does not apply is NaN.
 *
 * @param seconds the wall-clock time of the whole process
 * @param iterationSeconds the median over the later half of the iterations
 * @param peakBytes the resident memory of the process and its children
 * @param spilled whether Spark put cached blocks on disk
 */
record RunMetrics(
    double seconds,
    double solveSeconds,
    double iterationSeconds,
    double iterations,
    double error,
    long peakBytes,
    double shuffleBytes,
    boolean spilled) {
  static final String HEADER =
      "| Run | Seconds | Solving | Iterations | Warm iteration | Error | Peak GB | Shuffled MB |%n|---|---|---|---|---|---|---|---|"
          .formatted();

  static double median(List<Double> values) {
    return values.stream().sorted().skip(values.size() / 2).findFirst().orElse(Double.NaN);
  }

  RunMetrics withError(double other) {
    return new RunMetrics(
        seconds,
        solveSeconds,
        iterationSeconds,
        iterations,
        other,
        peakBytes,
        shuffleBytes,
        spilled);
  }

  String row(String name) {
    return String.format(
            Locale.ROOT,
            "| %s | %.1f | %.1f | %.0f | %.3f | %.1e | %.1f | %.0f |",
            name + (spilled ? " (spilled)" : ""),
            seconds,
            solveSeconds,
            iterations,
            iterationSeconds,
            error,
            (double) peakBytes / 1e9,
            shuffleBytes / 1e6)
        .replace("NaN", "");
  }
}
