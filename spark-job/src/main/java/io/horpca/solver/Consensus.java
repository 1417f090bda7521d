package io.horpca.solver;

import io.horpca.linalg.Loops;
import java.io.Serializable;
import java.util.List;

/**
 * ADAL for min sum_i f_i(X_i) + g(B - Y) subject to X_i = Y, where g counts only observed cells.
 * With V_i = X_i - mu * Lambda_i as its whole state, an iteration is
 *
 * <pre>
 *   m   = the mean of the V_i
 *   Y   = B - prox_g(B - m) where B is observed, and m elsewhere
 *   X_i = prox_i(2Y - V_i)
 *   V_i = V_i + X_i - Y
 * </pre>
 *
 * <p>With all cells observed this is the paper's algorithm for the Singleton model; with gaps it
 * solves the paper's partial-observation problem. The primal residual is the root mean square of
 * |X_i - Y| and the dual one is the change in Y, both relative to |Y|. The answer is the mean X_i.
 */
public abstract class Consensus<S extends Serializable> implements Model<S> {
  /** The number of {@link Strip#sum}s, and also of {@link Strip#scratch} arrays, in use here. */
  protected static final int RESERVED = 3;

  private static final long serialVersionUID = 1L;
  private static final int PRIMAL = 0;
  private static final int DUAL = 1;
  private static final int SIZE = 2;

  private final List<Term> terms;
  private final double leastNorm;

  /** Takes a positive norm below which Y counts as 0, so that the residuals are safe at 0/0. */
  protected Consensus(List<Term> terms, double leastNorm) {
    this.terms = List.copyOf(terms);
    this.leastNorm = leastNorm;
  }

  /** Returns the penalty. When it changes, the V_i are rescaled to keep the multipliers. */
  protected abstract double mu(S schedule);

  /**
   * Overwrites r = B - m with r - prox_g(r): the part of it that is not an error, and that pulls Y
   * from m. Y is never formed as B - E, which would cancel where B is an error code such as 3e38.
   */
  protected abstract void pull(Strip strip, double[] residual, S schedule);

  /** Tells whether {@link #pull} is the same under two schedules. */
  protected boolean isSteady(S now, S next) {
    return mu(now) == mu(next);
  }

  /** Tells what the residuals mean for stopping. */
  protected Assessment.Phase phase(S now, S next, Sums sums) {
    return Assessment.Phase.SETTLING;
  }

  /** Returns the factor on X_i - Y. Convex models converge for any in (0, 2). */
  protected double relaxation(S schedule) {
    return 1;
  }

  @Override
  public final List<Term> terms() {
    return terms;
  }

  @Override
  public int stateArrays() {
    return terms.size();
  }

  @Override
  public void operands(Strip strip, S schedule) {
    reflect(strip, consensus(strip, strip.scratch(0), schedule));
  }

  @Override
  public void update(Strip strip, S now, S next) {
    int n = strip.length();
    double[][] x = strip.terms();
    double[][] v = strip.state();
    double[] before = consensus(strip, strip.scratch(0), now);
    for (int i = 0; i < x.length; i++) {
      Loops.addDifference(relaxation(now), x[i], before, v[i], n);
    }
    double[] y = consensus(strip, strip.scratch(1), now);
    for (double[] each : x) {
      Loops.addSquaredDistances(each, y, strip.sum(PRIMAL), n);
    }
    Loops.addSquaredDistances(before, y, strip.sum(DUAL), n);
    Loops.addSquares(y, strip.sum(SIZE), n);
    if (isSteady(now, next)) {
      reflect(strip, y);
      return;
    }
    double ratio = mu(next) / mu(now);
    for (int i = 0; i < x.length; i++) {
      Loops.combine(1 - ratio, y, ratio, v[i], v[i], n);
    }
    reflect(strip, consensus(strip, y, next));
  }

  @Override
  public Assessment assess(S now, S next, Sums sums) {
    return new Assessment(primal(sums), dual(sums), mu(now), phase(now, next, sums));
  }

  /** Returns the relative primal residual of the update that gave these sums. */
  protected final double primal(Sums sums) {
    return Math.sqrt(sums.get(PRIMAL) / terms.size()) / norm(sums);
  }

  /** Returns the relative dual residual of the update that gave these sums. */
  protected final double dual(Sums sums) {
    return Math.sqrt(sums.get(DUAL)) / norm(sums);
  }

  /** The outliers are the cells where the E that goes with the last X_i is not 0. */
  @Override
  public void finish(Strip strip, S schedule) {
    int n = strip.length();
    double[] lowRank = strip.output(LOW_RANK);
    Loops.sum(1.0 / terms.size(), strip.terms(), terms.size(), lowRank, n);
    double[] y = consensus(strip, strip.scratch(0), schedule);
    double[] residual = strip.scratch(1);
    Loops.sum(1.0 / terms.size(), strip.state(), terms.size(), residual, n);
    Loops.addDifference(1, lowRank, y, residual, n);
    Loops.combine(1, strip.data(), -1, residual, residual, n);
    double[] pulled = strip.scratch(2);
    System.arraycopy(residual, 0, pulled, 0, n);
    pull(strip, pulled, schedule);
    Loops.combine(1, residual, -1, pulled, residual, n);
    strip.writeSparse(residual);
  }

  /** Writes Y to an array, and returns that. */
  protected final double[] consensus(Strip strip, double[] y, S schedule) {
    int n = strip.length();
    double[] residual = strip.scratch(2);
    Loops.sum(1.0 / terms.size(), strip.state(), terms.size(), y, n);
    Loops.combine(1, strip.data(), -1, y, residual, n);
    pull(strip, residual, schedule);
    strip.zeroMissing(residual);
    Loops.combine(1, y, 1, residual, y, n);
    return y;
  }

  private void reflect(Strip strip, double[] y) {
    for (int i = 0; i < terms.size(); i++) {
      Loops.combine(2, y, -1, strip.state()[i], strip.terms()[i], strip.length());
    }
  }

  private double norm(Sums sums) {
    return Math.max(leastNorm, Math.sqrt(sums.get(SIZE)));
  }
}
