package io.horpca.io.table.filter;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.FormatSniffer;
import io.horpca.io.Input;
import io.horpca.io.fs.FileTree;
import io.horpca.io.table.base.TableFiles;
import io.horpca.io.table.base.TableLog;
import io.horpca.io.table.sql.SparkSessions;
import io.horpca.io.table.sql.SqlTable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.expressions.And;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.parser.ParseException;
import org.apache.spark.sql.catalyst.parser.ParserInterface;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.slf4j.LoggerFactory;

/**
 * Drops the Hive-style partition folders in which no row can meet {@code where}, one level at a
 * time. Spark prunes too, but only after it has listed every folder and merged every file's schema.
 * The folders are tested on the driver, with no job.
 */
public final class PartitionPruning {
  private static final String POSITION = "position of the folder";

  private final SparkSession session;
  private final FormatSniffer root;

  /** The terms that the condition joins by AND. A row must meet each. */
  private final List<String> conjuncts = new ArrayList<>();

  private PartitionPruning(SparkSession session, FormatSniffer root, String where) {
    this.session = session;
    this.root = root;
    ParserInterface parser = session.sessionState().sqlParser();
    try {
      addConjuncts(parser, parser.parseExpression(where));
    } catch (ParseException e) {
      conjuncts.clear(); // The filter of the rows explains what is wrong.
    }
  }

  /** Returns the part of a folder that is to be read; all of it unless a partition is pruned. */
  public static FormatSniffer select(Input input, FormatSniffer folder) throws IOException {
    String where = input.options().table().where();
    if (where == null) {
      return folder;
    }
    List<FileStatus> entries = visible(folder.entries());
    if (entries.stream().noneMatch(PartitionPruning::isPartition)
        || TableLog.above(folder.files(), entries.get(0).getPath()).isPresent()) {
      return folder;
    }
    List<FileStatus> kept =
        new PartitionPruning(SparkSessions.getOrCreate(input.spark()), folder, where)
            .prune(entries);
    require(
        !kept.isEmpty(),
        "No partition of %s meets `where` %s; check its values, and that the rows have arrived.",
        input.location(),
        where);
    return kept.equals(entries) ? folder : folder.selecting(kept.stream().sorted().toList());
  }

  private void addConjuncts(ParserInterface parser, Expression condition) {
    if (condition instanceof And both) {
      addConjuncts(parser, both.left());
      addConjuncts(parser, both.right());
      return;
    }
    try {
      if (parser.parseExpression(condition.sql()).equals(condition)) {
        conjuncts.add(condition.sql());
      }
    } catch (Exception e) { // Not every expression can be printed before it is resolved.
      LoggerFactory.getLogger(PartitionPruning.class).debug("A term prunes no partitions", e);
    }
  }

  private List<FileStatus> prune(List<FileStatus> entries) throws IOException {
    List<FileStatus> kept = new ArrayList<>();
    Map<Set<String>, List<FileStatus>> byColumns = new LinkedHashMap<>();
    for (FileStatus entry : entries) {
      if (isPartition(entry)) {
        byColumns.computeIfAbsent(values(entry).keySet(), columns -> new ArrayList<>()).add(entry);
      } else {
        kept.add(entry);
      }
    }
    List<FileStatus> below = new ArrayList<>();
    for (List<FileStatus> folders : byColumns.values()) {
      for (FileStatus folder : meeting(folders)) {
        List<FileStatus> children = FileTree.children(root.files(), folder.getPath());
        if (children.stream().anyMatch(PartitionPruning::isPartition)
            && TableLog.at(root.files(), folder.getPath()).isEmpty()) {
          below.addAll(visible(children));
        } else {
          kept.add(folder);
        }
      }
    }
    kept.addAll(below.isEmpty() ? below : prune(below));
    return kept;
  }

  /** Returns the folders that meet every term which names only their columns. */
  private List<FileStatus> meeting(List<FileStatus> folders) {
    List<Map<String, String>> values = folders.stream().map(this::values).toList();
    StructType schema = new StructType().add(POSITION, DataTypes.IntegerType);
    List<Column> typed = new ArrayList<>(List.of(functions.col(POSITION)));
    List<String> names = List.copyOf(values.get(0).keySet());
    for (int i = 0; i < names.size(); i++) {
      String name = names.get(i);
      Column text = functions.col(SqlTable.positionalName(i));
      schema = schema.add(SqlTable.positionalName(i), DataTypes.StringType);
      type(values.stream().map(each -> each.get(name)).toList())
          .ifPresent(type -> typed.add(text.cast(type).as(name)));
    }
    List<Row> rows = new ArrayList<>();
    for (Map<String, String> each : values) {
      rows.add(
          RowFactory.create(
              Stream.concat(Stream.of(rows.size()), names.stream().map(each::get)).toArray()));
    }
    Dataset<Row> kept = session.createDataFrame(rows, schema).select(typed.toArray(Column[]::new));
    for (String conjunct : conjuncts) {
      kept = filtered(kept, conjunct);
    }
    return kept.select(POSITION).collectAsList().stream()
        .map(row -> folders.get(row.getInt(0)))
        .toList();
  }

  private static Dataset<Row> filtered(Dataset<Row> folders, String conjunct) {
    try {
      return RowFilter.keep(folders, conjunct);
    } catch (Exception e) { // Scala throws checked exceptions undeclared.
      if (e instanceof AnalysisException) {
        return folders; // The term names a column of the files.
      }
      throw e;
    }
  }

  /**
   * Returns the type that every reader gives a column with these values. If one might take them for
   * times or fractions and another for text, there is none, and the column prunes nothing.
   */
  private static Optional<DataType> type(List<String> values) {
    if (values.stream().allMatch(value -> value.matches("0|-?[1-9]\\d{0,14}"))) {
      return Optional.of(DataTypes.LongType);
    } else if (values.stream().allMatch(value -> value.matches("\\d{4}-\\d\\d-\\d\\d"))) {
      return Optional.of(DataTypes.DateType);
    }
    return Optional.<DataType>of(DataTypes.StringType)
        .filter(text -> values.stream().allMatch(value -> value.matches("\\d+|\\p{L}.*")));
  }

  /** A folder of nulls has no value for its column, so it is kept. */
  private Map<String, String> values(FileStatus folder) {
    Map<String, String> values = new TreeMap<>();
    TableFiles.partition(root.path(), folder.getPath())
        .orElse(Map.of())
        .forEach((name, value) -> value.ifPresent(text -> values.put(name, text)));
    return values;
  }

  private static boolean isPartition(FileStatus entry) {
    return entry.isDirectory() && entry.getPath().getName().indexOf('=') > 0;
  }

  private static List<FileStatus> visible(List<FileStatus> entries) {
    return entries.stream().filter(entry -> !FileTree.isHidden(entry.getPath().getName())).toList();
  }
}
