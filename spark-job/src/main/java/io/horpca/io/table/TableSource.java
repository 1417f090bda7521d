package io.horpca.io.table;

import io.horpca.io.Input;
import io.horpca.io.ReadOptions;
import io.horpca.io.SavedLayout;
import io.horpca.io.SourceKind;
import io.horpca.io.TableOptions;
import io.horpca.io.TensorSource;
import io.horpca.io.fs.StoredFile;
import io.horpca.io.result.KeyedRows;
import io.horpca.io.result.OutputTensors;
import io.horpca.io.result.ResultWriter;
import io.horpca.io.result.RowView;
import io.horpca.io.result.WriterFactory;
import io.horpca.io.table.base.ColumnNames;
import io.horpca.io.table.base.Table;
import io.horpca.io.table.base.TableFormat;
import io.horpca.io.table.base.TableWarnings;
import io.horpca.io.table.filter.RowFilter;
import io.horpca.io.table.infer.EarlierLayout;
import io.horpca.io.table.infer.LayoutInference;
import io.horpca.io.table.layout.ColumnAccount;
import io.horpca.io.table.layout.GroupKey;
import io.horpca.io.table.layout.LayoutJson;
import io.horpca.io.table.layout.SliceFunction;
import io.horpca.io.table.layout.TableLayout;
import io.horpca.io.table.pivot.Lifetimes;
import io.horpca.io.table.pivot.Pivot;
import io.horpca.io.table.roles.RoleCheck;
import io.horpca.io.table.roles.RoleInference;
import io.horpca.io.table.scan.CachedTable;
import io.horpca.io.table.scan.ParseErrors;
import io.horpca.io.table.scan.TableStats;
import io.horpca.io.table.sql.SparkSessions;
import io.horpca.io.table.time.TimeGrid;
import io.horpca.io.table.write.EpisodesWriter;
import io.horpca.io.table.write.GroupRows;
import io.horpca.io.table.write.RepairedRows;
import io.horpca.io.table.write.ResultDataFrame;
import io.horpca.io.table.write.RowRepair;
import io.horpca.io.table.write.RowRepairs;
import io.horpca.io.table.write.TableWriter;
import io.horpca.spark.BlockTensor;
import io.horpca.spark.Records;
import io.horpca.tensor.Axis;
import io.horpca.tensor.Block;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Scaling;
import io.horpca.tensor.Shape;
import io.horpca.tensor.Timeline;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.LongStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;

/** A table as a tensor. Opening it reads the rows once, and caches them until it is closed. */
public final class TableSource implements TensorSource, RowView {
  private final Input input;
  private final TableFormat format;
  private final CachedTable cached;
  private final TableLayout layout;
  private final ParseErrors parsed;
  private final GroupKey group;
  private final TableWarnings warnings;

  /** The most recent unscaled tensor, kept so that writing a result reuses its shuffle output. */
  private @Nullable BlockTensor readings;

  private @Nullable Lifetimes lifetimes;

  /** The rows with all their columns; null for one group of them. */
  private @Nullable Table table;

  private TableSource(
      Input input,
      TableFormat format,
      CachedTable cached,
      TableLayout layout,
      ParseErrors parsed,
      GroupKey group,
      TableWarnings warnings) {
    this.group = group;
    this.input = input;
    this.format = format;
    this.cached = cached;
    this.layout = layout;
    this.parsed = parsed;
    this.warnings = warnings;
  }

  static TableSource open(Table unfiltered, Input input, TableWarnings warnings) {
    Table table = RowFilter.apply(unfiltered, input, warnings);
    EarlierLayout previous = EarlierLayout.of(input.options().table());
    ReadOptions options =
        previous == null ? input.options() : previous.withDefaults(input.options());
    CachedTable cached =
        RoleCheck.scan(table, RoleInference.infer(table, options.table(), warnings), options);
    TableSource source = open(cached, table.format(), GroupKey.NONE, input, warnings);
    source.table = table;
    return source;
  }

