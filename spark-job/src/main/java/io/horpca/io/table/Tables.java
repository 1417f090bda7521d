package io.horpca.io.table;

import static io.horpca.tensor.BadInputException.require;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.horpca.io.Input;
import io.horpca.io.ReadOptions;
import io.horpca.io.fs.HadoopStorage;
import io.horpca.io.fs.StoredFile;
import io.horpca.io.result.OutputTensors;
import io.horpca.io.result.ResultWriter;
import io.horpca.io.table.base.Field;
import io.horpca.io.table.base.Table;
import io.horpca.io.table.base.TableFormat;
import io.horpca.io.table.base.TableWarnings;
import io.horpca.io.table.infer.TimeGridInference;
import io.horpca.io.table.layout.DuplicatePolicy;
import io.horpca.io.table.layout.GroupKey;
import io.horpca.io.table.layout.TableLayout;
import io.horpca.io.table.sql.CatalogTables;
import io.horpca.io.table.sql.SparkSessions;
import io.horpca.io.table.sql.SqlTable;
import io.horpca.io.table.write.EpisodesWriter;
import io.horpca.io.table.write.TableWriter;
import io.horpca.tensor.Axis;
import io.horpca.tensor.Timeline;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.spark.SparkConf;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Opens the tables that are not files, and writes any result as a table. */
public final class Tables {
  /** Marks a location as the name of a table in Spark's catalog. */
  public static final String CATALOG_PREFIX = "table:";

  private static final Pattern TABLE_NAME =
      Pattern.compile("(\\w+|`[^`]+`)(\\.(\\w+|`[^`]+`)){0,3}");

  private Tables() {}

  /** Rejects options that are invalid for any table, before any data is read. */
  public static void check(ReadOptions options) {
    require(
        options.variable() == null,
        "`variable` picks an array from a container file; name a table's readings with `values`.");
    require(
        options.mask() == null,
        "`mask` is for arrays; in a table, leave missing readings empty or use `missing-value`.");
    DuplicatePolicy.parse(options.table().duplicates());
    TimeGridInference.parse(options.table().step(), options.table().period());
  }

  /** Opens a table that the caller holds. Only its options are taken from {@code input}. */
  public static TableSource open(Dataset<Row> rows, Input input) {
    check(input.options());
    return TableSource.open(of(rows), input, new TableWarnings(input.spark()));
  }

  /**
   * Tells whether a location at which there is no file is a table of a catalog that the application
   * has set up. A mistyped path starts no session.
   */
  public static boolean isInCatalog(Input input) {
    return isName(input.location())
        && (hasCatalog(input.spark().getConf()) || SparkSessions.exists())
        && SparkSessions.getOrCreate(input.spark()).catalog().tableExists(input.location());
  }

  /** Tells whether a text has the form of a table's name. */
  public static boolean isName(String text) {
    return TABLE_NAME.matcher(text).matches();
  }

  /**
   * Tells whether a lasting catalog is set up. Delta replaces {@code spark_catalog}, but is none.
   */
  public static boolean hasCatalog(SparkConf conf) {
    return conf.get("spark.sql.catalogImplementation", "").equals("hive")
        || Arrays.stream(conf.getAllWithPrefix("spark.sql.catalog."))
            .anyMatch(setting -> !setting._1().equals("spark_catalog"));
  }

  /** Opens a table of Spark's catalog. Its name is parsed as a name, and never as a query. */
  public static TableSource openCatalog(Input input) throws IOException {
    return SparkReadErrors.translate(input, () -> open(catalogRows(input), input));
  }

  /** Returns the rows of a table of Spark's catalog. */
  public static Dataset<Row> catalogRows(Input input) {
    String name = input.location().replaceFirst("^" + CATALOG_PREFIX, "");
    return CatalogTables.read(SparkSessions.getOrCreate(input.spark()), name);
  }

  /** Returns a DataFrame as a table, whose results are Parquet by default. */
  public static Table of(Dataset<Row> rows) {
    return SqlTable.withNestedColumns(TableFormat.PARQUET, rows);
  }

  /** Returns the writer of a row for each cell of an array, with a key column for each mode. */
  public static ResultWriter writer(String format, List<Axis> axes, HadoopStorage storage) {
    return new TableWriter(TableFormat.named(format).orElseThrow(), layout(axes), storage);
  }

  /** Returns a writer of arrays that also writes the labels of their modes. */
  static ResultWriter withLabels(ResultWriter arrays, List<Axis> axes, HadoopStorage storage) {
    return (result, parts, folder) -> {
      ObjectMapper json = new ObjectMapper();
      ObjectNode labels = json.createObjectNode().put("formatVersion", 1).putPOJO("modes", axes);
      StoredFile.at(storage, folder)
          .child("labels.json")
          .write(json.writerWithDefaultPrettyPrinter().writeValueAsBytes(labels));
      return arrays.write(result, parts, folder);
    };
  }

  /** Writes the lasting faults and the outages of an array, and returns any warnings. */
  public static List<String> writeEpisodes(
      OutputTensors result, List<Axis> axes, Timeline time, StoredFile file) throws IOException {
    return new EpisodesWriter(layout(axes), GroupKey.NONE, time).write(result, file);
  }

  private static TableLayout layout(List<Axis> axes) {
    List<TableLayout.Key> keys = axes.stream().map(Tables::key).toList();
    return new TableLayout(keys, List.of(), null, null, List.of(), DuplicatePolicy.FAIL);
  }

  private static TableLayout.Key key(Axis axis) {
    String name = axis.name().replaceFirst("^mode (\\d+)$", "mode_$1");
    return new TableLayout.Key(
        axis.labels().isEmpty()
            ? new Field(name, Field.Kind.INTEGER, "\"long\"")
            : Field.text(name, Field.Kind.TEXT),
        axis.labels());
  }
}
