package io.horpca;

import io.horpca.run.Cautions;
import io.horpca.tensor.BlockTensor;
import io.horpca.tensor.Census;
import java.util.ArrayList;
import java.util.List;

/** An input's cells, with what one pass over them has shown. */
record Loaded(BlockTensor data, Census census, List<String> warnings) {
  /** Makes that pass over cells of the plan's source. */
  static Loaded of(Plan plan, BlockTensor data) {
    Census census = Census.of(data);
    List<String> warnings = new ArrayList<>(plan.warnings());
    warnings.addAll(plan.source().warnings());
    warnings.addAll(Cautions.ofInput(census, plan.source().axes()));
    return new Loaded(data, census, List.copyOf(warnings));
  }
}
