package io.horpca.io.table.csv;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.Dialect;
import io.horpca.io.Input;
import io.horpca.io.fs.HadoopStorage;
import io.horpca.io.table.base.ColumnNames;
import io.horpca.io.table.base.Field;
import io.horpca.io.table.base.Table;
import io.horpca.io.table.base.TableFiles;
import io.horpca.io.table.base.TableFormat;
import io.horpca.io.table.base.TableWarnings;
import io.horpca.tensor.BadInputException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;

/**
 * A table in delimited text files or workbooks. They are read without Spark SQL, whose reader
 * cannot skip a title or detect an encoding, and whose start-up would take longer than the whole
 * recovery of a small file.
 */
public final class CsvTable implements Table {
  /** The column that holds each file's name, for a folder with a file for each sensor. */
  private static final String FILE_COLUMN = "file";

  private static final long MIN_SPLIT_BYTES = 4 << 20;
  private static final long MAX_SPLIT_BYTES = 64 << 20;

  /** Opening a file costs about as much as reading this many bytes. */
  private static final long OPEN_COST_BYTES = 256 << 10;

  private final Input input;
  private final TableFiles files;
  private final TableWarnings warnings;
  private final CsvHead head;
  private final Map<String, String> constants;
  private final List<Field> fields = new ArrayList<>();

  private CsvTable(
      Input input, TableFiles files, TableWarnings warnings, CsvHead head, Path first) {
    this.input = input;
    this.files = files;
    this.warnings = warnings;
    this.head = head;
    constants = constants(files, first);
    head.names().forEach(name -> fields.add(Field.text(name, Field.Kind.TEXT)));
    for (String name : constants.keySet()) {
      if (ColumnNames.indexOf(head.names(), name) < 0) {
        fields.add(
            Field.text(name, name.equals(FILE_COLUMN) ? Field.Kind.OPAQUE : Field.Kind.TEXT));
      }
    }
  }

  /** Opens the files, taking the schema from the first one that has rows. */
  public static CsvTable open(Input input, TableFiles files, TableWarnings warnings)
      throws IOException {
    Dialect dialect = input.options().table().dialect();
    boolean workbooks = files.files().stream().anyMatch(f -> WorkbookText.isWorkbook(f.getPath()));
    require(
        workbooks ? dialect.delimiter() == null : dialect.sheet() == null,
        "`delimiter` is for text files and `sheet` for workbooks; leave out the one that %s is not for.",
        input.location());
    for (FileStatus file : files.files()) {
      CsvHead head =
          CsvHead.of(input.storage().fileSystem(file.getPath()), file.getPath(), dialect);
      if (!head.rows().isEmpty()) {
        return new CsvTable(input, files, warnings, head, file.getPath());
      }
    }
    throw new BadInputException(
        "%s has no rows below its header; check the export that made it."
            .formatted(input.location()));
  }

  private static Map<String, String> constants(TableFiles files, Path file) {
    Map<String, String> constants = new LinkedHashMap<>(files.partitionValues(file));
    if (!file.equals(files.root())) {
      constants.putIfAbsent(
          FILE_COLUMN, TableFormat.withoutCompression(file.getName()).replaceFirst("\\.\\w+$", ""));
    }
    return constants;
  }

  @Override
  public boolean isFileName(int column) {
    return fields.get(column).kind() == Field.Kind.OPAQUE;
  }

  @Override
  public TableFormat format() {
    return TableFormat.CSV;
  }

  @Override
  public List<Field> fields() {
    return fields;
  }

  @Override
  public List<@Nullable Object> head(int column) {
    List<@Nullable Object> values = new ArrayList<>();
    for (String[] row : head.rows()) {
      values.add(
          column < head.names().size()
              ? RowPattern.field(row, column)
              : constants.get(fields.get(column).name()));
    }
    return values;
  }

  @Override
  public boolean suggestsDecimalComma() {
    return head.delimiter().character() == ';';
  }

  @Override
  public JavaRDD<@Nullable Object[]> rows(List<Integer> columns) {
    List<String> tableColumns = fields.stream().map(Field::name).toList();
    List<Integer> selected = List.copyOf(columns);
    long bytes = files.files().stream().mapToLong(file -> file.getLen() + OPEN_COST_BYTES).sum();
    long bytesPerCore = bytes / input.spark().defaultParallelism();
    long splitBytes = Math.max(MIN_SPLIT_BYTES, Math.min(MAX_SPLIT_BYTES, bytesPerCore));
    List<CsvRowIterator.Split> splits = new ArrayList<>();
    for (FileStatus file : files.files()) {
      Path path = file.getPath();
      long length =
          TableFormat.isCompressed(path.getName()) || WorkbookText.isWorkbook(path)
              ? 1
              : file.getLen();
      for (long start = 0; start < length; start += splitBytes) {
        splits.add(
            new CsvRowIterator.Split(
                path.toString(), start, start + splitBytes, constants(files, path)));
      }
    }
    int tasks = (int) Math.min(splits.size(), (bytes + splitBytes - 1) / splitBytes);
    HadoopStorage storage = input.storage();
    Dialect dialect = input.options().table().dialect();
    TableWarnings taskWarnings = warnings;
    return input
        .spark()
        .parallelize(splits, tasks)
        .flatMap(
            split ->
                CsvRowIterator.open(storage, split, dialect, tableColumns, selected, taskWarnings));
  }
}
