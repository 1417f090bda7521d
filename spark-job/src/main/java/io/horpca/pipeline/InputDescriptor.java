package io.horpca.pipeline;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.InMemorySource;
import io.horpca.io.Input;
import io.horpca.io.ReadOptions;
import io.horpca.io.TableOptions;
import io.horpca.io.TensorSource;
import io.horpca.io.fs.HadoopStorage;
import io.horpca.io.fs.Secrets;
import io.horpca.io.registry.InputSnapshot;
import io.horpca.io.registry.Readers;
import io.horpca.io.table.SparkReadErrors;
import io.horpca.io.table.Tables;
import io.horpca.io.table.base.Table;
import io.horpca.io.table.base.TableWarnings;
import io.horpca.io.table.filter.RowFilter;
import io.horpca.io.table.group.GroupedTable;
import io.horpca.pipeline.options.OptionMap;
import io.horpca.pipeline.options.RuleOptions;
import io.horpca.spark.BlockTensor;
import io.horpca.spark.Engine;
import io.horpca.tensor.Axis;
import io.horpca.tensor.BadInputException;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Scaling;
import io.horpca.tensor.Shape;
import java.io.IOException;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;

/** An immutable description of an input, which can be opened any number of times. */
public final class InputDescriptor {
  private final Input input;
  private final Opener opener;
  private final Supplier<List<String>> locations;
  private final RuleOptions rules;
  private final RowsOpener rows;

  @FunctionalInterface
  private interface Opener {
    TensorSource open(Input input) throws IOException;
  }

  @FunctionalInterface
  private interface RowsOpener {
    Table open(Input input, TableWarnings warnings) throws IOException;
  }

  private InputDescriptor(Input input, Opener opener, Supplier<List<String>> locations) {
    this(input, opener, InputDescriptor::noRows, locations, RuleOptions.NONE);
  }

  private InputDescriptor(
      Input input,
      Opener opener,
      RowsOpener rows,
      Supplier<List<String>> locations,
      RuleOptions rules) {
    this.rows = rows;
    this.rules = rules;
    this.input = input;
    this.opener = opener;
    this.locations = locations;
  }

  /** Describes a file, a folder or a catalog table. */
  public static InputDescriptor at(JavaSparkContext spark, String location, ReadOptions options) {
    Input input = new Input(spark, new HadoopStorage(spark), location, options);
    String mask = options.mask();
    // A mask may name an array within its file, after a #.
    List<String> locations =
        mask == null ? List.of(location) : List.of(location, mask.replaceFirst("#[^#/]*$", ""));
    return new InputDescriptor(
        input, Readers::open, Readers::openRows, () -> locations, RuleOptions.NONE);
  }

  /** Describes the rows of a table. */
  public static InputDescriptor of(Dataset<Row> rows, ReadOptions options) {
    JavaSparkContext spark = JavaSparkContext.fromSparkContext(rows.sparkSession().sparkContext());
    Input input = new Input(spark, new HadoopStorage(spark), "the table", options);
    return new InputDescriptor(
        input,
        at -> Tables.open(rows, at),
        (at, warnings) -> Tables.of(rows),
        () -> List.of(rows.inputFiles()),
        RuleOptions.NONE);
  }

  /** Describes a copy of a row-major array on the driver. */
  public static InputDescriptor of(JavaSparkContext spark, double[] values, long[] sizes) {
    Shape shape = Shape.of(sizes);
    require(
        shape.cells() == values.length,
        "Shape %s has %d cells, but the array has %d values.",
        shape,
        shape.cells(),
        values.length);
    DenseBuffer cells = DenseBuffer.of(values.clone());
    List<Axis> axes = InMemorySource.numbered(shape);
    return new InputDescriptor(
        new Input(spark, new HadoopStorage(spark), "the array", ReadOptions.NONE),
        at ->
            new InMemorySource(
                at, shape, cells.precision(), axes, grid -> BlockTensor.of(spark, grid, cells)),
        List::of);
  }

  /** Describes a tensor that was computed from this input, and so depends on the same files. */
  InputDescriptor derived(String name, BlockTensor blocks, List<Axis> axes) {
    return new InputDescriptor(
        new Input(engine(), storage(), name, ReadOptions.NONE),
        at -> new InMemorySource(at, blocks.shape(), blocks.precision(), axes, blocks::reblock),
        locations);
  }

