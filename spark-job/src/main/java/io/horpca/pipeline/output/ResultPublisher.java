package io.horpca.pipeline.output;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.TensorSource;
import io.horpca.io.fs.HadoopStorage;
import io.horpca.io.fs.Locations;
import io.horpca.io.fs.StoredFile;
import io.horpca.io.registry.Writers;
import io.horpca.io.result.KeyedRows;
import io.horpca.io.result.OutputTensors;
import io.horpca.io.result.ResultWriter;
import io.horpca.io.result.RowView;
import io.horpca.io.result.TensorKey;
import io.horpca.io.table.merge.OutputTable;
import io.horpca.pipeline.InputDescriptor;
import io.horpca.pipeline.Phase;
import io.horpca.pipeline.Run;
import io.horpca.pipeline.RunConfig;
import io.horpca.pipeline.RunRequest;
import io.horpca.pipeline.SolvedRun;
import io.horpca.pipeline.commit.OutputFolder;
import io.horpca.pipeline.fit.FitStore;
import io.horpca.pipeline.fit.FittedModel;
import io.horpca.pipeline.options.OutputOptions;
import io.horpca.pipeline.summary.RunSummary;
import io.horpca.pipeline.video.RecordingRun;
import io.horpca.solver.Solver;
import io.horpca.solver.checkpoint.Checkpoints;
import io.horpca.tensor.BadInputException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/** Writes the outputs of a run into a staging folder, and commits them. */
public final class ResultPublisher {
  private final RunConfig config;
  private final List<NamedOutput> outputs;
  private final OutputFolder folder;
  private final String format;
  private final ResultWriter writer;
  private final List<TensorKey> tensors;
  private final @Nullable OutputTable table;

  /** Refuses, before anything is solved, a format or a disk that cannot take the result. */
  private ResultPublisher(
      RunConfig config, List<NamedOutput> selected, OutputOptions options, OutputFolder folder)
      throws IOException {
    this.config = config;
    outputs = OutputRegistry.narrow(selected, config, options);
    this.folder = folder;
    TensorSource source = config.source();
    format = Objects.requireNonNullElse(options.format(), source.format());
    writer = Writers.of(source, options.format());
    tensors = outputs.stream().flatMap(output -> output.tensors(format).stream()).toList();
    folder.requireShared(source.input().spark(), source.input().storage());
    if (format.equals("npy")) { // Other formats compress, so their size is not known.
      folder.requireFreeSpace(tensors.size() * source.shape().cells() * config.precision().bytes());
    }
    table = openTable(config.request().input(), config.request().inputLocations(), options);
    if (table != null) {
      table.requireHolds(lastingRows(null).rows().schema());
    }
    if (!format.equals("delta")) {
      folder.requireNoDeltaHistory();
    }
  }

  /** Opens the lasting table of a run that reads these locations, if the options name one. */
  public static @Nullable OutputTable openTable(
      InputDescriptor input, List<String> inputs, OutputOptions options) throws IOException {
    List<String> others = Stream.concat(inputs.stream(), Stream.of(options.folder())).toList();
    return options.table() == null
        ? null
        : OutputTable.open(input.spark(), input.storage(), options.table(), others);
  }

  private KeyedRows lastingRows(@Nullable OutputTensors result) {
    RowView rows =
        config
            .source()
            .rows()
            .orElseThrow(
                () ->
                    new BadInputException(
                        "The input is not a table, so it has no rows for `output-table`; leave that out. `output-format` delta writes a row for each cell."));
    return outputs.stream().anyMatch(TableOutput.class::isInstance)
        ? rows.keyedTable(result)
        : rows.keyedCells(result);
  }

  /** Commits the table first. A run that dies in between is run again, which the table allows. */
  private void commit() throws IOException {
    if (table != null) {
      table.commit();
    }
    folder.commit();
  }

  /** Claims the output folder, reads, solves, writes and commits. */
  public static RunSummary solveAndPublish(RunRequest request, OutputOptions options)
      throws IOException {
    return solveAndPublish(request, options, null);
  }

