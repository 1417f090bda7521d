package io.horpca.io.table.scan;

import io.horpca.io.table.base.Notation;
import io.horpca.io.table.base.NumberParser;
import io.horpca.io.table.base.Quantity;
import io.horpca.io.table.layout.ColumnRoles;
import io.horpca.io.table.layout.TableLayout;
import io.horpca.io.table.layout.TimeColumns;
import io.horpca.io.table.time.TimeFormat;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Parses the rows of one partition into batches. A row's values are in the order of {@link
 * ColumnRoles#columns}.
 */
public final class RowBatchBuilder implements Iterator<RowBatch> {
  /** A batch has at most about this many fields: a few megabytes. */
  private static final int BATCH_FIELDS = 1 << 19;

  /**
   * Keeps a column under 512 KB. On a small heap G1 gives a larger array whole regions of 1 MB, so
   * that the cached rows would take up to twice what Spark counts.
   */
  private static final int MAX_BATCH_ROWS = 1 << 15;

  private static final int MAX_CACHED_TIMES = 1 << 16;

  private final Iterator<@Nullable Object[]> rows;
  private final @Nullable TimeColumns time;
  private final ToLongFunction<Object> timeParser;
  private final Map<String, Long> parsedTimes = new HashMap<>();
  private final Notation[] notations;
  private final double[] missingValues;
  private final int firstKey;
  private final int firstValue;
  private final int capacity;
  private long sequence;

  RowBatchBuilder(
      int partition,
      Iterator<@Nullable Object[]> rows,
      ColumnRoles roles,
      List<Double> missingValues) {
    this((long) partition << Integer.SIZE, rows, roles, missingValues, capacity(roles));
  }

  private RowBatchBuilder(
      long sequence,
      Iterator<@Nullable Object[]> rows,
      ColumnRoles roles,
      List<Double> missingValues,
      int capacity) {
    this.rows = rows;
    this.missingValues = missingValues.stream().mapToDouble(Double::doubleValue).toArray();
    time = roles.time();
    timeParser = time == null ? value -> 0 : time.format().parser();
    notations = roles.notations().toArray(Notation[]::new);
    firstKey = roles.timeColumns().size();
    firstValue = firstKey + roles.keys().size();
    this.capacity = capacity;
    this.sequence = sequence;
  }

  /** Returns the number of rows in a full batch. */
  private static int capacity(ColumnRoles roles) {
    return Math.max(16, Math.min(MAX_BATCH_ROWS, BATCH_FIELDS / roles.columns().size()));
  }

  /** Parses rows into one batch, with the given {@link RowBatch#sequence}. */
  public static RowBatch parse(
      long sequence, List<@Nullable Object[]> rows, ColumnRoles roles, List<Double> missingValues) {
    return new RowBatchBuilder(sequence, rows.iterator(), roles, missingValues, rows.size()).next();
  }

  @Override
  public boolean hasNext() {
    return rows.hasNext();
  }

  @Override
  public RowBatch next() {
    long[] times = new long[capacity];
    int[][] codes = new int[firstValue - firstKey][capacity];
    double[][] values = new double[notations.length][capacity];
    List<Map<@Nullable Object, Integer>> dictionaries = new ArrayList<>();
    Arrays.stream(codes).forEach(key -> dictionaries.add(new LinkedHashMap<>()));
    ParseErrors parseErrors = new ParseErrors(notations.length);
    int count = 0;
    while (count < capacity && rows.hasNext()) {
      @Nullable Object[] row = rows.next();
      times[count] = time(row, parseErrors);
      if (times[count] != TimeFormat.UNPARSEABLE) {
        for (int key = 0; key < codes.length; key++) {
          codes[key][count] = code(dictionaries.get(key), row[firstKey + key]);
        }
        for (int reading = 0; reading < values.length; reading++) {
          values[reading][count] = reading(row[firstValue + reading], reading, parseErrors);
        }
        count++;
      }
    }
    if (count < capacity) {
      int length = count;
      times = Arrays.copyOf(times, length);
      Arrays.setAll(codes, key -> Arrays.copyOf(codes[key], length));
      Arrays.setAll(values, reading -> Arrays.copyOf(values[reading], length));
    }
    String[][] labels = dictionaries.stream().map(RowBatchBuilder::labels).toArray(String[][]::new);
    return new RowBatch(sequence++, times, labels, codes, values, parseErrors);
  }

  private long time(@Nullable Object[] row, ParseErrors parseErrors) {
    if (time == null) {
      return 0;
    }
    Object value = time.join(row);
    if (value == null) {
      parseErrors.addMissingTime();
      return TimeFormat.UNPARSEABLE;
    }
    if (parsedTimes.size() > MAX_CACHED_TIMES) {
      parsedTimes.clear();
    }
    long parsed =
        value instanceof String text
            ? parsedTimes.computeIfAbsent(text, timeParser::applyAsLong)
            : timeParser.applyAsLong(value);
    if (parsed == TimeFormat.UNPARSEABLE) {
      parseErrors.addBadTime(value.toString());
    }
    return parsed;
  }

  private static int code(Map<@Nullable Object, Integer> dictionary, @Nullable Object key) {
    Integer known = dictionary.get(key);
    if (known != null) {
      return known;
    }
    dictionary.put(key, dictionary.size());
    return dictionary.size() - 1;
  }

  private static String[] labels(Map<@Nullable Object, Integer> dictionary) {
    return dictionary.keySet().stream().map(RowBatchBuilder::label).toArray(String[]::new);
  }

  /** Returns a key's value as a label: a string that can be cast back to the key's type. */
  public static String label(@Nullable Object key) {
    if (key instanceof BigDecimal decimal) {
      return decimal.toPlainString();
    }
    return key == null ? TableLayout.NULL_LABEL : key.toString();
  }

  private double reading(@Nullable Object value, int reading, ParseErrors parseErrors) {
    double number = number(value, reading, parseErrors);
    for (double missing : missingValues) {
      // A float column cannot hold -999.9, only the float nearest to it.
      if (number == missing || (value instanceof Float && number == (float) missing)) {
        return Double.NaN;
      }
    }
    if (Double.isInfinite(number)) {
      parseErrors.addInfiniteReading();
      return Double.NaN;
    }
    return number;
  }

  private double number(@Nullable Object value, int reading, ParseErrors parseErrors) {
    if (value instanceof Number number) {
      return number.doubleValue();
    }
    if (value instanceof Boolean flag) {
      return flag ? 1 : 0;
    }
    if (value == null) {
      return Double.NaN;
    }
    double number = NumberParser.parse(value.toString(), notations[reading].mark());
    return Double.isNaN(number) && !NumberParser.isMissing(value)
        ? numberWithText(value.toString(), reading, parseErrors)
        : number;
  }

  private double numberWithText(String text, int reading, ParseErrors parseErrors) {
    double number = notations[reading].parse(text);
    Quantity quantity = Quantity.of(text);
    if (Double.isNaN(number)) {
      parseErrors.addBadReading(reading, text);
    } else if (quantity == null) {
      parseErrors.addTrace();
    } else if (quantity.isBelow()) {
      parseErrors.addBelowLimit(reading, notations[reading].value(quantity));
    } else if (quantity.isAbove()) {
      parseErrors.addAboveLimit();
    }
    return number;
  }
}
