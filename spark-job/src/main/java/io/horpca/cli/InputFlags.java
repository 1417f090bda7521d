package io.horpca.cli;

import io.horpca.Layout;
import io.horpca.Tensor;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say what to read, and how it becomes a tensor. */
final class InputFlags {
  @Option(
      names = "--input",
      required = true,
      paramLabel = "PATH",
      description =
          "An array, table or video: a local path, a Hadoop URI, a glob or a catalog table.")
  String location = "";

  @Option(
      names = "--missing-value",
      split = ",",
      paramLabel = "X",
      description = "Values that mark a missing cell, beside NaN, null and absent rows.")
  double[] missingValues = {};

  @Option(
      names = "--mask",
      paramLabel = "PATH",
      description =
          "An array that is non-zero where a cell is observed. Without time, it holds at all times.")
  @Nullable String mask;

  @Option(
      names = "--variable",
      paramLabel = "NAME,...",
      description = "The arrays to take from a file that holds several.")
  @Nullable String variable;

  @Option(
      names = "--where",
      paramLabel = "SQL",
      description = "Tables: read only the rows, and the partitions, that meet this condition.")
  @Nullable String where;

  @Option(
      names = "--modes",
      split = ",",
      paramLabel = "COL",
      description = "Tables: the key columns. Each becomes a mode.")
  String[] modes = {};

  @Option(
      names = "--group-by",
      split = ",",
      paramLabel = "COL",
      description = "Tables: recover each group of rows on its own, into one result.")
  String[] groupBy = {};

  @Option(
      names = "--values",
      split = ",",
      paramLabel = "COL",
      description =
          "Tables: the value columns, each scaled on its own. Default: all other numeric ones.")
  String[] values = {};

  @Option(
      names = "--time",
      split = ",",
      paramLabel = "COL",
      description = "Tables: the column, or the columns together, that hold the time.")
  String[] time = {};

  @Option(
      names = "--time-format",
      paramLabel = "PATTERN",
      description = "Tables: the pattern of times that are text, such as 'dd/MM/yyyy HH:mm'.")
  @Nullable String timeFormat;

  @Option(
      names = "--time-zone",
      paramLabel = "ZONE",
      description = "Tables: the zone of times that state none, such as Europe/Rome.")
  @Nullable String timeZone;

  @Option(
      names = "--step",
      paramLabel = "LENGTH",
      description = "Tables: the spacing of the time grid, such as 15m or 1h.")
  @Nullable String step;

  @Option(
      names = "--period",
      paramLabel = "LENGTH",
      description = "Tables: fold time into (period, position in it) by a length such as 1d.")
  @Nullable String period;

  @Option(
      names = "--duplicates",
      paramLabel = "RULE",
      description = "Tables: several rows for one cell: ${COMPLETION-CANDIDATES}. Default: mean.")
  Layout.@Nullable Duplicates duplicates;

  @Option(
      names = "--delimiter",
      paramLabel = "CHAR",
      description = "Text tables: what separates the fields, such as ';', tab or space.")
  @Nullable String delimiter;

  @Option(
      names = "--decimal",
      paramLabel = "MARK",
      description = "Tables: the decimal mark of numbers that are text, '.' or ','.")
  @Nullable String decimal;

  @Option(
      names = "--sheet",
      paramLabel = "NAME",
      description = "Workbooks: the sheet to read. Default: the only one with a table.")
  @Nullable String sheet;

  @Option(
      names = "--bounds",
      split = ",",
      paramLabel = "NAME=LOW:HIGH",
      description =
          "A variable's range, such as rain=0: or humidity=0:100. Default: not negative if no reading is.")
  String[] bounds = {};

  @Option(
      names = "--circular",
      split = ",",
      paramLabel = "COL[=360]",
      description = "Tables: angles, or none. Default: guessed from the name and the readings.")
  String[] circular = {};

  @Option(
      names = "--cumulative",
      split = ",",
      paramLabel = "COL",
      description = "Tables: running totals, whose fills never decrease.")
  String[] cumulative = {};

  @Option(
      names = "--max-gap",
      paramLabel = "LENGTH",
      description = "Leave a longer gap empty. A length such as 6h, or a number of steps.")
  @Nullable String maxGap;

  @Option(
      names = "--replace",
      paramLabel = "CELLS",
      description = "all, or gaps to flag outliers and keep them. Default: all.")
  Layout.@Nullable Replace replace;

  @Option(
      names = "--extend",
      paramLabel = "SERIES",
      description =
          "none, or all to fill series and places where they never existed. Default: none.")
  Layout.@Nullable Extend extend;

  /** Starts Spark and describes the input. */
  Tensor tensor(Session session) {
    Layout layout =
        Layout.builder()
            .missingValues(missingValues)
            .mask(mask)
            .variable(variable)
            .where(where)
            .modes(modes)
            .groupBy(groupBy)
            .values(values)
            .time(time)
            .timeFormat(timeFormat)
            .timeZone(timeZone)
            .step(step)
            .period(period)
            .duplicates(duplicates)
            .delimiter(delimiter)
            .decimal(decimal)
            .sheet(sheet)
            .bounds(bounds)
            .circular(circular)
            .cumulative(cumulative)
            .maxGap(maxGap)
            .replace(replace)
            .extend(extend)
            .build();
    return Tensor.read(session.spark(), location, layout);
  }
}
