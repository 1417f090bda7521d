package io.horpca.io.table.sql;

import io.horpca.io.table.base.Field;
import io.horpca.io.table.base.Table;
import io.horpca.io.table.time.TimeKind;
import io.horpca.io.table.time.TimeSpan;
import java.time.LocalDate;
import java.util.Map;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.BinaryType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** Converts Spark SQL values to those of a {@link Table}, and labels back to their SQL types. */
public final class SqlTypes {
  private static final Map<DataType, Field.Kind> KINDS =
      Map.ofEntries(
          Map.entry(DataTypes.StringType, Field.Kind.TEXT),
          Map.entry(DataTypes.ByteType, Field.Kind.INTEGER),
          Map.entry(DataTypes.ShortType, Field.Kind.INTEGER),
          Map.entry(DataTypes.IntegerType, Field.Kind.INTEGER),
          Map.entry(DataTypes.LongType, Field.Kind.INTEGER),
          Map.entry(DataTypes.FloatType, Field.Kind.REAL),
          Map.entry(DataTypes.DoubleType, Field.Kind.REAL),
          Map.entry(DataTypes.BooleanType, Field.Kind.BOOLEAN),
          Map.entry(DataTypes.TimestampType, Field.Kind.INSTANT),
          Map.entry(DataTypes.TimestampNTZType, Field.Kind.LOCAL_TIME),
          Map.entry(DataTypes.DateType, Field.Kind.DATE));

  private SqlTypes() {}

  /** Describes a column of a schema. */
  public static Field field(StructField column) {
    DataType type = column.dataType();
    Field.Kind kind = KINDS.getOrDefault(type, Field.Kind.OPAQUE);
    if (type instanceof DecimalType decimal) {
      kind = decimal.scale() == 0 ? Field.Kind.INTEGER : Field.Kind.REAL;
    }
    return new Field(column.name(), kind, type.json());
  }

  /** Returns a column in a form that depends on neither the session's zone nor its settings. */
  public static Column encode(Column column, Field field) {
    return switch (field.kind()) {
      case INSTANT -> functions.unix_micros(column);
      case DATE -> functions.unix_date(column);
      case OPAQUE -> {
        DataType type = DataType.fromJson(field.sqlType());
        if (type instanceof BinaryType) {
          yield functions.hex(column);
        }
        yield isNested(type) ? functions.to_json(column) : column.cast(DataTypes.StringType);
      }
      default -> column;
    };
  }

  /** Converts a value of an {@link #encode}d column to the type that a {@link Table} returns. */
  public static @Nullable Object decode(@Nullable Object value, Field.Kind kind) {
    if (kind == Field.Kind.INSTANT && value instanceof Long micros) {
      return TimeKind.instant(micros);
    }
    return kind == Field.Kind.DATE && value instanceof Integer day
        ? LocalDate.ofEpochDay(day)
        : value;
  }

  /** Converts a row of {@link #encode}d columns. */
  public static @Nullable Object[] decode(Row row, Field.Kind[] kinds) {
    @Nullable Object[] values = new Object[kinds.length];
    for (int i = 0; i < kinds.length; i++) {
      values[i] = decode(row.get(i), kinds[i]);
    }
    return values;
  }

  /** Converts a column of times, held as {@link TimeKind} says, to the SQL type of their kind. */
  public static Column time(Column micros, TimeKind kind) {
    return switch (kind) {
      case INSTANT -> functions.timestamp_micros(micros);
      case LOCAL ->
          functions
              .lit("1970-01-01")
              .cast(DataTypes.TimestampNTZType)
              .plus(functions.expr("interval '0.000001' second").multiply(micros));
      case DATE ->
          functions.date_from_unix_date(
              functions.floor(micros.divide(TimeSpan.DAY)).cast(DataTypes.IntegerType));
      case NUMBER -> micros.divide(TimeSpan.SECOND);
    };
  }

  /** Casts a column of labels back to the key's original type. */
  public static Column restore(Column labels, Field field) {
    DataType type = DataType.fromJson(field.sqlType());
    if (type instanceof BinaryType) {
      return functions.unhex(labels);
    }
    return isNested(type) ? functions.from_json(labels, type) : labels.cast(type);
  }

  private static boolean isNested(DataType type) {
    return type instanceof StructType || type instanceof ArrayType || type instanceof MapType;
  }
}