  /** All of an input's description that can travel to a task. */
  public record Portable(
      HadoopStorage storage, String location, ReadOptions options, RuleOptions rules)
      implements Serializable {
    /** Describes rows that have been read, and that a function opens on an engine. */
    public InputDescriptor on(Engine engine, Function<Input, TensorSource> opener) {
      return new InputDescriptor(
          new Input(engine, storage, location, options),
          opener::apply,
          InputDescriptor::noRows,
          List::of,
          rules);
    }
  }

  /** Returns how one group of this input is read. */
  public Portable ofGroup() {
    return new Portable(
        storage(),
        input.location(),
        withTableOptions(table -> table.groupedBy(List.of())).input.options(),
        rules);
  }

  /** Returns this input with other table options. */
  public InputDescriptor withTableOptions(UnaryOperator<TableOptions> change) {
    return with(input.options().withTable(change.apply(input.options().table())));
  }

  /** Returns this input, with its several arrays standardized as those of a fit were. */
  InputDescriptor withScaling(@Nullable Scaling scaling) {
    return with(input.options().withScaling(scaling));
  }

  private InputDescriptor with(ReadOptions options) {
    return new InputDescriptor(
        new Input(engine(), storage(), input.location(), options), opener, rows, locations, rules);
  }

  /** Returns this input with the user's rules for its values. */
  public InputDescriptor withRules(RuleOptions given) {
    return new InputDescriptor(input, opener, rows, locations, given);
  }

  /** Tells whether the user has given any rule for its values. */
  public boolean hasRules() {
    return !rules.given().isEmpty();
  }

  /** Returns the user's rules for its values. */
  RuleOptions rules() {
    return rules;
  }

  /** Opens the input. The caller closes the source. */
  public TensorSource open() throws IOException {
    require(
        groupBy().isEmpty(),
        "With `group-by` the input is many tensors, which only recover, and apply with a fit of the same groups, can write to an `output`. Leave `group-by` out here.");
    return opener.open(input);
  }

  /** Returns the columns that split the input into groups; none if it is one tensor. */
  public List<String> groupBy() {
    return input.options().table().groupBy();
  }

  /** Reads the rows and splits them into groups. The caller closes the table. */
  public GroupedTable openGroups() throws IOException {
    TableWarnings warnings = new TableWarnings(spark());
    return SparkReadErrors.translate(
        input,
        () ->
            GroupedTable.read(
                RowFilter.apply(rows.open(input, warnings), input, warnings), input, warnings));
  }

  private static Table noRows(Input input, TableWarnings warnings) {
    throw new BadInputException(
        "The fit is of a table's groups, and %s is no table; give one."
            .formatted(input.location()));
  }

  /** Returns the engine that reads the input. */
  public Engine engine() {
    return input.engine();
  }

  /** Returns the context that reads the input, which a task lacks. */
  public JavaSparkContext spark() {
    return input.spark();
  }

  /** Returns the file systems of that context. */
  public HadoopStorage storage() {
    return input.storage();
  }

  /** Returns the input's name in messages, with secrets redacted. */
  String name() {
    return Secrets.inUris(input.location());
  }

  /** Tells whether the command line could read this input by its name. */
  public boolean isStored() {
    return locations().contains(input.location());
  }

  /** Returns the files and folders that it is read from. */
  public List<String> locations() {
    return locations.get();
  }

  /**
   * Notes the versions of the files that will be read, which those of pruned partitions are not.
   */
  public InputSnapshot snapshot() throws IOException {
    return isStored() && input.options().table().where() != null
        ? InputSnapshot.ofPaths(storage(), Readers.selectedPaths(input))
        : InputSnapshot.of(storage(), locations());
  }

  /** Returns the options that read it, by name. */
  public Map<String, String> given() {
    ReadOptions options = input.options();
    TableOptions table = options.table();
    return new OptionMap()
        .add("input", name())
        .add("variable", options.variable())
        .add("missing-value", options.missingValues())
        .add("mask", options.mask())
        .add("where", table.where())
        .add("group-by", table.groupBy())
        .add("modes", table.modes())
        .add("values", table.values())
        .add("time", table.time())
        .add("time-format", table.timeFormat())
        .add("time-zone", table.timeZone())
        .add("step", table.step())
        .add("period", table.period())
        .add("duplicates", table.duplicates())
        .add("delimiter", table.dialect().delimiter())
        .add("decimal", table.dialect().decimal())
        .add("sheet", table.dialect().sheet())
        .addAll(rules.given())
        .toMap();
  }
}
