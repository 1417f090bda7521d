package io.horpca.io.table.infer;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.ReadOptions;
import io.horpca.io.TableOptions;
import io.horpca.io.table.base.TableWarnings;
import io.horpca.io.table.layout.ColumnRoles;
import io.horpca.io.table.layout.ColumnUsage;
import io.horpca.io.table.layout.DuplicatePolicy;
import io.horpca.io.table.layout.TableLayout;
import io.horpca.io.table.layout.TableLayout.Time;
import io.horpca.io.table.layout.TimeColumns;
import io.horpca.io.table.scan.CachedTable;
import io.horpca.io.table.scan.TableStats;
import io.horpca.io.table.time.DateTimeText;
import io.horpca.io.table.time.GridClock;
import io.horpca.io.table.time.TimeFormat;
import io.horpca.io.table.time.TimeGrid;
import io.horpca.io.table.time.TimeKind;
import io.horpca.io.table.time.TimeSpan;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Infers a table's layout from its statistics, the user's options and the stored layout of a
 * previous run, if there is one.
 */
public final class LayoutInference {
  private final CachedTable cached;
  private final ColumnRoles roles;
  private final TableStats stats;
  private final ReadOptions options;
  private final @Nullable EarlierLayout previous;
  private final TableWarnings warnings;

  private LayoutInference(
      CachedTable cached,
      TableStats stats,
      ReadOptions options,
      @Nullable EarlierLayout previous,
      TableWarnings warnings) {
    this.cached = cached;
    this.options = options;
    this.previous = previous;
    this.warnings = warnings;
    roles = cached.roles();
    this.stats = stats;
  }

  /** Infers the layout, in up to two passes over the cache. */
  public static TableLayout infer(
      CachedTable cached,
      TableStats stats,
      ReadOptions options,
      @Nullable EarlierLayout previous,
      TableWarnings warnings) {
    return new LayoutInference(cached, stats, options, previous, warnings).infer();
  }

  private TableLayout infer() {
    stats.parseErrors().reportRows(roles.names(roles.timeColumns()), stats.rows(), warnings);
    require(stats.rows() > 0, "The table has no rows to read; check the step that wrote it.");
    List<String> variables = variables();
    Time time = roles.time() == null ? null : time(roles.time());
    DuplicatePolicy duplicates = DuplicatePolicy.parse(options.table().duplicates());
    TableLayout layout =
        new TableLayout(keys(time), variables, time, null, options.missingValues(), duplicates);
    if (previous != null && previous.sameLabels()) {
      return previous.bind(layout, stats, warnings);
    }
    DensityChecks.requireDenseEnough(layout, stats.rows());
    reportInferredOptions(layout);
    layout.keys().forEach(key -> NearDuplicateLabels.warning(key).ifPresent(warnings::add));
    layout = layout.withScaling(ScalingInference.infer(cached, stats, layout, warnings));
    return previous == null
        ? layout
        : layout.withScaling(ScalingInference.inherit(layout, previous.layout()));
  }

  private List<String> variables() {
    List<String> names = roles.names(roles.values());
    List<String> kept = new ArrayList<>();
    long readings = 0;
    for (int i = 0; i < names.size(); i++) {
      long count = stats.readingCounts(i);
      boolean unusable =
          count == 0
              || stats.parseErrors().isMostlyText(i, count)
              || roles.leftOut().containsKey(roles.values().get(i));
      if (!unusable || !options.table().values().isEmpty()) {
        stats.parseErrors().reportReading(i, names.get(i), count, warnings);
        kept.add(names.get(i));
        readings += count;
      }
    }
    require(
        readings > 0,
        "The column(s) %s hold no reading; check `values` and `missing-value`.",
        TableWarnings.list(names));
    return kept;
  }

  private Time time(TimeColumns columns) {
    TimeFormat format = columns.format();
    TimeGridInference requested =
        TimeGridInference.parse(options.table().step(), options.table().period());
    TimeGrid storedGrid = previous == null ? null : previous.grid(format.kind(), requested);
    TimeGrid grid =
        storedGrid == null
            ? requested.grid(
                format.kind(), format.zone(), stats.timestamps(), stats.earliest(), stats.latest())
            : storedGrid.covering(stats.earliest(), stats.latest());
    Time time = new Time(roles.names(columns.columns()), format.name(), grid);
    require(
        format.kind() == TimeKind.NUMBER
            || !DateTimeText.spansPivot(year(stats.earliest()), year(stats.latest())),
        "The years in %s run from 1969 to 2068, which happens when those before 1969 have two digits; write them with four.",
        TableWarnings.list(time.columns()));
    DensityChecks.requireNoOutlyingTime(time, stats);
    if (options.table().timeFormat() == null
        && format.mayBeSpreadsheet(stats.earliest(), stats.latest())) {
      warnings.add(
          "The times are read as plain numbers; if they are a spreadsheet's dates, add `time-format` spreadsheet.");
    }
    int changes = grid.clockChanges();
    if (changes > 0) {
      warnings.add(
          "The clocks of %s change %s time(s) in this table. %s"
              .formatted(
                  grid.zone(),
                  changes,
                  grid.clock() == GridClock.ELAPSED
                      ? "The grid counts elapsed time, so each hour of a 23- or 25-hour day has its own slot; a local time that occurs twice and has no offset is the earlier."
                      : "The grid follows the local clock, so a 23- or 25-hour day is one day."));
    }
    return time;
  }

  private static int year(long micros) {
    return LocalDate.ofEpochDay(Math.floorDiv(micros, TimeSpan.DAY)).getYear();
  }

  private List<TableLayout.Key> keys(@Nullable Time time) {
    List<Integer> all = IntStream.range(0, roles.keys().size()).boxed().toList();
    List<Integer> kept =
        options.table().modes().isEmpty() && time != null
            ? RedundantKeys.keysToKeep(cached, stats, time.grid())
            : all;
    return kept.stream()
        .map(
            key ->
                new TableLayout.Key(
                    roles.fields().get(roles.keys().get(key)),
                    LabelOrder.sorted(stats.labels(key).keySet())))
        .toList();
  }

  /**
   * Lists the inferred options in a warning, so that a scheduled job can pin them and new data
   * cannot change them.
   */
  private void reportInferredOptions(TableLayout layout) {
    TableOptions given = options.table();
    List<String> inferred = new ArrayList<>();
    if (given.modes().isEmpty() && !layout.keys().isEmpty()) {
      inferred.add(ColumnUsage.option("modes", layout.keyNames()));
    }
    if (layout.time() != null && previous == null) {
      TimeGrid grid = layout.time().grid();
      if (given.time().isEmpty()) {
        inferred.add(ColumnUsage.option("time", layout.time().columns()));
      }
      // The others follow from the values alone.
      if (given.timeFormat() == null && !layout.time().format().matches("text|number|epoch-.*")) {
        inferred.add("`time-format` " + layout.time().format());
      }
      if (given.step() == null) {
        inferred.add("`step` " + grid.span(1));
      }
      if (given.period() == null && grid.slotsPerPeriod() > 1) {
        inferred.add("`period` " + grid.span(grid.slotsPerPeriod()));
      }
    }
    if (given.values().isEmpty()) {
      inferred.add(ColumnUsage.option("values", layout.variables()));
    }
    if (!inferred.isEmpty()) {
      warnings.add(ColumnUsage.of(roles, layout.keyNames(), layout.variables()).warning(inferred));
    }
  }
}
