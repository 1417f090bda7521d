package io.horpca.io.table.write;

import io.horpca.io.table.base.Field;
import io.horpca.io.table.layout.ColumnRoles;
import io.horpca.io.table.layout.TimeColumns;
import io.horpca.io.table.scan.RowBatchBuilder;
import io.horpca.io.table.sql.SqlTable;
import io.horpca.io.table.sql.SqlTypes;
import io.horpca.io.table.time.TimeFormat;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.ToLongFunction;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;

/**
 * Spark SQL expressions that parse a row as the scan of its table did. They apply to columns that
 * have been {@linkplain SqlTable#renameByPosition renamed by position}.
 */
final class RowParsers {
  private RowParsers() {}

  private interface Parser extends Serializable {
    @Nullable Object parse(@Nullable Object[] values);
  }

  /** Returns the {@linkplain RowRepair#series series} that the labels in some columns name. */
  static Column series(ColumnRoles roles, List<Integer> columns) {
    return columns.isEmpty()
        ? functions.lit(RowRepair.series(List.of()))
        : parse(
            roles,
            columns,
            DataTypes.StringType,
            values -> RowRepair.series(Arrays.stream(values).map(RowBatchBuilder::label).toList()));
  }

  /** Returns the time as a batch holds it; null if it is missing or cannot be read. */
  static Column time(ColumnRoles roles) {
    TimeColumns time = roles.time();
    return time == null
        ? functions.lit(0L)
        : parse(roles, time.columns(), DataTypes.LongType, new TimeParser(time));
  }

  /** Returns an array of all the scanned readings, with NaN for a missing one. */
  static Column readings(ColumnRoles roles, List<Double> missingValues) {
    ColumnRoles alone = roles.onlyReadings();
    return parse(
        roles,
        roles.values(),
        DataTypes.createArrayType(DataTypes.DoubleType, false),
        values ->
            Arrays.stream(
                    RowBatchBuilder.parse(
                            0, List.<@Nullable Object[]>of(values), alone, missingValues)
                        .values)
                .mapToDouble(column -> column[0])
                .toArray());
  }

  private static Column parse(
      ColumnRoles roles, List<Integer> columns, DataType type, Parser parser) {
    Field.Kind[] kinds =
        columns.stream().map(c -> roles.fields().get(c).kind()).toArray(Field.Kind[]::new);
    Column[] encoded =
        columns.stream()
            .map(
                c ->
                    SqlTypes.encode(
                        functions.col(SqlTable.positionalName(c)), roles.fields().get(c)))
            .toArray(Column[]::new);
    UDF1<Row, @Nullable Object> function = row -> parser.parse(SqlTypes.decode(row, kinds));
    return functions.udf(function, type).apply(functions.struct(encoded));
  }

  private static final class TimeParser implements Parser {
    private static final long serialVersionUID = 1L;

    private final TimeColumns columns;
    private transient @Nullable ToLongFunction<Object> parser;

    TimeParser(TimeColumns columns) {
      this.columns = columns;
    }

    @Override
    public @Nullable Long parse(@Nullable Object[] values) {
      parser = Objects.requireNonNullElseGet(parser, columns.format()::parser);
      Object value = columns.join(values);
      long time = value == null ? TimeFormat.UNPARSEABLE : parser.applyAsLong(value);
      return time == TimeFormat.UNPARSEABLE ? null : time;
    }
  }
}
