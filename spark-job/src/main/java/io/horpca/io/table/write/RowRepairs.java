package io.horpca.io.table.write;

import io.horpca.io.result.OutputTensors;
import io.horpca.io.table.base.ColumnNames;
import io.horpca.io.table.layout.ColumnRoles;
import io.horpca.io.table.layout.GroupKey;
import io.horpca.io.table.layout.TableLayout;
import io.horpca.io.table.scan.RowBatch;
import io.horpca.io.table.time.TimeGrid;
import io.horpca.io.table.write.ResultCells.Cell;
import io.horpca.spark.Records;
import io.horpca.tensor.Grid;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/** Looks up the cells of a table's rows in a result. The work is by the rows, not by the cells. */
public final class RowRepairs implements Serializable {
  private static final long serialVersionUID = 1L;

  private final TableLayout layout;
  private final GroupKey group;

  /** The position of each of the layout's keys and variables among the scanned ones. */
  private final int[] keys;

  private final int[] readings;
  private final int scannedReadings;
  private transient @Nullable List<Map<String, Integer>> dictionaries;

  /** A row, with the coordinates of its first variable's cell. */
  private static final class Lookup implements Serializable {
    private static final long serialVersionUID = 1L;

    final String series;
    final long time;
    final long[] coordinates;

    Lookup(String series, long time, long[] coordinates) {
      this.series = series;
      this.time = time;
      this.coordinates = coordinates;
    }
  }

  /** Prepares for rows that were scanned with these roles, and became a tensor by this layout. */
  public RowRepairs(ColumnRoles scanned, TableLayout layout, GroupKey group) {
    this.layout = layout;
    this.group = group;
    keys = positions(layout.keyNames(), scanned.names(scanned.keys()));
    readings = positions(layout.variables(), scanned.names(scanned.values()));
    scannedReadings = scanned.values().size();
  }

  private static int[] positions(List<String> wanted, List<String> all) {
    return wanted.stream().mapToInt(name -> ColumnNames.indexOf(all, name)).toArray();
  }

  /**
   * Returns the repairs of the rows that lie in the layout, lazily. One shuffle takes each row's
   * labels and time to the blocks that hold its cells.
   *
   * @param result in the user's units
   */
  public Records<RowRepair> of(Records<RowBatch> batches, OutputTensors result) {
    Grid grid = result.input().grid();
    List<BitSet> empty = new ArrayList<>(result.emptySlices());
    boolean keepsOutliers = result.keepsOutliers();
    return ResultCells.align(result)
        .receive(
            batches.flatMapLazily(batch -> byBlock(batch, grid)),
            (block, arrived) -> {
              Function<long[], @Nullable Cell> cells =
                  ResultCells.within(block, empty, keepsOutliers);
              return arrived.stream().flatMap(List::stream).map(row -> repair(row, cells)).toList();
            })
        .records()
        .flatMap(repairs -> repairs);
  }

  private RowRepair repair(Lookup row, Function<long[], @Nullable Cell> cells) {
    RowRepair repair = new RowRepair(row.series, row.time, scannedReadings);
    for (int variable = 0; variable < readings.length; variable++) {
      Cell cell = cells.apply(coordinates(row, variable));
      if (cell != null) {
        repair.set(readings[variable], cell);
      }
    }
    return repair;
  }

  private long[] coordinates(Lookup row, int variable) {
    long[] coordinates = row.coordinates.clone();
    if (layout.hasVariableMode()) {
      coordinates[keys.length] = variable;
    }
    return coordinates;
  }

  private Iterator<Tuple2<Integer, List<Lookup>>> byBlock(RowBatch batch, Grid grid) {
    int variablesPerBlock = layout.hasVariableMode() ? (int) grid.blockShape()[keys.length] : 1;
    Map<Integer, List<Lookup>> byBlock = new HashMap<>();
    for (Lookup row : lookups(batch)) {
      for (int variable = 0; variable < readings.length; variable += variablesPerBlock) {
        byBlock
            .computeIfAbsent(grid.blockOf(coordinates(row, variable)), block -> new ArrayList<>())
            .add(row);
      }
    }
    return byBlock.entrySet().stream()
        .map(each -> new Tuple2<>(each.getKey(), each.getValue()))
        .iterator();
  }

  private List<Lookup> lookups(RowBatch batch) {
    List<Lookup> lookups = new ArrayList<>();
    Map<List<String>, String> series = new HashMap<>(); // A shared string is serialized once.
    for (int row = 0; row < batch.rows(); row++) {
      long[] coordinates = new long[layout.firstTimeMode() + layout.timeModes()];
      if (locateKeys(batch, row, coordinates) && locateTime(batch.times[row], coordinates)) {
        List<String> labels = new ArrayList<>(group.labels());
        for (int key = 0; key < batch.codes.length; key++) {
          labels.add(batch.dictionaries[key][batch.codes[key][row]]);
        }
        lookups.add(
            new Lookup(
                series.computeIfAbsent(labels, RowRepair::series), batch.times[row], coordinates));
      }
    }
    return lookups;
  }

  private boolean locateKeys(RowBatch batch, int row, long[] coordinates) {
    if (dictionaries == null) {
      dictionaries = layout.keys().stream().map(TableLayout.Key::dictionary).toList();
    }
    for (int key = 0; key < keys.length; key++) {
      String label = batch.dictionaries[keys[key]][batch.codes[keys[key]][row]];
      coordinates[key] = dictionaries.get(key).getOrDefault(label, -1);
      if (coordinates[key] < 0) {
        return false;
      }
    }
    return true;
  }

  private boolean locateTime(long time, long[] coordinates) {
    if (layout.time() == null) {
      return true;
    }
    TimeGrid grid = layout.time().grid();
    long slot = grid.slot(time);
    coordinates[layout.firstTimeMode()] = slot / grid.slotsPerPeriod();
    if (layout.timeModes() == 2) {
      coordinates[layout.firstTimeMode() + 1] = slot % grid.slotsPerPeriod();
    }
    return grid.firstSlot() <= slot && slot <= grid.lastSlot();
  }
}
