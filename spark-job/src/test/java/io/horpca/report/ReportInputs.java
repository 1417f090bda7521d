package io.horpca.report;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.horpca.decompose.Hosvd;
import io.horpca.io.SourceKind;
import io.horpca.io.result.OutputTensors;
import io.horpca.io.result.TensorKey;
import io.horpca.io.table.time.GridClock;
import io.horpca.io.table.time.TimeGrid;
import io.horpca.io.table.time.TimeKind;
import io.horpca.io.table.time.TimeSpan;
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
import io.horpca.tensor.FaultKind;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Scaling;
import io.horpca.tensor.Shape;
import io.horpca.tensor.SpaceTime;
import io.horpca.tensor.Timeline;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaSparkContext;
import org.jspecify.annotations.Nullable;

/** Finished runs whose every cell the tests know. */
final class ReportInputs {
  static final String HOSTILE = "</script><script>document.title='run'</script><b>&";
  static final Shape TABLE = Shape.of(3, 2, 10, 24);

  private ReportInputs() {}

  /**
   * Three stations with two variables, hourly from 10 March 2024. The second station's pressure has
   * two spikes and an outage, and the first one's temperature is stuck at the end.
   */
  static ReportInput table(JavaSparkContext spark, Grid grid) {
    double[] lowRank = new double[(int) TABLE.cells()];
    Arrays.setAll(
        lowRank, cell -> (cell / 240 % 2 == 0 ? 10 : 1000) + 2 * Math.sin(Math.PI * cell / 12));
    double[] input = lowRank.clone();
    input[at(1, 1, 4, 6)] = 3.4e38;
    input[at(1, 1, 7, 0)] -= 100;
    input[at(2, 0, 0, 18)] += 14;
    Arrays.fill(input, at(1, 1, 5, 0), at(1, 1, 5, 12), Double.NaN);
    Arrays.fill(input, at(0, 0, 8, 18), at(0, 1, 0, 0), 3.5);
    double[] faults = new double[input.length];
    Arrays.fill(faults, at(0, 0, 8, 18), at(0, 1, 0, 0), FaultKind.STUCK.code());
    List<Axis> axes =
        List.of(
            new Axis("station", List.of("007", HOSTILE, "Zürich")),
            new Axis("variable", List.of("temp", "pressure")),
            new Axis("period", List.of()),
            new Axis("position", List.of()));
    Labelling labels =
        new Labelling(
            SourceKind.TABLE,
            axes,
            new Timeline(2, 3),
            hourly(24, 240),
            null,
            new Scaling(1, List.of(10.0, 1000.0), List.of(2.0, 20.0)),
            Map.of("temp", "°C", "pressure", ""));
    OutputTensors result =
        result(spark, grid, input, lowRank)
            .with(TensorKey.FAULT, tensor(spark, grid, faults))
            .with(
                TensorKey.LOWER,
                tensor(spark, grid, Arrays.stream(lowRank).map(v -> v - 1).toArray()))
            .with(
                TensorKey.UPPER,
                tensor(spark, grid, Arrays.stream(lowRank).map(v -> v + 1).toArray()));
    return of(labels, result, 0);
  }

  private static int at(long... cell) {
    return (int) TABLE.index(cell);
  }

  private static TimeGrid hourly(int period, int slots) {
    long origin = TimeKind.micros(Instant.parse("2024-03-10T00:00:00Z"));
    return new TimeGrid(
        TimeKind.INSTANT,
        ZoneOffset.UTC,
        GridClock.ELAPSED,
        origin,
        TimeSpan.HOUR,
        0,
        period,
        0,
        slots - 1);
  }

  /** A table of meters by hours, whose true values are all 1. */
  static ReportInput meters(JavaSparkContext spark, Grid grid, List<String> names, double[] input) {
    double[] ones = new double[input.length];
    Arrays.fill(ones, 1);
    Labelling labels =
        new Labelling(
            SourceKind.TABLE,
            List.of(new Axis("meter", names), new Axis("time", List.of())),
            Timeline.of(1),
            hourly(1, (int) grid.shape().size(1)),
            null,
            null,
            Map.of("load", "kW"));
    return of(labels, result(spark, grid, input, ones), 0);
  }

