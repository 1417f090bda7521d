package io.horpca.solver.model;

import io.horpca.linalg.Loops;
import io.horpca.solver.Assessment;
import io.horpca.solver.Feedback;
import io.horpca.solver.Model;
import io.horpca.solver.Problem;
import io.horpca.solver.Solution;
import io.horpca.solver.Strip;
import io.horpca.solver.Sums;
import io.horpca.solver.Term;
import io.horpca.tensor.Census;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Workload;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * FISTA with continuation for min loss(X_1..X_N, E) + nu * (sum_i w_i |X_i,(i)|_* + lambda |E|_1),
 * where nu, the paper's lambda_*, falls from about |B| to 1e-5 of that. The state is the X_i and
 * then those of the iteration before.
 *
 * <p>The paper iterates on E too. Here E is minimised out, which leaves a Huber loss in the X_i
 * with the same optimum: the steps can be longer, and an error code of 3e38 does no harm.
 *
 * <p>The primal residual is the proximal gradient step, which is 0 at the optimum, and the dual one
 * is the change in the X_i, both relative to their norm.
 */
abstract class Fista implements Model<Fista.Step> {
  private static final long serialVersionUID = 1L;
  private static final double FIRST_SHARE = 0.99;
  private static final double DECAY = 0.97;
  private static final double LAST_SHARE = 1e-5;

  final Weights weights;
  final double lambda;
  private final double firstNu;
  private final Residuals residuals;

  /** The weight nu, Nesterov's t, and the share of the last move that is extrapolated. */
  record Step(double nu, double t, double momentum) implements Serializable {}

  Fista(Weights weights, double lambda, Census census) {
    this.weights = weights;
    this.lambda = lambda;
    firstNu =
        FIRST_SHARE
            * census.rootMeanSquare()
            * Math.sqrt((double) census.observed())
            / weights.mean();
    residuals = Residuals.of(census);
  }

  /** Returns the length of a gradient step: one over the loss's Lipschitz constant. */
  abstract double stepLength();

  /** Takes a gradient step from the points in {@link Strip#terms}, in place. */
  abstract void descend(Strip strip, double nu);

  static Workload workload(Weights weights, Precision data, Precision state) {
    return weights.workload(data, state, 2 * weights.count());
  }

  final Solution solve(Problem problem, @Nullable Double givenLambda) {
    Map<String, Object> settings =
        Map.of("lambda", lambda, "weights", weights.all(), "nuclearWeight", lastNu());
    return Runs.judgingLambda(Runs.ofParts(this, problem, weights, settings), problem, givenLambda);
  }

  private double lastNu() {
    return LAST_SHARE * firstNu;
  }

  @Override
  public final List<Term> terms() {
    return weights.terms();
  }

  @Override
  public final int stateArrays() {
    return 2 * weights.count();
  }

  @Override
  public final int maxIterations() {
    return 3000;
  }

  @Override
  public final Class<Step> scheduleType() {
    return Step.class;
  }

  @Override
  public final Step first() {
    return new Step(firstNu, 1, 0);
  }

  @Override
  public final Step next(Step now, Feedback feedback) {
    double t = (1 + Math.sqrt(1 + 4 * now.t() * now.t())) / 2;
    return new Step(Math.max(lastNu(), DECAY * now.nu()), t, (now.t() - 1) / t);
  }

  @Override
  public final void operands(Strip strip, Step step) {
    for (int i = 0; i < weights.count(); i++) {
      extrapolate(strip, i, step, strip.terms()[i]);
    }
    descend(strip, step.nu());
  }

  @Override
  public final double[] shrink(int term, double[] values, Step step) {
    return Shrink.soft(values, stepLength() * step.nu() * weights.of(term));
  }

  @Override
  public final void update(Strip strip, Step now, Step next) {
    int n = strip.length();
    for (int i = 0; i < weights.count(); i++) {
      double[] x = strip.terms()[i];
      double[] last = strip.state()[i];
      extrapolate(strip, i, now, strip.scratch(0));
      Loops.addSquaredDistances(x, strip.scratch(0), strip.sum(Residuals.PRIMAL), n);
      Loops.addSquaredDistances(x, last, strip.sum(Residuals.DUAL), n);
      Loops.addSquares(x, strip.sum(Residuals.SIZE), n);
      System.arraycopy(last, 0, strip.state()[weights.count() + i], 0, n);
      System.arraycopy(x, 0, last, 0, n);
    }
    operands(strip, next);
  }

  @Override
  public final Assessment assess(Step now, Step next, Sums sums) {
    boolean arrived = now.nu() == lastNu();
    return residuals.assess(
        sums, now.nu(), arrived ? Assessment.Phase.SETTLING : Assessment.Phase.APPROACHING);
  }

  /** Marks as outliers the cells further than a threshold from the low-rank output. */
  final void writeOutliers(Strip strip, double threshold) {
    double[] errors = strip.scratch(0);
    Loops.combine(1, strip.data(), -1, strip.output(LOW_RANK), errors, strip.length());
    Loops.shrink(errors, threshold, strip.length());
    strip.writeSparse(errors);
  }

  private void extrapolate(Strip strip, int term, Step step, double[] point) {
    double[] last = strip.state()[term];
    double[] earlier = strip.state()[weights.count() + term];
    Loops.combine(1 + step.momentum(), last, -step.momentum(), earlier, point, strip.length());
  }
}
