package io.horpca.io.table.sql;

import io.horpca.io.table.base.Field;
import io.horpca.io.table.base.Table;
import io.horpca.io.table.base.TableFormat;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * A table that Spark SQL reads. Its columns are renamed by position before anything else, so a
 * user's name is never parsed as an expression.
 */
public final class SqlTable implements Table {
  private final TableFormat format;
  private final List<Field> fields;
  private final int ownColumns;
  private final Dataset<Row> rows;
  private @Nullable List<Row> head;

  /** Creates a table whose structs stay whole. */
  public SqlTable(TableFormat format, Dataset<Row> table) {
    this(format, table, table.columns().length);
  }

  private SqlTable(TableFormat format, Dataset<Row> table, int ownColumns) {
    this.format = format;
    this.ownColumns = ownColumns;
    fields = Arrays.stream(table.schema().fields()).map(SqlTypes::field).toList();
    rows = renameByPosition(table);
  }

  /** Returns a table whose own columns are followed by its {@link NestedColumns}. */
  public static SqlTable withNestedColumns(TableFormat format, Dataset<Row> table) {
    int own = table.columns().length;
    List<NestedColumns.Source> all = NestedColumns.of(table.schema());
    if (all.size() == own) {
      return new SqlTable(format, table);
    }
    Column[] named = all.stream().map(c -> c.value().as(c.field().name())).toArray(Column[]::new);
    return new SqlTable(format, renameByPosition(table).select(named), own);
  }

  /** Gives each column its {@link #positionalName}. */
  public static Dataset<Row> renameByPosition(Dataset<Row> table) {
    return table.toDF(
        IntStream.range(0, table.columns().length)
            .mapToObj(SqlTable::positionalName)
            .toArray(String[]::new));
  }

  /** Returns the rows of any table, lazily, with each column under its {@link #positionalName}. */
  public static Dataset<Row> rowsOf(Table table, JavaSparkContext spark) {
    if (table instanceof SqlTable sql) {
      return sql.rows;
    }
    List<Integer> all = IntStream.range(0, table.fields().size()).boxed().toList();
    StructType texts = new StructType();
    for (int column : all) {
      texts = texts.add(positionalName(column), DataTypes.StringType);
    }
    JavaRDD<Row> rows =
        table
            .rows(all)
            .map(
                row ->
                    RowFactory.create(
                        Arrays.stream(row).map(v -> v == null ? null : v.toString()).toArray()));
    Column[] typed =
        all.stream()
            .map(c -> SqlTypes.restore(functions.col(positionalName(c)), table.fields().get(c)))
            .toArray(Column[]::new);
    return renameByPosition(
        SparkSessions.getOrCreate(spark).createDataFrame(rows, texts).select(typed));
  }

  /** Returns a name as SQL writes it. */
  public static String quoted(String identifier) {
    return "`" + identifier.replace("`", "``") + "`";
  }

  /** Returns the internal name of the column at a position. */
  public static String positionalName(int position) {
    return "c" + position;
  }

  @Override
  public TableFormat format() {
    return format;
  }

  @Override
  public List<Field> fields() {
    return fields;
  }

  @Override
  public int ownColumns() {
    return ownColumns;
  }

  /** Runs one small job on the first call. */
  @Override
  public List<@Nullable Object> head(int column) {
    if (head == null) {
      Column[] selected = new Column[fields.size()];
      // Opaque values are useless for inference, and may be as large as an image.
      Arrays.setAll(
          selected,
          c -> fields.get(c).kind() == Field.Kind.OPAQUE ? functions.lit(null) : encoded(c));
      head = rows.select(selected).takeAsList(HEAD_ROWS);
    }
    List<@Nullable Object> values = new ArrayList<>();
    head.forEach(row -> values.add(SqlTypes.decode(row.get(column), fields.get(column).kind())));
    return values;
  }

  @Override
  public JavaRDD<@Nullable Object[]> rows(List<Integer> columns) {
    Field.Kind[] kinds = columns.stream().map(c -> fields.get(c).kind()).toArray(Field.Kind[]::new);
    return rows.select(columns.stream().map(this::encoded).toArray(Column[]::new))
        .toJavaRDD()
        .map(row -> SqlTypes.decode(row, kinds));
  }

  private Column encoded(int column) {
    return SqlTypes.encode(functions.col(positionalName(column)), fields.get(column));
  }
}
