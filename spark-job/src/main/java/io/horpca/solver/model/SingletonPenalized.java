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
 * HoRPCA-SP: {@link Fista} on the loss sum_i |X_i + E - B|^2 / 2 over the observed cells. The
 * answer is the mean of the X_i, which nothing ties together where B is missing.
 */
public record SingletonPenalized(@Nullable Double lambda, List<Double> weights) implements Method {
  /** Refuses values out of range. */
  public SingletonPenalized {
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
    double l1 = lambda != null ? lambda : Defaults.singletonLambda(checked, census);
    return new Descent(checked, l1, census).solve(problem, lambda);
  }

  static final class Descent extends Fista {
    private static final long serialVersionUID = 1L;

    Descent(Weights weights, double lambda, Census census) {
      super(weights, lambda, census);
    }

    @Override
    public String name() {
      return "singleton-penalized";
    }

    @Override
    double stepLength() {
      return 1;
    }

    /**
     * With m the mean X_i, the best E leaves B - E = m + clip(B - m), and a full step goes there.
     */
    @Override
    void descend(Strip strip, double nu) {
      int n = strip.length();
      double[] mean = strip.scratch(0);
      double[] target = strip.scratch(1);
      Loops.sum(1.0 / weights.count(), strip.terms(), weights.count(), mean, n);
      Loops.combine(1, strip.data(), -1, mean, target, n);
      Loops.clip(target, nu * lambda / weights.count(), n);
      Loops.combine(1, target, 1, mean, target, n);
      for (double[] x : strip.terms()) {
        double[] step = strip.scratch(2);
        Loops.combine(1, target, -1, x, step, n);
        strip.zeroMissing(step);
        Loops.combine(1, x, 1, step, x, n);
      }
    }

    @Override
    public void finish(Strip strip, Step step) {
      int count = weights.count();
      Loops.sum(1.0 / count, strip.terms(), count, strip.output(LOW_RANK), strip.length());
      writeOutliers(strip, step.nu() * lambda / count);
    }
  }
}
