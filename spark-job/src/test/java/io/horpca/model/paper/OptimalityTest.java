package io.horpca.model.paper;

import static io.horpca.model.paper.Cases.SHAPE;
import static io.horpca.testing.Tensors.combine;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.horpca.solver.ForwardingScheme;
import io.horpca.solver.LocalSolver;
import io.horpca.solver.SolverConfig;
import io.horpca.solver.SolverResult;
import io.horpca.solver.SplittingScheme;
import io.horpca.solver.Stopping;
import io.horpca.solver.block.CellBatch;
import io.horpca.solver.block.OutputSlot;
import io.horpca.solver.block.Slots;
import io.horpca.spark.TensorStats;
import io.horpca.tensor.DenseBuffer;
import io.horpca.testing.Tensors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Each convex model's answer must come with multipliers that prove it optimal: a subgradient G_i of
 * each weighted nuclear norm, and one of lambda |E|_1 that balances them and is 0 at missing cells.
 */
class OptimalityTest {
  private static final double[] DATA = Cases.noisy();
  private static final TensorStats STATS = TensorStats.of(SHAPE, DenseBuffer.of(DATA));
  private static final ModeWeights WEIGHTS = ModeWeights.of(SHAPE, List.of(1.0, 0.8, 1.2));
  private static final double SLACK = 2e-3;

  @ParameterizedTest
  @CsvSource({"1,0.5,2,0.35", "0,1,0,0.12"}) // The second is matrix RPCA.
  void singleton(double first, double second, double third, double lambda) {
    ModeWeights weights = ModeWeights.of(SHAPE, List.of(first, second, third));
    Slots slots = new Slots();
    var parameters =
        new Singleton.Parameters(
            "singleton", weights, lambda, Defaults.mu(lambda / weights.count(), STATS), true, 1.2);
    var scheme =
        new Singleton.Scheme(
            parameters, slots, new Residuals(slots, Defaults.minNorm(STATS), weights.count()));
    var run = run(scheme, 1e-8);
    double[] x = run.output(OutputSlot.LOW_RANK).doubles();
    double mu = run.driverState().mu();
    double[] total = new double[x.length];
    for (int term = 0; term < weights.count(); term++) {
      double[] multiplier = combine(1 / mu, x, -1 / mu, state(run, term));
      assertNuclearSubgradient(multiplier, x, weights, term);
      total = combine(1, total, 1, multiplier);
    }
    assertL1Subgradient(total, x, lambda);
  }

  @Test
  void mixture() {
    double mu = 10;
    var run = run(new Mixture.Scheme(WEIGHTS, 0.12, mu, Defaults.minNorm(STATS)), 1e-8);
    double[] multiplier = Arrays.stream(state(run, 3)).map(value -> value / mu).toArray();
    for (int term = 0; term < 3; term++) {
      assertNuclearSubgradient(multiplier, state(run, term), WEIGHTS, term);
    }
    assertL1Subgradient(multiplier, run.output(OutputSlot.LOW_RANK).doubles(), 0.12);
  }

  /** The multipliers are the loss's gradients over nu, with the E that is best for the X_i. */
  @Test
  void singletonPenalized() {
    var run = run(new SingletonFista(WEIGHTS, 0.3, STATS), 1e-10);
    double nu = run.driverState().nuclearWeight();
    double[] mean = run.output(OutputSlot.LOW_RANK).doubles();
    double[] clean = combine(1, DATA, -1, Tensors.soft(combine(1, DATA, -1, mean), nu * 0.3 / 3));
    for (int term = 0; term < 3; term++) {
      double[] x = state(run, term);
      assertNuclearSubgradient(observed(combine(1 / nu, clean, -1 / nu, x)), x, WEIGHTS, term);
    }
  }

  @Test
  void mixturePenalized() {
    var run = run(new MixtureFista(WEIGHTS, 0.12, STATS), 1e-10);
    double nu = run.driverState().nuclearWeight();
    double[] residual = combine(1, DATA, -1, run.output(OutputSlot.LOW_RANK).doubles());
    double[] multiplier =
        observed(combine(1 / nu, residual, -1 / nu, Tensors.soft(residual, nu * 0.12)));
    for (int term = 0; term < 3; term++) {
      assertNuclearSubgradient(multiplier, state(run, term), WEIGHTS, term);
    }
  }

  /** G is a subgradient of w |X|_* if its spectral norm is at most w, and G . X = w |X|_*. */
  private static void assertNuclearSubgradient(
      double[] g, double[] x, ModeWeights weights, int term) {
    int mode = weights.modes().get(term);
    assertThat(Tensors.singularValues(g, SHAPE, mode)[0])
        .isLessThan(weights.of(term) * (1 + SLACK));
    double product = IntStream.range(0, x.length).mapToDouble(i -> g[i] * x[i]).sum();
    double norm = weights.of(term) * Tensors.nuclearNorm(x, SHAPE, mode);
    assertThat(product).isCloseTo(norm, within(SLACK * (1 + norm)));
  }

  private static void assertL1Subgradient(double[] g, double[] x, double lambda) {
    for (int i = 0; i < g.length; i++) {
      double error = DATA[i] - x[i];
      if (Double.isNaN(error)) {
        assertThat(g[i]).isCloseTo(0, within(SLACK * lambda));
      } else if (Math.abs(error) > 1e-4) {
        assertThat(g[i]).isCloseTo(Math.copySign(lambda, error), within(SLACK * lambda));
      } else {
        assertThat(Math.abs(g[i])).isLessThan(lambda * (1 + SLACK));
      }
    }
  }

  private static double[] observed(double[] values) {
    return Arrays.stream(values).map(value -> Double.isNaN(value) ? 0 : value).toArray();
  }

  private static <S extends Serializable> SolverResult<S, DenseBuffer> run(
      SplittingScheme<S> scheme, double tolerance) {
    SolverConfig config = SolverConfig.DEFAULT.with(new Stopping(tolerance, 6000));
    return LocalSolver.run(new ShowingState<>(scheme), SHAPE, DenseBuffer.of(DATA), config);
  }

  private static double[] state(SolverResult<?, DenseBuffer> run, int array) {
    return run.output(OutputSlot.component(array)).doubles();
  }

  /** A scheme whose component outputs are its arrays of state. */
  private static final class ShowingState<S extends Serializable> extends ForwardingScheme<S> {
    private static final long serialVersionUID = 1L;

    ShowingState(SplittingScheme<S> scheme) {
      super(scheme);
    }

    @Override
    public void writeOutputs(CellBatch batch, S last) {
      super.writeOutputs(batch, last);
      for (int i = 0; i < slots().stateArrays(); i++) {
        double[] state = batch.state(new Slots.State(i));
        System.arraycopy(state, 0, batch.output(OutputSlot.component(i)), 0, batch.length());
      }
    }
  }
}
