package io.horpca.report;

import static io.horpca.report.page.Formatting.count;

import io.horpca.report.page.Formatting;
import io.horpca.report.page.Page;
import io.horpca.report.page.Page.Metric;
import io.horpca.report.page.Page.Tone;
import io.horpca.report.page.PageTable;
import io.horpca.report.page.PageTable.Entry;
import io.horpca.report.sensors.ReadingCounts;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Renders {@code report.html} for a table that was recovered group by group. It takes no pass.
 * Every text in it is shown, so none may hold a secret.
 *
 * @param columns the names of those that define the groups
 */
public record GroupsReport(
    String title, List<String> columns, List<GroupRow> groups, List<String> warnings) {
  /** With the limits on their texts, these rows take under 4 MB. */
  private static final int MAX_ROWS = 1000;

  private static final int MAX_MESSAGE_LENGTH = 240;
  private static final int MAX_ERRORS = 3;
  private static final int MAX_NAME_LENGTH = 20;

  private static final Comparator<GroupRow> WORST_FIRST =
      Comparator.comparing((GroupRow group) -> group.counts() != null)
          .thenComparing(GroupRow::isConverged)
          .thenComparing(group -> !group.hasEpisodes())
          .thenComparingDouble(GroupRow::goodShare);

  /**
   * How one group ended.
   *
   * @param counts null if it failed
   * @param errors the fill error by variable, or under an empty name if there is one variable
   * @param message why it failed, or else the warnings that not all groups have
   */
  public record GroupRow(
      List<String> labels,
      @Nullable ReadingCounts counts,
      boolean isConverged,
      Map<String, Double> errors,
      String message) {
    private boolean hasEpisodes() {
      return counts != null && counts.faults() + counts.outages() > 0;
    }

    private double goodShare() {
      return counts == null ? 0 : (double) counts.good() / (double) counts.expected();
    }
  }

  /** Returns the page. */
  public String render() {
    String by = " by " + Formatting.abbreviate(String.join(", ", columns));
    Page page =
        new Page("Report by group", title, List.of(count(groups.size(), "group") + by), warnings);
    ReadingCounts totals = ReadingCounts.NONE;
    for (GroupRow group : groups) {
      totals = group.counts() == null ? totals : totals.plus(group.counts());
    }
    writeVerdict(page, totals);
    List<Metric> metrics =
        SummarySection.shares(totals.due(), totals.observed(), totals.outliers());
    metrics.add(totals.episodes());
    page.metrics(metrics);
    writeTable(page);
    page.warnings();
    return page.html();
  }

  private void writeVerdict(Page page, ReadingCounts totals) {
    long failed = groups.stream().filter(group -> group.counts() == null).count();
    long troubled = groups.stream().filter(GroupRow::hasEpisodes).count();
    long unsettled = groups.stream().filter(group -> !group.isConverged()).count() - failed;
    List<String> sentences = new ArrayList<>();
    String all = count(groups.size(), "group");
    if (failed > 0) {
      sentences.add("%s of %s could not be checked.".formatted(count(failed), all));
    }
    sentences.add(
        troubled > 0
            ? "%s of %s had %s.".formatted(count(troubled), all, totals.trouble())
            : "No outage or lasting fault was found" + (failed > 0 ? " in the others." : "."));
    if (unsettled > 0) {
      sentences.add(
          "In %s the computation stopped before it had settled."
              .formatted(count(unsettled, "group")));
    }
    sentences.add(
        "Each group has a model of its own, and together they found %s and %s."
            .formatted(
                count(totals.missing(), "missing reading"), count(totals.outliers(), "wrong one")));
    page.verdict(
        failed + unsettled > 0 ? Tone.BAD : troubled > 0 ? Tone.MIXED : Tone.GOOD,
        sentences.get(0),
        sentences.subList(1, sentences.size()));
  }

  private void writeTable(Page page) {
    page.heading("Groups");
    page.note(
        "The worst come first. A good reading is one that arrived and was not flagged. The fill"
            + " error is the root mean square (RMS) at readings that were hidden as a test."
            + (groups.size() > MAX_ROWS
                ? " Only %s are listed; groups.csv has them all.".formatted(count(MAX_ROWS))
                : ""));
    List<GroupRow> shown = groups.stream().sorted(WORST_FIRST).limit(MAX_ROWS).toList();
    PageTable table =
        new PageTable()
            .labels(Formatting.abbreviate(String.join(" · ", columns)), "Health")
            .numbers("Good readings", "Missing", "Outliers", "Faults", "Outages")
            .labels("Fill error");
    shown.forEach(group -> table.row(row(group)));
    page.table(table);
    if (shown.stream().anyMatch(group -> !group.message().isEmpty())) {
      page.heading("Messages");
      PageTable messages = new PageTable().labels("Group").prose("Message");
      shown.stream()
          .filter(group -> !group.message().isEmpty())
          .map(
              group ->
                  List.of(name(group), Formatting.abbreviate(group.message(), MAX_MESSAGE_LENGTH)))
          .forEach(messages::row);
      page.table(messages);
    }
  }

  private static String name(GroupRow group) {
    return Formatting.abbreviate(String.join(" · ", group.labels()));
  }

  private static Entry[] row(GroupRow group) {
    ReadingCounts counts = group.counts() == null ? ReadingCounts.NONE : group.counts();
    return new Entry[] {
      Entry.of(name(group)),
      badge(group),
      group.counts() == null ? Entry.count(0) : Entry.share(counts.good(), counts.expected()),
      Entry.count(counts.missing()),
      Entry.count(counts.outliers()),
      Entry.count(counts.faults()),
      Entry.count(counts.outages()),
      Entry.of(errors(group.errors()))
    };
  }

  private static Entry badge(GroupRow group) {
    ReadingCounts counts = group.counts();
    if (counts == null || !group.isConverged()) {
      return Entry.badge(Tone.BAD, counts == null ? "Not checked" : "Not settled");
    } else if (counts.faults() > 0) {
      return Entry.badge(Tone.MIXED, "Fault");
    }
    return counts.outages() > 0
        ? Entry.badge(Tone.NEUTRAL, "Outage")
        : Entry.badge(Tone.GOOD, "Healthy");
  }

  private static String errors(Map<String, Double> errors) {
    return errors.entrySet().stream()
        .limit(MAX_ERRORS)
        .map(
            each ->
                (Formatting.abbreviate(each.getKey(), MAX_NAME_LENGTH)
                        + " "
                        + Formatting.error(each.getValue()))
                    .strip())
        .collect(Collectors.joining(", ", "", errors.size() > MAX_ERRORS ? ", …" : ""));
  }
}
