package io.horpca.io.table.merge;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.fs.FileTree;
import io.horpca.io.fs.StoredFile;
import io.horpca.io.table.base.TableFormat;
import io.horpca.io.table.sql.CatalogTables;
import io.horpca.io.table.sql.DeltaLogs;
import io.horpca.io.table.sql.SqlTable;
import io.horpca.io.table.write.TableWriter;
import java.io.IOException;
import java.util.Map;
import java.util.Set;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** Where a lasting table is, or will be: in a folder, or in a catalog. */
sealed interface Destination {
  /** Returns the table's name in a SQL statement. */
  String sqlName();

  /** Tells whether the table exists, and refuses anything else that is in its place. */
  boolean exists() throws IOException;

  /** Creates the table for these rows, and tells whether it holds them or is still empty. */
  boolean create(Dataset<Row> rows);

  private static Map<String, String> options(Dataset<Row> rows) {
    return TableWriter.options(TableFormat.DELTA, rows.columns());
  }

  /** A Delta table in a folder. */
  record Folder(StoredFile folder) implements Destination {
    @Override
    public String sqlName() {
      return "delta." + SqlTable.quoted(folder.path().toString());
    }

    @Override
    public boolean exists() throws IOException {
      // Delta makes the log's folder first, so a first commit that was killed has left it.
      require(
          folder.child(DeltaLogs.FOLDER).isFolder()
              || FileTree.children(folder.files(), folder.path()).stream()
                  .allMatch(entry -> FileTree.isHidden(entry.getPath().getName())),
          "`output-table` %s holds files and is no Delta table; name a Delta table or a new folder.",
          folder);
      return DeltaLogs.latestVersion(folder.files(), folder.path()).isPresent();
    }

    @Override
    public boolean create(Dataset<Row> rows) {
      rows.write().format("delta").options(options(rows)).save(folder.path().toString());
      return true;
    }
  }

  /** A table of a catalog. */
  record Catalog(SparkSession session, String sqlName) implements Destination {
    @Override
    public boolean exists() {
      if (!session.catalog().tableExists(sqlName)) {
        return false;
      }
      require(
          Set.of("delta", "iceberg").contains(CatalogTables.provider(session, sqlName)),
          "`output-table` %s has no transactions; name a Delta or an Iceberg table.",
          sqlName);
      return true;
    }

    /** Leaves it empty: the files of a write that was killed would block every later try. */
    @Override
    public boolean create(Dataset<Row> rows) {
      rows.limit(0).write().format("delta").options(options(rows)).saveAsTable(sqlName);
      return false;
    }
  }
}
