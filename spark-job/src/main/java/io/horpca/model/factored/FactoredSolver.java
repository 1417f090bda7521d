package io.horpca.model.factored;

import io.horpca.decompose.TuckerDecomposition;
import io.horpca.linalg.Hashing;
import io.horpca.model.Diagnostics;
import io.horpca.model.HeldOutError;
import io.horpca.model.Problem;
import io.horpca.model.auto.search.WarmStart;
import io.horpca.solver.ConvergenceTrace;
import io.horpca.solver.Iteration;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Shape;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/**
 * Robust Tucker recovery whose only state is the core and the factors. Goldfarb and Qin advise
 * letting a convex run reveal the ranks, and then refining at those. Here that run is on a sample:
 *
 * <ol>
 *   <li>{@link SampleFit}: ADAL on a sub-tensor gives the ranks, a core and some rows of each
 *       factor.
 *   <li>{@link FactorExtension}: robust regression on sampled fibres gives the other rows.
 *   <li>{@link Refinement}: each pass reads every block once, and takes a {@link ScaledStep}.
 *   <li>Once the steps are small, {@link MissingComponents} may raise the ranks for more passes.
 *       Then {@link ResidualChecks} decide whether the answer stands.
 * </ol>
 *
 * <p>No cell is shuffled, and the data need not be cached. The driver holds the sample and the
 * model. Any step may find the tensor unsuitable, and throw {@link UnsuitableTensorException}.
 */
public final class FactoredSolver {
  /** Below this, ADAL takes seconds, and the sample would be much of the tensor. */
  private static final long MIN_CELLS = 1 << 22;

  /** Two passes are usual. Steps that each halve the error gain five digits in this many. */
  private static final int MAX_PASSES = 16;

  /** A spectrum that yields new components more often than this has no clear end. */
  private static final int MAX_RANK_INCREASES = 2;

  /** What is left to gain may be this fraction of the statistical error, which it raises by 4%. */
  private static final double MAX_REMAINDER = 0.3;

  /**
   * The checks are of the model before the last step. They speak for the one after it only if it
   * moved no slice by more than this fraction of the noise.
   */
  private static final double MAX_LAST_STEP = 0.25;

  private final Problem problem;
  private final SampleFit start;
  private final List<Iteration> history = new ArrayList<>();
  private int computedPasses;

  private FactoredSolver(Problem problem) {
    this.problem = problem;
    start = SampleFit.of(problem);
  }

  /** Tells whether a tensor is large enough to gain, and whether the driver can hold its sample. */
  public static boolean suits(Shape shape) {
    return shape.cells() >= MIN_CELLS && CrossSample.fitsOnDriver(shape);
  }

  /** Solves, from the latest checkpoint if there is one. The data need not be persisted. */
  public static FactoredSolution solve(Problem problem) {
    return new FactoredSolver(problem).refine();
  }

  /** Returns the precision of the fit: single only if both the input and the results are. */
  static Precision arithmetic(Problem problem) {
    return problem.data().precision() == Precision.SINGLE
        ? problem.config().precision()
        : Precision.DOUBLE;
  }

  private FactoredSolution refine() {
    TuckerDecomposition model = FactorExtension.extend(start, problem.stats());
    ErrorScales scales = start.scales();
    double previousChange = 0;
    int increases = 0;
    while (history.size() < MAX_PASSES) {
      Refinement pass = pass(model, scales);
      model = pass.model();
      scales = scales.withNoise(pass.noise());
      boolean converged = hasConverged(pass, previousChange, scales);
      previousChange = pass.change();
      if (converged) {
        long seed = Hashing.mix(problem.config().seed(), -22);
        Optional<TuckerDecomposition> larger =
            MissingComponents.added(model, start.sample(), scales, seed);
        if (larger.isEmpty()) {
          return accept(pass, scales);
        }
        if (++increases > MAX_RANK_INCREASES) {
          throw new UnsuitableTensorException(
              Objects.requireNonNullElse(
                  pass.doubt(), "The residuals keep showing further components."));
        }
        model = larger.get();
        previousChange = 0;
      }
    }
    throw new UnsuitableTensorException("The factors did not settle in " + MAX_PASSES + " passes.");
  }

  private Refinement pass(TuckerDecomposition model, ErrorScales scales) {
    int number = history.size() + 1;
    Refinement pass =
        problem
            .config()
            .checkpoints()
            .stage("factored")
            .remember(
                "pass-" + number,
                Refinement.class,
                () -> {
                  computedPasses++;
                  return Refinement.of(problem, start, model, scales);
                });
    Iteration row =
        new Iteration(
            number,
            pass.noise() / start.signal(),
            pass.change() / start.signal(),
            scales.influenceBound(),
            pass.ranks(),
            pass.seconds());
    history.add(row);
    problem.config().progress().iterated("auto: factors", row, number / (number + 1.0));
    return pass;
  }

  /**
   * Takes the steps to come as a geometric series, or as one more like this if no rate is known.
   */
  private boolean hasConverged(Refinement pass, double previousChange, ErrorScales scales) {
    double change = pass.change();
    double remainder =
        change < previousChange ? change * change / (previousChange - change) : change;
    double statistical =
        pass.noise()
            * Math.sqrt(
                (double) pass.model().degreesOfFreedom() / (double) problem.stats().observed());
    return remainder <= Math.max(MAX_REMAINDER * statistical, scales.negligible())
        && Math.max(change, pass.sliceChange()) <= MAX_LAST_STEP * scales.level();
  }

  private FactoredSolution accept(Refinement last, ErrorScales scales) {
    if (last.doubt() != null) {
      throw new UnsuitableTensorException(last.doubt());
    }
    int restored = history.size() - computedPasses;
    ConvergenceTrace trace =
        new ConvergenceTrace(
            true,
            start.iterations() + history.size(),
            restored == 0 ? null : Integer.valueOf(start.iterations() + restored),
            List.copyOf(history),
            Map.of());
    Map<String, Object> settings = new LinkedHashMap<>();
    settings.put(WarmStart.TUNING, SampleFit.hyperparameters(start.model().shape()).settings());
    settings.put(WarmStart.NOISE, last.noise());
    settings.put("heldOut", start.sample().heldOut().wholeFibres() ? "fibres" : "cells");
    settings.put("tolerance", SampleFit.tolerance(problem.config()));
    settings.put("sampleShape", Arrays.stream(start.model().shape().sizes()).boxed().toList());
    HeldOutError heldOut = new HeldOutError("the median", last.heldOut(), List.of());
    return FactoredSolution.of(
        problem, last, scales, trace, new Diagnostics(settings, List.of(), last.ranks(), heldOut));
  }
}
