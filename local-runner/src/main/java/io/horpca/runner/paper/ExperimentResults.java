package io.horpca.runner.paper;

import io.horpca.report.page.Chart;
import io.horpca.report.page.Chart.Series;
import io.horpca.report.page.Page;
import io.horpca.report.page.PageTable;
import io.horpca.runner.paper.Experiment.Row;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The scores of one experiment, as tables and as plots. */
record ExperimentResults(Experiment experiment, List<Row> rows) {
  static final String CSV_HEADER = "experiment,model,percent,error,alpha,iterations,converged\n";

  static final String LEGEND =
      "Relative error against the clean tensor. A * marks a run that stopped at its limit.";

  /** Returns a line for each score. */
  String csv() {
    StringBuilder csv = new StringBuilder();
    for (Row row : rows) {
      for (int i = 0; i < row.scores().size(); i++) {
        int percent = experiment.cases().get(i).percent();
        row.scores().get(i).ifPresent(score -> csv.append(csvLine(row.name(), percent, score)));
      }
    }
    return csv.toString();
  }

  private String csvLine(String model, int percent, Score score) {
    return String.format(
        Locale.ROOT,
        "%s,\"%s\",%d,%.4g,%s,%d,%b\n",
        experiment.name(),
        model,
        percent,
        score.error(),
        Double.isNaN(score.alpha()) ? "" : rounded(score.alpha()),
        score.iterations(),
        score.converged());
  }

  /** Returns the table of errors under its title. */
  String markdown() {
    List<String> rule = Collections.nCopies(header().size(), "---");
    return Stream.concat(Stream.of(header(), rule), body().stream())
        .map(cells -> "| " + String.join(" | ", cells) + " |\n")
        .collect(Collectors.joining("", "## " + experiment.title() + "\n\n", "\n"));
  }

  /** Adds the plots of error and of iterations, and the table. */
  void writeTo(Page page) {
    page.heading(experiment.title());
    page.charts(
        List.of(chart("relative error", Score::error), chart("iterations", Score::iterations)));
    PageTable table =
        new PageTable()
            .labels(header().get(0))
            .numbers(header().stream().skip(1).toArray(String[]::new));
    body().forEach(table::row);
    page.table(table);
  }

  private Chart chart(String measure, ToDoubleFunction<Score> value) {
    List<Double> x = experiment.cases().stream().map(each -> (double) each.percent()).toList();
    List<Series> series =
        rows.stream()
            .map(
                row ->
                    new Series(
                        row.name(),
                        Chart.Style.MARKED,
                        x,
                        row.scores().stream()
                            .map(score -> score.map(value::applyAsDouble).orElse(Double.NaN))
                            .toList()))
            .toList();
    return Chart.of(measure, experiment.axis(), measure, Chart.Scale.LOG, series);
  }

  private List<String> header() {
    return Stream.concat(
            Stream.of(experiment.axis()),
            experiment.cases().stream().map(each -> Integer.toString(each.percent())))
        .toList();
  }

  private List<List<String>> body() {
    return rows.stream()
        .map(
            row ->
                Stream.concat(
                        Stream.of(row.name()), row.scores().stream().map(ExperimentResults::cell))
                    .toList())
        .toList();
  }

  private static String cell(Optional<Score> found) {
    return found
        .map(
            score ->
                (score.error() < 1e-3 ? "< 0.001" : rounded(score.error()))
                    + (score.converged() ? "" : "*"))
        .orElse("");
  }

  private static String rounded(double value) {
    return new BigDecimal(value, new MathContext(3)).toPlainString();
  }
}