  /** As above, for an input that may hold several cameras, with what sums those up. */
  public static RunSummary solveAndPublish(
      RunRequest request, OutputOptions options, RecordingRun.@Nullable Groups cameras)
      throws IOException {
    List<NamedOutput> outputs = OutputRegistry.select(request, options);
    HadoopStorage storage = request.input().storage();
    try (OutputFolder folder =
            claim(storage, options, request.inputLocations(), RecordingRun.GROUP_FILES::contains);
        Run run = Run.open(request)) {
      ResultPublisher publisher = new ResultPublisher(run.config(), outputs, options, folder);
      Set<String> names =
          publisher.outputs.stream().map(NamedOutput::name).collect(Collectors.toSet());
      if (RecordingRun.suits(run.config(), names, options.format())) {
        RunSummary streamed =
            new RecordingRun(run.config(), names, options.format())
                .write(new StoredFile(storage, folder.freshStaging()), cameras);
        folder.commit();
        return streamed;
      }
      // No later run resumes from these: they only shorten the recovery from a lost executor.
      boolean hasExecutors = !request.input().spark().isLocal();
      Run.CachedInput input =
          run.read(hasExecutors ? Checkpoints.timed(storage, folder.scratch()) : Checkpoints.NONE);
      RunSummary summary = Solver.retryOnLostState(() -> publisher.solveAndWrite(run, input));
      run.config().requireInputUnchanged();
      publisher.commit();
      run.finish();
      return summary;
    }
  }

  /** Writes and commits the outputs of a run that has been solved. */
  public static RunSummary publish(SolvedRun run, OutputOptions options) throws IOException {
    RunRequest request = run.config().request();
    List<NamedOutput> outputs = OutputRegistry.select(request, options);
    try (OutputFolder folder =
        claim(request.input().storage(), options, request.inputLocations())) {
      ResultPublisher publisher = new ResultPublisher(run.config(), outputs, options, folder);
      RunSummary summary = publisher.write(run);
      publisher.commit();
      return summary;
    }
  }

  /** Writes and commits a fit with the summary of its run, whichever outputs the options name. */
  public static void publishFit(
      FittedModel fit, RunSummary summary, HadoopStorage storage, OutputOptions options)
      throws IOException {
    require(options.table() == null, "A fit has no rows for `output-table`; leave that out.");
    try (OutputFolder folder = claim(storage, options, List.of())) {
      Path staging = folder.freshStaging();
      FitStore.write(fit, storage, staging);
      summary.write(folder.files(), staging);
      folder.commit();
    }
  }

  /** Claims the output folder for a run that reads these locations. */
  static OutputFolder claim(HadoopStorage storage, OutputOptions options, List<String> inputs)
      throws IOException {
    return claim(storage, options, inputs, name -> false);
  }

  /** Claims the output folder for a run that may also write files of some further names. */
  public static OutputFolder claim(
      HadoopStorage storage,
      OutputOptions options,
      List<String> inputs,
      Predicate<String> furtherNames)
      throws IOException {
    Path path = Locations.path(storage, "`output`", options.folder());
    return OutputFolder.claim(
        storage.fileSystem(path),
        path,
        options.overwrite() ? OutputFolder.Existing.REPLACE : OutputFolder.Existing.REFUSE,
        furtherNames.or(OutputRegistry::isResultFile),
        Locations.paths(storage, inputs));
  }

  private RunSummary solveAndWrite(Run run, Run.CachedInput input) {
    try (SolvedRun solved = run.solve(input)) {
      return write(solved);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Writes everything, in place of whatever an earlier attempt has left. */
  private RunSummary write(SolvedRun run) throws IOException {
    try (Phase phase = config.request().begin("writing")) {
      HadoopStorage storage = config.request().input().storage();
      StagingFolder staging =
          new StagingFolder(storage, folder.freshStaging(), format, phase, new ArrayList<>());
      if (!tensors.isEmpty()) {
        OutputTensors observed = run.tensors();
        for (NamedOutput output : outputs) {
          observed = output.observe(run, observed);
        }
        staging.warnings().addAll(writer.write(observed, tensors, staging.path()));
      }
      if (table != null) {
        staging
            .warnings()
            .addAll(
                table.stage(lastingRows(run.tensors()), new StoredFile(storage, folder.scratch())));
      }
      for (NamedOutput output : outputs) {
        output.write(run, staging);
      }
      phase.rename("summarizing");
      RunSummary summary = run.summary(staging.warnings(), phase::seconds);
      summary.write(folder.files(), staging.path());
      return summary;
    }
  }
}
