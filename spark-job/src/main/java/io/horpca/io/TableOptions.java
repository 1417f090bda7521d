package io.horpca.io;

import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How a table's rows become cells. An empty list or a null leaves the choice to the reader.
 *
 * @param modes the key columns
 * @param values the value columns
 * @param time the column, or the columns that together hold the time
 * @param step the spacing of the time grid, such as {@code 15m}
 * @param period the length by which time is folded, such as {@code 1d}
 * @param duplicates {@code mean}, {@code first}, {@code last} or {@code fail}
 * @param groupBy the columns whose labels split the table into groups, each a tensor of its own
 * @param where a Spark SQL condition that the rows must meet
 * @param dialect how a text file or a workbook is written
 * @param earlier the layout of an earlier table that this one continues
 */
public record TableOptions(
    List<String> modes,
    List<String> values,
    List<String> time,
    @Nullable String timeFormat,
    @Nullable String timeZone,
    @Nullable String step,
    @Nullable String period,
    @Nullable String duplicates,
    List<String> groupBy,
    @Nullable String where,
    Dialect dialect,
    @Nullable Earlier earlier)
    implements Serializable {
  /** No options given. */
  public static final TableOptions NONE =
      new TableOptions(List.of(), List.of(), List.of(), null, null, null, null, null);

  /** Copies the lists. */
  public TableOptions {
    modes = List.copyOf(modes);
    values = List.copyOf(values);
    time = List.copyOf(time);
    groupBy = List.copyOf(groupBy);
  }

  /** Creates the options of a table that continues no other. */
  public TableOptions(
      List<String> modes,
      List<String> values,
      List<String> time,
      @Nullable String timeFormat,
      @Nullable String timeZone,
      @Nullable String step,
      @Nullable String period,
      @Nullable String duplicates) {
    this(
        modes,
        values,
        time,
        timeFormat,
        timeZone,
        step,
        period,
        duplicates,
        List.of(),
        null,
        Dialect.DETECTED,
        null);
  }

  /** Returns these options with other group columns. */
  public TableOptions groupedBy(List<String> columns) {
    return with(modes, values, time, columns, where, dialect, earlier);
  }

  /** Returns these options with another filter. */
  public TableOptions filtered(@Nullable String condition) {
    return with(modes, values, time, groupBy, condition, dialect, earlier);
  }

  /** Returns these options for files that are written in another way. */
  public TableOptions inDialect(Dialect written) {
    return with(modes, values, time, groupBy, where, written, earlier);
  }

  /** Returns these options with other columns in each role. */
  public TableOptions withColumns(List<String> keys, List<String> readings, List<String> times) {
    return with(keys, readings, times, groupBy, where, dialect, earlier);
  }

  /**
   * Reads new rows onto the modes of an earlier table. New slices are those of the first time mode
   * and of new sensors, or in a table without time those of mode 0.
   *
   * @param layout from {@link TensorSource#layout}
   */
  public TableOptions onto(SavedLayout layout) {
    return with(modes, values, time, groupBy, where, dialect, new Earlier(layout, true));
  }

  /**
   * Reads the next window of an earlier table: the same columns, grid and scaling, and whichever
   * labels it has.
   *
   * @param layout from {@link TensorSource#layout}
   */
  public TableOptions after(SavedLayout layout) {
    return with(modes, values, time, groupBy, where, dialect, new Earlier(layout, false));
  }

  private TableOptions with(
      List<String> keys,
      List<String> readings,
      List<String> times,
      List<String> groups,
      @Nullable String condition,
      Dialect written,
      @Nullable Earlier previous) {
    return new TableOptions(
        keys,
        readings,
        times,
        timeFormat,
        timeZone,
        step,
        period,
        duplicates,
        groups,
        condition,
        written,
        previous);
  }

  /**
   * An earlier table.
   *
   * @param sameLabels whether the new table must use its labels
   */
  public record Earlier(SavedLayout layout, boolean sameLabels) implements Serializable {}
}
