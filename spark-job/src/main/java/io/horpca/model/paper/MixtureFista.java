package io.horpca.model.paper;

import io.horpca.linalg.VectorOps;
import io.horpca.solver.block.CellBatch;
import io.horpca.solver.block.Slots;
import io.horpca.spark.TensorStats;

/**
 * HoRPCA-MP (the paper's problem 2.12): {@link Fista} on the loss |sum_i X_i + E - B|^2 / 2 over
 * the observed cells. The answer is the sum of the X_i.
 */
final class MixtureFista extends Fista {
  private static final long serialVersionUID = 1L;

  private final Slots.Scratch residualSlot = slots.scratch();

  MixtureFista(ModeWeights weights, double lambda, TensorStats stats) {
    super(weights, lambda, stats);
  }

  @Override
  public String name() {
    return "mixture-penalized";
  }

  @Override
  double stepSize() {
    return 1.0 / weights.count();
  }

  /** With the best E, the gradient in every Y_i is -clip(B - sum_i Y_i). */
  @Override
  void gradientStep(CellBatch batch, double[][] y, double nuclearWeight) {
    int n = batch.length();
    double[] r = batch.scratch(residualSlot);
    VectorOps.sum(y, r, n);
    VectorOps.subtract(batch.data(), r, r, n);
    VectorOps.clip(r, nuclearWeight * lambda, n);
    batch.zeroMissing(r);
    for (double[] yi : y) {
      VectorOps.axpby(1, yi, stepSize(), r, yi, n);
    }
  }

  @Override
  public void writeOutputs(CellBatch batch, Step last) {
    Mixture.writeComponents(batch);
    writeOutliers(batch, last.nuclearWeight() * lambda);
  }
}
