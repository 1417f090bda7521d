package io.horpca.io.table.sql;

import io.horpca.io.fs.FileTree;
import java.io.IOException;
import java.util.OptionalLong;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/** Looks at the commits of a Delta table, which are files, without Spark. */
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
}
