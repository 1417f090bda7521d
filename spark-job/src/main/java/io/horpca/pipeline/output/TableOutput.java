package io.horpca.pipeline.output;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.fs.StoredFile;
import io.horpca.io.result.RowView;
import io.horpca.pipeline.RunConfig;
import io.horpca.pipeline.RunRequest;
import io.horpca.pipeline.SolvedRun;
import java.io.IOException;

/** The input's own rows and columns, with their repairs. */
final class TableOutput implements NamedOutput {
  static final String NAME = "table";

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public String fileNames() {
    return "table\\.(csv|parquet|orc|jsonl|delta)";
  }

  @Override
  public boolean isDefault(RunRequest request) {
    return false;
  }

  @Override
  public void requireAvailableFor(RunConfig config) {
    require(
        config.source().rows().isPresent(),
        "The input is not a table, so it has no rows to give back; leave table out of `outputs`. `output-format` parquet writes a row for each cell.");
  }

  @Override
  public void write(SolvedRun run, StagingFolder staging) throws IOException {
    RowView rows = run.config().source().rows().orElseThrow();
    StoredFile folder = StoredFile.at(staging.storage(), staging.path());
    staging
        .warnings()
        .addAll(
            run.config()
                .snapshot()
                .reading(() -> rows.writeTable(run.tensors(), staging.format(), folder)));
  }
}
