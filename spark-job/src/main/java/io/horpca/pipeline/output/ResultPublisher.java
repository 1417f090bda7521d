package io.horpca.pipeline.output;

import io.horpca.io.OutputTensors;
import io.horpca.io.ResultWriter;
import io.horpca.io.TensorKey;
import io.horpca.io.TensorSource;
import io.horpca.io.fs.HadoopStorage;
import io.horpca.io.fs.Locations;
import io.horpca.io.registry.Writers;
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
import io.horpca.solver.Solver;
import io.horpca.solver.checkpoint.Checkpoints;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import org.apache.hadoop.fs.Path;

/** Writes the outputs of a run into a staging folder, and commits them. */
public final class ResultPublisher {
  private final RunConfig config;
  private final List<NamedOutput> outputs;
  private final OutputFolder folder;
  private final String format;
  private final ResultWriter writer;
  private final List<TensorKey> tensors;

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
    tensors = outputs.stream().flatMap(output -> output.tensors().stream()).toList();
    folder.requireShared(source.input().spark(), source.input().storage());
    if (format.equals("npy")) { // Other formats compress, so their size is not known.
      folder.requireFreeSpace(tensors.size() * source.shape().cells() * config.precision().bytes());
    }
  }

  /** Claims the output folder, reads, solves, writes and commits. */
  public static RunSummary solveAndPublish(RunRequest request, OutputOptions options)
      throws IOException {
    List<NamedOutput> outputs = OutputRegistry.select(request, options);
    HadoopStorage storage = request.input().storage();
    try (OutputFolder folder = claim(storage, options, request.inputLocations());
        Run run = Run.open(request)) {
      ResultPublisher publisher = new ResultPublisher(run.config(), outputs, options, folder);
      // No later run resumes from these: they only shorten the recovery from a lost executor.
      boolean hasExecutors = !request.input().spark().isLocal();
      Run.CachedInput input =
          run.read(hasExecutors ? Checkpoints.timed(storage, folder.scratch()) : Checkpoints.NONE);
      RunSummary summary = Solver.retryOnLostState(() -> publisher.solveAndWrite(run, input));
      run.config().requireInputUnchanged();
      folder.commit();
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
      RunSummary summary = new ResultPublisher(run.config(), outputs, options, folder).write(run);
      folder.commit();
      return summary;
    }
  }

  /** Writes and commits a fit with the summary of its run, whichever outputs the options name. */
  public static void publishFit(
      FittedModel fit, RunSummary summary, HadoopStorage storage, OutputOptions options)
      throws IOException {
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
