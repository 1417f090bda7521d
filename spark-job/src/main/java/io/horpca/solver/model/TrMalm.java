package io.horpca.solver.model;

import io.horpca.linalg.Loops;
import io.horpca.solver.Assessment;
import io.horpca.solver.Feedback;
import io.horpca.solver.Method;
import io.horpca.solver.Model;
import io.horpca.solver.Problem;
import io.horpca.solver.Solution;
import io.horpca.solver.Strip;
import io.horpca.solver.Sums;
import io.horpca.solver.Term;
import io.horpca.tensor.Census;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Shape;
import io.horpca.tensor.Workload;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * TR-MALM: the mean of the {@link Rpca} answers of all unfoldings. The runs share their passes over
 * the data and nothing else: each has its own Y_i = V_i + clip(B - V_i).
 *
 * @param lambda for every unfolding; else each has its own default
 */
public record TrMalm(@Nullable Double lambda, @Nullable Double mu) implements Method {
  /** Refuses values out of range. */
  public TrMalm {
    Defaults.requirePositive("--lambda", lambda);
    Defaults.requirePositive("--mu", mu);
  }

  @Override
  public Workload workload(Shape shape, Precision data, Precision state) {
    Weights weights = Weights.equal(shape);
    return weights.workload(data, state, weights.count());
  }

  @Override
  public Solution solve(Problem problem) {
    Census census = problem.census();
    Weights weights = Weights.equal(census.shape());
    List<Double> lambdas =
        IntStream.range(0, weights.count())
            .mapToObj(
                term ->
                    lambda != null ? lambda : Defaults.MARGIN * weights.matrixLambda(term, census))
            .toList();
    double meanLambda = lambdas.stream().mapToDouble(each -> each).sum() / lambdas.size();
    double firstMu = mu != null ? mu : Defaults.mu(meanLambda, census);
    Adal adal =
        new Adal(weights.terms(), lambdas, new Penalty(firstMu), mu == null, Residuals.of(census));
    Map<String, Object> settings =
        Map.of("lambda", lambda != null ? lambda : lambdas, "mu", firstMu);
    return Runs.judgingLambda(Runs.ofParts(adal, problem, weights, settings), problem, lambda);
  }

  record Adal(
      List<Term> terms, List<Double> lambdas, Penalty first, boolean adaptive, Residuals residuals)
      implements Model<Penalty> {
    @Override
    public String name() {
      return "tr-malm";
    }

    @Override
    public int stateArrays() {
      return terms.size();
    }

    @Override
    public Class<Penalty> scheduleType() {
      return Penalty.class;
    }

    @Override
    public Penalty next(Penalty now, Feedback feedback) {
      Sums sums = feedback.sums();
      return adaptive
          ? now.balanced(residuals.primal(sums), residuals.dual(sums), feedback.iteration())
          : now;
    }

    @Override
    public double[] shrink(int term, double[] values, Penalty penalty) {
      return Shrink.soft(values, penalty.mu());
    }

    @Override
    public void operands(Strip strip, Penalty penalty) {
      for (int i = 0; i < terms.size(); i++) {
        double[] y = fit(strip, i, strip.scratch(0), penalty);
        Loops.combine(2, y, -1, strip.state()[i], strip.terms()[i], strip.length());
      }
    }

    @Override
    public void update(Strip strip, Penalty now, Penalty next) {
      int n = strip.length();
      double ratio = next.mu() / now.mu();
      for (int i = 0; i < terms.size(); i++) {
        double[] v = strip.state()[i];
        double[] before = fit(strip, i, strip.scratch(0), now);
        Loops.addDifference(1, strip.terms()[i], before, v, n);
        double[] y = fit(strip, i, strip.scratch(1), now);
        Loops.addSquaredDistances(strip.terms()[i], y, strip.sum(Residuals.PRIMAL), n);
        Loops.addSquaredDistances(before, y, strip.sum(Residuals.DUAL), n);
        Loops.addSquares(y, strip.sum(Residuals.SIZE), n);
        Loops.combine(1 - ratio, y, ratio, v, v, n);
      }
      operands(strip, next);
    }

    @Override
    public Assessment assess(Penalty now, Penalty next, Sums sums) {
      return residuals.assess(sums, now.mu(), Assessment.Phase.SETTLING);
    }

    /** A cell is an outlier if it is one in any unfolding, as the mean of the E_i then is not 0. */
    @Override
    public void finish(Strip strip, Penalty penalty) {
      int n = strip.length();
      Loops.sum(1.0 / terms.size(), strip.terms(), terms.size(), strip.output(LOW_RANK), n);
      double[] errors = strip.scratch(0);
      Arrays.fill(errors, 0);
      for (int i = 0; i < terms.size(); i++) {
        double[] residual = strip.scratch(1);
        Loops.combine(1, strip.data(), -1, strip.state()[i], residual, n);
        Loops.shrink(residual, penalty.mu() * lambdas.get(i), n);
        Loops.addSquares(residual, errors, n);
      }
      strip.writeSparse(errors);
    }

    private double[] fit(Strip strip, int term, double[] y, Penalty penalty) {
      double[] v = strip.state()[term];
      Loops.combine(1, strip.data(), -1, v, y, strip.length());
      Loops.clip(y, penalty.mu() * lambdas.get(term), strip.length());
      strip.zeroMissing(y);
      Loops.combine(1, y, 1, v, y, strip.length());
      return y;
    }
  }
}
