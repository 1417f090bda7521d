package io.horpca.solver.model;

import io.horpca.linalg.Loops;
import io.horpca.solver.Consensus;
import io.horpca.solver.Feedback;
import io.horpca.solver.Method;
import io.horpca.solver.Problem;
import io.horpca.solver.Solution;
import io.horpca.solver.Strip;
import io.horpca.tensor.Census;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Shape;
import io.horpca.tensor.Workload;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * HoRPCA-S: min sum_i w_i |X_(i)|_* + lambda |E|_1 subject to X + E = B where B is observed, by the
 * ADAL of {@link Consensus}.
 *
 * @param weights the w_i, or none for all 1
 * @param mu held fixed if it is given; else it is adapted to the residuals
 */
public record Singleton(@Nullable Double lambda, List<Double> weights, @Nullable Double mu)
    implements Method {
  /** Refuses values out of range. */
  public Singleton {
    Defaults.requirePositive("--lambda", lambda);
    Defaults.requirePositive("--mu", mu);
    weights = List.copyOf(weights);
  }

  @Override
  public Workload workload(Shape shape, Precision data, Precision state) {
    Weights checked = Weights.of(shape, weights);
    return checked.workload(data, state, checked.count());
  }

  @Override
  public Solution solve(Problem problem) {
    return solve("singleton", problem);
  }

  Solution solve(String name, Problem problem) {
    Census census = problem.census();
    Weights checked = Weights.of(census.shape(), weights);
    double l1 = lambda != null ? lambda : Defaults.singletonLambda(checked, census);
    Adal adal = new Adal(name, checked, l1, mu, census);
    Map<String, Object> settings =
        Map.of("lambda", l1, "weights", checked.all(), "mu", adal.first().mu());
    return Runs.judgingLambda(Runs.ofOneTensor(adal, problem, checked, settings), problem, lambda);
  }

  static final class Adal extends Consensus<Penalty> {
    private static final long serialVersionUID = 1L;

    private final String name;
    private final Weights weights;
    private final double lambda;
    private final double firstMu;
    private final boolean adaptive;

    Adal(String name, Weights weights, double lambda, @Nullable Double mu, Census census) {
      super(weights.terms(), Defaults.leastNorm(census));
      this.name = name;
      this.weights = weights;
      this.lambda = lambda;
      adaptive = mu == null;
      firstMu = mu != null ? mu : Defaults.mu(lambda / weights.count(), census);
    }

    @Override
    protected double relaxation(Penalty schedule) {
      // Saves iterations in long runs. More would overshoot in short ones.
      return 1.2;
    }

    @Override
    public String name() {
      return name;
    }

    @Override
    public Class<Penalty> scheduleType() {
      return Penalty.class;
    }

    @Override
    public Penalty first() {
      return new Penalty(firstMu);
    }

    @Override
    public Penalty next(Penalty now, Feedback feedback) {
      return adaptive
          ? now.balanced(primal(feedback.sums()), dual(feedback.sums()), feedback.iteration())
          : now;
    }

    @Override
    protected double mu(Penalty penalty) {
      return penalty.mu();
    }

    @Override
    public double[] shrink(int term, double[] values, Penalty penalty) {
      return Shrink.soft(values, penalty.mu() * weights.of(term));
    }

    @Override
    protected void pull(Strip strip, double[] residual, Penalty penalty) {
      Loops.clip(residual, penalty.mu() * lambda / weights.count(), strip.length());
    }
  }
}
