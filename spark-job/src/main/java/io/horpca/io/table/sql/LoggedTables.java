package io.horpca.io.table.sql;

import static io.horpca.io.table.sql.SqlTable.quoted;
import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.Input;
import io.horpca.io.fs.FileTree;
import io.horpca.io.table.base.TableFiles;
import io.horpca.io.table.base.TableFormat;
import io.horpca.io.table.base.TableLog;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;

/** Reads the current rows of a Delta, Iceberg or Hudi table, through that format's connector. */
final class LoggedTables {
  private static final String ICEBERG_CATALOG = "org.apache.iceberg.spark.SparkCatalog";
  private static final String HUDI_SOURCE = "org.apache.hudi.DefaultSource";

  private LoggedTables() {}

  /** Reads a table, or one partition folder of a Delta table. Any other part of one is refused. */
  static Dataset<Row> read(Input input, TableLog log, Path path) throws IOException {
    Optional<Map<String, Optional<String>>> partition = TableFiles.partition(log.root(), path);
    require(
        partition.filter(p -> p.isEmpty() || log.kind() == TableLog.Kind.DELTA).isPresent(),
        "%s is part of %s, and may hold deleted rows; give the table's folder as `input`.",
        path,
        log);
    return switch (log.kind()) {
      case DELTA -> select(delta(input, log), log, partition.orElseThrow());
      case ICEBERG -> iceberg(input, log);
      case HUDI -> hudi(input, log);
    };
  }

  /** Pins the version, since Delta would look for a newer one at each query. */
  private static Dataset<Row> delta(Input input, TableLog log) throws IOException {
    SparkSessions.requireSupport(TableFormat.DELTA);
    SparkSession session = SparkSessions.getOrCreate(input.spark());
    SparkSessions.requireDeltaExtension(session);
    DataFrameReader reader = session.read().format("delta");
    DeltaLogs.latestVersion(input.storage().fileSystem(log.root()), log.root())
        .ifPresent(version -> reader.option("versionAsOf", version));
    return reader.load(log.root().toString());
  }

  /** Returns a partition's rows without its columns, as a folder of plain files would. */
  private static Dataset<Row> select(
      Dataset<Row> table, TableLog log, Map<String, Optional<String>> partition) {
    Dataset<Row> rows = table;
    for (Map.Entry<String, Optional<String>> part : partition.entrySet()) {
      String name = part.getKey();
      require(
          List.of(table.columns()).contains(name),
          "The input is a folder within %s, which has no column '%s'; give the table's folder as"
              + " `input`.",
          log,
          name);
      Column column = rows.col(quoted(name));
      Column value =
          functions.lit(part.getValue().orElse(null)).cast(table.schema().apply(name).dataType());
      rows = rows.where(column.eqNullSafe(value)).drop(column);
    }
    return rows;
  }

  /**
   * Reads through a Hadoop catalog of the folder above, in a session of its own. Iceberg's reader
   * of paths would add a Hive catalog to the user's session, and fail on a Spark without Hive.
   */
  private static Dataset<Row> iceberg(Input input, TableLog log) throws IOException {
    requireConnector(log, ICEBERG_CATALOG, "org.apache.iceberg:iceberg-spark-runtime");
    FileSystem files = input.storage().fileSystem(log.root());
    require(
        FileTree.children(files, new Path(log.root(), "metadata")).stream()
            .map(file -> file.getPath().getName())
            .filter(name -> name.contains(".metadata.json") && !name.startsWith("."))
            .noneMatch(name -> name.matches("\\d+-.*")),
        "The input is %s, whose current version only its catalog knows; give `input` as"
            + " table:CATALOG.DATABASE.NAME.",
        log);
    SparkSession session = SparkSessions.getOrCreate(input.spark()).newSession();
    session.conf().set("spark.sql.catalog.horpca", ICEBERG_CATALOG);
    session.conf().set("spark.sql.catalog.horpca.type", "hadoop");
    session.conf().set("spark.sql.catalog.horpca.warehouse", log.root().getParent().toString());
    return session.table("horpca." + quoted(log.root().getName()));
  }

  private static Dataset<Row> hudi(Input input, TableLog log) {
    requireConnector(log, HUDI_SOURCE, "org.apache.hudi:hudi-spark-bundle");
    Dataset<Row> rows =
        SparkSessions.getOrCreate(input.spark()).read().format("hudi").load(log.root().toString());
    return rows.drop(
        Arrays.stream(rows.columns()).filter(c -> c.startsWith("_hoodie_")).toArray(String[]::new));
  }

  private static void requireConnector(TableLog log, String className, String artifact) {
    require(
        SparkSessions.isOnClassPath(className),
        "The input is %s, and its connector is not on the class path; add the %s package that"
            + " matches your Spark, with --packages or --jars.",
        log,
        artifact);
  }
}