  /** Opens the parsed rows of a table or of one of its groups, and takes ownership of them. */
  public static TableSource open(
      CachedTable cached, TableFormat format, GroupKey group, Input input, TableWarnings warnings) {
    EarlierLayout previous = EarlierLayout.of(input.options().table());
    boolean opened = false;
    try {
      ReadOptions options =
          previous == null ? input.options() : previous.withDefaults(input.options());
      TableStats stats = cached.computeStats();
      TableLayout layout = LayoutInference.infer(cached, stats, options, previous, warnings);
      layout.shape(); // Refuses a shape past the limits.
      opened = true;
      return new TableSource(input, format, cached, layout, stats.parseErrors(), group, warnings);
    } finally {
      if (!opened) {
        cached.close();
      }
    }
  }

  @Override
  public Input input() {
    return input;
  }

  @Override
  public SourceKind kind() {
    return SourceKind.TABLE;
  }

  @Override
  public Optional<RowView> rows() {
    return Optional.of(this);
  }

  @Override
  public String format() {
    return format.label();
  }

  @Override
  public Shape shape() {
    return layout.shape();
  }

  @Override
  public Precision precision() {
    return Precision.DOUBLE;
  }

  @Override
  public BlockTensor read(Grid grid) {
    Scaling scaling = layout.scaling();
    return scaling == null ? readings(grid) : SliceFunction.standardize(readings(grid), scaling);
  }

  @Override
  public BlockTensor readings(Grid grid) {
    if (readings == null || !readings.grid().equals(grid)) {
      readings = Pivot.toTensor(cached, layout, grid, warnings);
    }
    // A new RDD, so that a caller who caches it does not cache the one kept here.
    return readings.map(Precision.DOUBLE, Block::cells);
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
  public ResultWriter writer(@Nullable String outputFormat, WriterFactory registry) {
    String name = outputFormat == null ? format() : outputFormat;
    return TableFormat.named(name)
        .<ResultWriter>map(table -> new TableWriter(table, layout, input.storage()))
        .orElseGet(
            () ->
                Tables.withLabels(
                    registry.create(name, axes(), input.storage()), axes(), input.storage()));
  }

  @Override
  public Optional<BlockTensor> coverage(Grid grid) {
    return lives(false).map(lives -> lives.coverage(grid));
  }

  @Override
  public Optional<BlockTensor> padding(Grid grid) {
    return lives(true).map(lives -> lives.coverage(grid));
  }

  private Optional<Lifetimes> lives(boolean extended) {
    if (extended) {
      return timeline().map(time -> Lifetimes.unlimited(input.engine(), layout));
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
    return ColumnAccount.of(cached.roles(), layout.keyNames(), layout.variables()).roles();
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
  public long cellsOutsideLives(boolean extended) {
    return lives(extended).map(Lifetimes::cellsOutside).orElse(0L);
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

  @Override
  public List<Axis> axes() {
    return layout.axes();
  }

  @Override
  public Optional<Timeline> timeline() {
    return layout.timeline();
  }

  @Override
  public Optional<Scaling> scaling() {
    return Optional.ofNullable(layout.scaling());
  }

  @Override
  public Optional<SavedLayout> layout() {
    Map<String, String> units = new TreeMap<>(units());
    units.values().removeIf(String::isEmpty);
    return Optional.of(
        new SavedLayout(
            LayoutJson.write(layout, lives(false).map(Lifetimes::survivors).orElse(null), units)));
  }

  @Override
  public Map<String, String> units() {
    Map<String, String> units = new LinkedHashMap<>();
    layout.variables().forEach(name -> units.put(name, ""));
    cached.roles().notations().forEach(each -> units.replace(each.column(), each.unit()));
    return units;
  }

  @Override
  public List<String> warnings() {
    return warnings.warnings();
  }

  @Override
  public void close() {
    cached.close();
  }
}
