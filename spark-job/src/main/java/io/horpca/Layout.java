package io.horpca;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.horpca.io.Dialect;
import io.horpca.io.ReadOptions;
import io.horpca.io.TableOptions;
import io.horpca.pipeline.options.OptionNames;
import io.horpca.pipeline.options.RuleOptions;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How a file or a table becomes a tensor, and which values it can have. The reader infers whatever
 * is not given, and a reader refuses what it cannot use. Immutable.
 */
public final class Layout {
  /** What to do with several rows for one cell. */
  public enum Duplicates {
    /** Takes their mean. */
    MEAN,
    /** Takes the first. */
    FIRST,
    /** Takes the last. */
    LAST,
    /** Refuses the table. */
    FAIL;

    /** Returns the name on the command line. */
    @Override
    public String toString() {
      return OptionNames.of(this);
    }
  }

  /** Which cells of the repaired result hold estimates. */
  public enum Replace {
    /** The gaps and the outliers. */
    ALL,
    /** The gaps only. Outliers are flagged, and kept. */
    GAPS;

    /** Returns the name on the command line. */
    @Override
    public String toString() {
      return OptionNames.of(this);
    }
  }

  /** Whether a table with time is filled where a series never existed. */
  public enum Extend {
    /** A combination of keys gets rows only from its first row to its last. */
    NONE,
    /** Every combination of keys gets a row for every slot. */
    ALL;

    /** Returns the name on the command line. */
    @Override
    public String toString() {
      return OptionNames.of(this);
    }
  }

  private final ReadOptions options;
  private final RuleOptions rules;

  private Layout(ReadOptions options, RuleOptions rules) {
    this.rules = rules;
    this.options = options;
  }

  /** Returns the layout that leaves everything to the reader. */
  public static Layout detected() {
    return new Layout(ReadOptions.NONE, RuleOptions.NONE);
  }

  /** Starts a layout with nothing given. */
  public static Builder builder() {
    return new Builder();
  }

  RuleOptions rules() {
    return rules;
  }

  ReadOptions readOptions() {
    return options;
  }

  /** Collects a {@link Layout}. A null, or no values, resets a choice. */
  public static final class Builder {
    private @Nullable String variable;
    private List<Double> missingValues = List.of();
    private @Nullable String mask;
    private List<String> modes = List.of();
    private List<String> groupBy = List.of();
    private @Nullable String where;
    private List<String> values = List.of();
    private List<String> time = List.of();
    private @Nullable String timeFormat;
    private @Nullable String timeZone;
    private @Nullable String step;
    private @Nullable String period;
    private @Nullable Duplicates duplicates;
    private @Nullable String delimiter;
    private @Nullable String decimal;
    private @Nullable String sheet;
    private List<String> bounds = List.of();
    private List<String> circular = List.of();
    private List<String> cumulative = List.of();
    private @Nullable String maxGap;
    private @Nullable Replace replace;
    private @Nullable Extend extend;

    private Builder() {}

    /** Names the array to take from a file that holds several. */
    @CanIgnoreReturnValue
    public Builder variable(@Nullable String name) {
      variable = name;
      return this;
    }

    /** Gives the values that mark a missing cell, beside NaN, null and absent rows. */
    @CanIgnoreReturnValue
    public Builder missingValues(double... markers) {
      missingValues = Arrays.stream(markers).boxed().toList();
      return this;
    }

    /** Gives the location of an array that is non-zero where a cell is observed. */
    @CanIgnoreReturnValue
    public Builder mask(@Nullable String location) {
      mask = location;
      return this;
    }

    /** Keeps the rows of a table that meet a Spark SQL condition. Other partitions are not read. */
    @CanIgnoreReturnValue
    public Builder where(@Nullable String condition) {
      where = condition;
      return this;
    }

    /** Names a table's key columns, each of which becomes a mode. */
    @CanIgnoreReturnValue
    public Builder modes(String... columns) {
      modes = List.of(columns);
      return this;
    }

    /**
     * Names the columns that split a table into groups, each with its own tensor, model and fit.
     * Such a table can only be recovered, or cleaned by a fit, into an {@link Output}.
     */
    @CanIgnoreReturnValue
    public Builder groupBy(String... columns) {
      groupBy = List.of(columns);
      return this;
    }

