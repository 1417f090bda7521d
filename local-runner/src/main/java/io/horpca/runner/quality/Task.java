package io.horpca.runner.quality;

import io.horpca.tensor.Shape;
import io.horpca.tensor.Timeline;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A damaged tensor, and the ways in which an estimate of it is scored.
 *
 * @param data row-major, with NaN in the gaps
 * @param time the modes along which gaps can be interpolated
 * @param variableMode of a table. Only then is auto told of the time, as on the command line
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record Task(
    Shape shape,
    double[] data,
    @Nullable Timeline time,
    @Nullable Integer variableMode,
    List<Measure> measures) {

  /**
   * One row of the results.
   *
   * @param published the best figure in the literature; NaN if there is none
   */
  record Measure(String name, ToDoubleFunction<double[]> error, double published) {
    /** Measures the norm of the error over that of the truth, at all cells. */
    static Measure relative(String name, double[] truth) {
      double size = rootMeanSquare(new double[truth.length], truth, cell -> true);
      return new Measure(
          name, estimate -> rootMeanSquare(estimate, truth, cell -> true) / size, Double.NaN);
    }

    static double rootMeanSquare(double[] estimate, double[] truth, IntPredicate scored) {
      return Math.sqrt(
          IntStream.range(0, truth.length)
              .filter(scored)
              .mapToDouble(cell -> Math.pow(estimate[cell] - truth[cell], 2))
              .average()
              .orElseThrow());
    }
  }

  /** Returns the sum of the errors' logarithms, in which no measure's units count. */
  double overall(double[] estimate) {
    return measures.stream()
        .mapToDouble(each -> Math.log(each.error().applyAsDouble(estimate)))
        .sum();
  }
}
