package io.horpca.report;

import io.horpca.report.page.Chart;
import io.horpca.report.page.Chart.Scale;
import io.horpca.report.page.Chart.Series;
import io.horpca.report.page.Chart.Style;
import io.horpca.report.page.Formatting;
import io.horpca.report.page.Page;
import io.horpca.solver.ConvergenceTrace;
import io.horpca.solver.Iteration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** How the solve converged, and the settings that repeat it. */
record ProvenanceSection(ReportInput run) implements Section {
  private static final int MAX_POINTS = 500;
  private static final int MAX_RANKS = 8;

  @Override
  public void writeTo(Page page) {
    ConvergenceTrace trace = run.solver().trace();
    page.note(
        "The model %s %s after %s, with the Tucker ranks %s."
            .formatted(
                run.solver().model(),
                trace.converged() ? "converged" : "stopped at its limit",
                Formatting.count(trace.iterations(), "iteration"),
                run.solver().decomposition().ranks().stream()
                    .map(String::valueOf)
                    .collect(Collectors.joining(", "))));
    page.command(run.solver().command());
    page.settings(settings(trace));
    if (!trace.history().isEmpty()) {
      writeConvergence(page, trace);
    }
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
                          run.solver().factorName(modes.get(i)),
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

  private Map<String, Object> settings(ConvergenceTrace trace) {
    Map<String, Object> settings = new LinkedHashMap<>(new TreeMap<>(run.solver().settings()));
    settings.put("blocks", run.result().input().grid());
    new TreeMap<>(trace.routes())
        .forEach(
            (mode, routes) ->
                settings.put(
                    "SVD route of " + run.solver().factorName(mode),
                    routes.stream()
                        .map(route -> route.name().toLowerCase(Locale.ROOT))
                        .collect(Collectors.joining(", then "))));
    if (trace.resumedFrom() != null) {
      settings.put("resumed from iteration", trace.resumedFrom());
    }
    return settings;
  }
}
