package io.horpca.cli;

import io.horpca.Output;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say what to write, and where. */
final class OutputFlags {
  @Option(
      names = "--output",
      required = true,
      paramLabel = "DIR",
      description = "The folder of the result, which is complete once it holds _SUCCESS.")
  String folder = "";

  @Option(
      names = "--outputs",
      split = ",",
      paramLabel = "PART",
      description =
          "Any of ${COMPLETION-CANDIDATES}. Default: all but components, interval, mask and table; episodes only for a table with time, and events only for background.")
  Output.Part[] parts = {};

  @Option(
      names = "--output-format",
      paramLabel = "FORMAT",
      description =
          "npy, npz, zarr, zarr3, netcdf, parquet, orc, csv, jsonl or delta; for video also mp4 or png, and for NIfTI nifti. Default: the input's.")
  @Nullable String format;

  @Option(
      names = "--output-table",
      paramLabel = "PATH|table:NAME",
      description =
          "Tables: also commit the rows to a lasting Delta or catalog table, in place of those of their keys and time range.")
  @Nullable String table;

  @Option(
      names = "--overwrite",
      description = "Replace an earlier result, once the new one is complete.")
  boolean overwrite;

  Output output() {
    Output output = Output.to(folder);
    output = parts.length == 0 ? output : output.only(parts);
    output = format == null ? output : output.format(format);
    output = table == null ? output : output.table(table);
    return overwrite ? output.overwriting() : output;
  }
}
