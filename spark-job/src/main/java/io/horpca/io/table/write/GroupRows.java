package io.horpca.io.table.write;

import io.horpca.io.fs.StoredFile;
import io.horpca.io.result.OutputTensors;
import io.horpca.io.table.base.TableFormat;
import io.horpca.io.table.layout.GroupKey;
import io.horpca.io.table.layout.LayoutJson;
import io.horpca.io.table.layout.TableLayout;
import io.horpca.io.table.scan.CachedTable;
import io.horpca.io.table.sql.SparkSessions;
import io.horpca.io.table.write.RecordFiles.RecordReader;
import io.horpca.io.table.write.ResultCells.Cell;
import io.horpca.spark.JavaSerialized;
import io.horpca.spark.Records;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * Stores each group's cells and repairs as {@link RecordFiles}, and merges those of all groups on
 * the executors. The header of a file of cells is the group's layout.
 */
public final class GroupRows {
  /** A task merges about this many files, so that small groups do not make a small file each. */
  private static final int FILES_PER_TASK = 64;

  private GroupRows() {}

  /** One of a group's files. */
  public record GroupFile(GroupKey group, StoredFile file) implements Serializable {}

  /** The names of the files that were written, and warnings about how their rows will appear. */
  public record Written(List<String> files, List<String> warnings) {}

  /** Stores the cells of a result in the user's units. */
  public static Written storeCells(
      OutputTensors result,
      TableLayout layout,
      GroupKey group,
      TableFormat format,
      StoredFile folder) {
    return store(ResultCells.of(result), layout, group, format, folder);
  }

  /** Stores the readings of a group that has no model; see {@link ResultCells#ofReadings}. */
  public static Written storeReadings(
      CachedTable rows, TableLayout layout, GroupKey group, TableFormat format, StoredFile folder) {
    return store(ResultCells.ofReadings(rows, layout), layout, group, format, folder);
  }

  private static Written store(
      Records<Cell> cells,
      TableLayout layout,
      GroupKey group,
      TableFormat format,
      StoredFile folder) {
    ResultColumns columns = ResultColumns.of(layout, group);
    List<String> warnings = new ArrayList<>(columns.warnings());
    if (format == TableFormat.CSV) {
      warnings.addAll(new CsvResultWriter(layout, group, columns).warnings());
    }
    return new Written(
        RecordFiles.write(cells, LayoutJson.write(layout, null, Map.of()), Cell::writeTo, folder),
        warnings);
  }

  /** Stores the repairs of a group's own rows, and returns the names of the files. */
  public static List<String> storeRepairs(Records<RowRepair> repairs, StoredFile folder) {
    return RecordFiles.write(repairs, "", RowRepair::writeTo, folder);
  }

  /** Returns the repairs in some files, lazily. */
  public static JavaRDD<RowRepair> repairs(JavaSparkContext spark, List<GroupFile> files) {
    return inTasks(spark, files)
        .flatMap(each -> new RecordReader<>(each.open().file(), RowRepair::readFrom));
  }

  /** Returns the cells in at least one file as a DataFrame, lazily. */
  public static Dataset<Row> cells(JavaSparkContext spark, List<GroupFile> files)
      throws IOException {
    JavaRDD<Row> rows =
        inTasks(spark, files)
            .flatMap(
                each -> {
                  GroupFile part = each.open();
                  RecordReader<Cell> cells = new RecordReader<>(part.file(), Cell::readFrom);
                  TableLayout layout = LayoutJson.read(cells.header);
                  boolean hasVariable = ResultColumns.of(layout, part.group()).hasVariable();
                  return IteratorUtils.transformedIterator(
                      cells, cell -> ResultDataFrame.row(cell, layout, part.group(), hasVariable));
                });
    return ResultDataFrame.ofRows(
        SparkSessions.getOrCreate(spark), rows, layout(files.get(0)), files.get(0).group());
  }

  /** Writes the cells in at least one file as the table {@code cells} of a folder. */
  public static void writeCells(
      JavaSparkContext spark, List<GroupFile> files, TableFormat format, StoredFile folder)
      throws IOException {
    StoredFile target = folder.child(TableWriter.fileName(format));
    if (format != TableFormat.CSV) {
      TableWriter.save(cells(spark, files), format, target);
      return;
    }
    CsvFile.write(
        target,
        ResultColumns.of(layout(files.get(0)), files.get(0).group()).names(),
        Records.of(inTasks(spark, files)),
        (parts, text) -> {
          while (parts.hasNext()) {
            GroupFile part = parts.next().open();
            try (RecordReader<Cell> cells = new RecordReader<>(part.file(), Cell::readFrom)) {
              TableLayout layout = LayoutJson.read(cells.header);
              new CsvResultWriter(layout, part.group(), ResultColumns.of(layout, part.group()))
                  .writeLines(cells, text);
            }
          }
        });
  }

  private static TableLayout layout(GroupFile part) throws IOException {
    try (RecordReader<Cell> cells = new RecordReader<>(part.file(), Cell::readFrom)) {
      return LayoutJson.read(cells.header);
    }
  }

  /** A group that has several files is large, and each of them gets a task's share. */
  private static JavaRDD<JavaSerialized<GroupFile>> inTasks(
      JavaSparkContext spark, List<GroupFile> files) {
    long groups = files.stream().map(GroupFile::group).distinct().count();
    long tasks =
        Math.max(spark.defaultParallelism(), groups / FILES_PER_TASK + files.size() - groups);
    return spark.parallelize(
        new ArrayList<>(files.stream().map(JavaSerialized::new).toList()),
        (int) Math.max(1, Math.min(files.size(), tasks)));
  }
}
