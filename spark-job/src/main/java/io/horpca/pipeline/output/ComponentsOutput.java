package io.horpca.pipeline.output;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.array.source.ArrayWriters;
import io.horpca.io.result.TensorKey;
import io.horpca.pipeline.RunRequest;
import io.horpca.pipeline.SolvedRun;
import java.io.IOException;
import java.util.Set;

/** The components of a mixture model, one array for each mode. */
final class ComponentsOutput implements NamedOutput {
  private static final Set<String> MIXTURE_MODELS = Set.of("mixture", "mixture-penalized");

  @Override
  public String name() {
    return "components";
  }

  @Override
  public String fileNames() {
    return "component-\\d+(\\.\\w+)?";
  }

  @Override
  public boolean isDefault(RunRequest request) {
    return false;
  }

  @Override
  public void requireAvailable(RunRequest request) {
    require(
        MIXTURE_MODELS.contains(request.modelName()),
        "%s has no components; leave them out of `outputs`, or use `model` mixture.",
        request.modelName());
  }

  @Override
  public void write(SolvedRun run, StagingFolder staging) throws IOException {
    String format = staging.format().startsWith("zarr") ? staging.format() : "npy";
    for (int mode : run.solution().components().keySet()) {
      TensorKey key = TensorKey.component(mode);
      ArrayWriters.write(
          staging.storage(), format, run.tensors().get(key), staging.path(), key.name());
    }
  }
}
