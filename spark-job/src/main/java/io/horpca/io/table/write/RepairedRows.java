package io.horpca.io.table.write;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.when;

import io.horpca.io.SavedLayout;
import io.horpca.io.fs.StoredFile;
import io.horpca.io.result.KeyedRows;
import io.horpca.io.table.base.ColumnNames;
import io.horpca.io.table.base.Field;
import io.horpca.io.table.base.Table;
import io.horpca.io.table.base.TableFormat;
import io.horpca.io.table.layout.ColumnRoles;
import io.horpca.io.table.layout.LayoutJson;
import io.horpca.io.table.layout.TimeColumns;
import io.horpca.io.table.sql.NestedColumns;
import io.horpca.io.table.sql.SqlOutput;
import io.horpca.io.table.sql.SqlTable;
import io.horpca.io.table.sql.SqlTypes;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/**
 * A table's own rows and columns, with the repaired value and the status of each reading. The table
 * is read again, and joined to its {@link RowRepair}s on the executors. A reading that has no
 * repair passes through.
 */
public final class RepairedRows {
  private static final String POSITION = "position";
  private static final String OWN_SERIES = "ownSeries";
  private static final String OWN_TIME = "ownTime";
  private static final String OWN_READINGS = "ownReadings";

  /** Spark would otherwise cut times to milliseconds, and leave out a column that is all null. */
  private static final Map<String, String> EXACT_JSON =
      Map.of(
          "timestampFormat", "yyyy-MM-dd'T'HH:mm:ss.SSSSSSXXX",
          "timestampNTZFormat", "yyyy-MM-dd'T'HH:mm:ss.SSSSSS",
          "ignoreNullFields", "false");

  private static final Set<Field.Kind> ORDERED_KINDS =
      Set.of(
          Field.Kind.INSTANT,
          Field.Kind.LOCAL_TIME,
          Field.Kind.DATE,
          Field.Kind.INTEGER,
          Field.Kind.REAL);

  private final Table table;
  private final ColumnRoles roles;
  private final List<Integer> groupColumns;
  private final List<Double> missingValues;

  /** The positions, among the scanned reading columns, of those that get repairs. */
  private final List<Integer> readings;

  /** The positions of the input's columns that are given back. */
  private final List<Integer> ownColumns;

  private final List<String> names;
  private final List<String> warnings = new ArrayList<>();

  /**
   * Describes the rows of a table that was scanned with these roles.
   *
   * @param groupColumns as indices into the table's fields
   * @param variables the names of the reading columns that get repairs
   */
  public RepairedRows(
      Table table,
      ColumnRoles roles,
      List<Integer> groupColumns,
      List<String> variables,
      List<Double> missingValues) {
    this.table = table;
    this.roles = roles;
    this.groupColumns = groupColumns;
    this.missingValues = missingValues;
    readings =
        variables.stream()
            .map(name -> ColumnNames.indexOf(roles.names(roles.values()), name))
            .toList();
    ownColumns =
        IntStream.range(0, table.ownColumns()).filter(c -> !isUnusedFileName(c)).boxed().toList();
    names = names(roles.names(ownColumns), roles.names(roles.values()), variables, warnings);
  }

  private boolean isUnusedFileName(int column) {
    return table.isFileName(column)
        && !roles.columns().contains(column)
        && !groupColumns.contains(column);
  }

  /** Returns the reading columns of a stored layout. */
  public static List<String> variables(SavedLayout layout) {
    return LayoutJson.read(layout.json()).variables();
  }

  /** Returns a schema with {@code NAME_repaired} and {@code NAME_status} for each reading. */
  public static StructType schema(StructType rows, List<String> variables) {
    List<String> names =
        names(List.of(rows.fieldNames()), NestedColumns.names(rows), variables, new ArrayList<>());
    StructType schema = rows;
    for (int i = rows.size(); i < names.size(); i += 2) {
      schema =
          schema
              .add(names.get(i), DataTypes.DoubleType)
              .add(names.get(i + 1), DataTypes.StringType);
    }
    return schema;
  }

  private static List<String> names(
      List<String> own, List<String> readable, List<String> variables, List<String> warnings) {
    List<String> names = new ArrayList<>(own);
    for (String variable : variables) {
      String name = readable.get(ColumnNames.find(readable, variable, "valueCols"));
      ResultColumns.append(names, List.of(name + "_repaired", name + "_status"), warnings);
    }
    return names;
  }

  /** Returns the rows, lazily and in any order. */
  public Dataset<Row> join(JavaRDD<RowRepair> repairs) {
    return named(joined(repairs, UnaryOperator.identity()));
  }

  /** Returns the rows, with the repairs checkpointed at once, so that they outlive their result. */
  public Dataset<Row> joinCheckpointed(JavaRDD<RowRepair> repairs) {
    boolean reliable = repairs.context().getCheckpointDir().isDefined();
    return named(joined(repairs, each -> reliable ? each.checkpoint() : each.localCheckpoint()));
  }

