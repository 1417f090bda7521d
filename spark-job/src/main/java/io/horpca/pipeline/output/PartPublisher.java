package io.horpca.pipeline.output;

import io.horpca.io.fs.StoredFile;
import io.horpca.pipeline.Phase;
import io.horpca.pipeline.RunConfig;
import io.horpca.pipeline.SolvedRun;
import io.horpca.pipeline.options.OutputOptions;
import io.horpca.pipeline.summary.RunSummary;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * Writes the outputs of one part of a result that are files of their own, such as its fit, and its
 * summary. It commits nothing and starts no job in a task. The caller stores the part's rows.
 */
public final class PartPublisher {
  private final List<NamedOutput> outputs;

  /** Refuses, before the part is solved, outputs that it cannot give. */
  public PartPublisher(RunConfig config, OutputOptions options) {
    outputs =
        OutputRegistry.narrow(OutputRegistry.select(config.request(), options), config, options);
  }

  /** Writes them into a folder, given the warnings about the rows. */
  public RunSummary write(SolvedRun run, StoredFile folder, List<String> warnings)
      throws IOException {
    try (Phase phase = run.config().request().begin("writing")) {
      StagingFolder staging =
          new StagingFolder(
              folder.storage(),
              folder.path(),
              run.config().source().format(),
              phase,
              new ArrayList<>(warnings));
      for (NamedOutput output : outputs) {
        output.write(run, staging);
      }
      RunSummary summary = run.summary(staging.warnings(), phase::seconds);
      summary.write(folder.files(), folder.path());
      return summary;
    }
  }
}
