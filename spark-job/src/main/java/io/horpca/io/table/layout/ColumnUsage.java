package io.horpca.io.table.layout;

import io.horpca.io.table.base.ColumnNames;
import io.horpca.io.table.base.TableWarnings;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * What became of each of a table's columns.
 *
 * @param leftOut the reason for each column that is not used, in the table's order
 */
public record ColumnUsage(
    List<String> keys, List<String> time, List<String> readings, Map<String, String> leftOut) {
  /** Keeps the line of a table with a column for each of thousands of sensors readable. */
  private static final int MAX_NAMES_SHOWN = 100;

  /** Describes the columns of a table that keeps these of its candidate keys and readings. */
  public static ColumnUsage of(ColumnRoles roles, List<String> keys, List<String> readings) {
    Map<String, String> leftOut = new LinkedHashMap<>();
    Map<Integer, String> reasons = new LinkedHashMap<>();
    unused(roles, roles.keys(), keys).forEach(c -> reasons.put(c, "tells no rows apart"));
    unused(roles, roles.values(), readings)
        .forEach(c -> reasons.put(c, "no numbers, or mostly text"));
    reasons.putAll(roles.leftOut());
    reasons.entrySet().stream()
        .sorted(Map.Entry.comparingByKey())
        .forEach(
            entry -> {
              String name = roles.fields().get(entry.getKey()).name();
              leftOut.put(
                  name.isBlank() ? "column " + (entry.getKey() + 1) : name, entry.getValue());
            });
    return new ColumnUsage(
        keys, roles.names(roles.timeColumns()), readings, Collections.unmodifiableMap(leftOut));
  }

  private static List<Integer> unused(ColumnRoles roles, List<Integer> columns, List<String> used) {
    return columns.size() == used.size()
        ? List.of()
        : columns.stream()
            .filter(column -> ColumnNames.indexOf(used, roles.fields().get(column).name()) < 0)
            .toList();
  }

  /** Returns the role of each column: key, time, reading, or "left out: " and the reason. */
  public Map<String, String> roles() {
    Map<String, String> roles = new LinkedHashMap<>();
    keys.forEach(name -> roles.put(name, "key"));
    time.forEach(name -> roles.put(name, "time"));
    readings.forEach(name -> roles.put(name, "reading"));
    leftOut.forEach((name, reason) -> roles.put(name, "left out: " + reason));
    return Collections.unmodifiableMap(roles);
  }

  /** Returns an option with columns as its value, quoted for a shell if it needs to be. */
  public static String option(String name, List<String> columns) {
    String list = String.join(",", columns.subList(0, Math.min(columns.size(), MAX_NAMES_SHOWN)));
    return "`%s` %s%s"
        .formatted(
            name,
            list.matches("[\\p{L}\\p{N}_.,@+/-]*") ? list : "'" + list.replace("'", "'\\''") + "'",
            columns.size() > MAX_NAMES_SHOWN
                ? " (and %d more)".formatted(columns.size() - MAX_NAMES_SHOWN)
                : "");
  }

  /** Returns the warning that lists inferred options with their values, and the unused columns. */
  public String warning(List<String> inferred) {
    Map<String, List<String>> byReason = new LinkedHashMap<>();
    leftOut.forEach(
        (name, reason) -> byReason.computeIfAbsent(reason, r -> new ArrayList<>()).add(name));
    String unused =
        byReason.entrySet().stream()
            .map(entry -> "%s (%s)".formatted(TableWarnings.list(entry.getValue()), entry.getKey()))
            .collect(Collectors.joining("; "));
    return "Guessed from the table: %s.%s Give these options to confirm or change them."
        .formatted(
            String.join(" ", inferred), unused.isEmpty() ? "" : " Left out: " + unused + ".");
  }
}