  /**
   * Returns the rows for a lasting table. A key within a struct is added as a column. So is a time
   * that gives no range as it is, such as text, under the name {@code parsed_time}.
   *
   * @param keyNames those of the scanned keys that tell rows apart
   */
  public KeyedRows keyed(JavaRDD<RowRepair> repairs, List<String> keyNames) {
    List<String> header = new ArrayList<>(names);
    List<Column> added = new ArrayList<>();
    List<Integer> keys = new ArrayList<>();
    List<String> scanned = roles.names(roles.keys());
    Stream<Integer> keyColumns =
        keyNames.stream().map(name -> roles.keys().get(ColumnNames.indexOf(scanned, name)));
    for (int column : Stream.concat(groupColumns.stream(), keyColumns).toList()) {
      keys.add(ownColumns.contains(column) ? ownColumns.indexOf(column) : header.size());
      if (!ownColumns.contains(column)) {
        header.add(roles.fields().get(column).name());
        added.add(col(SqlTable.positionalName(column)));
      }
    }
    TimeColumns time = roles.time();
    Integer timeColumn = null;
    if (time != null && isOrdered(time)) {
      timeColumn = ownColumns.indexOf(time.columns().get(0));
    } else if (time != null) {
      timeColumn = header.size();
      header.add("parsed_time");
      added.add(SqlTypes.time(col(OWN_TIME), time.format().kind()));
    }
    Dataset<Row> rows = select(joined(repairs, UnaryOperator.identity()), added);
    return new KeyedRows(withAllNamed(rows.toDF(header.toArray(String[]::new))), keys, timeColumn);
  }

  private boolean isOrdered(TimeColumns time) {
    int first = time.columns().get(0);
    return time.columns().size() == 1
        && ownColumns.contains(first)
        && ORDERED_KINDS.contains(roles.fields().get(first).kind());
  }

  /** Writes the rows into a folder, in the order of the input, and returns any warnings. */
  public List<String> write(JavaRDD<RowRepair> repairs, TableFormat format, StoredFile folder)
      throws IOException {
    Dataset<Row> rows = named(joined(repairs, UnaryOperator.identity()).orderBy(POSITION));
    StoredFile target = folder.child("table." + format.label());
    if (format == TableFormat.CSV) {
      CsvFile.write(target, new SqlTable(format, rows));
    } else if (format == TableFormat.JSONL) {
      SqlOutput.save(
          withAllNamed(rows), writer -> writer.format(format.source()).options(EXACT_JSON), target);
    } else {
      TableWriter.save(withAllNamed(rows), format, target);
    }
    return List.copyOf(warnings);
  }

  /** Gives each column its own name. One without, such as pandas' index, gets Spark's usual one. */
  private static Dataset<Row> withAllNamed(Dataset<Row> rows) {
    List<String> names = new ArrayList<>();
    for (String name : rows.columns()) {
      ResultColumns.append(
          names, List.of(name.isBlank() ? "_c" + names.size() : name), new ArrayList<>());
    }
    return rows.toDF(names.toArray(String[]::new));
  }

  private Dataset<Row> named(Dataset<Row> joined) {
    return select(joined, List.of()).toDF(names.toArray(String[]::new));
  }

  private Dataset<Row> select(Dataset<Row> joined, List<Column> added) {
    List<Column> columns = new ArrayList<>();
    ownColumns.forEach(column -> columns.add(col(SqlTable.positionalName(column))));
    readings.forEach(reading -> columns.addAll(repairOrReading(reading)));
    columns.addAll(added);
    return joined.select(columns.toArray(Column[]::new));
  }

  /**
   * Returns each row with its position, its time, its repair and, if that is lacking, its readings.
   */
  private Dataset<Row> joined(JavaRDD<RowRepair> repairs, UnaryOperator<Dataset<Row>> keep) {
    Dataset<Row> own = SqlTable.rowsOf(table, JavaSparkContext.fromSparkContext(repairs.context()));
    List<Integer> labelColumns =
        Stream.concat(groupColumns.stream(), roles.keys().stream()).toList();
    Column lacksRepair =
        readings.stream()
            .map(reading -> col(RowRepair.STATUS + reading).isNull())
            .reduce(Column::or)
            .orElseThrow();
    return own.withColumn(POSITION, functions.monotonically_increasing_id())
        .withColumn(OWN_SERIES, RowParsers.series(roles, labelColumns))
        .withColumn(OWN_TIME, RowParsers.time(roles))
        .join(
            keep.apply(merged(own.sparkSession(), repairs)),
            col(OWN_SERIES)
                .equalTo(col(RowRepair.SERIES))
                .and(col(OWN_TIME).equalTo(col(RowRepair.TIME))),
            "left")
        .withColumn(OWN_READINGS, when(lacksRepair, RowParsers.readings(roles, missingValues)));
  }

  private static List<Column> repairOrReading(int reading) {
    Column status = col(RowRepair.STATUS + reading);
    Column own = col(OWN_READINGS).getItem(reading);
    Column statuses =
        functions.array(RowRepair.STATUSES.stream().map(functions::lit).toArray(Column[]::new));
    return List.of(
        when(status.isNotNull(), col(RowRepair.REPAIRED + reading))
            .when(functions.not(own.isNaN()), own)
            .as(RowRepair.REPAIRED + reading),
        when(status.isNotNull(), functions.element_at(statuses, status.plus(1)))
            .when(functions.not(own.isNaN()), lit("ok"))
            .when(own.isNaN(), lit("unsupported"))
            .as(RowRepair.STATUS + reading));
  }

  /** Merges the repairs of duplicate rows, and those of a row whose cells lie in several blocks. */
  private Dataset<Row> merged(SparkSession session, JavaRDD<RowRepair> repairs) {
    List<Integer> wanted = readings;
    StructType schema = RowRepair.schema(wanted);
    List<Column> values =
        Stream.of(schema.fieldNames()).skip(2).map(name -> functions.max(name).as(name)).toList();
    return session
        .createDataFrame(repairs.map(repair -> repair.toRow(wanted)), schema)
        .groupBy(RowRepair.SERIES, RowRepair.TIME)
        .agg(values.get(0), values.stream().skip(1).toArray(Column[]::new));
  }
}
