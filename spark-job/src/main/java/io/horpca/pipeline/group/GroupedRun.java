package io.horpca.pipeline.group;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.SavedLayout;
import io.horpca.io.fs.FileTree;
import io.horpca.io.fs.Locations;
import io.horpca.io.fs.Secrets;
import io.horpca.io.fs.StoredFile;
import io.horpca.io.registry.InputSnapshot;
import io.horpca.io.result.KeyedRows;
import io.horpca.io.table.base.TableWarnings;
import io.horpca.io.table.group.GroupedTable;
import io.horpca.io.table.layout.GroupKey;
import io.horpca.io.table.merge.OutputTable;
import io.horpca.pipeline.InputDescriptor;
import io.horpca.pipeline.Phase;
import io.horpca.pipeline.RecoverRequest;
import io.horpca.pipeline.commit.OutputFolder;
import io.horpca.pipeline.fit.FitStore;
import io.horpca.pipeline.options.OptionMap;
import io.horpca.pipeline.options.OutputOptions;
import io.horpca.pipeline.options.RunOptions;
import io.horpca.pipeline.output.ResultPublisher;
import io.horpca.pipeline.summary.Release;
import io.horpca.pipeline.summary.RunSummary;
import io.horpca.spark.SparkSettings;
import io.horpca.tensor.BadInputException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.hadoop.fs.Path;
import org.apache.spark.api.java.JavaSparkContext;
import org.jspecify.annotations.Nullable;

/**
 * Recovers or cleans each group of a table, and publishes one result. A group is an ordinary run on
 * its own rows, by a {@link GroupSolver}; their results are merged at the end.
 */
public final class GroupedRun {
  private final InputDescriptor input;
  private final RunOptions options;

  /** The options that determine the solutions, by name. */
  private final Map<String, String> solveOptions;

  /** The folder of each group's fit, by its labels; null if the groups are to be fitted. */
  private final @Nullable Map<List<String>, String> fits;

  private GroupedRun(
      InputDescriptor input,
      RunOptions options,
      Map<String, String> solveOptions,
      @Nullable Map<List<String>, String> fits) {
    this.input = input;
    this.options = options;
    this.solveOptions = solveOptions;
    this.fits = fits;
  }

  /** Fits a model to each group. */
  public static RunSummary recover(InputDescriptor input, RunOptions options, OutputOptions output)
      throws IOException {
    require(
        options.model().warmStart() == null,
        "`warm-start` cannot be used with `group-by`; leave it out.");
    return new GroupedRun(input, options, new RecoverRequest(input, options).solveOptions(), null)
        .publish(input, input.locations(), output);
  }

  /** Cleans each group with its fit in an earlier result. */
  public static RunSummary apply(
      InputDescriptor input, RunOptions options, String fitLocation, OutputOptions output)
      throws IOException {
    Path result = Locations.path(input.storage(), "`fit`", fitLocation);
    GroupFits index = GroupFits.read(input.storage().fileSystem(result), result);
    require(
        input.groupBy().isEmpty()
            || String.join(",", input.groupBy())
                .equalsIgnoreCase(String.join(",", index.groupBy())),
        "`group-by` differs from the fit's, which is %s; leave it out.",
        TableWarnings.list(index.groupBy()));
    Map<List<String>, String> fits = new LinkedHashMap<>();
    index
        .fits()
        .forEach(
            fit ->
                fits.put(new ArrayList<>(fit.labels()), new Path(result, fit.folder()).toString()));
    // All groups were read alike, except that each kept only the columns in which it had readings.
    SavedLayout layout =
        FitStore.readTableLayout(input.storage(), new Path(fits.values().iterator().next()));
    require(layout != null, "%s is damaged: its first group has no table.json.", result);
    InputDescriptor whole =
        input.withTableOptions(
            table ->
                table
                    .withColumns(table.modes(), index.values(), table.time())
                    .groupedBy(index.groupBy())
                    .after(Objects.requireNonNull(layout)));
    List<String> locations =
        Stream.concat(input.locations().stream(), Stream.of(fitLocation)).toList();
    return new GroupedRun(input, options, new OptionMap().add("fit", fitLocation).toMap(), fits)
        .publish(whole, locations, output);
  }

