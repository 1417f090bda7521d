package io.horpca.report;

import static io.horpca.report.page.Formatting.count;
import static io.horpca.report.page.Formatting.percentage;

import io.horpca.report.page.Formatting;
import io.horpca.report.page.Page;
import io.horpca.report.page.Page.Metric;
import io.horpca.report.page.Page.Tone;
import io.horpca.report.sensors.ReadingCounts;
import io.horpca.report.sensors.SensorsStory;
import java.util.ArrayList;
import java.util.List;

/** The top of the page: the verdict in plain words, and the headline figures. */
record SummarySection(ReportInput run) {
  void writeSensors(Page page, SensorsStory story) {
    ReadingCounts counts = story.totals();
    List<String> sentences = new ArrayList<>(story.findings());
    sentences.add(repairs(counts.missing() - counts.unfilled(), counts.outliers()));
    if (counts.unfilled() > 0) {
      sentences.add(count(counts.unfilled(), "missing reading") + " had to be left empty.");
    }
    writeVerdict(page, story.tone(), story.headline(), sentences);
    List<Metric> metrics = shares(counts.due(), counts.observed(), counts.outliers());
    metrics.add(counts.episodes());
    page.metrics(metrics);
  }

  void writeArray(Page page, long outliers) {
    long cells = run.shape().cells() - run.emptyCells();
    long observed = run.tensorStats().observed();
    String gaps =
        observed == cells
            ? "No value was missing"
            : percentage(cells - observed, cells) + " of the values were missing";
    String flags =
        outliers == 0
            ? "no reading was an outlier"
            : percentage(outliers, observed) + " of the readings were outliers";
    List<String> sentences = new ArrayList<>();
    List<String> replaced = new ArrayList<>();
    if (observed < cells) {
      replaced.add("in the gaps");
    }
    if (outliers > 0 && !run.result().keepsOutliers()) {
      replaced.add("in place of the outliers");
    }
    if (!replaced.isEmpty()) {
      sentences.add(
          "The repaired data has estimates "
              + Formatting.list(replaced)
              + ", and is otherwise unchanged.");
    }
    if (run.emptyCells() > 0) {
      sentences.add("Places that never had a reading, such as land, stay blank and do not count.");
    }
    writeVerdict(page, Tone.NEUTRAL, gaps + ", and " + flags + ".", sentences);
    List<Metric> metrics = shares(cells, observed, outliers);
    new FillErrors(run).metric().ifPresent(metrics::add);
    page.metrics(metrics);
  }

  private String repairs(long filled, long outliers) {
    return "The result fills %s and %s %s."
        .formatted(
            count(filled, "missing reading"),
            run.result().keepsOutliers() ? "flags, but keeps," : "replaces",
            count(outliers, "wrong one"));
  }

  private void writeVerdict(Page page, Tone tone, String headline, List<String> findings) {
    List<String> sentences = new ArrayList<>(findings);
    new FillErrors(run).sentence().ifPresent(sentences::add);
    boolean converged = run.solver().trace().converged();
    if (!converged) {
      sentences.add(0, "The computation stopped before it had settled: use this result with care.");
    }
    page.verdict(converged ? tone : Tone.BAD, headline, sentences);
  }

  /** Returns the figures that every report starts with, in a list that may be added to. */
  static List<Metric> shares(long due, long observed, long outliers) {
    long good = observed - outliers;
    return new ArrayList<>(
        List.of(
            new Metric("Good", percentage(good, due), of(good, due, "values")),
            new Metric(
                "Missing", percentage(due - observed, due), of(due - observed, due, "values")),
            new Metric(
                "Outliers", percentage(outliers, observed), of(outliers, observed, "readings"))));
  }

  private static String of(long part, long whole, String what) {
    return count(part) + " of " + count(whole) + " " + what;
  }
}
