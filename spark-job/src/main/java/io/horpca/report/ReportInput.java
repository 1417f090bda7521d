package io.horpca.report;

import io.horpca.io.result.OutputTensors;
import io.horpca.model.HeldOutError;
import io.horpca.spark.TensorStats;
import io.horpca.tensor.Shape;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A finished run, as the report needs it. Every text in it is shown, so none may hold a secret.
 *
 * @param title what the user calls the input
 * @param result as the user gets it, of a solution that is not yet closed
 * @param emptyCells the number that never existed, which do not count as missing
 * @param heldOut in the input's scaling
 * @param warnings all of the run's
 */
public record ReportInput(
    String title,
    Labelling labels,
    OutputTensors result,
    TensorStats tensorStats,
    long emptyCells,
    @Nullable HeldOutError heldOut,
    SolverDetails solver,
    List<String> warnings) {

  Shape shape() {
    return result.input().shape();
  }
}
