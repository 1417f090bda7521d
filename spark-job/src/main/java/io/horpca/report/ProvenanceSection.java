package io.horpca.report;

import io.horpca.report.Chart.Scale;
import io.horpca.report.Chart.Series;
import io.horpca.report.Chart.Style;
import io.horpca.solver.ConvergenceTrace;
import io.horpca.solver.Iteration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** How the solve converged, and the settings that repeat it. */
record ProvenanceSection(ReportInput run) implements Section {
  private static final int MAX_POINTS = 500;
  private static final int MAX_RANKS = 8;
  private static final int MAX_SETTING_LENGTH = 400;

  @Override
  public void writeTo(Page page) {
    ConvergenceTrace trace = run.solution().trace();
    if (!trace.history().isEmpty()) {
      writeConvergence(page, trace);
    }
    writeSettings(page, run.command(), settings(trace));
  }

  static void writeSettings(Page page, List<String> command, List<List<String>> settings) {
    page.heading("Settings");
    if (!command.isEmpty()) {
      page.note("This command repeats the run:");
      page.element(
          "pre",
          "command",
          command.stream()
              .map(Formatting::shellQuote)
              .collect(Collectors.joining(" ", "./submit.sh ", "")));
    }
    page.table(List.of("Setting", "Value, given or chosen"), 2, settings);
  }

  private void writeConvergence(Page page, ConvergenceTrace trace) {
    List<Iteration> history = trace.history();
    List<Iteration> shown =
        Chart.evenlySpaced(history.size(), MAX_POINTS).stream().map(history::get).toList();
    List<Series> residuals =
        List.of(series("Primal", shown, Iteration::primal), series("Dual", shown, Iteration::dual));
    List<Chart> charts = new ArrayList<>();
    charts.add(Chart.of("Residuals", "iteration", "relative residual", Scale.LOG, residuals));
    // The history has one rank for each mode with an SVD route, in the order of the modes.
    List<Integer> modes = trace.routes().keySet().stream().sorted().toList();
    if (!modes.isEmpty()
        && shown.stream().allMatch(iteration -> iteration.ranks().size() == modes.size())) {
      List<Series> ranks =
          IntStream.range(0, Math.min(MAX_RANKS, modes.size()))
              .mapToObj(
                  i ->
                      series(
                          run.factorName(modes.get(i)),
                          shown,
                          iteration -> iteration.ranks().get(i)))
              .toList();
      charts.add(Chart.of("Ranks in the solver", "iteration", "values kept", Scale.LINEAR, ranks));
    }
    page.heading("Convergence");
    page.charts(charts);
  }

  private static Series series(
      String name, List<Iteration> iterations, ToDoubleFunction<Iteration> value) {
    return new Series(
        name,
        Style.LINE,
        iterations.stream().map(iteration -> (double) iteration.number()).toList(),
        iterations.stream().map(value::applyAsDouble).toList());
  }

  private List<List<String>> settings(ConvergenceTrace trace) {
    List<List<String>> rows = new ArrayList<>();
    rows.add(List.of("model", run.model()));
    new TreeMap<>(run.solution().diagnostics().settings())
        .forEach(
            (name, value) ->
                rows.add(
                    List.of(
                        name, Formatting.abbreviate(String.valueOf(value), MAX_SETTING_LENGTH))));
    rows.add(List.of("blocks", run.input().grid().toString()));
    new TreeMap<>(trace.routes())
        .forEach(
            (mode, routes) ->
                rows.add(
                    List.of(
                        "SVD route of " + run.factorName(mode),
                        routes.stream()
                            .map(route -> route.name().toLowerCase(Locale.ROOT))
                            .collect(Collectors.joining(", then ")))));
    if (trace.resumedFrom() != null) {
      rows.add(List.of("resumed from iteration", trace.resumedFrom().toString()));
    }
    return rows;
  }
}
