package io.horpca.io.table.roles;

import io.horpca.io.TableOptions;
import io.horpca.io.table.base.ColumnNames;
import io.horpca.io.table.base.Notation;
import io.horpca.io.table.base.Table;
import io.horpca.io.table.base.TableWarnings;
import io.horpca.io.table.layout.TimeColumns;
import io.horpca.io.table.sql.SqlTypes;
import io.horpca.io.table.time.DateOrder;
import io.horpca.io.table.time.TimeFormat;
import java.io.Serializable;
import java.util.List;
import java.util.Objects;
import java.util.function.ToLongFunction;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;

/** A column of text as a SQL condition sees it: as times, as numbers, or else as text. */
public final class TypedColumn implements Serializable {
  private static final long serialVersionUID = 1L;

  /** A double holds every integer of this many digits. Longer ones are identifiers. */
  private static final int MAX_EXACT_DIGITS = 15;

  private final int index;
  private final String name;
  private final @Nullable TimeFormat format;
  private final @Nullable Notation notation;
  private transient @Nullable ToLongFunction<Object> timeParser;

  private TypedColumn(
      int index, String name, @Nullable TimeFormat format, @Nullable Notation notation) {
    this.index = index;
    this.name = name;
    this.format = format;
    this.notation = notation;
  }

  /** Infers the type from the first values. Times are taken as written, whatever their zone. */
  public static TypedColumn infer(
      Table table, int column, TableOptions options, TableWarnings warnings) {
    String name = table.fields().get(column).name();
    ColumnType type = ColumnType.of(table, column);
    boolean isTime = options.time().size() == 1 && ColumnNames.indexOf(options.time(), name) == 0;
    String pattern = options.timeFormat();
    if (type == ColumnType.DATES
        || type == ColumnType.DATE_TIMES
        || (isTime && pattern != null && !type.isNumeric())) {
      boolean isOrder = pattern != null && DateOrder.named(pattern).isPresent();
      boolean applies = isOrder || isTime || options.time().isEmpty();
      TimeColumns time =
          new TimeColumnInference(new HeadSample(table))
              .inferFormat(List.of(column), applies ? pattern : null, null, warning -> {});
      return new TypedColumn(column, name, time.format(), null);
    }
    boolean isLong =
        type == ColumnType.INTEGERS
            && ColumnType.texts(table, column).stream()
                .anyMatch(text -> text.length() > MAX_EXACT_DIGITS);
    return new TypedColumn(
        column,
        name,
        null,
        (type.isNumeric() || type == ColumnType.QUANTITIES) && !isLong
            ? NotationInference.infer(new HeadSample(table), List.of(column), options, warnings)
                .get(0)
            : null);
  }

  public int index() {
    return index;
  }

  public String name() {
    return name;
  }

  /** Returns the type of what {@link #parse} returns. */
  public DataType parsedType() {
    if (format != null) {
      return DataTypes.LongType;
    }
    return notation == null ? DataTypes.StringType : DataTypes.DoubleType;
  }

  /** Returns a value, or null if the text is none of this type. */
  public @Nullable Object parse(String text) {
    if (format != null) {
      timeParser = Objects.requireNonNullElseGet(timeParser, format::parser);
      long time = timeParser.applyAsLong(text);
      return time == TimeFormat.UNPARSEABLE ? null : time;
    }
    if (notation == null) {
      return text;
    }
    double number = notation.parse(text);
    return Double.isNaN(number) ? null : number;
  }

  /** Converts a column of parsed values to its SQL type. */
  public Column toSql(Column parsed) {
    return format == null ? parsed : SqlTypes.time(parsed, format.kind());
  }
}
