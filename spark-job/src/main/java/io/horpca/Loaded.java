package io.horpca;

import io.horpca.io.TensorSource;
import io.horpca.run.Cautions;
import io.horpca.tensor.BlockTensor;
import io.horpca.tensor.Census;
import java.util.List;
import java.util.stream.Stream;

/** An input's cells, with what one pass over them has shown. */
record Loaded(BlockTensor data, Census census, List<String> warnings) {
  /** Makes that pass over cells of the source. */
  static Loaded of(TensorSource source, BlockTensor data) {
    Census census = Census.of(data);
    List<String> cautions = Cautions.ofInput(census, source.axes());
    return new Loaded(
        data, census, Stream.concat(source.warnings().stream(), cautions.stream()).toList());
  }
}