  private RunSummary publish(InputDescriptor whole, List<String> locations, OutputOptions output)
      throws IOException {
    JavaSparkContext spark = input.spark();
    SparkSettings.requireSupported(spark.getConf());
    try (OutputFolder folder =
            ResultPublisher.claim(
                input.storage(),
                output,
                locations,
                Set.of(GroupSummary.FILE, GroupFits.FOLDER)::contains);
        GroupWorkspace workspace = GroupWorkspace.claim(input, options.checkpoints(), folder);
        Phase phase = new Phase(spark, "reading the groups")) {
      folder.requireShared(spark, input.storage());
      options.listener().phaseStarted("reading");
      InputSnapshot snapshot = input.snapshot();
      try (GroupedTable table = snapshot.explaining(whole::openGroups)) {
        snapshot.requireUnchanged();
        GroupOutputs outputs = GroupOutputs.of(output, table, fits == null);
        OutputTable lasting = openLastingTable(table, outputs, locations, output);
        double read = phase.seconds();
        List<GroupOutcome> outcomes =
            GroupScheduler.runAll(
                table, solver(table, outputs, workspace), input.engine(), options.listener());
        requireSomeSolved(outcomes, workspace);
        double solved = phase.seconds();
        options.listener().phaseStarted("writing");
        phase.rename("merging the groups");
        StoredFile staging = new StoredFile(input.storage(), folder.freshStaging());
        List<String> warnings = inputWarnings(table);
        if (lasting != null) {
          KeyedRows rows = outputs.lastingRows(spark, input.storage(), table, outcomes);
          warnings.addAll(lasting.stage(rows, new StoredFile(input.storage(), folder.scratch())));
        }
        RunSummary summary =
            write(
                table,
                outcomes,
                outputs,
                staging,
                warnings,
                () -> new RunSummary.Seconds(read, solved - read, phase.seconds() - solved));
        // The rows are read again for `table`, and after the loss of an executor.
        if (outputs.hasTable() || !spark.isLocal()) {
          snapshot.requireUnchanged();
        }
        if (lasting != null) {
          lasting.commit();
        }
        folder.commit();
        workspace.discard();
        return summary;
      }
    }
  }

  /** The columns of the cells are known only once a group has been solved. */
  private @Nullable OutputTable openLastingTable(
      GroupedTable table, GroupOutputs outputs, List<String> locations, OutputOptions output)
      throws IOException {
    OutputTable lasting = ResultPublisher.openTable(input, locations, output);
    if (lasting != null && outputs.hasTable()) {
      lasting.requireHolds(
          outputs.lastingRows(input.spark(), input.storage(), table, List.of()).rows().schema());
    }
    return lasting;
  }

  private RunSummary write(
      GroupedTable table,
      List<GroupOutcome> outcomes,
      GroupOutputs outputs,
      StoredFile staging,
      List<String> warnings,
      Supplier<RunSummary.Seconds> seconds)
      throws IOException {
    warnings.addAll(outputs.merge(input.spark(), table, outcomes, staging));
    if (outputs.hasFits()) {
      GroupFits.write(
          input.spark(), outcomes, table.roles().names(table.roles().values()), staging);
    }
    GroupSummary groups =
        new GroupSummary(
            outcomes,
            outputs.hasFits(),
            "their readings are passed through unchecked",
            Secrets.of(input.spark()));
    RunSummary summary = groups.toRunSummary(givenOptions(), warnings, seconds.get());
    FileTree.writeText(staging.files(), staging.child(GroupSummary.FILE).path(), groups.toCsv());
    if (outputs.hasReport()) {
      FileTree.writeText(
          staging.files(), staging.child("report.html").path(), groups.toHtml(summary));
    }
    summary.write(staging.files(), staging.path());
    return summary;
  }

  private GroupSolver solver(GroupedTable table, GroupOutputs outputs, GroupWorkspace workspace)
      throws IOException {
    Map<String, String> given = new TreeMap<>(givenOptions());
    given.remove("input"); // A table that has moved has the same groups.
    String settings =
        GroupWorkspace.digest(
            List.of(
                given,
                table.roles().names(table.roles().columns()),
                outputs.names(),
                outputs.hasCells(),
                outputs.format(),
                options.requireConvergence(),
                Release.version()));
    return new GroupSolver(
        (fits == null ? input.withTableOptions(table::pin) : input).ofGroup(),
        table.reader(),
        new GroupSolver.Choices(
            options.model(),
            options.execution(),
            options.decomposition(),
            options.checkpoints(),
            options.requireConvergence()),
        outputs,
        workspace.root(input.storage()),
        settings,
        fits == null ? null : input.engine().share(fits));
  }

  private static void requireSomeSolved(List<GroupOutcome> outcomes, GroupWorkspace workspace) {
    if (outcomes.stream().anyMatch(outcome -> outcome.summary() != null)) {
      return;
    }
    workspace.discard();
    GroupOutcome first = outcomes.get(0);
    Exception failure = Objects.requireNonNull(first.failure());
    if (BadInputException.within(failure).isEmpty()) {
      ExceptionUtils.<RuntimeException>rethrow(failure);
    }
    throw new BadInputException(
        "All %s group(s) failed. The first is %s: %s"
            .formatted(
                outcomes.size(),
                TableWarnings.quote(GroupKey.describe(first.key().labels())),
                GroupOutcome.reason(failure)),
        failure);
  }

  private Map<String, String> givenOptions() {
    return new OptionMap()
        .addAll(input.given())
        .addAll(solveOptions)
        .addAll(options.decomposition().given())
        .toMap();
  }

  private List<String> inputWarnings(GroupedTable table) {
    List<String> warnings = new ArrayList<>(table.warnings());
    Set<List<String>> absent = new LinkedHashSet<>(fits == null ? Set.of() : fits.keySet());
    table.groups().forEach(group -> absent.remove(group.key().labels()));
    if (!absent.isEmpty()) {
      warnings.add(
          "%s group(s) of the fit have no rows, and are not in the result: %s."
              .formatted(
                  absent.size(),
                  TableWarnings.list(absent.stream().map(GroupKey::describe).toList())));
    }
    return warnings;
  }
}
