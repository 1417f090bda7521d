package io.horpca.io.table.group;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.TableOptions;
import io.horpca.io.table.base.ColumnNames;
import io.horpca.io.table.base.Field;
import io.horpca.io.table.base.Table;
import io.horpca.io.table.base.TableWarnings;
import io.horpca.io.table.layout.ColumnRoles;
import io.horpca.io.table.layout.ColumnUsage;
import io.horpca.io.table.layout.GroupKey;
import io.horpca.io.table.roles.RoleCheck;
import io.horpca.io.table.roles.RoleInference;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;

/**
 * The roles of a grouped table's columns. They are found once for the whole table, so that the
 * results of all groups have the same columns.
 */
record GroupRoles(List<Integer> groupColumns, ColumnRoles roles) {

  static GroupRoles infer(Table table, TableOptions options, TableWarnings warnings) {
    List<String> names = table.fields().stream().map(Field::name).toList();
    List<Integer> columns = ColumnNames.findAll(names, options.groupBy(), "`group-by`");
    List<Integer> named =
        Stream.of(options.groupBy(), options.modes(), options.values(), options.time())
            .flatMap(List::stream)
            .map(name -> ColumnNames.indexOf(names, name))
            .toList();
    for (Integer column : columns) {
      require(
          Collections.frequency(named, column) <= 1,
          "Column %s is in `group-by` and is named again; give it one role.",
          TableWarnings.quote(names.get(column)));
    }
    ColumnRoles roles =
        RoleCheck.onFirstRows(
            table, RoleInference.infer(table, options, warnings), columns, options);
    List<String> keys = roles.names(roles.keys());
    // Which of them tell rows apart could differ from group to group.
    require(
        !options.modes().isEmpty() || roles.time() == null || keys.size() < 2,
        "With `group-by`, name the keys with `modes`. The candidates are %s.",
        TableWarnings.list(keys));
    List<String> guessed = new ArrayList<>();
    if (options.modes().isEmpty() && !keys.isEmpty()) {
      guessed.add(ColumnUsage.option("modes", keys));
    }
    if (options.time().isEmpty() && roles.time() != null) {
      guessed.add(ColumnUsage.option("time", roles.names(roles.timeColumns())));
    }
    List<String> readings = roles.names(roles.values());
    if (options.values().isEmpty()) {
      guessed.add(ColumnUsage.option("values", readings));
    }
    if (!guessed.isEmpty()) {
      warnings.add(ColumnUsage.of(roles, keys, readings).warning(guessed));
    }
    return new GroupRoles(columns, roles);
  }

  /** Returns the options under which a group keeps these roles. */
  TableOptions pin(TableOptions given) {
    List<String> keys = roles.names(roles.keys());
    // Beside a key named "variable", the number of reading columns decides the result's columns.
    boolean keepsEmptyColumns =
        keys.contains("variable") || roles.names(groupColumns).contains("variable");
    return given.withColumns(
        keys.isEmpty() ? ColumnRoles.NONE : keys,
        keepsEmptyColumns ? roles.names(roles.values()) : given.values(),
        roles.time() == null ? ColumnRoles.NONE : roles.names(roles.timeColumns()));
  }

  /** Returns the key of the group with these labels. */
  GroupKey key(List<String> labels) {
    return new GroupKey(
        groupColumns.stream().map(roles.fields()::get).toList(), List.copyOf(labels));
  }
}
