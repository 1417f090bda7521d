package io.horpca.io.table.merge;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.table.base.ColumnNames;
import io.horpca.io.table.base.TableWarnings;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** Checks that a table can hold some rows without loss. It may have further, nullable columns. */
final class SchemaMatch {
  /** In each list, a type holds every value of those before it. */
  private static final List<List<DataType>> WIDENINGS =
      List.of(
          List.of(
              DataTypes.ByteType, DataTypes.ShortType, DataTypes.IntegerType, DataTypes.LongType),
          List.of(DataTypes.FloatType, DataTypes.DoubleType));

  private SchemaMatch() {}

  /** Refuses a schema that the table cannot hold, with all the differences. */
  static void check(StructType rows, StructType table, String name) {
    List<String> differences = new ArrayList<>();
    for (StructField ours : rows.fields()) {
      Optional<StructField> theirs = find(table, ours.name());
      if (theirs.isEmpty()) {
        differences.add(
            "it has no column %s (%s)"
                .formatted(TableWarnings.quote(ours.name()), ours.dataType().catalogString()));
      } else if (!holds(theirs.get().dataType(), ours.dataType())) {
        differences.add(
            "its column %s is %s and not %s"
                .formatted(
                    TableWarnings.quote(ours.name()),
                    theirs.get().dataType().catalogString(),
                    ours.dataType().catalogString()));
      }
    }
    require(
        differences.isEmpty(),
        "`output-table` %s does not match this run's rows: %s. It is unchanged; alter it, use the `outputs` that it was made with, or name another table.",
        name,
        String.join("; ", differences));
  }

  private static Optional<StructField> find(StructType schema, String name) {
    int index = ColumnNames.indexOf(List.of(schema.fieldNames()), name);
    return index < 0 ? Optional.empty() : Optional.of(schema.fields()[index]);
  }

  private static boolean holds(DataType wide, DataType narrow) {
    return wide.catalogString().equalsIgnoreCase(narrow.catalogString())
        || WIDENINGS.stream()
            .anyMatch(
                types -> types.contains(narrow) && types.indexOf(narrow) < types.indexOf(wide));
  }
}
