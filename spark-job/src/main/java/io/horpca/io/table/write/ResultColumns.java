package io.horpca.io.table.write;

import io.horpca.io.table.base.TableWarnings;
import io.horpca.io.table.layout.GroupKey;
import io.horpca.io.table.layout.TableLayout;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/**
 * The column names of a result table. The result's own columns keep their names, since scripts rely
 * on them; a key with the same name gets the suffix {@code _key}. The columns after {@code status}
 * came later, so there the key keeps its name.
 *
 * @param hasVariable whether the result adds a column with the variable's name
 */
public record ResultColumns(List<String> names, boolean hasVariable, List<String> warnings) {
  private static final String VARIABLE = "variable";

  static ResultColumns of(TableLayout layout, GroupKey group) {
    List<String> keys = new ArrayList<>(group.names());
    keys.addAll(layout.keyNames());
    // In a long table the user's own column says which variable a row holds.
    boolean hasVariable = layout.variables().size() > (keys.contains(VARIABLE) ? 1 : 0);
    List<String> resultColumns = new ArrayList<>();
    if (layout.time() != null) {
      resultColumns.add("time");
    }
    if (hasVariable) {
      resultColumns.add(VARIABLE);
    }
    resultColumns.addAll(List.of("observed", "low_rank", "repaired", "status"));
    Set<String> taken = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
    taken.addAll(resultColumns);
    List<String> names = new ArrayList<>();
    List<String> warnings = new ArrayList<>();
    for (String key : keys) {
      String name = key;
      while ((!name.equals(key) && keys.contains(name)) || !taken.add(name)) {
        name += "_key";
      }
      if (!name.equals(key)) {
        warnings.add(
            "The key column %s is returned as %s, since the result has another column of that name."
                .formatted(TableWarnings.quote(key), TableWarnings.quote(name)));
      }
      names.add(name);
    }
    names.addAll(resultColumns);
    append(names, List.of("lower", "upper", "fault"), warnings);
    return new ResultColumns(names, hasVariable, warnings);
  }

  /**
   * Appends columns of ours to a header. One whose name is taken gets the suffix {@code _result}.
   */
  public static void append(List<String> names, List<String> ours, List<String> warnings) {
    for (String column : ours) {
      String name = column;
      while (names.stream().anyMatch(name::equalsIgnoreCase)) {
        name += "_result";
      }
      if (!name.equals(column)) {
        warnings.add(
            "The result's column %s is named %s, since the input has a column of that name."
                .formatted(TableWarnings.quote(column), TableWarnings.quote(name)));
      }
      names.add(name);
    }
  }
}
