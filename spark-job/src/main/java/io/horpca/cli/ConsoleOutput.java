package io.horpca.cli;

import io.horpca.Model;
import io.horpca.Summary;
import io.horpca.io.fs.Secrets;
import io.horpca.pipeline.options.OptionNames;
import io.horpca.report.page.Formatting;
import java.io.PrintWriter;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;

/** Formats the summaries and warnings that the commands print. */
final class ConsoleOutput {
  private static final int MAX_ERRORS = 12;

  private ConsoleOutput() {}

  /** Prints a run's warnings, and its result in a few lines. */
  static void summarize(Summary summary, String folder, Session session) {
    warn(summary.warnings(), session);
    PrintWriter out = session.out();
    if (summary.groups() > 0) {
      row(
          out,
          "Groups",
          summary.groups() + ", of which " + summary.failedGroups() + " failed; see groups.csv");
    } else {
      row(out, "Shape", joined(summary.shape(), " x "));
      row(out, "Missing", missing(summary.shape(), summary.observed(), summary.emptyCells()));
    }
    if (summary.model().equals(Model.BACKGROUND.toString())) {
      row(out, "Foreground", fraction(summary.outliers(), summary.observed(), "values"));
    } else {
      row(out, "Outliers", fraction(summary.outliers(), summary.observed(), "readings"));
    }
    String errors = fillErrors(summary);
    if (!errors.isEmpty()) {
      row(out, "Fill error", errors + " (RMS, held out)");
    }
    String status =
        summary.status() == Summary.Status.CONVERGED ? "converged" : "reached the iteration limit";
    String iterations = Formatting.count(summary.iterations(), "iteration");
    String how = summary.iterations() == 0 ? "" : ", " + status + " after " + iterations;
    row(out, "Model", summary.model() + how);
    summary.resumedFrom().ifPresent(at -> row(out, "Resumed", "from iteration " + at));
    if (!summary.ranks().isEmpty()) {
      row(out, "Ranks", joined(summary.ranks(), ", "));
    }
    row(out, "Result", session.secrets().redact(folder));
  }

  /** Returns the errors that the report states, or nothing if none was measured. */
  private static String fillErrors(Summary summary) {
    Map<String, Double> errors = summary.heldOutErrors();
    return summary.heldOutError().isPresent()
        ? Formatting.error(summary.heldOutError().getAsDouble())
        : errors.entrySet().stream()
            .limit(MAX_ERRORS)
            .map(each -> each.getKey() + " " + Formatting.error(each.getValue()))
            .collect(Collectors.joining(", ", "", errors.size() > MAX_ERRORS ? ", ..." : ""));
  }

  static void warn(List<String> warnings, Session session) {
    Secrets secrets = session.secrets();
    warnings.forEach(
        each ->
            session
                .err()
                .println("warning: " + printable(OptionNames.asFlags(secrets.redact(each)))));
  }

  static void row(PrintWriter out, String label, String value) {
    out.printf(Locale.ROOT, "%-12s%s%n", label, printable(value));
  }

  static String missing(List<Long> shape, long observed, long empty) {
    long cells = shape.stream().reduce(1L, Math::multiplyExact) - empty;
    return fraction(cells - observed, cells, "cells");
  }

  static String joined(List<?> values, String separator) {
    return values.stream().map(Object::toString).collect(Collectors.joining(separator));
  }

  /**
   * Removes control characters, so that a label in the data cannot control the terminal or forge a
   * log line.
   */
  static String printable(String text) {
    return text.replaceAll("\\p{Cc}+", " ");
  }

  private static String fraction(long part, long whole, String what) {
    double percent = 100.0 * (double) part / (double) whole;
    return String.format(Locale.ROOT, "%,d of %,d %s (%.2f%%)", part, whole, what, percent);
  }
}
