package io.horpca.io.table.sql;

import com.fasterxml.jackson.core.JsonProcessingException;
import io.horpca.io.FormatSniffer;
import io.horpca.io.Input;
import io.horpca.io.fs.FileTree;
import io.horpca.io.table.base.TableFiles;
import io.horpca.io.table.base.TableFormat;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** Opens Parquet, ORC and JSON files, and tables with a log, through Spark SQL. */
public final class SqlFiles {
  private static final Pattern CANONICAL_INTEGER = Pattern.compile("0|-?[1-9]\\d*");

  private SqlFiles() {}

  public static SqlTable open(Input input, TableFiles files) throws IOException {
    if (files.log() != null) {
      return SqlTable.withNestedColumns(
          files.format(), LoggedTables.read(input, files.log(), files.root()));
    }
    DataFrameReader reader =
        SparkSessions.getOrCreate(input.spark()).read().format(files.format().source());
    if (files.format() == TableFormat.JSONL) {
      Path first = files.files().get(0).getPath();
      FormatSniffer sniffer = new FormatSniffer(input.storage().fileSystem(first), first);
      reader.option("mode", "FAILFAST");
      reader.option("multiLine", sniffer.hasBytes(0, "[".getBytes(StandardCharsets.US_ASCII)));
    } else {
      reader.option("mergeSchema", files.files().size() > 1);
    }
    String[] paths = {escapeGlob(files.root())};
    if (!files.coversRoot()) {
      reader.option("basePath", files.root().toString());
      paths = files.files().stream().map(file -> escapeGlob(file.getPath())).toArray(String[]::new);
    }
    Dataset<Row> rows;
    try {
      rows = reader.load(paths);
    } catch (Exception e) { // Scala throws checked exceptions undeclared.
      // Only Spark's own reader makes columns of the folders' names.
      if (files.format() != TableFormat.JSONL
          || !isMalformedJson(e)
          || files.files().stream().anyMatch(f -> !files.partitionValues(f.getPath()).isEmpty())) {
        throw e;
      }
      return SqlTable.withNestedColumns(files.format(), LenientJson.read(input, files));
    }
    StructType schema =
        withTextPartitions(rows.schema(), files, input.storage().fileSystem(files.root()));
    if (!schema.equals(rows.schema())) {
      rows = reader.schema(schema).load(paths);
    }
    if (files.format() == TableFormat.PARQUET) {
      rows = NanosecondTimes.restore(rows, files.files().get(0), input.storage().configuration());
    }
    return SqlTable.withNestedColumns(files.format(), rows);
  }

  private static boolean isMalformedJson(Exception failure) {
    return ExceptionUtils.getThrowableList(failure).stream()
        .anyMatch(
            cause ->
                cause instanceof JsonProcessingException
                    || String.valueOf(cause.getMessage()).contains("Malformed records"));
  }

  /** Escapes a path, which Spark would otherwise interpret as a glob. */
  public static String escapeGlob(Path path) {
    return path.toString().replaceAll("[\\\\*?\\[\\]{}]", "\\\\$0");
  }

  /**
   * Keeps partition columns as strings unless all their values are canonical integers. Spark would
   * otherwise read the folders {@code sensor=007} and {@code sensor=7} as one number.
   */
  private static StructType withTextPartitions(
      StructType schema, TableFiles files, FileSystem fileSystem) throws IOException {
    Set<String> textPartitions = new HashSet<>();
    for (Path file : withSiblingPartitions(files, fileSystem)) {
      files
          .partitionValues(file)
          .forEach(
              (name, value) -> {
                if (!CANONICAL_INTEGER.matcher(value).matches()) {
                  textPartitions.add(name);
                }
              });
    }
    StructField[] columns = schema.fields().clone();
    for (int i = 0; i < columns.length; i++) {
      if (textPartitions.contains(columns[i].name())
          && columns[i].dataType() instanceof NumericType) {
        columns[i] = DataTypes.createStructField(columns[i].name(), DataTypes.StringType, true);
      }
    }
    return new StructType(columns);
  }

  /**
   * Returns the files and, if they are a selection, a path within each folder beside theirs. A
   * column's type then does not depend on the partitions that were selected.
   */
  private static List<Path> withSiblingPartitions(TableFiles files, FileSystem fileSystem)
      throws IOException {
    List<Path> paths = new ArrayList<>();
    Set<Path> listed = new HashSet<>();
    for (FileStatus file : files.files()) {
      paths.add(file.getPath());
      for (Path folder = file.getPath().getParent();
          files.isSelection()
              && folder.depth() > files.root().depth()
              && listed.add(folder.getParent());
          folder = folder.getParent()) {
        FileTree.children(fileSystem, folder.getParent())
            .forEach(sibling -> paths.add(new Path(sibling.getPath(), "file")));
      }
    }
    return paths;
  }
}
