package io.horpca.pipeline.group;

import io.horpca.io.fs.FileTree;
import io.horpca.io.fs.StoredFile;
import io.horpca.io.fs.VersionedJson;
import io.horpca.io.table.TableRows;
import io.horpca.io.table.TableSource;
import io.horpca.io.table.group.GroupReader;
import io.horpca.io.table.group.GroupedTable;
import io.horpca.io.table.scan.CachedTable;
import io.horpca.io.table.write.GroupRows;
import io.horpca.pipeline.ApplyRequest;
import io.horpca.pipeline.InputDescriptor;
import io.horpca.pipeline.RecoverRequest;
import io.horpca.pipeline.Run;
import io.horpca.pipeline.RunRequest;
import io.horpca.pipeline.SolvedRun;
import io.horpca.pipeline.fit.FitStore;
import io.horpca.pipeline.options.CheckpointOptions;
import io.horpca.pipeline.options.DecompositionOptions;
import io.horpca.pipeline.options.ExecutionOptions;
import io.horpca.pipeline.options.ModelOptions;
import io.horpca.pipeline.options.RunListener;
import io.horpca.pipeline.options.RunOptions;
import io.horpca.pipeline.output.PartPublisher;
import io.horpca.pipeline.summary.RunSummary;
import io.horpca.report.Labelling;
import io.horpca.report.sensors.ReadingCounts;
import io.horpca.report.sensors.SensorScan;
import io.horpca.solver.Solver;
import io.horpca.solver.checkpoint.Checkpoints;
import io.horpca.spark.Engine;
import io.horpca.tensor.BadInputException;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Supplier;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * Takes one group through an ordinary run, on the cluster or inside a task, and stores its result
 * in the {@link GroupWorkspace}. Each attempt writes a folder of its own within the group's, and
 * then {@code finished.json}, which names it.
 *
 * @param input how each group is read
 * @param settings a digest of all that determines a group's result, beside its rows
 * @param fits the folder of each group's fit, by its labels; null if the groups are to be fitted
 */
