package io.horpca.io.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.univocity.parsers.csv.CsvParser;
import com.univocity.parsers.csv.CsvParserSettings;
import io.horpca.io.Dialect;
import io.horpca.io.Input;
import io.horpca.io.ReadOptions;
import io.horpca.io.SavedLayout;
import io.horpca.io.TableOptions;
import io.horpca.io.TensorSource;
import io.horpca.io.fs.HadoopStorage;
import io.horpca.io.registry.Readers;
import io.horpca.io.registry.Writers;
import io.horpca.io.result.OutputTensors;
import io.horpca.io.result.TensorKey;
import io.horpca.spark.BlockTensor;
import io.horpca.spark.TensorStats;
import io.horpca.tensor.BadInputException;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Precision;
import io.horpca.testing.SparkTest;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.io.TempDir;

/** What the tests of tables share. Options are written as {@code "modes=a,b", "step=1h"}. */
public abstract class TableTest extends SparkTest {
  @TempDir public Path folder;

  private final List<TensorSource> opened = new ArrayList<>();
  private @Nullable HadoopStorage storage;

  @AfterEach
  void closeSources() {
    opened.forEach(TensorSource::close);
    assertThat(jsc().getPersistentRDDs().values())
        .noneMatch(rdd -> "table rows".equals(rdd.name()));
  }

  public HadoopStorage storage() {
    if (storage == null) {
      storage = new HadoopStorage(jsc());
    }
    return storage;
  }

  public static String lines(String header, int count, IntFunction<String> row) {
    return IntStream.range(0, count)
        .mapToObj(row)
        .collect(Collectors.joining("\n", header + "\n", "\n"));
  }

  public Path file(String name, String text) throws IOException {
    Path file = folder.resolve(name);
    Files.createDirectories(file.getParent());
    return Files.writeString(file, text);
  }

  public Path csv(String text) throws IOException {
    return Files.writeString(Files.createTempFile(folder, "table", ".csv"), text);
  }

  static ReadOptions options(String... settings) {
    Map<String, String> given = new HashMap<>();
    for (String setting : settings) {
      given.put(
          setting.substring(0, setting.indexOf('=')), setting.substring(setting.indexOf('=') + 1));
    }
    TableOptions table =
        new TableOptions(
                list(given.get("modes")),
                list(given.get("values")),
                list(given.get("time")),
                given.get("format"),
                given.get("zone"),
                given.get("step"),
                given.get("period"),
                given.get("duplicates"))
            .filtered(given.get("where"))
            .inDialect(
                new Dialect(given.get("delimiter"), given.get("decimal"), given.get("sheet")));
    if (given.containsKey("onto")) {
      table = table.onto(new SavedLayout(given.get("onto")));
    }
    if (given.containsKey("after")) {
      table = table.after(new SavedLayout(given.get("after")));
    }
    List<Double> missing = list(given.get("missing")).stream().map(Double::valueOf).toList();
    return new ReadOptions(null, missing, given.get("mask"), table);
  }

  private static List<String> list(@Nullable String text) {
    return text == null ? List.of() : List.of(text.split(",", -1));
  }

  public Input input(Object location, String... settings) {
    return new Input(jsc(), storage(), location.toString(), options(settings));
  }

  public TensorSource open(Object location, String... settings) throws IOException {
    return closeLater(Readers.open(input(location, settings)));
  }

  public <T extends TensorSource> T closeLater(T source) {
    opened.add(source);
    return source;
  }

  /** Returns the message with which reading is refused. */
  public String errorMessage(Object location, String... settings) {
    Throwable failure = catchThrowable(() -> tensor(open(location, settings)));
    assertThat(failure).isNotNull();
    return String.valueOf(
        BadInputException.within(failure)
            .orElseThrow(() -> new AssertionError(failure))
            .getMessage());
  }

  public static double[] tensor(TensorSource source) {
    return source.read(Grid.whole(source.shape())).toArray();
  }

  /**
   * Returns a made-up result, in which the low-rank tensor is 0 and cells above 50 are outliers.
   */
  public static OutputTensors result(TensorSource source, Grid grid) {
    BlockTensor input = source.read(grid);
    TensorStats stats = TensorStats.of(input);
    return new OutputTensors(
            input,
            input.map(
                Precision.DOUBLE,
                block -> DenseBuffer.zeros(Precision.DOUBLE, block.box().cells())),
            input.map(
                Precision.DOUBLE,
                block ->
                    DenseBuffer.of(
                        Arrays.stream(block.cells().doubles()).map(v -> v > 50 ? v : 0).toArray())),
            IntStream.range(0, grid.shape().order()).mapToObj(stats::emptySlices).toList())
        .unscaled(source.readings(grid), source.scaling().orElse(null))
        .with(TensorKey.COVERAGE, source.rows().flatMap(rows -> rows.padding(grid)).orElse(null));
  }

  /** Writes the made-up result into a new folder. */
  public Written write(TensorSource source, Grid grid, @Nullable String format) throws IOException {
    Path output = Files.createTempDirectory(folder, "result");
    List<String> warnings =
        Writers.of(source, format)
            .write(
                result(source, grid),
                List.of(TensorKey.LOW_RANK, TensorKey.SPARSE, TensorKey.REPAIRED),
                new org.apache.hadoop.fs.Path(output.toUri()));
    return new Written(output, warnings);
  }

  /** Returns the lines of {@code cells.csv}, header first. */
  public List<String> cells(TensorSource source) throws IOException {
    return write(source, Grid.whole(source.shape()), "csv").lines();
  }

  /** Returns each reading as its keys, time, variable and value, joined by spaces. */
  public List<String> readings(TensorSource source) throws IOException {
    CsvParserSettings settings = new CsvParserSettings();
    settings.setCommentProcessingEnabled(false);
    List<String[]> rows =
        new CsvParser(settings).parseAll(new StringReader(String.join("\n", cells(source))));
    int observed = List.of(rows.get(0)).indexOf("observed");
    return rows.stream()
        .skip(1)
        .filter(row -> row[observed] != null)
        .map(row -> String.join(" ", Arrays.copyOf(row, observed + 1)))
        .toList();
  }

  /** Returns the role of each column, as in {@code "site=key, t=time, v=reading"}. */
  public static String roles(TensorSource source) {
    String roles = source.rows().orElseThrow().columnRoles().toString();
    return roles.substring(1, roles.length() - 1);
  }

  public record Written(Path folder, List<String> warnings) {
    public List<String> lines() throws IOException {
      return Files.readAllLines(folder.resolve("cells.csv"));
    }
  }
}
