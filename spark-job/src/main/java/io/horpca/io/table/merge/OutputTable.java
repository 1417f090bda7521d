package io.horpca.io.table.merge;

import static io.horpca.tensor.BadInputException.require;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.horpca.io.fs.CorruptFiles;
import io.horpca.io.fs.FileTree;
import io.horpca.io.fs.Globs;
import io.horpca.io.fs.HadoopStorage;
import io.horpca.io.fs.Locations;
import io.horpca.io.fs.SharedFolder;
import io.horpca.io.fs.StorageFailures;
import io.horpca.io.fs.StoredFile;
import io.horpca.io.result.KeyedRows;
import io.horpca.io.table.Tables;
import io.horpca.io.table.base.TableFormat;
import io.horpca.io.table.sql.SparkSessions;
import io.horpca.io.table.sql.SqlErrors;
import io.horpca.io.table.sql.SqlFiles;
import io.horpca.io.table.sql.SqlOutput;
import io.horpca.io.table.sql.SqlTable;
import io.horpca.tensor.BadInputException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.ConcurrentModificationException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.hadoop.fs.Path;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * The lasting table of a run. {@link #open} and {@link #requireHolds} refuse it before the work,
 * {@link #stage} writes the rows aside, and {@link #commit} puts them in with one transaction.
 */
public final class OutputTable {
  private static final String OPTION = "`output-table`";

  /** Iceberg's exceptions for a conflict. Its classes are not on our class path. */
  private static final Set<String> CONFLICTS =
      Set.of("CommitFailedException", "ValidationException");

  private final SparkSession session;
  private final String location;
  private final Destination destination;
  private @Nullable RangeMerge merge;
  private boolean existed;

  private OutputTable(SparkSession session, String location, Destination destination) {
    this.session = session;
    this.location = location;
    this.destination = destination;
  }

  /**
   * Finds the table, which need not exist yet.
   *
   * @param others the locations that the run reads or writes otherwise
   */
  public static OutputTable open(
      JavaSparkContext spark, HadoopStorage storage, String location, List<String> others)
      throws IOException {
    SparkSession session = SparkSessions.getOrCreate(spark);
    Destination destination =
        location.startsWith(Tables.CATALOG_PREFIX)
            ? inCatalog(session, location, others)
            : inFolder(spark, storage, location, others);
    OutputTable table = new OutputTable(session, location, destination);
    if (!table.explaining(destination::exists) || destination instanceof Destination.Folder) {
      SparkSessions.requireSupport(TableFormat.DELTA);
      SparkSessions.requireDeltaExtension(session);
    }
    return table;
  }

  private static Destination inCatalog(SparkSession session, String location, List<String> others) {
    String name = location.substring(Tables.CATALOG_PREFIX.length());
    require(
        Tables.isName(name),
        "%s %s has no table's name; write table:DATABASE.NAME.",
        OPTION,
        location);
    require(
        others.stream()
            .noneMatch(other -> other.equalsIgnoreCase(location) || other.equalsIgnoreCase(name)),
        "%s %s is the input; name another table.",
        OPTION,
        location);
    return new Destination.Catalog(session, name);
  }

  private static Destination inFolder(
      JavaSparkContext spark, HadoopStorage storage, String location, List<String> others)
      throws IOException {
    Path path = Locations.path(storage, OPTION, location);
    for (Path other : Locations.paths(storage, others)) {
      require(
          !FileTree.encloses(other, path)
              && !FileTree.encloses(path, other)
              && !Globs.wouldMatch(other, path),
          "%s %s overlaps %s, which the run reads or writes too; give the table a folder of its own.",
          OPTION,
          path,
          other);
    }
    StoredFile folder = new StoredFile(storage, path);
    if (!spark.isLocal() && folder.local().isPresent()) {
      SharedFolder.requireShared(spark, OPTION, new StoredFile(storage, path.getParent()));
    }
    return new Destination.Folder(folder);
  }

  /** Refuses a table that cannot hold rows of this schema. */
  public void requireHolds(StructType rows) throws IOException {
    existed = destination.exists();
    if (existed) {
      SchemaMatch.check(rows, session.table(destination.sqlName()).schema(), location);
    }
  }

  /**
   * Writes the rows to a scratch folder, so that they outlive their result and are computed once.
   *
   * @return warnings about what the commit will do
   */
  public List<String> stage(KeyedRows keyed, StoredFile scratch) throws IOException {
    requireHolds(keyed.rows().schema());
    Dataset<Row> rows = SqlTable.renameByPosition(keyed.rows());
    StoredFile files = scratch.child("output-table-" + UUID.randomUUID());
    SqlOutput.save(rows, writer -> writer.format("parquet"), files);
    Dataset<Row> staged =
        session
            .read()
            .schema(rows.schema())
            .parquet(SqlFiles.escapeGlob(files.path()))
            .toDF(keyed.rows().columns());
    RangeMerge planned = new RangeMerge(new KeyedRows(staged, keyed.keys(), keyed.time()));
    merge = planned;
    return warnings(planned);
  }

  private List<String> warnings(RangeMerge planned) {
    List<String> warnings = new ArrayList<>();
    if (planned.withoutTime() > 0) {
      warnings.add(
          "%d row(s) have no time, so no later run could replace them; they are left out of %s."
              .formatted(planned.withoutTime(), OPTION));
    }
    long dropped = existed ? planned.countDropped(destination.sqlName()) : 0;
    // One stray time stretches the range over many earlier runs.
    require(
        dropped <= planned.count(),
        "This run's %d row(s) span a time in which %s %s has %d others of their keys, which it would delete. Keep late or stray rows out with `where`, or delete those rows first.",
        planned.count(),
        OPTION,
        location,
        dropped);
    if (dropped > 0) {
      warnings.add(
          "Deleted %d row(s) from %s that have this run's keys and lie in its time range, but are not in its input. The table's previous version has them."
              .formatted(dropped, OPTION));
    }
    if (!existed
        && destination instanceof Destination.Catalog
        && !Tables.hasCatalog(session.sparkContext().getConf())) {
      warnings.add(
          "Spark's catalog is in memory, so it forgets %s when the application ends; set up a metastore, or give %s a path."
              .formatted(location, OPTION));
    }
    return warnings;
  }

  /** Commits the staged rows. If it fails or is killed, the table has all of them or none. */
  public void commit() throws IOException {
    RangeMerge planned = Objects.requireNonNull(merge, "No rows have been staged");
    explaining(
        () -> {
          SqlOutput.withProlepticCalendar(
              session,
              () -> {
                if (existed || !destination.create(planned.rows())) {
                  planned.into(destination.sqlName());
                }
              });
          return true;
        });
  }

  @CanIgnoreReturnValue
  private boolean explaining(CorruptFiles.IoCallable<Boolean> step) throws IOException {
    try {
      return step.run();
    } catch (Exception e) { // Scala throws checked exceptions undeclared.
      List<Throwable> causes = ExceptionUtils.getThrowableList(e);
      boolean createdByAnother =
          merge != null && !existed && e instanceof AnalysisException && destination.exists();
      if (createdByAnother || causes.stream().anyMatch(OutputTable::isConflict)) {
        throw new IOException(
            "Cannot commit to %s %s, since another writer has just changed it. That change stands and this run has made none; run again."
                .formatted(OPTION, location),
            e);
      }
      Optional<Throwable> refusal = causes.stream().filter(OutputTable::isRefusal).findFirst();
      if (refusal.isPresent() && !StorageFailures.isOutage(e)) {
        throw new BadInputException(
            "%s %s refused the rows, and holds none of them; check its name and its constraints. Spark says: %s"
                .formatted(OPTION, location, SqlErrors.firstLine(refusal.get())),
            e);
      }
      throw e;
    }
  }

  private static boolean isConflict(Throwable cause) {
    return (cause instanceof ConcurrentModificationException
            && cause.getClass().getName().contains(".delta."))
        || CONFLICTS.contains(cause.getClass().getSimpleName());
  }

  private static boolean isRefusal(Throwable cause) {
    return cause instanceof AnalysisException
        || cause.getClass().getName().endsWith("InvariantViolationException");
  }
}
