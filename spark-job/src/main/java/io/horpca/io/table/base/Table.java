package io.horpca.io.table.base;

import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;

/**
 * A table of rows in any format. A row is an array of values, each null or of the type that its
 * {@link Field.Kind} describes.
 */
public interface Table {
  /** The maximum number of rows that {@link #head} returns. */
  int HEAD_ROWS = 500;

  /** Returns the format, which is also that of results unless the user asks for another. */
  TableFormat format();

  /** Returns the schema. */
  List<Field> fields();

  /** Returns how many of the fields are columns of the source. The rest are nested in those. */
  default int ownColumns() {
    return fields().size();
  }

  /** Tells whether a column is not the input's, but was added to hold each file's name. */
  default boolean isFileName(int column) {
    return false;
  }

  /** Returns a column's values in the first rows, which are all that the driver ever sees. */
  List<@Nullable Object> head(int column);

  /** Returns all rows, lazily, projected to these columns in this order. */
  JavaRDD<@Nullable Object[]> rows(List<Integer> columns);

  /** Tells whether the file's dialect suggests that a comma in a number is a decimal mark. */
  default boolean suggestsDecimalComma() {
    return false;
  }
}
