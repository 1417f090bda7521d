package io.horpca.pipeline.output;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.TensorSource;
import io.horpca.io.fs.StoredFile;
import io.horpca.model.background.Background;
import io.horpca.pipeline.RunConfig;
import io.horpca.pipeline.SolvedRun;
import io.horpca.pipeline.video.EventTable;
import java.io.IOException;

/** The table of the objects that pass a camera. */
final class EventsOutput implements NamedOutput {
  @Override
  public String name() {
    return EventTable.NAME;
  }

  @Override
  public String fileNames() {
    return "events\\.\\w+";
  }

  @Override
  public boolean isDefaultFor(RunConfig config) {
    return config.algorithm() instanceof Background;
  }

  @Override
  public void requireAvailableFor(RunConfig config) {
    require(
        isDefaultFor(config),
        "Events are the objects that `model` background finds, or apply with a fit that it made in this release. Use that model, or leave events out of `outputs`.");
  }

  @Override
  public void write(SolvedRun run, StagingFolder staging) throws IOException {
    TensorSource source = run.config().source();
    Background.State state =
        (Background.State) run.solution().repairs().state().get().orElseThrow();
    new EventTable(false)
        .add("", state.events(), source.clips(), source.input().location())
        .write(
            source.input().spark(),
            staging.format(),
            StoredFile.at(staging.storage(), staging.path()));
  }
}
