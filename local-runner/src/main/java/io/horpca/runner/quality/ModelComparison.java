package io.horpca.runner.quality;

import io.horpca.model.Algorithm;
import io.horpca.model.Problem;
import io.horpca.model.Solution;
import io.horpca.model.auto.Auto;
import io.horpca.model.auto.validation.BaselineImputer;
import io.horpca.model.paper.Singleton;
import io.horpca.model.series.SeriesRecovery;
import io.horpca.runner.quality.QualityCase.Metric;
import io.horpca.solver.SolverConfig;
import io.horpca.solver.Stopping;
import io.horpca.spark.BlockTensor;
import io.horpca.spark.TensorStats;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Scaling;
import io.horpca.tensor.Timeline;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.apache.spark.api.java.JavaSparkContext;
import org.jspecify.annotations.Nullable;

/** Compares auto with a tuned Singleton model and with interpolation, on one case. */
final class ModelComparison {
  static final String HEADER =
      """
      | Case | `auto` | `singleton`, tuned on the truth | Linear interpolation | Published |
      |---|---|---|---|---|
      """;

  private static final double LAMBDA_FACTOR = 1.4;
  private static final int MAX_STEPS = 10;

  /** The search ends at a step that lowers the errors by less than about 0.1%. */
  private static final double MIN_IMPROVEMENT = 1e-3;

  private static final Stopping SINGLETON_STOPPING = new Stopping(null, 300);

  private final QualityCase qualityCase;
  private final Problem problem;

  ModelComparison(JavaSparkContext spark, QualityCase qualityCase) {
    this.qualityCase = qualityCase;
    DenseBuffer cells = DenseBuffer.of(qualityCase.data());
    problem =
        new Problem(
            BlockTensor.of(spark, Grid.whole(qualityCase.shape()), cells),
            TensorStats.of(qualityCase.shape(), cells),
            SolverConfig.DEFAULT);
  }

  /** Returns a row of Markdown for each of the case's metrics. */
  List<String> rows() {
    Auto untuned =
        new Auto(
            qualityCase.variableMode() == null ? null : qualityCase.time(),
            qualityCase.variableMode());
    Timeline time = qualityCase.time();
    Scaling scaling = qualityCase.scaling();
    double[] auto =
        estimate(
            time == null || scaling == null ? untuned : new SeriesRecovery(untuned, time, scaling),
            problem);
    double[] singleton = tunedSingleton();
    double[] interpolated =
        new BaselineImputer(qualityCase.shape(), qualityCase.time(), qualityCase.variableMode())
            .best(qualityCase.data());
    List<String> rows = new ArrayList<>();
    for (Metric metric : qualityCase.metrics()) {
      rows.add(
          "| %s | %s | %s | %s | %s |"
              .formatted(
                  metric.name(),
                  format(metric.error().applyAsDouble(auto)),
                  format(metric.error().applyAsDouble(singleton)),
                  qualityCase.time() == null
                      ? ""
                      : format(metric.error().applyAsDouble(interpolated)),
                  format(metric.published())));
    }
    return rows;
  }

  /**
   * Tunes lambda by a line search from its default, in both directions, on the true error. No user
   * could do that, so the comparison favours the Singleton model.
   */
  private double[] tunedSingleton() {
    Problem limited = problem.with(problem.config().with(SINGLETON_STOPPING));
    double[] best;
    double lambda;
    try (Solution first = singleton(null).solve(limited)) {
      best = first.lowRank().toArray();
      lambda =
          ((Number) Objects.requireNonNull(first.diagnostics().settings().get("lambda")))
              .doubleValue();
    }
    double[] atDefault = best;
    for (double factor : new double[] {LAMBDA_FACTOR, 1 / LAMBDA_FACTOR}) {
      double last = qualityCase.sumOfLogErrors(atDefault);
      for (int step = 1; step <= MAX_STEPS; step++) {
        double[] estimate = estimate(singleton(lambda * Math.pow(factor, step)), limited);
        double error = qualityCase.sumOfLogErrors(estimate);
        best = error < qualityCase.sumOfLogErrors(best) ? estimate : best;
        if (error > last - MIN_IMPROVEMENT) {
          break;
        }
        last = error;
      }
    }
    return best;
  }

  private static Algorithm singleton(@Nullable Double lambda) {
    return new Singleton(lambda, List.of(), null);
  }

  private static double[] estimate(Algorithm algorithm, Problem problem) {
    try (Solution solution = algorithm.solve(problem)) {
      return Objects.requireNonNullElse(solution.repairs().estimate(), solution.lowRank())
          .toArray();
    }
  }

  private static String format(double error) {
    return Double.isNaN(error)
        ? ""
        : String.format(Locale.ROOT, error < 1 ? "%.3g" : "%.2f", error);
  }
}
