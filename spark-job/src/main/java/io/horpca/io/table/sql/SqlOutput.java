package io.horpca.io.table.sql;

import io.horpca.io.fs.SharedFolder;
import io.horpca.io.fs.StoredFile;
import java.io.IOException;
import java.util.List;
import java.util.function.UnaryOperator;
import org.apache.spark.sql.DataFrameWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RuntimeConfig;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.api.java.UDF0;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;

/** Writes rows through Spark SQL, such that the write either holds them all or fails. */
public final class SqlOutput {
  private static final List<String> CALENDAR_SETTINGS =
      List.of(
          "spark.sql.parquet.datetimeRebaseModeInWrite",
          "spark.sql.parquet.int96RebaseModeInWrite");

  private SqlOutput() {}

  /**
   * Saves rows as a new folder.
   *
   * @param format sets the writer's format and options
   */
  public static void save(
      Dataset<Row> rows, UnaryOperator<DataFrameWriter<Row>> format, StoredFile target)
      throws IOException {
    StoredFile folder = new StoredFile(target.storage(), target.path().getParent());
    try (SharedFolder shared = SharedFolder.mark(folder)) {
      DataFrameWriter<Row> writer = format.apply(guarded(rows, shared).write());
      withProlepticCalendar(rows.sparkSession(), () -> writer.save(target.path().toString()));
    }
  }

  /**
   * Runs a write. Spark 3.5 refuses times before 1900 unless it is told the calendar, which Spark 4
   * assumes, and a writer has no option for that.
   */
  public static void withProlepticCalendar(SparkSession session, Runnable write) {
    RuntimeConfig conf = session.conf();
    List<String> refusing =
        CALENDAR_SETTINGS.stream().filter(key -> conf.get(key).equals("EXCEPTION")).toList();
    refusing.forEach(key -> conf.set(key, "CORRECTED"));
    try {
      write.run();
    } finally {
      refusing.forEach(key -> conf.set(key, "EXCEPTION"));
    }
  }

  /** Makes each writing task check the folder, since an executor may have joined during the run. */
  private static Dataset<Row> guarded(Dataset<Row> rows, SharedFolder folder) {
    if (rows.sparkSession().sparkContext().isLocal()) {
      return rows;
    }
    return rows.where(
        functions.udf(new SeesFolder(folder), DataTypes.BooleanType).asNondeterministic().apply());
  }

  /** A filter that passes every row, and looks for the folder at a task's first. */
  private static final class SeesFolder implements UDF0<Boolean> {
    private static final long serialVersionUID = 1L;

    private final SharedFolder folder;
    private transient boolean seen;

    SeesFolder(SharedFolder folder) {
      this.folder = folder;
    }

    @Override
    public Boolean call() throws IOException {
      if (!seen) {
        folder.requireVisible();
        seen = true;
      }
      return true;
    }
  }
}
