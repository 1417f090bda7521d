package io.horpca;

import io.horpca.pipeline.options.OptionNames;
import io.horpca.pipeline.options.OutputOptions;
import java.util.Arrays;
import java.util.Set;
import java.util.stream.Collectors;

/** Where a result goes, and which of its parts. It is committed atomically. Immutable. */
public final class Output {
  /** What a result's folder can hold beside {@code summary.json}. */
  public enum Part {
    /** The recovered tensor, at every cell. */
    LOW_RANK,
    /** The input minus the low-rank tensor at the outliers, and 0 elsewhere. */
    SPARSE,
    /** The input, with its outliers and missing cells replaced by estimates. */
    REPAIRED,
    /** The Tucker core and factors, and the CP factors if they were asked for. */
    FACTORS,
    /** A self-contained HTML page. */
    REPORT,
    /** For the mixture models, the part that is of low rank in each mode. Only on request. */
    COMPONENTS,
    /** A list of the lasting faults and the outages. A default for tables with time. */
    EPISODES,
    /** The ends of a 90% interval for each filled or replaced value. Only on request. */
    INTERVAL,
    /** A table's own rows and columns, with each reading's repair and status. Only on request. */
    TABLE,
    /** 1 at the outliers or the foreground, and 0 elsewhere. Lossless, and only on request. */
    MASK,
    /** A table of the objects that pass a camera. A default of the background model. */
    EVENTS;

    /** Returns the name on the command line. */
    @Override
    public String toString() {
      return OptionNames.of(this);
    }
  }

  private final OutputOptions options;

  private Output(OutputOptions options) {
    this.options = options;
  }

  /** Writes the default parts, in the input's format, to a local path or a Hadoop URI. */
  public static Output to(String folder) {
    return new Output(new OutputOptions(folder, null, null, false));
  }

  /** Returns this output with only these parts. */
  public Output only(Part... wanted) {
    Set<String> names = Arrays.stream(wanted).map(Part::toString).collect(Collectors.toSet());
    return new Output(
        new OutputOptions(
            options.folder(), names, options.format(), options.overwrite(), options.table()));
  }

  /** Returns this output in another format, such as {@code zarr} or {@code parquet}. */
  public Output format(String name) {
    return new Output(
        new OutputOptions(
            options.folder(), options.outputs(), name, options.overwrite(), options.table()));
  }

  /** Returns this output, allowed to replace an earlier result once the new one is complete. */
  public Output overwriting() {
    return new Output(
        new OutputOptions(
            options.folder(), options.outputs(), options.format(), true, options.table()));
  }

  /**
   * Returns this output, which also commits a table's rows to a lasting table: those of {@link
   * Part#TABLE} if that is among the parts, and else the cells. They replace the rows that have
   * their keys and lie in their time range.
   *
   * @param location the folder of a Delta table, or {@code table:NAME} for one of a catalog
   */
  public Output table(String location) {
    return new Output(
        new OutputOptions(
            options.folder(), options.outputs(), options.format(), options.overwrite(), location));
  }

  OutputOptions options() {
    return options;
  }
}
