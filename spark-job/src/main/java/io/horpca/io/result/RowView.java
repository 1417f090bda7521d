package io.horpca.io.result;

import io.horpca.io.fs.StoredFile;
import io.horpca.spark.BlockTensor;
import io.horpca.tensor.Grid;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;

/** Presents the result of a table as rows again, in the user's units. */
public interface RowView {
  /** Returns one row for each cell, lazily. */
  Dataset<Row> cells(OutputTensors result);

  /** Returns the source's rows with a repaired value and a status for each value column, lazily. */
  Dataset<Row> table(OutputTensors result);

  /** Returns the rows of {@link #table}, which stay valid once the result has been released. */
  Dataset<Row> checkpointedTable(OutputTensors result);

  /**
   * Writes the rows of {@link #table} into a folder, and returns any warnings.
   *
   * @param format if it is none for tables, the source's own is used
   */
  List<String> writeTable(OutputTensors result, String format, StoredFile folder)
      throws IOException;

  /** Returns the rows of {@link #table} for a lasting table; none if there is no result yet. */
  KeyedRows keyedTable(@Nullable OutputTensors result);

  /** Returns the rows of {@link #cells} for a lasting table; none if there is no result yet. */
  KeyedRows keyedCells(@Nullable OutputTensors result);

  /** Returns the tensor {@link TensorKey#COVERAGE}, lazily, if the table has time. */
  Optional<BlockTensor> coverage(Grid grid);

  /** Returns the coverage as if every combination of keys existed throughout. */
  Optional<BlockTensor> padding(Grid grid);

  /** Returns the role of each column: key, time, reading, or "left out: " and the reason. */
  Map<String, String> columnRoles();

  /** Returns, for each column of readings, the limits that some lie below, as in {@code <0.5}. */
  Map<String, List<Double>> detectionLimits();

  /**
   * Returns the number of cells that never existed, by {@link #padding} or else {@link #coverage}.
   */
  long cellsOutsideLifetimes(boolean extended);

  /** Counts the readings, in one pass over the cached rows. */
  long countReadings();

  /** Returns the names of the columns that hold readings. */
  List<String> valueColumns();

  /**
   * Returns the spacing of the time grid, if there is one, as the option {@code step} is written.
   */
  Optional<String> step();

  /** Writes the lasting faults and the outages of a table with time, and returns any warnings. */
  List<String> writeEpisodes(OutputTensors result, StoredFile file) throws IOException;
}
