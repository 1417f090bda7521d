package io.horpca.report;

import io.horpca.report.Page.Tile;
import io.horpca.solver.HeldOutError;
import io.horpca.solver.HeldOutError.Errors;
import io.horpca.solver.Trace;
import io.horpca.tensor.Scaling;
import io.horpca.tensor.Shape;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** What the reader needs if they read nothing else. */
record Verdict(Subject subject, long outliers) implements Section {
  private static final int MOST_WARNINGS = 40;
  private static final int LONGEST_WARNING = 1000;
  private static final int MOST_VARIABLES = 50;

  @Override
  public void writeTo(Page page) {
    Shape shape = subject.shape();
    long observed = subject.census().observed();
    long missing = shape.cells() - observed;
    page.note(dimensions() + ", by the model " + subject.model() + ".");
    writeStatus(page);
    page.tiles(
        List.of(
            new Tile(
                "Missing",
                Text.share(missing, shape.cells()),
                Text.count(missing) + " of " + Text.count(shape.cells()) + " cells"),
            new Tile(
                subject.kind() == Subject.Kind.VIDEO
                    ? "Flagged as foreground"
                    : "Flagged as outliers",
                Text.share(outliers, observed),
                Text.count(outliers) + " of " + Text.count(observed) + " readings"),
            expectedError(),
            new Tile(
                "Tucker ranks",
                subject.decomposition().ranks().stream()
                    .map(String::valueOf)
                    .collect(Collectors.joining(", ")),
                "patterns in each mode")));
    List<String> warnings = subject.warnings();
    warnings.stream()
        .limit(MOST_WARNINGS)
        .forEach(text -> page.element("p", "warning", Text.shortened(text, LONGEST_WARNING)));
    if (warnings.size() > MOST_WARNINGS) {
      page.note("The other warnings are in summary.json.");
    }
    writeErrorsByVariable(page);
  }

  private String dimensions() {
    return IntStream.range(0, subject.shape().order())
        .mapToObj(mode -> Text.count(subject.shape().size(mode)) + " (" + subject.name(mode) + ")")
        .collect(Collectors.joining(" × "));
  }

  private void writeStatus(Page page) {
    Trace trace = subject.solution().trace();
    int warnings = subject.warnings().size();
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
    return Text.count(count) + " " + noun + (count == 1 ? "" : "s");
  }

  private Tile expectedError() {
    String name = "Error to expect at filled cells";
    HeldOutError heldOut = subject.solution().findings().heldOut();
    if (heldOut == null) {
      return new Tile(name, "Not measured", "This run held no readings out to test its fills.");
    }
    Errors errors = heldOut.overall();
    return new Tile(
        name,
        "± " + Text.number(errors.meanAbsolute(), 3),
        "on average, %s; %s gives ± %s"
            .formatted(
                subject.scaling() == null ? "in the data's units" : "in each variable's spreads",
                heldOut.trivialFill(),
                Text.number(errors.trivialMeanAbsolute(), 3)));
  }

  private void writeErrorsByVariable(Page page) {
    HeldOutError heldOut = subject.solution().findings().heldOut();
    Scaling scaling = subject.scaling();
    if (heldOut == null || scaling == null || heldOut.byVariable().isEmpty()) {
      return;
    }
    page.note(
        "The error to expect in each variable's own units, measured on readings hidden from the fit:");
    page.table(
        List.of(
            subject.name(scaling.mode()),
            "Mean error",
            "Root mean square",
            "Mean error of " + heldOut.trivialFill(),
            "Readings hidden"),
        1,
        IntStream.range(0, heldOut.byVariable().size())
            .filter(slice -> heldOut.byVariable().get(slice).cells() > 0)
            .limit(MOST_VARIABLES)
            .mapToObj(slice -> row(scaling, slice, heldOut.byVariable().get(slice)))
            .toList());
    if (heldOut.byVariable().size() > MOST_VARIABLES) {
      page.note("The other variables are in summary.json.");
    }
  }

  private List<String> row(Scaling scaling, int slice, Errors errors) {
    double spread = scaling.spreads().get(slice);
    return List.of(
        subject.label(scaling.mode(), slice),
        Text.number(spread * errors.meanAbsolute(), 3),
        Text.number(spread * errors.rootMeanSquare(), 3),
        Text.number(spread * errors.trivialMeanAbsolute(), 3),
        Text.count(errors.cells()));
  }
}
