package io.horpca.model;

import io.horpca.solver.ConvergenceTrace;
import io.horpca.solver.svt.Spectrum;
import io.horpca.spark.BlockTensor;
import io.horpca.spark.IdempotentCounter;
import io.horpca.tensor.Box;
import io.horpca.tensor.DenseBuffer;
import java.util.Map;
import java.util.TreeMap;

/** The answer to a {@link LocalProblem}: a {@link Solution} whose tensors are row-major arrays. */
public record LocalSolution(
    DenseBuffer lowRank,
    DenseBuffer sparse,
    Map<Integer, DenseBuffer> components,
    Map<Integer, Spectrum> spectra,
    ConvergenceTrace trace,
    Diagnostics diagnostics) {
  /** Returns this solution on the grid of the data that it was collected from. */
  public Solution broadcast(BlockTensor data) {
    Map<Integer, BlockTensor> distributed = new TreeMap<>();
    components.forEach(
        (mode, cells) ->
            distributed.put(mode, BlockTensor.broadcast(data.engine(), data.grid(), cells)));
    IdempotentCounter outliers = new IdempotentCounter(data.engine());
    outliers.report(Box.of(data.shape()), sparse.countNonZeros());
    return new Solution(
        BlockTensor.broadcast(data.engine(), data.grid(), lowRank),
        BlockTensor.broadcast(data.engine(), data.grid(), sparse),
        outliers,
        Repairs.NONE,
        distributed,
        spectra,
        trace,
        diagnostics,
        () -> {});
  }
}
