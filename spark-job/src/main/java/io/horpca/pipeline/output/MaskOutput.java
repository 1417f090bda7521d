package io.horpca.pipeline.output;

import io.horpca.io.SourceKind;
import io.horpca.io.TensorSource;
import io.horpca.io.registry.Writers;
import io.horpca.io.result.TensorKey;
import io.horpca.io.table.base.TableFormat;
import io.horpca.pipeline.RunRequest;
import io.horpca.pipeline.SolvedRun;
import java.io.IOException;
import java.util.List;

/** The tensor that is 1 at the outliers or the foreground, and 0 elsewhere. */
final class MaskOutput implements NamedOutput {
  @Override
  public String name() {
    return TensorKey.MASK.name();
  }

  @Override
  public String fileNames() {
    return "mask(\\.\\w+)?";
  }

  @Override
  public boolean isDefault(RunRequest request) {
    return false;
  }

  @Override
  public List<TensorKey> tensors(String format) {
    return TableFormat.named(format).isPresent() ? List.of() : List.of(TensorKey.MASK);
  }

  /** A table of cells has no column for it, so beside one it is a video or an array. */
  @Override
  public void write(SolvedRun run, StagingFolder staging) throws IOException {
    if (tensors(staging.format()).isEmpty()) {
      TensorSource source = run.config().source();
      Writers.of(source, source.kind() == SourceKind.VIDEO ? null : "npy")
          .write(run.tensors(), List.of(TensorKey.MASK), staging.path());
    }
  }
}
