package io.horpca.model.paper;

import io.horpca.linalg.VectorOps;
import io.horpca.solver.block.CellBatch;
import io.horpca.solver.block.OutputSlot;
import io.horpca.solver.block.Slots;
import io.horpca.spark.TensorStats;

/**
 * HoRPCA-SP (the paper's problem 2.11): {@link Fista} on the loss sum_i |X_i + E - B|^2 / 2 over
 * the observed cells. The answer is the mean of the X_i, which nothing couples where B is missing.
 */
final class SingletonFista extends Fista {
  private static final long serialVersionUID = 1L;

  private final Slots.Scratch targetSlot = slots.scratch();
  private final Slots.Scratch residualSlot = slots.scratch();

  SingletonFista(ModeWeights weights, double lambda, TensorStats stats) {
    super(weights, lambda, stats);
  }

  @Override
  public String name() {
    return "singleton-penalized";
  }

  @Override
  double stepSize() {
    return 1;
  }

  /** With the best E, a full step takes every Y_i to B - E where B is observed. */
  @Override
  void gradientStep(CellBatch batch, double[][] y, double nuclearWeight) {
    int n = batch.length();
    double[] target = batch.scratch(targetSlot);
    double[] r = batch.scratch(residualSlot);
    // B - E = m + clip(B - m), with m the mean of the Y_i
    VectorOps.mean(y, target, n);
    VectorOps.subtract(batch.data(), target, r, n);
    VectorOps.clip(r, nuclearWeight * lambda / weights.count(), n);
    VectorOps.add(target, r, target, n);
    for (double[] yi : y) {
      VectorOps.subtract(target, yi, r, n);
      batch.zeroMissing(r);
      VectorOps.add(yi, r, yi, n);
    }
  }

  @Override
  public void writeOutputs(CellBatch batch, Step last) {
    VectorOps.mean(batch.proxResults(), batch.output(OutputSlot.LOW_RANK), batch.length());
    writeOutliers(batch, last.nuclearWeight() * lambda / weights.count());
  }
}
