package io.horpca.io.table.merge;

import static org.apache.spark.sql.functions.col;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.horpca.io.result.KeyedRows;
import io.horpca.io.table.base.Field;
import io.horpca.io.table.sql.SqlTable;
import io.horpca.io.table.sql.SqlTypes;
import java.util.List;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.expressions.Literal$;
import org.apache.spark.sql.functions;
import org.jspecify.annotations.Nullable;

/**
 * Replaces the rows of a table that have the keys of some new rows, and a time between their first
 * and their last, by one MERGE statement.
 *
 * <p>Its source is the new rows and a marker for each combination of their keys. A marker matches
 * the old rows, which are deleted; the new rows match nothing, and are inserted. So no list of keys
 * reaches the driver or the table's log, and files outside the time range are skipped unread.
 */
final class RangeMerge {
  private static final String MARKER = "marker";

  private final List<String> names;
  private final List<Integer> keys;
  private final @Nullable Integer time;

  /** The new rows, with positional names. */
  private final Dataset<Row> rows;

  private final long count;
  private final long withoutTime;

  /** A condition on the table, which is named {@code t}. */
  private final String inRange;

  /** Counts the rows and finds their range, in one pass. Rows without a time are left out. */
  RangeMerge(KeyedRows given) {
    names = List.of(given.rows().columns());
    keys = given.keys();
    time = given.time();
    Dataset<Row> all = SqlTable.renameByPosition(given.rows());
    if (time == null) {
      rows = all;
      count = all.count();
      withoutTime = 0;
      inRange = "true";
      return;
    }
    Column times = col(SqlTable.positionalName(time));
    Field field = SqlTypes.field(all.schema().fields()[time]);
    Row totals =
        all.agg(
                functions.count("*"),
                functions.count(times),
                SqlTypes.encode(functions.min(times), field),
                SqlTypes.encode(functions.max(times), field))
            .first();
    rows = all.where(times.isNotNull());
    count = totals.getLong(1);
    withoutTime = totals.getLong(0) - count;
    inRange =
        "%s BETWEEN %s AND %s"
            .formatted(old(time), literal(totals.get(2), field), literal(totals.get(3), field));
  }

  /** Returns a literal that means the same in every session's zone. Only literals skip files. */
  private static String literal(Object encoded, Field field) {
    Object value = SqlTypes.decode(encoded, field.kind());
    return switch (field.kind()) {
      case INSTANT -> "TIMESTAMP '" + value + "'";
      case LOCAL_TIME -> "TIMESTAMP_NTZ '" + value + "'";
      case DATE -> "DATE '" + value + "'";
      default -> Literal$.MODULE$.apply(value).sql();
    };
  }

  /** Returns the rows that are written. */
  Dataset<Row> rows() {
    return rows.toDF(names.toArray(String[]::new));
  }

  long count() {
    return count;
  }

  long withoutTime() {
    return withoutTime;
  }

  /** Counts the old rows that would be deleted, although no new row has their keys and time. */
  long countDropped(String table) {
    if (time == null) {
      return 0;
    }
    String sameKeys = sameKeys();
    return withView(
            rows,
            view ->
                "SELECT count(*) FROM %s t LEFT SEMI JOIN %s s ON %s LEFT ANTI JOIN %s s ON %s AND %s = s.%s WHERE %s"
                    .formatted(
                        table,
                        view,
                        sameKeys,
                        view,
                        sameKeys,
                        old(time),
                        SqlTable.positionalName(time),
                        inRange))
        .get(0)
        .getLong(0);
  }

  /** Runs the statement, which is one transaction. */
  void into(String table) {
    Column[] keyColumns =
        keys.stream().map(key -> col(SqlTable.positionalName(key))).toArray(Column[]::new);
    Dataset<Row> markers = rows.select(keyColumns).withColumn(MARKER, functions.lit(1)).distinct();
    String columns = names.stream().map(SqlTable::quoted).collect(Collectors.joining(", "));
    String values =
        Stream.of(rows.columns()).map(name -> "s." + name).collect(Collectors.joining(", "));
    // The equality makes the marker a key of the join. As a mere condition, it would be tested for
    // every pair of an old and a new row of one series.
    withView(
        rows.unionByName(markers, true),
        view ->
            """
            MERGE INTO %1$s t USING %2$s s
            ON s.%3$s = IF(%4$s, 1, 0) AND %4$s AND %5$s
            WHEN MATCHED THEN DELETE
            WHEN NOT MATCHED AND s.%3$s IS NULL THEN INSERT (%6$s) VALUES (%7$s)
            """
                .formatted(table, view, MARKER, inRange, sameKeys(), columns, values));
  }

  private String sameKeys() {
    return keys.stream()
        .map(key -> old(key) + " <=> s." + SqlTable.positionalName(key))
        .reduce((a, b) -> a + " AND " + b)
        .orElse("true");
  }

  private String old(int column) {
    return "t." + SqlTable.quoted(names.get(column));
  }

  @CanIgnoreReturnValue
  private static List<Row> withView(Dataset<Row> source, Function<String, String> statement) {
    String view = "horpca_" + UUID.randomUUID().toString().replace("-", "");
    source.createOrReplaceTempView(view);
    try {
      return source.sparkSession().sql(statement.apply(view)).collectAsList();
    } finally {
      source.sparkSession().catalog().dropTempView(view);
    }
  }
}
