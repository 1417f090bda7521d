package io.horpca.pipeline.group;

import io.horpca.io.fs.Secrets;
import io.horpca.io.fs.VersionedJson;
import io.horpca.io.table.base.TableWarnings;
import io.horpca.io.table.layout.GroupKey;
import io.horpca.io.table.layout.TableLayout;
import io.horpca.io.table.write.CsvFile;
import io.horpca.io.table.write.ResultColumns;
import io.horpca.pipeline.options.OptionNames;
import io.horpca.pipeline.summary.Release;
import io.horpca.pipeline.summary.RunSummary;
import io.horpca.report.GroupsReport;
import io.horpca.report.GroupsReport.GroupRow;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Sums up the groups of a run: as its {@code summary.json}, its warnings and {@code groups.csv}.
 */
public final class GroupSummary {
  static final String FILE = "groups.csv";
  private static final String GROUPS = "groups";
  private static final String FAILED = "failedGroups";
  private static final List<String> COLUMNS =
      List.of(
          "status",
          "observed",
          "outliers",
          "iterations",
          "shape",
          "ranks",
          "held_out_rmse",
          "fit",
          "message");

  private final List<GroupOutcome> outcomes;
  private final List<GroupOutcome.Brief> solved;
  private final boolean hasFits;
  private final String ifFailed;
  private final Secrets secrets;

  /**
   * At least one of the groups must have been solved.
   *
   * @param ifFailed a clause that says what becomes of the others
   */
  GroupSummary(List<GroupOutcome> outcomes, boolean hasFits, String ifFailed, Secrets secrets) {
    this.ifFailed = ifFailed;
    this.outcomes = outcomes;
    this.hasFits = hasFits;
    this.secrets = secrets;
    solved = outcomes.stream().map(GroupOutcome::summary).filter(Objects::nonNull).toList();
  }

  /** Returns the number of groups in a run; 0 if its input was one tensor. */
  public static int groups(RunSummary run) {
    return run.settings().get(GROUPS) instanceof Number count ? count.intValue() : 0;
  }

  /** Returns the number of groups that failed in a run. */
  public static int failedGroups(RunSummary run) {
    return run.settings().get(FAILED) instanceof Number count ? count.intValue() : 0;
  }

  /** Returns the run's summary. What differs from tensor to tensor is left empty. */
  RunSummary toRunSummary(
      Map<String, String> options, List<String> inputWarnings, RunSummary.Seconds seconds) {
    GroupOutcome.Brief first = solved.get(0);
    Map<String, String> redacted = new LinkedHashMap<>(options);
    redacted.replaceAll((name, value) -> secrets.redact(value));
    Map<String, Object> settings = new TreeMap<>();
    settings.put(GROUPS, outcomes.size());
    settings.put(FAILED, outcomes.size() - solved.size());
    settings.put("resumedGroups", outcomes.stream().filter(GroupOutcome::resumed).count());
    return new RunSummary(
        VersionedJson.FORMAT_VERSION,
        Release.version(),
        first.model(),
        solved.stream().allMatch(run -> run.status().equals(RunSummary.CONVERGED))
            ? RunSummary.CONVERGED
            : RunSummary.ITERATION_LIMIT,
        first.inputFormat(),
        List.of(),
        List.of(),
        solved.stream().mapToLong(GroupOutcome.Brief::observed).sum(),
        0,
        solved.stream().mapToLong(GroupOutcome.Brief::outliers).sum(),
        List.of(),
        solved.stream().mapToInt(GroupOutcome.Brief::iterations).sum(),
        null,
        solved.stream().mapToLong(GroupOutcome.Brief::shuffleBytes).sum(),
        seconds,
        Stream.concat(inputWarnings.stream(), warnings().stream()).map(secrets::redact).toList(),
        null,
        redacted,
        settings,
        null,
        Map.of(),
        List.of());
  }

