package io.horpca.pipeline.output;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.TensorSource;
import io.horpca.io.fs.StoredFile;
import io.horpca.io.result.RowView;
import io.horpca.io.table.Tables;
import io.horpca.pipeline.RunConfig;
import io.horpca.pipeline.SolvedRun;
import java.io.IOException;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;

/** The list of lasting faults and outages. */
final class EpisodesOutput implements NamedOutput {
  private static final String FILE = "episodes.csv";

  @Override
  public String name() {
    return "episodes";
  }

  @Override
  public String fileNames() {
    return Pattern.quote(FILE);
  }

  @Override
  public boolean isDefaultFor(RunConfig config) {
    return config.source().rows().isPresent() && config.source().timeline().isPresent();
  }

  @Override
  public void requireAvailableFor(RunConfig config) {
    require(
        config.source().rows().isPresent() ? isDefaultFor(config) : config.timeline() != null,
        "Episodes are runs in time, and the input has none. Name a table's with `time` or an array's with `smooth`, or leave episodes out of `outputs`.");
  }

  @Override
  public void write(SolvedRun run, StagingFolder staging) throws IOException {
    TensorSource source = run.config().source();
    StoredFile file = StoredFile.at(staging.storage(), staging.path()).child(FILE);
    Optional<RowView> rows = source.rows();
    staging
        .warnings()
        .addAll(
            rows.isPresent()
                ? rows.get().writeEpisodes(run.tensors(), file)
                : Tables.writeEpisodes(
                    run.tensors(),
                    source.axes(),
                    Objects.requireNonNull(run.config().timeline()),
                    file));
  }
}
