package io.horpca.io.table;

import io.horpca.io.Input;
import io.horpca.io.ReadOptions;
import io.horpca.io.SavedLayout;
import io.horpca.io.SourceKind;
import io.horpca.io.TensorSource;
import io.horpca.io.result.ResultWriter;
import io.horpca.io.result.RowView;
import io.horpca.io.result.WriterFactory;
import io.horpca.io.table.base.Table;
import io.horpca.io.table.base.TableFormat;
import io.horpca.io.table.base.TableWarnings;
import io.horpca.io.table.filter.RowFilter;
import io.horpca.io.table.infer.EarlierLayout;
import io.horpca.io.table.infer.LayoutInference;
import io.horpca.io.table.layout.GroupKey;
import io.horpca.io.table.layout.SliceFunction;
import io.horpca.io.table.layout.TableLayout;
import io.horpca.io.table.pivot.Pivot;
import io.horpca.io.table.roles.RoleCheck;
import io.horpca.io.table.roles.RoleInference;
import io.horpca.io.table.scan.CachedTable;
import io.horpca.io.table.scan.TableStats;
import io.horpca.io.table.write.TableWriter;
import io.horpca.spark.BlockTensor;
import io.horpca.tensor.Axis;
import io.horpca.tensor.Block;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Scaling;
import io.horpca.tensor.Shape;
import io.horpca.tensor.Timeline;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** A table as a tensor. Opening it reads the rows once, and caches them until it is closed. */
public final class TableSource implements TensorSource {
  private final Input input;
  private final TableFormat format;
  private final CachedTable cached;
  private final TableLayout layout;
  private final TableRows rows;
  private final TableWarnings warnings;

  /** The most recent unscaled tensor, kept so that writing a result reuses its shuffle output. */
  private @Nullable BlockTensor readings;

  private TableSource(
      Input input,
      TableFormat format,
      CachedTable cached,
      TableLayout layout,
      TableRows rows,
      TableWarnings warnings) {
    this.input = input;
    this.format = format;
    this.cached = cached;
    this.layout = layout;
    this.rows = rows;
    this.warnings = warnings;
  }

  static TableSource open(Table unfiltered, Input input, TableWarnings warnings) {
    Table table = RowFilter.apply(unfiltered, input, warnings);
    ReadOptions options = EarlierLayout.inherit(input.options());
    CachedTable cached =
        RoleCheck.scan(table, RoleInference.infer(table, options.table(), warnings), options);
    return open(cached, table.format(), GroupKey.NONE, table, input, warnings);
  }

  /** Opens the parsed rows of one group of a table, and takes ownership of them. */
  public static TableSource openGroup(
      CachedTable cached, TableFormat format, GroupKey group, Input input, TableWarnings warnings) {
    return open(cached, format, group, null, input, warnings);
  }

  private static TableSource open(
      CachedTable cached,
      TableFormat format,
      GroupKey group,
      @Nullable Table table,
      Input input,
      TableWarnings warnings) {
    boolean opened = false;
    try {
      EarlierLayout previous = EarlierLayout.of(input.options().table());
      ReadOptions options = EarlierLayout.inherit(input.options());
      TableStats stats = cached.computeStats();
      TableLayout layout = LayoutInference.infer(cached, stats, options, previous, warnings);
      layout.shape(); // Refuses a shape past the limits.
      TableRows rows =
          new TableRows(input, format, cached, layout, stats.parseErrors(), group, table);
      opened = true;
      return new TableSource(input, format, cached, layout, rows, warnings);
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
    return Optional.of(rows);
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
    return Optional.of(rows.save(units));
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
