package io.horpca.io.table.sql;

import java.util.ArrayList;
import java.util.List;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** Lists the fields of structs as columns of their own, such as {@code payload.temperature}. */
public final class NestedColumns {
  private NestedColumns() {}

  /** A column, with the expression that gives it from rows that are renamed by position. */
  record Source(StructField field, Column value) {}

  /** Returns a schema's own columns, followed by the leaves of its structs. */
  static List<Source> of(StructType schema) {
    List<Source> own = new ArrayList<>();
    List<Source> leaves = new ArrayList<>();
    for (StructField field : schema.fields()) {
      Column value = functions.col(SqlTable.positionalName(own.size()));
      own.add(new Source(field, value));
      if (field.dataType() instanceof StructType struct) {
        addLeaves(field.name(), struct, value, leaves);
      }
    }
    own.addAll(leaves);
    return own;
  }

  /** Returns the names of those columns. */
  public static List<String> names(StructType schema) {
    return of(schema).stream().map(column -> column.field().name()).toList();
  }

  private static void addLeaves(
      String path, StructType struct, Column parent, List<Source> leaves) {
    for (StructField field : struct.fields()) {
      String name = path + "." + field.name();
      Column value = parent.getField(field.name());
      if (field.dataType() instanceof StructType inner) {
        addLeaves(name, inner, value, leaves);
      } else {
        leaves.add(new Source(DataTypes.createStructField(name, field.dataType(), true), value));
      }
    }
  }
}
