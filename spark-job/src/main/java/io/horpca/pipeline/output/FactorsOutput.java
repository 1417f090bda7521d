package io.horpca.pipeline.output;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.pipeline.RunRequest;
import io.horpca.pipeline.SolvedRun;
import io.horpca.pipeline.fit.FitStore;
import java.io.IOException;

/** The Tucker and CP factors, with all that {@code apply} needs. */
final class FactorsOutput implements NamedOutput {
  static final String NAME = "factors";

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public String fileNames() {
    return FitStore.FOLDER;
  }

  @Override
  public boolean isDefault(RunRequest request) {
    return request.fitsFactors();
  }

  @Override
  public void requireAvailable(RunRequest request) {
    require(
        request.fitsFactors(),
        "apply finds no new factors for this fit: it updates only those of tables with time, unless they have too many series. Leave factors out of `outputs`.");
  }

  @Override
  public void write(SolvedRun run, StagingFolder staging) throws IOException {
    staging.phase().rename("decomposing");
    FitStore.write(run.fittedModel(), staging.storage(), staging.path());
  }
}
