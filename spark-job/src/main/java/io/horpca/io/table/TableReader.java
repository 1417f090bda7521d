package io.horpca.io.table;

import io.horpca.io.FormatSniffer;
import io.horpca.io.Input;
import io.horpca.io.TensorReader;
import io.horpca.io.TensorSource;
import io.horpca.io.table.base.Table;
import io.horpca.io.table.base.TableFiles;
import io.horpca.io.table.base.TableFormat;
import io.horpca.io.table.base.TableWarnings;
import io.horpca.io.table.csv.CsvTable;
import io.horpca.io.table.sql.SqlFiles;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Reads a Parquet, ORC, CSV, TSV or JSON Lines file, a folder of such files, or a Delta table. */
public final class TableReader implements TensorReader {
  /** The last listing, kept because a large folder on an object store is slow to list. */
  private @Nullable TableFiles lastListing;

  /** Creates the reader. */
  public TableReader() {}

  @Override
  public boolean accepts(FormatSniffer sniffer) throws IOException {
    lastListing = TableFiles.find(sniffer).orElse(null);
    return lastListing != null;
  }

  @Override
  public boolean readsRows() {
    return true;
  }

  @Override
  public TensorSource open(Input input, FormatSniffer sniffer) throws IOException {
    Tables.check(input.options());
    TableWarnings warnings = new TableWarnings(input.spark());
    return SparkReadErrors.translate(
        input, () -> TableSource.open(rows(input, sniffer, warnings), input, warnings));
  }

  /** Opens the rows of files that this reader accepts. */
  public Table rows(Input input, FormatSniffer sniffer, TableWarnings warnings) throws IOException {
    TableFiles files =
        lastListing != null && lastListing.root().equals(sniffer.path())
            ? lastListing
            : TableFiles.find(sniffer).orElseThrow();
    if (!files.others().isEmpty()) {
      warnings.add(
          "Read the folder's %s files, and not %s."
              .formatted(files.format().label(), TableWarnings.list(files.others())));
    }
    return files.format() == TableFormat.CSV
        ? CsvTable.open(input, files, warnings)
        : SqlFiles.open(input, files);
  }
}
