package io.horpca.io.table.layout;

import io.horpca.io.table.base.Field;
import io.horpca.io.table.base.Notation;
import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Which columns are a table's time, keys and readings, as indices into {@code fields}. Those that
 * the user did not name are only candidates: layout inference drops the ones that the full scan
 * shows to be redundant or non-numeric.
 *
 * @param notations how each reading is written
 * @param leftOut the reason for each column that is not to be used. One that the scan showed to be
 *     no reading is still among {@code values}
 * @param provenKeys the keys that the scan showed to be needed
 */
public record ColumnRoles(
    List<Field> fields,
    @Nullable TimeColumns time,
    List<Integer> keys,
    List<Integer> values,
    List<Notation> notations,
    Map<Integer, String> leftOut,
    List<Integer> provenKeys)
    implements Serializable {
  /** The value of an option that says that there is no such column. */
  public static final List<String> NONE = List.of("none");

  /** Returns the columns to read: time, then keys, then readings. */
  public List<Integer> columns() {
    return Stream.concat(indexColumns().stream(), values.stream()).toList();
  }

  /** Returns the columns that identify a row: time, then keys. */
  public List<Integer> indexColumns() {
    return Stream.concat(timeColumns().stream(), keys.stream()).toList();
  }

  public List<Integer> timeColumns() {
    return time == null ? List.of() : time.columns();
  }

  /** Returns the roles for parsing a row's readings alone. */
  public ColumnRoles onlyReadings() {
    return new ColumnRoles(fields, null, List.of(), values, notations, leftOut, List.of());
  }

  /** Returns these roles with other readings. */
  public ColumnRoles withReadings(List<Integer> columns, List<Notation> written) {
    return new ColumnRoles(
        fields, time, keys, List.copyOf(columns), List.copyOf(written), leftOut, provenKeys);
  }

  /** Returns these roles with more keys, which lose any other role. */
  public ColumnRoles withProvenKeys(List<Integer> columns) {
    List<Integer> kept =
        IntStream.range(0, values.size())
            .filter(i -> !columns.contains(values.get(i)))
            .boxed()
            .toList();
    Map<Integer, String> unused = new HashMap<>(leftOut);
    columns.forEach(unused::remove);
    return new ColumnRoles(
        fields,
        time,
        Stream.concat(keys.stream(), columns.stream()).sorted().toList(),
        kept.stream().map(values::get).toList(),
        kept.stream().map(notations::get).toList(),
        Map.copyOf(unused),
        Stream.concat(provenKeys.stream(), columns.stream()).toList());
  }

  /** Returns these roles with some of the scanned readings left out. */
  public ColumnRoles leavingOut(List<Integer> columns, String reason) {
    Map<Integer, String> unused = new HashMap<>(leftOut);
    columns.forEach(column -> unused.put(column, reason));
    return new ColumnRoles(fields, time, keys, values, notations, Map.copyOf(unused), provenKeys);
  }

  public List<String> names(List<Integer> columns) {
    return columns.stream().map(column -> fields.get(column).name()).toList();
  }
}
