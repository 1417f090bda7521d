package io.horpca.report;

import io.horpca.decompose.Hosvd;
import io.horpca.io.SourceKind;
import io.horpca.model.Diagnostics;
import io.horpca.model.HeldOutError;
import io.horpca.model.HeldOutError.Errors;
import io.horpca.model.Solution;
import io.horpca.solver.ConvergenceTrace;
import io.horpca.solver.Iteration;
import io.horpca.solver.svt.Route;
import io.horpca.spark.BlockTensor;
import io.horpca.spark.TensorStats;
import io.horpca.synthetic.SyntheticTucker;
import io.horpca.tensor.Axis;
import io.horpca.tensor.Box;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Scaling;
import io.horpca.tensor.Shape;
import io.horpca.tensor.Timeline;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaSparkContext;
import org.jspecify.annotations.Nullable;

/** Finished runs whose every cell the tests know. */
final class ReportInputs {
  static final String HOSTILE = "</script><script>document.title='run'</script><b>&";
  static final Shape TABLE = Shape.of(3, 2, 10, 24);

  private ReportInputs() {}

  /** Three stations with two variables. The second station's pressure has two spikes and a gap. */
  static ReportInput table(JavaSparkContext spark, Grid grid) {
    double[] lowRank = new double[(int) TABLE.cells()];
    Arrays.setAll(lowRank, cell -> Math.sin(Math.PI * cell / 12));
    double[] input = lowRank.clone();
    input[(int) TABLE.index(new long[] {1, 1, 4, 6})] = 3.4e38;
    input[(int) TABLE.index(new long[] {1, 1, 7, 0})] -= 5;
    input[(int) TABLE.index(new long[] {2, 0, 0, 18})] += 7;
    int gap = (int) TABLE.index(new long[] {1, 1, 5, 0});
    Arrays.fill(input, gap, gap + 12, Double.NaN);
    List<Axis> axes =
        List.of(
            new Axis("station", List.of("007", HOSTILE, "Zürich")),
            new Axis("variable", List.of("temp", "pressure")),
            new Axis("day", IntStream.range(10, 20).mapToObj(day -> "2024-03-" + day).toList()),
            new Axis("hour", IntStream.range(0, 24).mapToObj(hour -> hour + ":00").toList()));
    Scaling scaling = new Scaling(1, List.of(10.0, 1000.0), List.of(2.0, 20.0));
    return of(spark, grid, SourceKind.TABLE, input, lowRank, axes, scaling);
  }

  /** A planted tensor with a tenth of its cells corrupted and a tenth missing. */
  static ReportInput planted(JavaSparkContext spark, Grid grid, SourceKind kind) {
    Shape shape = grid.shape();
    SyntheticTucker planted =
        SyntheticTucker.of(shape, Collections.nCopies(shape.order(), 1), 1).normalized();
    double[] input =
        planted.corrupted(Box.of(shape), new SyntheticTucker.Corruption(0.1, 10, 0.9, 0));
    List<Axis> axes = IntStream.range(0, shape.order()).mapToObj(Axis::numbered).toList();
    return of(spark, grid, kind, input, planted.truth(Box.of(shape)), axes, null);
  }

  static ReportInput of(
      JavaSparkContext spark,
      Grid grid,
      SourceKind kind,
      double[] input,
      double[] lowRank,
      List<Axis> axes,
      @Nullable Scaling scaling) {
    double[] sparse = new double[input.length];
    Arrays.setAll(sparse, cell -> Double.isFinite(input[cell]) ? input[cell] - lowRank[cell] : 0);
    Errors errors = new Errors(50, 0.25, 0.5, 0.75, 1);
    List<Iteration> history =
        IntStream.rangeClosed(1, 2000)
            .mapToObj(k -> new Iteration(k, 1.0 / k, k == 1 ? 0 : 2.0 / k, 1, List.of(1, 2), 0.1))
            .toList();
    List<Route> routes = List.of(Route.SKETCH, Route.GRAM);
    Solution solution =
        new Solution(
            BlockTensor.of(spark, grid, DenseBuffer.of(lowRank)),
            BlockTensor.of(spark, grid, DenseBuffer.of(sparse)),
            new ConvergenceTrace(
                scaling != null, history.size(), null, history, Map.of(0, routes, 1, routes)),
            new Diagnostics(
                Map.of("lambda", 0.125),
                List.of(),
                null,
                scaling == null
                    ? null
                    : new HeldOutError("interpolation", errors, List.of(errors, errors))),
            () -> {});
    return new ReportInput(
        HOSTILE,
        kind,
        BlockTensor.of(spark, grid, DenseBuffer.of(input)),
        TensorStats.of(grid.shape(), DenseBuffer.of(input)),
        0,
        solution,
        axes,
        scaling == null ? null : new Timeline(2, 3),
        scaling,
        Hosvd.of(solution, null),
        axes,
        null,
        "auto",
        List.of("Station " + HOSTILE + " is odd."),
        List.of("recover", "--input", "it's $(here).csv"));
  }
}
