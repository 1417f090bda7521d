package io.horpca.solver.model;

import io.horpca.linalg.Loops;
import io.horpca.solver.Method;
import io.horpca.solver.Problem;
import io.horpca.solver.Solution;
import io.horpca.solver.Strip;
import io.horpca.tensor.Census;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Shape;
import io.horpca.tensor.Workload;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * HoRPCA-MP: {@link Fista} on the loss |sum_i X_i + E - B|^2 / 2 over the observed cells. The
 * answer is the sum of the X_i.
 */
public record MixturePenalized(@Nullable Double lambda, List<Double> weights) implements Method {
  /** Refuses values out of range. */
  public MixturePenalized {
    Defaults.requirePositive("--lambda", lambda);
    weights = List.copyOf(weights);
  }

  @Override
  public Workload workload(Shape shape, Precision data, Precision state) {
    return Fista.workload(Weights.of(shape, weights), data, state);
  }

  @Override
  public Solution solve(Problem problem) {
    Census census = problem.census();
    Weights checked = Weights.of(census.shape(), weights);
    double l1 = lambda != null ? lambda : Defaults.mixtureLambda(checked, census);
    return new Descent(checked, l1, census).solve(problem, lambda);
  }

  static final class Descent extends Fista {
    private static final long serialVersionUID = 1L;

    Descent(Weights weights, double lambda, Census census) {
      super(weights, lambda, census);
    }

    @Override
    public String name() {
      return "mixture-penalized";
    }

    @Override
    public int outputs() {
      return weights.count() + 2;
    }

    @Override
    double stepLength() {
      return 1.0 / weights.count();
    }

    /** With the best E, the gradient in every X_i is -clip(B - their sum). */
    @Override
    void descend(Strip strip, double nu) {
      int n = strip.length();
      double[] pull = strip.scratch(0);
      Loops.sum(1, strip.terms(), weights.count(), pull, n);
      Loops.combine(1, strip.data(), -1, pull, pull, n);
      Loops.clip(pull, nu * lambda, n);
      strip.zeroMissing(pull);
      for (double[] x : strip.terms()) {
        Loops.combine(1, x, stepLength(), pull, x, n);
      }
    }

    @Override
    public void finish(Strip strip, Step step) {
      Mixture.writeComponents(strip);
      writeOutliers(strip, step.nu() * lambda);
    }
  }
}
