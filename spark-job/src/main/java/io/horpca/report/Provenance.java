package io.horpca.report;

import io.horpca.report.Chart.Scale;
import io.horpca.report.Chart.Series;
import io.horpca.report.Chart.Style;
import io.horpca.solver.Iteration;
import io.horpca.solver.Trace;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** How the solve converged, and the settings that repeat it. */
record Provenance(Subject subject) implements Section {
  private static final int MOST_POINTS = 500;
  private static final int MOST_RANKS = 8;
  private static final int LONGEST_SETTING = 400;

  @Override
  public void writeTo(Page page) {
    Trace trace = subject.solution().trace();
    if (!trace.history().isEmpty()) {
      writeConvergence(page, trace.history());
    }
    page.heading("Settings");
    if (!subject.command().isEmpty()) {
      page.note("This command repeats the run:");
      page.element(
          "pre",
          "command",
          subject.command().stream()
              .map(Text::shellWord)
              .collect(Collectors.joining(" ", "./submit.sh ", "")));
    }
    page.table(List.of("Setting", "Value, given or chosen"), 2, settings(trace));
  }

  private static void writeConvergence(Page page, List<Iteration> history) {
    List<Iteration> shown =
        Chart.thinned(history.size(), MOST_POINTS).stream().map(history::get).toList();
    int unfoldings = Math.min(MOST_RANKS, shown.get(shown.size() - 1).ranks().size());
    List<Series> residuals =
        List.of(series("Primal", shown, Iteration::primal), series("Dual", shown, Iteration::dual));
    List<Series> ranks =
        IntStream.range(0, unfoldings)
            .mapToObj(
                i ->
                    series(
                        Integer.toString(i + 1),
                        shown,
                        step -> i < step.ranks().size() ? step.ranks().get(i) : Double.NaN))
            .toList();
    page.heading("Convergence");
    page.charts(
        List.of(
            Chart.of("Residuals", "iteration", "relative residual", Scale.LOG, residuals),
            Chart.of(
                "Rank of each unfolding in the model", "iteration", "rank", Scale.LINEAR, ranks)));
  }

  private static Series series(
      String name, List<Iteration> steps, ToDoubleFunction<Iteration> value) {
    return new Series(
        name,
        Style.LINE,
        steps.stream().map(step -> (double) step.number()).toList(),
        steps.stream().map(value::applyAsDouble).toList());
  }

  private List<List<String>> settings(Trace trace) {
    List<List<String>> rows = new ArrayList<>();
    rows.add(List.of("model", subject.model()));
    new TreeMap<>(subject.solution().findings().settings())
        .forEach(
            (name, value) ->
                rows.add(List.of(name, Text.shortened(String.valueOf(value), LONGEST_SETTING))));
    rows.add(List.of("blocks", subject.input().grid().toString()));
    new TreeMap<>(trace.routes())
        .forEach(
            (mode, routes) ->
                rows.add(
                    List.of(
                        "SVD route of " + subject.name(mode),
                        routes.stream()
                            .map(route -> route.name().toLowerCase(Locale.ROOT))
                            .collect(Collectors.joining(", then ")))));
    if (trace.resumedFrom() != null) {
      rows.add(List.of("resumed from iteration", trace.resumedFrom().toString()));
    }
    return rows;
  }
}
