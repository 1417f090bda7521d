package io.horpca.report;

import io.horpca.io.SourceKind;
import io.horpca.model.HeldOutError;
import io.horpca.model.HeldOutError.Errors;
import io.horpca.report.Page.Metric;
import io.horpca.solver.ConvergenceTrace;
import io.horpca.tensor.Scaling;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The top of the page: the convergence status, the headline figures and the warnings. */
record SummarySection(ReportInput run, long outliers) implements Section {
  private static final int MAX_WARNINGS = 40;
  private static final int MAX_WARNING_LENGTH = 1000;
  private static final int MAX_VARIABLES = 50;

  @Override
  public void writeTo(Page page) {
    long cells = run.shape().cells() - run.emptyCells();
    long observed = run.tensorStats().observed();
    long missing = cells - observed;
    page.note(dimensions() + ", by the model " + run.model() + ".");
    writeStatus(page);
    page.metrics(
        List.of(
            new Metric(
                "Missing",
                Formatting.percentage(missing, cells),
                Formatting.count(missing) + " of " + Formatting.count(cells) + " cells"),
            new Metric(
                run.kind() == SourceKind.VIDEO ? "Flagged as foreground" : "Flagged as outliers",
                Formatting.percentage(outliers, observed),
                Formatting.count(outliers) + " of " + Formatting.count(observed) + " readings"),
            expectedError(),
            new Metric(
                "Tucker ranks",
                run.decomposition().ranks().stream()
                    .map(String::valueOf)
                    .collect(Collectors.joining(", ")),
                "patterns in each mode")));
    writeWarnings(page, run.warnings());
    writeErrorsByVariable(page);
  }

  static void writeWarnings(Page page, List<String> warnings) {
    warnings.stream()
        .limit(MAX_WARNINGS)
        .forEach(
            text -> page.element("p", "warning", Formatting.abbreviate(text, MAX_WARNING_LENGTH)));
    if (warnings.size() > MAX_WARNINGS) {
      page.note("The other warnings are in summary.json.");
    }
  }

  private String dimensions() {
    return IntStream.range(0, run.shape().order())
        .mapToObj(mode -> Formatting.count(run.shape().size(mode)) + " (" + run.name(mode) + ")")
        .collect(Collectors.joining(" × "));
  }

  private void writeStatus(Page page) {
    ConvergenceTrace trace = run.solution().trace();
    int warnings = run.warnings().size();
    String iterations = plural(trace.iterations(), "iteration");
    if (!trace.converged()) {
      page.element(
          "p",
          "verdict bad",
          "Not converged: stopped at the limit, after "
              + iterations
              + ". Use the result with care.");
    } else if (warnings > 0) {
      page.element(
          "p",
          "verdict mixed",
          "Converged after " + iterations + ", with " + plural(warnings, "warning") + ".");
    } else {
      page.element("p", "verdict good", "Converged after " + iterations + ", with no warnings.");
    }
  }

  private static String plural(int count, String noun) {
    return Formatting.count(count) + " " + noun + (count == 1 ? "" : "s");
  }

  private Metric expectedError() {
    String name = "Error to expect at filled cells";
    HeldOutError heldOut = run.solution().diagnostics().heldOut();
    if (heldOut == null) {
      return new Metric(name, "Not measured", "This run held no readings out to test its fills.");
    }
    Errors errors = heldOut.overall();
    return new Metric(
        name,
        "± " + Formatting.number(errors.meanAbsolute(), 3),
        "on average, %s; %s gives ± %s"
            .formatted(
                run.scaling() == null ? "in the data's units" : "in each variable's spreads",
                heldOut.baseline(),
                Formatting.number(errors.baselineMeanAbsolute(), 3)));
  }

  private void writeErrorsByVariable(Page page) {
    HeldOutError heldOut = run.solution().diagnostics().heldOut();
    Scaling scaling = run.scaling();
    if (heldOut == null || scaling == null || heldOut.byVariable().isEmpty()) {
      return;
    }
    page.note(
        "The error to expect in each variable's own units, measured on readings hidden from the fit:");
    page.table(
        List.of(
            run.name(scaling.mode()),
            "Mean error",
            "Root mean square",
            "Mean error of " + heldOut.baseline(),
            "Readings hidden"),
        1,
        IntStream.range(0, heldOut.byVariable().size())
            .filter(slice -> heldOut.byVariable().get(slice).cells() > 0)
            .limit(MAX_VARIABLES)
            .mapToObj(slice -> row(scaling, slice, heldOut.byVariable().get(slice)))
            .toList());
    if (heldOut.byVariable().size() > MAX_VARIABLES) {
      page.note("The other variables are in summary.json.");
    }
  }

  private List<String> row(Scaling scaling, int slice, Errors errors) {
    double scale = scaling.scales().get(slice);
    return List.of(
        run.label(scaling.mode(), slice),
        Formatting.number(scale * errors.meanAbsolute(), 3),
        Formatting.number(scale * errors.rootMeanSquare(), 3),
        Formatting.number(scale * errors.baselineMeanAbsolute(), 3),
        Formatting.count(errors.cells()));
  }
}
