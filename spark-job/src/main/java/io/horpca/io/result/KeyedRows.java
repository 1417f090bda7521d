package io.horpca.io.result;

import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;

/**
 * Rows for a lasting table, with the columns that say which of its rows they replace.
 *
 * @param keys the positions of the key columns
 * @param time the position of a column that orders the rows in time; null if there is no time
 */
public record KeyedRows(Dataset<Row> rows, List<Integer> keys, @Nullable Integer time) {}
