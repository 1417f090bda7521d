package io.horpca.io.table;

import io.horpca.io.Input;
import io.horpca.io.SavedLayout;
import io.horpca.io.TableOptions;
import io.horpca.io.fs.StoredFile;
import io.horpca.io.result.KeyedRows;
import io.horpca.io.result.OutputTensors;
import io.horpca.io.result.RowView;
import io.horpca.io.table.base.ColumnNames;
import io.horpca.io.table.base.Table;
import io.horpca.io.table.base.TableFormat;
import io.horpca.io.table.layout.ColumnUsage;
import io.horpca.io.table.layout.GroupKey;
import io.horpca.io.table.layout.LayoutJson;
import io.horpca.io.table.layout.TableLayout;
import io.horpca.io.table.pivot.Lifetimes;
import io.horpca.io.table.pivot.Pivot;
import io.horpca.io.table.scan.CachedTable;
import io.horpca.io.table.scan.ParseErrors;
import io.horpca.io.table.sql.SparkSessions;
import io.horpca.io.table.time.TimeGrid;
import io.horpca.io.table.write.EpisodesWriter;
import io.horpca.io.table.write.GroupRows;
import io.horpca.io.table.write.RepairedRows;
import io.horpca.io.table.write.ResultDataFrame;
import io.horpca.io.table.write.RowRepair;
import io.horpca.io.table.write.RowRepairs;
import io.horpca.spark.BlockTensor;
import io.horpca.spark.Records;
import io.horpca.tensor.Grid;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.LongStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a {@link TableSource}, and a result as rows again. It is valid while that is open.
 */
public final class TableRows implements RowView {
  private final Input input;
  private final TableFormat format;
  private final CachedTable cached;
  private final TableLayout layout;
  private final ParseErrors parsed;
  private final GroupKey group;

  /** The rows with all their columns; null for one group of them. */
  private final @Nullable Table table;

  private @Nullable Lifetimes lifetimes;

  TableRows(
      Input input,
      TableFormat format,
      CachedTable cached,
      TableLayout layout,
      ParseErrors parsed,
      GroupKey group,
      @Nullable Table table) {
    this.input = input;
    this.format = format;
    this.cached = cached;
    this.layout = layout;
    this.parsed = parsed;
    this.group = group;
    this.table = table;
  }

  /** Returns a result as the rows of {@code cells}, lazily and in the user's units. */
  @Override
  public Dataset<Row> cells(OutputTensors result) {
    return ResultDataFrame.of(SparkSessions.getOrCreate(input.spark()), result, layout);
  }

  @Override
  public Dataset<Row> table(OutputTensors result) {
    return repairedRows().join(repairs(result).rdd());
  }

  @Override
  public Dataset<Row> checkpointedTable(OutputTensors result) {
    return repairedRows().joinCheckpointed(repairs(result).rdd());
  }

  @Override
  public List<String> writeTable(OutputTensors result, String name, StoredFile folder)
      throws IOException {
    return repairedRows()
        .write(repairs(result).rdd(), TableFormat.named(name).orElse(format), folder);
  }

  @Override
  public KeyedRows keyedTable(@Nullable OutputTensors result) {
    return repairedRows()
        .keyed(
            result == null ? input.spark().emptyRDD() : repairs(result).rdd(), layout.keyNames());
  }

  @Override
  public KeyedRows keyedCells(@Nullable OutputTensors result) {
    return ResultDataFrame.keyed(input.spark(), result, layout);
  }

  private RepairedRows repairedRows() {
    Table all = Objects.requireNonNull(table, "A group's rows are joined with those of the others");
    return new RepairedRows(
        all, cached.roles(), List.of(), layout.variables(), layout.missingValues());
  }

  /** Stores the cells of a group, to be merged with those of the others in a format. */
  public GroupRows.Written storeCells(OutputTensors result, TableFormat as, StoredFile folder) {
    return GroupRows.storeCells(result, layout, group, as, folder);
  }

  /** Returns the repairs of the rows. */
  public Records<RowRepair> repairs(OutputTensors result) {
    return new RowRepairs(cached.roles(), layout, group).of(cached.batches(), result);
  }

  @Override
  public Optional<BlockTensor> coverage(Grid grid) {
    return lifetimes(false).map(each -> each.coverage(grid));
  }

  @Override
  public Optional<BlockTensor> padding(Grid grid) {
    return lifetimes(true).map(each -> each.coverage(grid));
  }

  private Optional<Lifetimes> lifetimes(boolean extended) {
    if (extended) {
      return layout.timeline().map(time -> Lifetimes.unlimited(input.engine(), layout));
    }
    if (lifetimes == null && layout.time() != null) {
      TableOptions.Earlier earlier = input.options().table().earlier();
      lifetimes =
          Lifetimes.of(
              cached,
              layout,
              earlier != null && earlier.sameLabels()
                  ? LayoutJson.readSurvivors(earlier.layout().json(), layout)
                  : LongStream.empty());
    }
    return Optional.ofNullable(lifetimes);
  }

  @Override
  public Map<String, String> columnRoles() {
    return ColumnUsage.of(cached.roles(), layout.keyNames(), layout.variables()).roles();
  }

  @Override
  public Map<String, List<Double>> detectionLimits() {
    List<String> scanned = cached.roles().names(cached.roles().values());
    Map<String, List<Double>> limits = new TreeMap<>();
    valueColumns()
        .forEach(name -> limits.put(name, parsed.limits(ColumnNames.indexOf(scanned, name))));
    return limits;
  }

  @Override
  public long cellsOutsideLifetimes(boolean extended) {
    return lifetimes(extended).map(Lifetimes::cellsOutside).orElse(0L);
  }

  @Override
  public long countReadings() {
    return Pivot.countReadings(cached, layout);
  }

  @Override
  public List<String> valueColumns() {
    return layout.variables();
  }

  @Override
  public Optional<String> step() {
    return timeGrid().map(grid -> grid.span(1).toString());
  }

  /** Returns the times of the slots, if the table has time. */
  public Optional<TimeGrid> timeGrid() {
    return Optional.ofNullable(layout.time()).map(TableLayout.Time::grid);
  }

  @Override
  public List<String> writeEpisodes(OutputTensors result, StoredFile file) throws IOException {
    return new EpisodesWriter(layout, group, layout.timeline().orElseThrow()).write(result, file);
  }

  /**
   * Returns the layout in its stored form, with these units and the series that are still alive.
   */
  SavedLayout save(Map<String, String> units) {
    return new SavedLayout(
        LayoutJson.write(layout, lifetimes(false).map(Lifetimes::survivors).orElse(null), units));
  }
}
