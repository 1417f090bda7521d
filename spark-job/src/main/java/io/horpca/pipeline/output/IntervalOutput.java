package io.horpca.pipeline.output;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.result.TensorKey;
import io.horpca.pipeline.RunRequest;
import io.horpca.pipeline.SolvedRun;
import java.util.List;

/** The two ends of the 90% prediction interval of each filled or replaced value. */
final class IntervalOutput implements NamedOutput {
  @Override
  public String name() {
    return "interval";
  }

  @Override
  public String fileNames() {
    return "(lower|upper)(\\.\\w+)?";
  }

  @Override
  public boolean isDefault(RunRequest request) {
    return false;
  }

  @Override
  public void requireAvailable(RunRequest request) {
    require(
        request.givesIntervals(),
        "%s gives no intervals here: they come from `model` auto, and from its fits of time series. Leave interval out of `outputs`, or recover with that model.",
        request.modelName());
  }

  @Override
  public List<TensorKey> tensors(String format) {
    return List.of(TensorKey.LOWER, TensorKey.UPPER);
  }

  @Override
  public void write(SolvedRun run, StagingFolder staging) {
    if (run.solution().repairs().interval() == null) {
      staging
          .warnings()
          .add(
              "The intervals are empty, since too few readings could be held out to calibrate them.");
    }
  }
}
