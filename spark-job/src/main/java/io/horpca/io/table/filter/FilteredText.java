package io.horpca.io.table.filter;

import io.horpca.io.Input;
import io.horpca.io.TableOptions;
import io.horpca.io.table.base.Field;
import io.horpca.io.table.base.NumberParser;
import io.horpca.io.table.base.Table;
import io.horpca.io.table.base.TableFormat;
import io.horpca.io.table.base.TableWarnings;
import io.horpca.io.table.infer.EarlierLayout;
import io.horpca.io.table.roles.TypedColumn;
import io.horpca.io.table.sql.SparkSessions;
import io.horpca.io.table.sql.SqlTable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * A table of text with a filter. The condition sees numbers and times as such, so that 10 comes
 * after 9 and February after January, while the rows that it keeps stay text.
 */
final class FilteredText implements Table {
  /** Holds the row's own fields, beside the typed columns that the condition names. */
  private static final String TEXTS = "all fields as text";

  private final Table table;
  private final SqlTable kept;

  FilteredText(
      Table table, Input input, TableWarnings warnings, UnaryOperator<Dataset<Row>> filter) {
    this.table = table;
    TableOptions options = EarlierLayout.inherit(input.options()).table();
    String where = Objects.requireNonNull(input.options().table().where());
    List<Integer> all = IntStream.range(0, table.fields().size()).boxed().toList();
    List<TypedColumn> typed =
        all.stream()
            .filter(column -> mentions(where, table.fields().get(column).name()))
            .map(column -> TypedColumn.infer(table, column, options, warnings))
            .toList();
    StructType schema =
        new StructType().add(TEXTS, DataTypes.createArrayType(DataTypes.StringType));
    List<Column> columns = new ArrayList<>(List.of(functions.col(TEXTS)));
    for (TypedColumn column : typed) {
      String position = SqlTable.positionalName(column.index());
      schema = schema.add(position, column.parsedType());
      columns.add(column.toSql(functions.col(position)).as(column.name()));
    }
    JavaRDD<Row> parsed =
        table
            .rows(all)
            .mapPartitionsWithIndex(
                (index, rows) -> new Parsing(index, rows, typed, warnings), false);
    Dataset<Row> rows =
        SparkSessions.getOrCreate(input.spark())
            .createDataFrame(parsed, schema)
            .select(columns.toArray(Column[]::new));
    kept =
        new SqlTable(
            table.format(),
            filter
                .apply(rows)
                .select(all.stream().map(functions.col(TEXTS)::getItem).toArray(Column[]::new)));
  }

  private static boolean mentions(String where, String name) {
    String word = "(?iu)(?<!\\w)" + Pattern.quote(name.replace("`", "``")) + "(?!\\w)";
    return !name.isBlank() && Pattern.compile(word).matcher(where).find();
  }

  @Override
  public TableFormat format() {
    return table.format();
  }

  @Override
  public List<Field> fields() {
    return table.fields();
  }

  @Override
  public List<@Nullable Object> head(int column) {
    return kept.head(column);
  }

  @Override
  public JavaRDD<@Nullable Object[]> rows(List<Integer> columns) {
    return kept.rows(columns);
  }

  @Override
  public boolean suggestsDecimalComma() {
    return table.suggestsDecimalComma();
  }

  /** Parses the typed columns of one partition, and at its end reports the values that failed. */
  private static final class Parsing implements Iterator<Row> {
    private final int partition;
    private final Iterator<@Nullable Object[]> rows;
    private final List<TypedColumn> typed;
    private final TableWarnings warnings;
    private final long[] failures;

    Parsing(
        int partition,
        Iterator<@Nullable Object[]> rows,
        List<TypedColumn> typed,
        TableWarnings warnings) {
      this.partition = partition;
      this.rows = rows;
      this.typed = typed;
      this.warnings = warnings;
      failures = new long[typed.size()];
    }

    @Override
    public boolean hasNext() {
      boolean more = rows.hasNext();
      for (int i = 0; !more && i < failures.length; i++) {
        warnings.count(
            "partition " + partition,
            failures[i],
            "value(s) of column %s are not of the type of its first ones, and were null to `where`."
                .formatted(TableWarnings.quote(typed.get(i).name())));
      }
      return more;
    }

    @Override
    public Row next() {
      @Nullable String[] texts =
          Arrays.stream(rows.next())
              .map(v -> v == null ? null : v.toString())
              .toArray(String[]::new);
      @Nullable Object[] values = new Object[1 + typed.size()];
      values[0] = texts;
      for (int i = 0; i < typed.size(); i++) {
        String text = texts[typed.get(i).index()];
        values[1 + i] = text == null ? null : typed.get(i).parse(text);
        failures[i] += values[1 + i] == null && !NumberParser.isMissing(text) ? 1 : 0;
      }
      return RowFactory.create(values);
    }
  }
}
