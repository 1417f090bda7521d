package io.horpca.pipeline.group;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.fs.HadoopStorage;
import io.horpca.io.fs.StoredFile;
import io.horpca.io.table.base.TableFormat;
import io.horpca.io.table.group.GroupedTable;
import io.horpca.io.table.sql.SparkSessions;
import io.horpca.io.table.write.CsvFile;
import io.horpca.io.table.write.TableWriter;
import io.horpca.pipeline.options.OutputOptions;
import io.horpca.tensor.BadInputException;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import org.apache.hadoop.fs.Path;
import org.apache.spark.api.java.JavaSparkContext;

/**
 * What a grouped run writes, and how the groups' parts become one result.
 *
 * @param names the outputs, with the default ones spelled out
 */
record GroupOutputs(Set<String> names, TableFormat format) {
  private static final List<String> CELLS = List.of("low-rank", "sparse", "repaired", "interval");
  private static final String EPISODES = "episodes";
  private static final String FACTORS = "factors";
  private static final String REPORT = "report";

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
        !options.names("table"),
        "With `group-by` the rows are in cells; leave table out of `outputs`.");
    require(
        options.table() == null, "`output-table` cannot be used with `group-by`; leave it out.");
    if (options.outputs() != null) {
      return new GroupOutputs(new TreeSet<>(options.outputs()), format);
    }
    Set<String> names = new TreeSet<>(List.of("repaired", REPORT));
    if (table.roles().time() != null) {
      names.add(EPISODES);
    }
    if (fitsFactors) {
      names.add(FACTORS);
    }
    return new GroupOutputs(names, format);
  }

  /** Returns the outputs of one group's run. */
  OutputOptions ofGroup(Path folder) {
    Set<String> own = new TreeSet<>(names);
    own.remove(REPORT);
    return new OutputOptions(folder.toString(), own, partFormat().label(), true);
  }

  /** Returns the format of a group's cells. Parquet keeps the types for any other SQL format. */
  TableFormat partFormat() {
    return format == TableFormat.CSV ? format : TableFormat.PARQUET;
  }

  boolean hasCells() {
    return CELLS.stream().anyMatch(names::contains);
  }

  boolean hasFits() {
    return names.contains(FACTORS);
  }

  boolean hasReport() {
    return names.contains(REPORT);
  }

  /** Merges the groups' cells and episodes into a result, on the executors. */
  void merge(JavaSparkContext spark, List<GroupOutcome> outcomes, StoredFile result)
      throws IOException {
    if (hasCells()) {
      List<StoredFile> parts =
          parts(outcomes, TableWriter.fileName(partFormat()), result.storage());
      StoredFile cells = result.child(TableWriter.fileName(format));
      if (format == TableFormat.CSV) {
        CsvFile.concatenate(spark, parts, cells);
      } else {
        // Spark reads paths as globs.
        String[] paths =
            parts.stream()
                .map(part -> part.path().toString().replaceAll("[\\\\*?\\[\\]{}]", "\\\\$0"))
                .toArray(String[]::new);
        TableWriter.save(SparkSessions.getOrCreate(spark).read().parquet(paths), format, cells);
      }
    }
    if (names.contains(EPISODES)) {
      String file = EPISODES + ".csv";
      List<GroupOutcome> solved =
          outcomes.stream().filter(outcome -> outcome.summary() != null).toList();
      CsvFile.concatenate(spark, parts(solved, file, result.storage()), result.child(file));
    }
  }

  private static List<StoredFile> parts(
      List<GroupOutcome> outcomes, String name, HadoopStorage storage) {
    return outcomes.stream()
        .map(outcome -> new StoredFile(storage, outcome.folder()).child(name))
        .toList();
  }
}
