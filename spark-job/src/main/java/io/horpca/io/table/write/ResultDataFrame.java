package io.horpca.io.table.write;

import io.horpca.io.result.KeyedRows;
import io.horpca.io.result.OutputTensors;
import io.horpca.io.table.base.Field;
import io.horpca.io.table.layout.GroupKey;
import io.horpca.io.table.layout.TableLayout;
import io.horpca.io.table.sql.SparkSessions;
import io.horpca.io.table.sql.SqlTable;
import io.horpca.io.table.sql.SqlTypes;
import io.horpca.io.table.time.TimeGrid;
import io.horpca.io.table.time.TimeKind;
import io.horpca.io.table.time.TimeSpan;
import io.horpca.io.table.write.ResultCells.Cell;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.jspecify.annotations.Nullable;

/** Builds a DataFrame with one row per cell of a result. The keys keep their original types. */
public final class ResultDataFrame {
  private final List<StructField> rowFields = new ArrayList<>();
  private final List<Column> projections = new ArrayList<>();

  private ResultDataFrame() {}

  /** Returns the cells, lazily. */
  public static Dataset<Row> of(SparkSession session, OutputTensors result, TableLayout layout) {
    boolean hasVariable = ResultColumns.of(layout, GroupKey.NONE).hasVariable();
    // A cell cannot be serialized, so its blocks become an RDD before it is made.
    JavaRDD<Row> rows =
        ResultCells.distributed(result)
            .rdd()
            .map(cell -> row(cell, layout, GroupKey.NONE, hasVariable));
    return ofRows(session, rows, layout, GroupKey.NONE);
  }

  /** Returns the cells for a lasting table; none if there is no result yet. */
  public static KeyedRows keyed(
      JavaSparkContext spark, @Nullable OutputTensors result, TableLayout layout) {
    SparkSession session = SparkSessions.getOrCreate(spark);
    return keyed(
        result == null
            ? ofRows(session, spark.emptyRDD(), layout, GroupKey.NONE)
            : of(session, result, layout),
        layout.time() != null);
  }

  /** Takes the columns before {@code observed} as the keys, except for the time. */
  public static KeyedRows keyed(Dataset<Row> cells, boolean hasTime) {
    List<String> names = List.of(cells.columns());
    int time = hasTime ? names.indexOf("time") : -1;
    List<Integer> keys =
        IntStream.range(0, names.indexOf("observed")).filter(c -> c != time).boxed().toList();
    return new KeyedRows(cells, keys, hasTime ? time : null);
  }

  /** Returns rows that {@link #row} has made, of a layout and a group or of any like them. */
  static Dataset<Row> ofRows(
      SparkSession session, JavaRDD<Row> rows, TableLayout layout, GroupKey group) {
    ResultColumns names = ResultColumns.of(layout, group);
    boolean hasVariable = names.hasVariable();
    ResultDataFrame columns = new ResultDataFrame();
    for (Field field : group.fields()) {
      columns.add(DataTypes.StringType, labels -> SqlTypes.restore(labels, field));
    }
    for (TableLayout.Key key : layout.keys()) {
      columns.add(DataTypes.StringType, labels -> SqlTypes.restore(labels, key.field()));
    }
    if (layout.time() != null) {
      columns.addTime(layout.time().grid(), group);
    }
    if (hasVariable) {
      columns.add(DataTypes.StringType, UnaryOperator.identity());
    }
    DataType number = DataTypes.DoubleType;
    List.of(number, number, number, DataTypes.StringType, number, number, DataTypes.StringType)
        .forEach(type -> columns.add(type, UnaryOperator.identity()));
    return session
        .createDataFrame(rows, DataTypes.createStructType(columns.rowFields))
        .select(columns.projections.toArray(Column[]::new))
        .toDF(names.names().toArray(String[]::new));
  }

  private void add(DataType type, UnaryOperator<Column> conversion) {
    String name = SqlTable.positionalName(rowFields.size());
    rowFields.add(DataTypes.createStructField(name, type, true));
    projections.add(conversion.apply(functions.col(name)));
  }

  /**
   * Adds the time column. Instants and dates are passed as numbers, since the Java classes that
   * Spark expects for them depend on the session's configuration.
   */
  private void addTime(TimeGrid grid, GroupKey group) {
    switch (grid.kind()) {
      case INSTANT -> add(DataTypes.LongType, functions::timestamp_micros);
      case LOCAL -> add(DataTypes.TimestampNTZType, UnaryOperator.identity());
      case DATE -> add(DataTypes.IntegerType, functions::date_from_unix_date);
      case NUMBER -> {
        // Groups have their own grids, and must agree on the type.
        boolean whole =
            group.fields().isEmpty()
                && grid.origin() % TimeSpan.SECOND == 0
                && grid.step() % TimeSpan.SECOND == 0;
        add(DataTypes.DoubleType, time -> whole ? time.cast(DataTypes.LongType) : time);
      }
    }
  }

  private static Object time(TimeGrid grid, long slot) {
    long time = grid.time(slot);
    return switch (grid.kind()) {
      case INSTANT -> time;
      case LOCAL -> TimeKind.local(time, grid.zone());
      case DATE -> (int) Math.floorDiv(time, TimeSpan.DAY);
      case NUMBER -> (double) time / TimeSpan.SECOND;
    };
  }

  static Row row(Cell cell, TableLayout layout, GroupKey group, boolean hasVariable) {
    List<@Nullable Object> values = new ArrayList<>();
    group
        .labels()
        .forEach(label -> values.add(label.equals(TableLayout.NULL_LABEL) ? null : label));
    for (int key = 0; key < layout.keys().size(); key++) {
      String label = layout.keys().get(key).label(cell.coordinates[key]);
      values.add(label.equals(TableLayout.NULL_LABEL) ? null : label);
    }
    if (layout.time() != null) {
      values.add(time(layout.time().grid(), layout.slot(cell.coordinates)));
    }
    if (hasVariable) {
      values.add(layout.variable(cell.coordinates));
    }
    for (double value : new double[] {cell.observed, cell.lowRank, cell.repaired}) {
      values.add(Double.isNaN(value) ? null : value);
    }
    values.add(cell.status);
    values.add(Double.isNaN(cell.lower) ? null : cell.lower);
    values.add(Double.isNaN(cell.upper) ? null : cell.upper);
    values.add(cell.fault);
    return RowFactory.create(values.toArray());
  }
}
