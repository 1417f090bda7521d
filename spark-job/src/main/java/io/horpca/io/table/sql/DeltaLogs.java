package io.horpca.io.table.sql;

import io.horpca.io.fs.FileTree;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.OptionalLong;
import java.util.stream.Stream;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.DataFrameWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** The commits of a Delta table in a folder. */
public final class DeltaLogs {
  /** The folder, within a table, that holds its log. */
  public static final String FOLDER = "_delta_log";

  private DeltaLogs() {}

  /** Returns the number of the newest commit; none if there is no table. */
  public static OptionalLong latestVersion(FileSystem files, Path table) throws IOException {
    return FileTree.children(files, new Path(table, FOLDER)).stream()
        .map(file -> file.getPath().getName())
        .filter(name -> name.matches("\\d{20}\\.json"))
        .mapToLong(name -> Long.parseLong(name.replace(".json", "")))
        .max();
  }

  /** Tells whether a commit after some version has this user metadata. */
  public static boolean hasCommit(FileSystem files, Path table, long after, String tag)
      throws IOException {
    for (long version = latestVersion(files, table).orElse(after); version > after; version--) {
      Path commit = new Path(table, String.format(Locale.ROOT, "%s/%020d.json", FOLDER, version));
      if (files.exists(commit) && FileTree.readText(files, commit).contains(tag)) {
        return true;
      }
    }
    return false;
  }

  /**
   * Replaces all rows of a table by those of another, in one commit with this user metadata. The
   * schema stays, with any columns that its owner has added, unless it cannot hold the rows.
   */
  public static void overwrite(Path source, Path table, String tag) {
    SparkSession session = SparkSession.active();
    Dataset<Row> rows = session.read().format("delta").load(source.toString());
    boolean fits =
        columns(session.read().format("delta").load(table.toString())).containsAll(columns(rows));
    DataFrameWriter<Row> writer =
        rows.write()
            .format("delta")
            .mode("overwrite")
            .option("userMetadata", tag)
            .option("overwriteSchema", !fits)
            .option("partitionOverwriteMode", "static");
    SqlOutput.withProlepticCalendar(session, () -> writer.save(table.toString()));
  }

  private static List<String> columns(Dataset<Row> rows) {
    return Stream.of(rows.schema().fields())
        .map(field -> field.name() + " " + field.dataType().catalogString())
        .toList();
  }
}
