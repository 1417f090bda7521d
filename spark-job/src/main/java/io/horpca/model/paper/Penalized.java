package io.horpca.model.paper;

import io.horpca.model.SchemeRunner;
import io.horpca.model.paper.Formulation.Coupling;
import io.horpca.spark.TensorStats;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Shape;
import io.horpca.tensor.Workload;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The models that leave room for dense noise, by a quadratic penalty in place of the constraint X +
 * E = B.
 */
public record Penalized(Coupling coupling, @Nullable Double lambda, List<Double> weights)
    implements PaperModel {
  /** Refuses values out of range. */
  public Penalized {
    Defaults.requirePositive("`lambda`", lambda);
    weights = List.copyOf(weights);
  }

  /** Returns HoRPCA-SP, which {@link SingletonFista} solves. */
  public static Penalized singleton(@Nullable Double lambda, List<Double> weights) {
    return new Penalized(Coupling.MEAN, lambda, weights);
  }

  /** Returns HoRPCA-MP, which {@link MixtureFista} solves. */
  public static Penalized mixture(@Nullable Double lambda, List<Double> weights) {
    return new Penalized(Coupling.SUM, lambda, weights);
  }

  @Override
  public Workload workload(Shape shape, Precision data, Precision state) {
    return Fista.workload(ModeWeights.of(shape, weights), data, state);
  }

  @Override
  public Formulation formulate(SchemeRunner<?> problem) {
    TensorStats stats = problem.stats();
    ModeWeights checked = ModeWeights.of(stats.shape(), weights);
    Fista scheme =
        coupling == Coupling.SUM
            ? new MixtureFista(
                checked, lambda != null ? lambda : Defaults.mixtureLambda(checked, stats), stats)
            : new SingletonFista(
                checked, lambda != null ? lambda : Defaults.singletonLambda(checked, stats), stats);
    return scheme.formulation(coupling, lambda);
  }
}
