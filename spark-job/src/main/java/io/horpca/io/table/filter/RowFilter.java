package io.horpca.io.table.filter;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.Input;
import io.horpca.io.table.base.Field;
import io.horpca.io.table.base.Table;
import io.horpca.io.table.base.TableWarnings;
import io.horpca.io.table.sql.SqlErrors;
import io.horpca.io.table.sql.SqlTable;
import io.horpca.tensor.BadInputException;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.spark.SparkThrowable;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.plans.logical.Filter;
import org.apache.spark.sql.functions;

/** Keeps the rows of a table that meet a Spark SQL condition. */
public final class RowFilter {
  private RowFilter() {}

  /**
   * Returns a table as the input's {@code where} filters it. Spark pushes the condition down into
   * the sources that it reads itself. Finding the first rows takes a small job.
   */
  public static Table apply(Table table, Input input, TableWarnings warnings) {
    String where = input.options().table().where();
    if (where == null) {
      return table;
    }
    try {
      Table filtered =
          table instanceof SqlTable
              ? SqlTable.withNestedColumns(table.format(), keep(named(table, input), where))
              : new FilteredText(table, input, warnings, rows -> keep(rows, where));
      require(
          !filtered.head(0).isEmpty(),
          "No row of %s meets `where` %s; check its values, and that the rows have arrived.",
          input.location(),
          where);
      return filtered;
    } catch (Exception e) { // Scala throws checked exceptions undeclared.
      if (e instanceof AnalysisException invalid) {
        throw new BadInputException(
            "`where` %s is no condition on this table. Write Spark SQL, with text and times in single quotes; the columns are %s. Spark says: %s"
                .formatted(where, TableWarnings.list(names(table)), SqlErrors.firstLine(invalid)),
            e);
      }
      throw e;
    }
  }

  /** Returns the error to report if a job failed because the condition could not be evaluated. */
  public static Optional<BadInputException> explainFailure(Input input, Exception failure) {
    String where = input.options().table().where();
    return ExceptionUtils.getThrowableList(failure).stream()
        .filter(cause -> where != null && isDataException(cause))
        .reduce((outer, inner) -> inner)
        .map(
            cause ->
                new BadInputException(
                    "`where` %s cannot be evaluated; compare each column with a value of its type. Spark says: %s"
                        .formatted(where, SqlErrors.firstLine(cause)),
                    failure));
  }

  /** The SQL standard's class 22 has the failed casts, the overflows and the divisions by zero. */
  private static boolean isDataException(Throwable cause) {
    return cause instanceof SparkThrowable error
        && String.valueOf(error.getSqlState()).startsWith("220");
  }

  static Dataset<Row> keep(Dataset<Row> rows, String where) {
    Dataset<Row> kept = rows.where(where);
    require(
        !(kept.queryExecution().analyzed() instanceof Filter filter)
            || filter.condition().deterministic(),
        "`where` %s would keep other rows each time that it is evaluated; to sample, test a hash of the keys.",
        where);
    return kept;
  }

  private static Dataset<Row> named(Table table, Input input) {
    // A condition reaches a nested column through its struct.
    return SqlTable.rowsOf(table, input.spark())
        .select(
            IntStream.range(0, table.ownColumns())
                .mapToObj(
                    c -> functions.col(SqlTable.positionalName(c)).as(table.fields().get(c).name()))
                .toArray(Column[]::new));
  }

  private static List<String> names(Table table) {
    return table.fields().stream().map(Field::name).toList();
  }
}