  /** A planted tensor with a tenth of its cells corrupted and a tenth missing. */
  static ReportInput planted(JavaSparkContext spark, Grid grid, SourceKind kind) {
    Shape shape = grid.shape();
    SyntheticTucker planted =
        SyntheticTucker.of(shape, Collections.nCopies(shape.order(), 1), 1).normalized();
    double[] input =
        planted.corrupted(Box.of(shape), new SyntheticTucker.Corruption(0.1, 10, 0.9, 0));
    List<Axis> axes = IntStream.range(0, shape.order()).mapToObj(Axis::numbered).toList();
    return of(
        labels(kind, axes, null), result(spark, grid, input, planted.truth(Box.of(shape))), 0);
  }

  static Labelling labels(SourceKind kind, List<Axis> axes, @Nullable SpaceTime modes) {
    return new Labelling(
        kind, axes, null, null, modes, null, modes == null ? Map.of() : Map.of("sst", "degree_C"));
  }

  /** Returns a result that flags every reading that differs from the low-rank tensor. */
  static OutputTensors result(JavaSparkContext spark, Grid grid, double[] input, double[] lowRank) {
    double[] sparse = new double[input.length];
    Arrays.setAll(sparse, cell -> Double.isFinite(input[cell]) ? input[cell] - lowRank[cell] : 0);
    return new OutputTensors(
        tensor(spark, grid, input),
        tensor(spark, grid, lowRank),
        tensor(spark, grid, sparse),
        List.of());
  }

  static BlockTensor tensor(JavaSparkContext spark, Grid grid, double[] cells) {
    return BlockTensor.of(spark, grid, DenseBuffer.of(cells));
  }

  /**
   * Only a table's run has converged, and only one with several variables has held readings out.
   */
  static ReportInput of(Labelling labels, OutputTensors result, long emptyCells) {
    Errors errors = new Errors(50, 0.25, 0.5, 0.75, 1);
    List<Iteration> history =
        IntStream.rangeClosed(1, 2000)
            .mapToObj(k -> new Iteration(k, 1.0 / k, k == 1 ? 0 : 2.0 / k, 1, List.of(1, 2), 0.1))
            .toList();
    List<Route> routes = List.of(Route.SKETCH, Route.GRAM);
    ConvergenceTrace trace =
        new ConvergenceTrace(
            labels.slots() != null, history.size(), null, history, Map.of(0, routes, 1, routes));
    Solution solution =
        new Solution(
            result.lowRank(),
            result.sparse(),
            trace,
            new Diagnostics(Map.of(), List.of(), null, null),
            () -> {});
    return new ReportInput(
        HOSTILE.replace("/", ""),
        labels,
        result,
        TensorStats.of(result.input()),
        emptyCells,
        labels.scaling() == null
            ? null
            : new HeldOutError("interpolation", errors, List.of(errors, errors)),
        new SolverDetails(
            "auto",
            trace,
            Map.of("lambda", 0.125),
            Hosvd.of(solution, null),
            labels.axes(),
            null,
            List.of("recover", "--input", "it's $(here).csv")),
        List.of("Station " + HOSTILE + " is odd."));
  }

  /** Returns what a reader sees before any script runs, with a bar between elements. */
  static String visibleText(String html) {
    return html.substring(html.indexOf("<main>"), html.indexOf("<footer>"))
        .replaceAll("<script[^<]*</script>", "")
        .replaceAll("(\\s*<[^>]*>\\s*)+", "|")
        .replace("&lt;", "<")
        .replace("&gt;", ">")
        .replace("&#39;", "'")
        .replace("&amp;", "&");
  }

  /** Returns the data of the page's figures of one style. */
  static List<JsonNode> figures(String html, String style) {
    return Pattern.compile("(?s)<figure class=\"" + style + "[ \"].*?json\">(.*?)</script>")
        .matcher(html)
        .results()
        .map(figure -> parse(figure.group(1)))
        .toList();
  }

  private static JsonNode parse(String json) {
    try {
      return new ObjectMapper().readTree(json);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
