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
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * HoRPCA-M: min sum_i w_i |X_i,(i)|_* + lambda |E|_1 subject to sum_i X_i + E = B where B is
 * observed, by inexact ADAL. With D = mu * Lambda and X the sum of the X_i, an iteration is
 *
 * <pre>
 *   X_i = SVT(X_i + eta * G) at eta * mu * w_i
 *   D'  = clip(B + D - X) at mu * lambda, where B is observed
 *   G   = 2D' - D
 * </pre>
 *
 * <p>E = B + D - X - D' is implied. Unlike the paper's box, the multiplier moves in every
 * iteration, and the step eta is below 1 / N, as its convergence needs. The primal residual is |X +
 * E - B| = |D' - D| and the dual one is the change in X, both relative to |X|.
 */
public record Mixture(@Nullable Double lambda, List<Double> weights, @Nullable Double mu)
    implements Method {
  /** Refuses values out of range. */
  public Mixture {
    Defaults.requirePositive("--lambda", lambda);
    Defaults.requirePositive("--mu", mu);
    weights = List.copyOf(weights);
  }

  @Override
  public Workload workload(Shape shape, Precision data, Precision state) {
    Weights checked = Weights.of(shape, weights);
    return checked.workload(data, state, checked.count() + 2);
  }

  @Override
  public Solution solve(Problem problem) {
    Census census = problem.census();
    Weights checked = Weights.of(census.shape(), weights);
    double l1 = lambda != null ? lambda : Defaults.mixtureLambda(checked, census);

    Penalty first = new Penalty(mu != null ? mu : Defaults.mu(l1, census));
    Map<String, Object> settings = Map.of("lambda", l1, "weights", checked.all(), "mu", first.mu());
    Adal adal = new Adal(checked, l1, first, Residuals.of(census));
    return Runs.judgingLambda(Runs.ofParts(adal, problem, checked, settings), problem, lambda);
  }

  /** The state is the X_i, then D, then G. */
  record Adal(Weights weights, double lambda, Penalty first, Residuals residuals)
      implements Model<Penalty> {
    @Override
    public String name() {
      return "mixture";
    }

    @Override
    public List<Term> terms() {
      return weights.terms();
    }

    @Override
    public int stateArrays() {
      return weights.count() + 2;
    }

    @Override
    public int outputs() {
      return weights.count() + 2;
    }

    @Override
    public int maxIterations() {
      return 5000;
    }

    @Override
    public Class<Penalty> scheduleType() {
      return Penalty.class;
    }

    @Override
    public Penalty next(Penalty now, Feedback feedback) {
      return now;
    }

    @Override
    public void start(Strip strip, Penalty penalty) {
      ascend(strip, sumOf(strip, strip.state(), 0), penalty);
    }

    @Override
    public void operands(Strip strip, Penalty penalty) {
      double[] g = strip.state()[weights.count() + 1];
      for (int i = 0; i < weights.count(); i++) {
        Loops.combine(1, strip.state()[i], eta(), g, strip.terms()[i], strip.length());
      }
    }

    @Override
    public double[] shrink(int term, double[] values, Penalty penalty) {
      return Shrink.soft(values, eta() * penalty.mu() * weights.of(term));
    }

    @Override
    public void update(Strip strip, Penalty now, Penalty next) {
      int n = strip.length();
      double[] x = sumOf(strip, strip.terms(), 0);
      Loops.addSquaredDistances(x, sumOf(strip, strip.state(), 1), strip.sum(Residuals.DUAL), n);
      Loops.addSquares(x, strip.sum(Residuals.SIZE), n);
      for (int i = 0; i < weights.count(); i++) {
        System.arraycopy(strip.terms()[i], 0, strip.state()[i], 0, n);
      }
      ascend(strip, x, now);
      operands(strip, next);
    }

    @Override
    public Assessment assess(Penalty now, Penalty next, Sums sums) {
      return residuals.assess(sums, now.mu(), Assessment.Phase.SETTLING);
    }

    @Override
    public void finish(Strip strip, Penalty penalty) {
      int n = strip.length();
      double[] errors = strip.scratch(0);
      System.arraycopy(strip.state()[weights.count()], 0, errors, 0, n);
      Loops.addDifference(1, strip.data(), writeComponents(strip), errors, n);
      Loops.shrink(errors, penalty.mu() * lambda, n);
      strip.writeSparse(errors);
    }

    /** Takes the steps in E and in the multiplier. */
    private void ascend(Strip strip, double[] x, Penalty penalty) {
      int n = strip.length();
      double[] d = strip.state()[weights.count()];
      double[] g = strip.state()[weights.count() + 1];
      System.arraycopy(d, 0, g, 0, n);
      Loops.addDifference(1, strip.data(), x, d, n);
      Loops.clip(d, penalty.mu() * lambda, n);
      strip.zeroMissing(d);
      Loops.addSquaredDistances(d, g, strip.sum(Residuals.PRIMAL), n);
      Loops.combine(2, d, -1, g, g, n);
    }

    private double[] sumOf(Strip strip, double[][] parts, int scratch) {
      Loops.sum(1, parts, weights.count(), strip.scratch(scratch), strip.length());
      return strip.scratch(scratch);
    }

    private double eta() {
      return 1.0 / (weights.count() + 1);
    }
  }

  /** Writes each term's result as an output of its own, and their sum, which it returns. */
  static double[] writeComponents(Strip strip) {
    double[][] parts = strip.terms();
    for (int i = 0; i < parts.length; i++) {
      System.arraycopy(parts[i], 0, strip.output(Model.SPARSE + 1 + i), 0, strip.length());
    }
    Loops.sum(1, parts, parts.length, strip.output(Model.LOW_RANK), strip.length());
    return strip.output(Model.LOW_RANK);
  }
}