    /** Names a table's value columns. Several form a mode, and each is scaled on its own. */
    @CanIgnoreReturnValue
    public Builder values(String... columns) {
      values = List.of(columns);
      return this;
    }

    /** Names the column, or the columns together, that hold a table's time. */
    @CanIgnoreReturnValue
    public Builder time(String... columns) {
      time = List.of(columns);
      return this;
    }

    /** Gives the pattern of times that are text, such as {@code dd/MM/yyyy HH:mm}. */
    @CanIgnoreReturnValue
    public Builder timeFormat(@Nullable String pattern) {
      timeFormat = pattern;
      return this;
    }

    /** Gives the zone of times that state none, such as {@code Europe/Rome}. */
    @CanIgnoreReturnValue
    public Builder timeZone(@Nullable String zone) {
      timeZone = zone;
      return this;
    }

    /** Gives the spacing of the time grid, such as {@code 15m}. */
    @CanIgnoreReturnValue
    public Builder step(@Nullable String length) {
      step = length;
      return this;
    }

    /** Folds time into (period, position in the period) by a length such as {@code 1d}. */
    @CanIgnoreReturnValue
    public Builder period(@Nullable String length) {
      period = length;
      return this;
    }

    /** Gives what separates a text file's fields: one character, {@code tab} or {@code space}. */
    @CanIgnoreReturnValue
    public Builder delimiter(@Nullable String separator) {
      delimiter = separator;
      return this;
    }

    /** Gives the decimal mark of numbers that are text: a point or a comma. */
    @CanIgnoreReturnValue
    public Builder decimal(@Nullable String mark) {
      decimal = mark;
      return this;
    }

    /** Names the sheet to take from a workbook that holds several tables. */
    @CanIgnoreReturnValue
    public Builder sheet(@Nullable String name) {
      sheet = name;
      return this;
    }

    /** Says what to do with several rows for one cell. The default is their mean. */
    @CanIgnoreReturnValue
    public Builder duplicates(@Nullable Duplicates rule) {
      duplicates = rule;
      return this;
    }

    /**
     * Gives ranges such as {@code rain=0:} and {@code humidity=0:100}; one without a name is for
     * all variables. Estimates stay inside, and readings outside are outliers.
     */
    @CanIgnoreReturnValue
    public Builder bounds(String... ranges) {
      bounds = List.of(ranges);
      return this;
    }

    /**
     * Names a table's angles, as {@code wind_dir} for degrees or {@code hour=24}, or {@code none}.
     */
    @CanIgnoreReturnValue
    public Builder circular(String... columns) {
      circular = List.of(columns);
      return this;
    }

    /** Names a table's running totals, whose fills never decrease. */
    @CanIgnoreReturnValue
    public Builder cumulative(String... columns) {
      cumulative = List.of(columns);
      return this;
    }

    /**
     * Leaves a gap empty if it is longer than a length such as {@code 6h}, or a number of steps.
     */
    @CanIgnoreReturnValue
    public Builder maxGap(@Nullable String length) {
      maxGap = length;
      return this;
    }

    /** Says whether outliers are replaced, as they are by default. */
    @CanIgnoreReturnValue
    public Builder replace(@Nullable Replace cells) {
      replace = cells;
      return this;
    }

    /** Says whether series are filled where they never existed. By default they are not. */
    @CanIgnoreReturnValue
    public Builder extend(@Nullable Extend series) {
      extend = series;
      return this;
    }

    /**
     * Returns the layout.
     *
     * @throws InvalidInputException if a range, a period, a length or a mark cannot be read
     */
    public Layout build() {
      String rule = duplicates == null ? null : duplicates.toString();
      TableOptions table =
          new TableOptions(modes, values, time, timeFormat, timeZone, step, period, rule)
              .groupedBy(groupBy)
              .filtered(where)
              .inDialect(ApiExceptions.call(() -> new Dialect(delimiter, decimal, sheet)));
      RuleOptions rules =
          ApiExceptions.call(
              () ->
                  new RuleOptions(
                      bounds,
                      circular,
                      cumulative,
                      maxGap,
                      replace == null ? null : replace.toString(),
                      extend == null ? null : extend.toString()));
      return new Layout(new ReadOptions(variable, missingValues, mask, table), rules);
    }
  }
}
