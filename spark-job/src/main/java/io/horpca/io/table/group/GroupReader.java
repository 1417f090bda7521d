package io.horpca.io.table.group;

import io.horpca.io.Input;
import io.horpca.io.fs.StoredFile;
import io.horpca.io.table.TableSource;
import io.horpca.io.table.base.TableFormat;
import io.horpca.io.table.base.TableWarnings;
import io.horpca.io.table.layout.ColumnRoles;
import io.horpca.io.table.layout.DuplicatePolicy;
import io.horpca.io.table.layout.GroupKey;
import io.horpca.io.table.layout.TableLayout;
import io.horpca.io.table.scan.CachedTable;
import io.horpca.io.table.scan.TableStats;
import io.horpca.io.table.time.GridClock;
import io.horpca.io.table.time.TimeFormat;
import io.horpca.io.table.time.TimeGrid;
import io.horpca.io.table.write.GroupRows;
import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;

/** Opens the parsed rows of any group of one table, on the driver or in a task. */
public record GroupReader(TableFormat format) implements Serializable {
  /** Opens a group as a tensor, which then owns the rows. The caller closes it. */
  public TableSource open(GroupKey group, CachedTable rows, Input input) {
    return TableSource.openGroup(rows, format, group, input, new TableWarnings(input.engine()));
  }

  /**
   * Stores a group's readings as cells, unchanged and at their own times. It needs no time grid.
   */
  public static GroupRows.Written storeReadings(
      GroupKey group, CachedTable rows, TableFormat as, StoredFile folder) {
    ColumnRoles roles = rows.roles();
    TableStats stats = rows.computeStats();
    List<TableLayout.Key> keys =
        IntStream.range(0, roles.keys().size())
            .mapToObj(
                key ->
                    new TableLayout.Key(
                        roles.fields().get(roles.keys().get(key)),
                        List.copyOf(stats.labels(key).keySet())))
            .toList();
    TableLayout.Time time = null;
    if (roles.time() != null) {
      TimeFormat times = roles.time().format();
      TimeGrid everyTick =
          new TimeGrid(times.kind(), times.zone(), GridClock.ELAPSED, 0, 1, 0, 1, 0, 0);
      time = new TableLayout.Time(roles.names(roles.timeColumns()), times.name(), everyTick);
    }
    TableLayout layout =
        new TableLayout(
            keys, roles.names(roles.values()), time, null, List.of(), DuplicatePolicy.FAIL);
    return GroupRows.storeReadings(rows, layout, group, as, folder);
  }
}