  /** A warning that all solved groups have is given once. The others are only pointed to. */
  private List<String> warnings() {
    List<GroupOutcome> failed = outcomes.stream().filter(each -> each.summary() == null).toList();
    List<GroupOutcome> others = outcomes.stream().filter(each -> each.summary() != null).toList();
    List<String> shared = new ArrayList<>(others.get(0).messages());
    others.forEach(each -> shared.retainAll(each.messages()));
    List<GroupOutcome> warned =
        others.stream().filter(each -> !shared.containsAll(each.messages())).toList();
    List<String> warnings = new ArrayList<>(shared);
    if (!warned.isEmpty()) {
      warnings.add(
          "%s group(s) have warnings of their own in %s: %s."
              .formatted(warned.size(), FILE, list(warned)));
    }
    if (!failed.isEmpty()) {
      warnings.add(
          "%s of %s groups failed, and %s: %s. %s has the reasons; the first is: %s"
              .formatted(
                  failed.size(),
                  outcomes.size(),
                  ifFailed,
                  list(failed),
                  FILE,
                  failed.get(0).messages().get(0)));
    }
    return warnings;
  }

  private static String list(List<GroupOutcome> groups) {
    return TableWarnings.list(
        groups.stream().map(each -> GroupKey.describe(each.key().labels())).toList());
  }

  /** Returns the text of {@code groups.csv}. */
  String toCsv() {
    return Stream.concat(
            Stream.of(header()), IntStream.range(0, outcomes.size()).mapToObj(this::row))
        .map(
            fields ->
                fields.stream().map(CsvFile::escape).collect(Collectors.joining(",", "", "\n")))
        .collect(Collectors.joining());
  }

  /** Returns the report. */
  String toHtml(RunSummary run) {
    List<String> warnings = run.warnings().stream().map(OptionNames::asFlags).toList();
    return new GroupsReport(
            run.options().getOrDefault("input", ""),
            outcomes.get(0).key().names(),
            outcomes.stream().map(outcome -> reportRow(outcome, warnings)).toList(),
            warnings)
        .render();
  }

  private GroupRow reportRow(GroupOutcome outcome, List<String> shared) {
    GroupOutcome.Brief run = outcome.summary();
    return new GroupRow(
        outcome.key().labels().stream()
            .map(label -> label.equals(TableLayout.NULL_LABEL) ? "(null)" : label)
            .toList(),
        run == null ? null : run.counts(),
        outcome.status().equals(RunSummary.CONVERGED),
        run == null ? Map.of() : run.errors(),
        outcome.messages().stream()
            .map(secrets::redact)
            .filter(message -> !shared.contains(message))
            .collect(Collectors.joining(" ")));
  }

  private List<String> header() {
    List<String> names = new ArrayList<>(outcomes.get(0).key().names());
    ResultColumns.append(names, COLUMNS, new ArrayList<>());
    return names;
  }

  /** Returns a group's fields, with the null label for those that are empty. */
  private List<String> row(int position) {
    GroupOutcome outcome = outcomes.get(position);
    GroupOutcome.Brief run = outcome.summary();
    List<String> own = new ArrayList<>(List.of(outcome.status()));
    if (run == null) {
      own.addAll(Collections.nCopies(COLUMNS.size() - 2, ""));
    } else {
      Stream.of(run.observed(), run.outliers(), (long) run.iterations())
          .forEach(count -> own.add(count.toString()));
      own.addAll(
          List.of(
              sizes(run.shape()),
              sizes(run.ranks()),
              run.heldOut(),
              hasFits ? GroupFits.folder(position) : ""));
    }
    own.add(secrets.redact(String.join(" ", outcome.messages())));
    own.replaceAll(field -> field.isEmpty() ? TableLayout.NULL_LABEL : field);
    own.addAll(0, outcome.key().labels());
    return own;
  }

  private static String sizes(List<? extends Number> sizes) {
    return sizes.stream().map(Object::toString).collect(Collectors.joining("x"));
  }
}
