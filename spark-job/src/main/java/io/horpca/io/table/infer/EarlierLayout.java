package io.horpca.io.table.infer;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.ReadOptions;
import io.horpca.io.TableOptions;
import io.horpca.io.table.base.TableWarnings;
import io.horpca.io.table.layout.ColumnRoles;
import io.horpca.io.table.layout.LayoutJson;
import io.horpca.io.table.layout.TableLayout;
import io.horpca.io.table.layout.TableLayout.Time;
import io.horpca.io.table.scan.TableStats;
import io.horpca.io.table.time.TimeFormat;
import io.horpca.io.table.time.TimeGrid;
import io.horpca.io.table.time.TimeKind;
import io.horpca.io.table.time.TimeSpan;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The layout stored by a previous run, which a new table reuses in {@code apply} or a warm start.
 *
 * @param sameLabels whether the new table must have the stored modes, and the stored labels in
 *     their places, as when a fit is applied
 */
public record EarlierLayout(TableLayout layout, boolean sameLabels) {
  public static @Nullable EarlierLayout of(TableOptions options) {
    TableOptions.Earlier previous = options.earlier();
    return previous == null
        ? null
        : new EarlierLayout(LayoutJson.read(previous.layout().json()), previous.sameLabels());
  }

  /** Returns the user's options, with the unset ones taken from any layout that they continue. */
  public static ReadOptions inherit(ReadOptions options) {
    EarlierLayout previous = of(options.table());
    return previous == null ? options : previous.withDefaults(options);
  }

  private ReadOptions withDefaults(ReadOptions options) {
    TableOptions given = options.table();
    Time time = layout.time();
    String format = given.timeFormat();
    String zone = given.timeZone();
    if (time != null) {
      // The default format is not inherited, since the next table may write its times differently.
      format = format == null && !time.format().equals(TimeFormat.TEXT) ? time.format() : format;
      zone =
          zone == null && time.grid().kind() == TimeKind.INSTANT
              ? time.grid().zone().getId()
              : zone;
    }
    return new ReadOptions(
        options.variable(),
        options.missingValues().isEmpty() ? layout.missingValues() : options.missingValues(),
        options.mask(),
        new TableOptions(
            columns("`modes`", given.modes(), layout.keyNames()),
            columns("`values`", given.values(), layout.variables()),
            given.time().isEmpty()
                ? (time == null ? ColumnRoles.NONE : time.columns())
                : given.time(),
            format,
            zone,
            given.step(),
            given.period(),
            given.duplicates() == null ? layout.duplicates().label() : given.duplicates(),
            List.of(),
            given.where(),
            given.dialect(),
            given.earlier()));
  }

  private List<String> columns(String option, List<String> given, List<String> stored) {
    List<String> known = stored.isEmpty() ? ColumnRoles.NONE : stored;
    require(
        !sameLabels
            || given.isEmpty()
            || String.join(",", given).equalsIgnoreCase(String.join(",", known)),
        "%s differs from the fit's, which is %s; leave it out.",
        option,
        TableWarnings.list(known));
    return given.isEmpty() ? known : given;
  }

  /**
   * Returns the stored time grid. Returns null if there is none, or if the options ask for another
   * and the modes may change.
   */
  @Nullable TimeGrid grid(TimeKind kind, TimeGridInference requested) {
    TimeGrid grid = layout.time() == null ? null : layout.time().grid();
    boolean matches =
        grid != null
            && (kind == TimeKind.NUMBER) == (grid.kind() == TimeKind.NUMBER)
            && (requested.step() == null || requested.step().equals(grid.span(1)))
            && (requested.period() == null
                || requested.period().equals(grid.span(grid.slotsPerPeriod()))
                || requested
                    .period()
                    .equals(
                        new TimeSpan(
                            grid.slotsPerPeriod() * TimeSpan.SECOND, TimeSpan.Unit.MILLIONTHS)));
    require(
        matches || !sameLabels,
        "The times, `step` or `period` do not match the fit's grid; leave those options out, and give times of the same kind.");
    return matches ? grid : null;
  }

  /**
   * Maps a new table onto the stored modes. In a table with time, new labels follow the stored
   * ones, unless they name variables. The rows of any other new label are left out.
   */
  TableLayout bind(TableLayout inferred, TableStats stats, TableWarnings warnings) {
    require(
        (inferred.time() == null) == (layout.time() == null),
        "The fit was made with a time column, which new rows need too; leave out `time` none.");
    List<TableLayout.Key> keys = new ArrayList<>(layout.keys());
    for (int key = 0; key < keys.size(); key++) {
      if (key == 0
          && layout.time() == null
          && (layout.scaling() == null || layout.scaling().mode() > 0)) {
        keys.set(key, inferred.keys().get(key));
      } else {
        boolean grows =
            layout.time() != null && (layout.scaling() == null || layout.scaling().mode() != key);
        TableLayout.Key known = keys.get(key);
        List<String> unknown = unknownLabels(known, inferred.keys().get(key).labels());
        if (!unknown.isEmpty()) {
          warnings.add(unknownWarning(known, unknown, stats.labels(key), grows));
        }
        if (grows) {
          List<String> labels = Stream.concat(known.labels().stream(), unknown.stream()).toList();
          keys.set(key, new TableLayout.Key(known.field(), labels));
        }
      }
    }
    return new TableLayout(
        keys,
        layout.variables(),
        inferred.time(),
        layout.scaling(),
        inferred.missingValues(),
        inferred.duplicates());
  }

  private static List<String> unknownLabels(TableLayout.Key known, List<String> labels) {
    Set<String> fitted = new HashSet<>(known.labels());
    List<String> unknown = labels.stream().filter(label -> !fitted.contains(label)).toList();
    String column = TableWarnings.quote(known.field().name());
    require(
        unknown.size() < labels.size(),
        "The fit knows none of the labels in column %s: %s. It knows %s; run recover on this table instead.",
        column,
        TableWarnings.list(unknown),
        TableWarnings.list(known.labels()));
    return unknown;
  }

  private static String unknownWarning(
      TableLayout.Key known, List<String> unknown, Map<String, Long> rows, boolean kept) {
    String form =
        kept
            ? "%s row(s) are judged by their own readings alone, since the fit does not know their label in column %s: %s. An updated fit takes them in."
            : "%s row(s) were left out, since the fit does not know their label in column %s: %s. Run recover again to take them in.";
    return form.formatted(
        unknown.stream().mapToLong(rows::get).sum(),
        TableWarnings.quote(known.field().name()),
        TableWarnings.list(unknown));
  }
}
