package io.horpca.pipeline.group;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.fs.HadoopStorage;
import io.horpca.io.fs.StoredFile;
import io.horpca.io.result.KeyedRows;
import io.horpca.io.table.base.TableFormat;
import io.horpca.io.table.group.GroupedTable;
import io.horpca.io.table.layout.ColumnRoles;
import io.horpca.io.table.sql.SparkSessions;
import io.horpca.io.table.write.CsvFile;
import io.horpca.io.table.write.GroupRows;
import io.horpca.io.table.write.ResultDataFrame;
import io.horpca.pipeline.options.OutputOptions;
import io.horpca.tensor.BadInputException;
import java.io.IOException;
import java.io.Serializable;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import org.apache.hadoop.fs.Path;
import org.apache.spark.api.java.JavaSparkContext;

/**
 * What a grouped run writes, and how the groups' parts become one result.
 *
 * @param names the outputs, with the default ones spelled out
 * @param hasLastingTable whether the rows go to an {@code output-table} too
 */
record GroupOutputs(Set<String> names, TableFormat format, boolean hasLastingTable)
    implements Serializable {
  private static final List<String> CELLS = List.of("low-rank", "sparse", "repaired", "interval");
  private static final String EPISODES = "episodes";
  private static final String FACTORS = "factors";
  private static final String REPORT = "report";
  private static final String TABLE = "table";

  /** Resolves the user's choice, or refuses one that cannot hold many tensors. */
  static GroupOutputs of(OutputOptions options, GroupedTable table, boolean fitsFactors) {
    String name = Objects.requireNonNullElse(options.format(), table.format().label());
    TableFormat format =
        TableFormat.named(name)
            .orElseThrow(
                () ->
                    new BadInputException(
                        "`output-format` %s cannot hold the result of `group-by`; use parquet, orc, csv, jsonl or delta."
                            .formatted(name)));
    SparkSessions.requireSupport(format);
    require(
        !options.names("components"),
        "With `group-by` there are no components; leave them out of `outputs`.");
    require(
        !options.names("mask") && !options.names("events"),
        "With `group-by` there is no mask and there are no events; leave them out of `outputs`.");
    if (options.outputs() != null) {
      return new GroupOutputs(new TreeSet<>(options.outputs()), format, options.table() != null);
    }
    Set<String> names = new TreeSet<>(List.of("repaired", REPORT));
    if (table.roles().time() != null) {
      names.add(EPISODES);
    }
    if (fitsFactors) {
      names.add(FACTORS);
    }
    return new GroupOutputs(names, format, options.table() != null);
  }

  /** Returns the outputs of one group's run. */
  OutputOptions ofGroup(Path folder) {
    Set<String> own = new TreeSet<>(names);
    own.removeAll(List.of(REPORT, TABLE));
    return new OutputOptions(folder.toString(), own, format.label(), true);
  }

  /** Tells whether the groups must store their cells. */
  boolean hasCells() {
    return writesCells() || (hasLastingTable && !hasTable());
  }

  private boolean writesCells() {
    return CELLS.stream().anyMatch(names::contains);
  }

  boolean hasTable() {
    return names.contains(TABLE);
  }

  boolean hasFits() {
    return names.contains(FACTORS);
  }

  boolean hasReport() {
    return names.contains(REPORT);
  }

  /**
   * Merges the groups' rows and episodes into a result, on the executors, and returns any warnings.
   */
  List<String> merge(
      JavaSparkContext spark, GroupedTable table, List<GroupOutcome> outcomes, StoredFile result)
      throws IOException {
    HadoopStorage storage = result.storage();
    if (writesCells()) {
      GroupRows.writeCells(spark, files(outcomes, GroupOutcome::cells, storage), format, result);
    }
    if (names.contains(EPISODES)) {
      String file = EPISODES + ".csv";
      List<GroupRows.GroupFile> parts =
          files(
              outcomes, outcome -> outcome.summary() == null ? List.of() : List.of(file), storage);
      CsvFile.concatenate(
          spark, parts.stream().map(GroupRows.GroupFile::file).toList(), result.child(file));
    }
    return hasTable()
        ? table
            .repairedRows()
            .write(
                GroupRows.repairs(spark, files(outcomes, GroupOutcome::repairs, storage)),
                format,
                result)
        : List.of();
  }

  /** Returns the rows of some groups for a lasting table, lazily. */
  KeyedRows lastingRows(
      JavaSparkContext spark,
      HadoopStorage storage,
      GroupedTable table,
      List<GroupOutcome> outcomes)
      throws IOException {
    ColumnRoles roles = table.roles();
    return hasTable()
        ? table
            .repairedRows()
            .keyed(
                GroupRows.repairs(spark, files(outcomes, GroupOutcome::repairs, storage)),
                roles.names(roles.keys()))
        : ResultDataFrame.keyed(
            GroupRows.cells(spark, files(outcomes, GroupOutcome::cells, storage)),
            roles.time() != null);
  }

  static List<GroupRows.GroupFile> files(
      List<GroupOutcome> outcomes,
      Function<GroupOutcome, List<String>> names,
      HadoopStorage storage) {
    return outcomes.stream()
        .flatMap(
            outcome ->
                names.apply(outcome).stream()
                    .map(
                        name ->
                            new GroupRows.GroupFile(
                                outcome.key(),
                                new StoredFile(storage, outcome.folder()).child(name))))
        .toList();
  }
}