record GroupSolver(
    InputDescriptor.Portable input,
    GroupReader reader,
    Choices choices,
    GroupOutputs outputs,
    StoredFile workspace,
    String settings,
    Engine.@Nullable Shared<Map<List<String>, String>> fits)
    implements Serializable {
  private static final String FINISHED = "finished.json";

  /** The {@link RunOptions} that can travel to a task. */
  record Choices(
      ModelOptions model,
      ExecutionOptions execution,
      DecompositionOptions decomposition,
      CheckpointOptions checkpoints,
      boolean requireConvergence)
      implements Serializable {
    RunOptions with(CheckpointOptions own) {
      return new RunOptions(
          model, execution, decomposition, own, requireConvergence, RunListener.SILENT);
    }
  }

  /** The content of {@code finished.json}. */
  record FinishedGroup(
      int formatVersion,
      String attempt,
      List<String> cells,
      List<String> repairs,
      GroupOutcome.Brief summary) {}

  /** A group's grid has turned out too large for a task, although its rows were not. */
  private static final class GridTooLargeException extends RuntimeException {
    private static final long serialVersionUID = 1L;
  }

  /**
   * Runs a group, unless an earlier run has finished it. If it fails, stores its readings.
   *
   * @return nothing if its tensor has more than {@code maxCells}
   */
  Optional<GroupOutcome> run(
      GroupedTable.Group group, Engine engine, Supplier<CachedTable> rows, long maxCells)
      throws IOException {
    StoredFile folder = GroupWorkspace.folder(workspace, group, settings);
    Path marker = folder.child(FINISHED).path();
    if (folder.files().exists(marker)) {
      return Optional.of(
          outcome(
              group,
              folder,
              VersionedJson.read(folder.files(), marker, FinishedGroup.class),
              true));
    }
    StoredFile attempt = folder.child(UUID.randomUUID().toString());
    workspace.requireVisible();
    try {
      InputDescriptor own =
          input.on(engine, at -> requireFits(reader.open(group.key(), rows.get(), at), maxCells));
      FinishedGroup finished = solve(request(group, own, folder), attempt);
      VersionedJson.write(folder.files(), attempt.child(FINISHED).path(), finished);
      FileTree.renameUnlessPresent(folder.files(), attempt.child(FINISHED).path(), marker);
      return Optional.of(outcome(group, folder, finished, false));
    } catch (GridTooLargeException e) {
      return Optional.empty();
    } catch (Exception e) { // Scala throws checked exceptions undeclared.
      if (engine.isStopped() || !isOwnFailure(e)) {
        throw e;
      }
      try (CachedTable readings = rows.get()) {
        List<String> cells =
            outputs.hasCells()
                ? GroupReader.storeReadings(group.key(), readings, outputs.format(), attempt)
                    .files()
                : List.of();
        return Optional.of(
            new GroupOutcome(group.key(), attempt.path(), cells, List.of(), null, e, false));
      }
    }
  }

  private static TableSource requireFits(TableSource source, long maxCells) {
    if (source.shape().cells() > maxCells) {
      source.close();
      throw new GridTooLargeException();
    }
    return source;
  }

  private static GroupOutcome outcome(
      GroupedTable.Group group, StoredFile folder, FinishedGroup finished, boolean resumed) {
    return new GroupOutcome(
        group.key(),
        folder.child(finished.attempt()).path(),
        finished.cells(),
        finished.repairs(),
        finished.summary(),
        null,
        resumed);
  }

  private RunRequest request(GroupedTable.Group group, InputDescriptor rows, StoredFile folder)
      throws IOException {
    CheckpointOptions given = choices.checkpoints();
    RunOptions options =
        choices.with(
            given.directory() == null || rows.engine().isInMemory()
                ? new CheckpointOptions(null, null, false)
                : new CheckpointOptions(
                    folder.child("state").path().toString(), given.every(), given.resume()));
    if (fits == null) {
      return new RecoverRequest(rows, options);
    }
    String location = fits.value().get(group.key().labels());
    if (location == null) {
      throw new BadInputException(
          "The fit has no model of this group, which is new or had failed; run recover on it.");
    }
    Path fit = new Path(location);
    RunSummary fitted = RunSummary.read(input.storage().fileSystem(fit), "`fit`", fit);
    return new ApplyRequest(
        rows,
        options,
        FitStore.read(input.storage(), fit, fitted),
        fitted.rulesOrNone(),
        null,
        null);
  }

  private FinishedGroup solve(RunRequest request, StoredFile attempt) throws IOException {
    try (Run run = Run.open(request)) {
      PartPublisher publisher = new PartPublisher(run.config(), outputs.ofGroup(attempt.path()));
      // No later run resumes from these: they only shorten the recovery from a lost executor.
      boolean hasExecutors =
          request.input().engine().context().filter(spark -> !spark.isLocal()).isPresent();
      Run.CachedInput data =
          run.read(
              hasExecutors
                  ? Checkpoints.timed(input.storage(), attempt.child("scratch").path())
                  : Checkpoints.NONE);
      FinishedGroup finished =
          Solver.retryOnLostState(
              () -> {
                try (SolvedRun solved = run.solve(data)) {
                  return store(solved, publisher, attempt);
                } catch (IOException e) {
                  throw new UncheckedIOException(e);
                }
              });
      run.finish();
      return finished;
    }
  }

  private FinishedGroup store(SolvedRun solved, PartPublisher publisher, StoredFile attempt)
      throws IOException {
    TableRows rows = (TableRows) solved.config().source().rows().orElseThrow();
    GroupRows.Written cells =
        outputs.hasCells()
            ? rows.storeCells(solved.tensors(), outputs.format(), attempt)
            : new GroupRows.Written(List.of(), List.of());
    List<String> repairs =
        outputs.hasTable()
            ? GroupRows.storeRepairs(rows.repairs(solved.tensors()), attempt)
            : List.of();
    RunSummary summary = publisher.write(solved, attempt, cells.warnings());
    return new FinishedGroup(
        VersionedJson.FORMAT_VERSION,
        attempt.path().getName(),
        cells.files(),
        repairs,
        GroupOutcome.Brief.of(summary, outputs.hasReport() ? count(solved, summary) : null));
  }

  /** Counts what became of a group's readings, which takes a pass if it has time. */
  private static ReadingCounts count(SolvedRun solved, RunSummary summary) {
    Labelling labels = Labelling.of(solved.config().source());
    if (labels.timeline() != null && labels.slots() != null) {
      return SensorScan.of(solved.tensors(), labels.timeline(), labels.slots(), null).totals();
    }
    long missing = solved.config().source().shape().cells() - summary.observed();
    return ReadingCounts.withoutTime(summary.observed(), missing, summary.outliers());
  }

  /**
   * Tells a failure that a group's data caused from one of the storage, the memory or the cluster.
   * The latter ends the run, since another try may solve the group.
   */
  private static boolean isOwnFailure(Exception failure) {
    List<Throwable> causes = ExceptionUtils.getThrowableList(failure);
    return BadInputException.within(failure).isPresent()
        || (causes.get(causes.size() - 1) instanceof RuntimeException
            && causes.stream()
                .noneMatch(cause -> cause instanceof IOException || cause instanceof Error));
  }
}
