package io.horpca.io.table.write;

import io.horpca.io.fs.HadoopStorage;
import io.horpca.io.fs.StoredFile;
import io.horpca.io.result.OutputTensors;
import io.horpca.io.result.ResultWriter;
import io.horpca.io.result.TensorKey;
import io.horpca.io.table.base.TableFormat;
import io.horpca.io.table.layout.GroupKey;
import io.horpca.io.table.layout.TableLayout;
import io.horpca.io.table.sql.SparkSessions;
import io.horpca.io.table.sql.SqlOutput;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** Writes a result in the user's units as the table {@code cells}, which holds all its parts. */
public record TableWriter(TableFormat format, TableLayout layout, HadoopStorage storage)
    implements ResultWriter {
  /** Delta allows these characters in a column's name only with column mapping. */
  private static final Pattern SPECIAL_IN_DELTA = Pattern.compile("[ ,;{}()\n\t=]");

  public TableWriter {
    SparkSessions.requireSupport(format);
  }

  @Override
  public List<String> write(OutputTensors result, List<TensorKey> parts, Path folder)
      throws IOException {
    return parts.isEmpty() ? List.of() : writeCells(result, folder);
  }

  /** Returns the name of the file or folder that holds the cells. */
  public static String fileName(TableFormat format) {
    return "cells." + format.label();
  }

  private List<String> writeCells(OutputTensors result, Path folder) throws IOException {
    ResultColumns columns = ResultColumns.of(layout, GroupKey.NONE);
    List<String> warnings = new ArrayList<>(columns.warnings());
    StoredFile target = StoredFile.at(storage, folder).child(fileName(format));
    if (format == TableFormat.CSV) {
      warnings.addAll(
          new CsvResultWriter(layout, GroupKey.NONE, columns)
              .write(ResultCells.of(result), target));
      return warnings;
    }
    SparkSession session = SparkSessions.getOrCreate(result.input().spark());
    save(ResultDataFrame.of(session, result, layout), format, target);
    return warnings;
  }

  /** Saves rows in a format that Spark SQL writes. */
  public static void save(Dataset<Row> rows, TableFormat format, StoredFile target)
      throws IOException {
    Map<String, String> options = options(format, rows.columns());
    SqlOutput.save(rows, writer -> writer.format(format.source()).options(options), target);
  }

  /** Returns the options under which a format keeps the names of the columns. */
  public static Map<String, String> options(TableFormat format, String[] columns) {
    return format == TableFormat.DELTA
            && Arrays.stream(columns).anyMatch(SPECIAL_IN_DELTA.asPredicate())
        ? Map.of("delta.columnMapping.mode", "name")
        : Map.of();
  }
}
