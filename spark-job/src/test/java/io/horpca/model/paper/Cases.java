package io.horpca.model.paper;

import io.horpca.model.Algorithm;
import io.horpca.model.Problem;
import io.horpca.model.Solution;
import io.horpca.solver.SolverConfig;
import io.horpca.solver.SplittingScheme;
import io.horpca.spark.BlockTensor;
import io.horpca.spark.TensorStats;
import io.horpca.synthetic.SyntheticTucker;
import io.horpca.tensor.Box;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Shape;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.spark.api.java.JavaSparkContext;

/** A small problem and the models to try on it. */
public final class Cases {
  public static final Shape SHAPE = Shape.of(14, 12, 10);
  public static final List<Integer> RANKS = List.of(2, 3, 2);
  private static final SyntheticTucker SYNTHETIC =
      SyntheticTucker.of(SHAPE, RANKS, 11).normalized();

  private Cases() {}

  /** What a solve gave, on the driver. */
  public record Answer(double[] lowRank, double[] sparse, Solution closed) {}

  /** Returns every model of the paper with its defaults. */
  public static List<Algorithm> algorithms() {
    return List.of(
        new Singleton(null, List.of(), null),
        Penalized.singleton(null, List.of()),
        new Mixture(null, List.of(), null),
        Penalized.mixture(null, List.of()),
        new Constrained(RANKS, null),
        new TuckerAdmm(RANKS, null),
        new Rpca(null, 1, null),
        new TrMalm(null, null));
  }

  /**
   * Returns a tensor with gross errors, missing cells and noise, so that no model's answer is the
   * truth.
   */
  public static double[] noisy() {
    return SYNTHETIC.corrupted(Box.of(SHAPE), new SyntheticTucker.Corruption(0.1, 8, 0.8, 0.2));
  }

  /**
   * The penalized models start with a threshold near the data's norm, and would keep nothing of
   * {@link #noisy} for 30 iterations.
   */
  public static double[] nearlyOfRankOne() {
    SyntheticTucker.Corruption damage = new SyntheticTucker.Corruption(0.1, 8, 0.98, 0.2);
    double[] values =
        SyntheticTucker.of(SHAPE, RANKS, 11).normalized().corrupted(Box.of(SHAPE), damage);
    return Arrays.stream(values).map(value -> value + 30).toArray();
  }

  /** Returns the scheme of the Singleton model, with an adaptive mu. */
  public static SplittingScheme<?> singletonScheme(TensorStats stats) {
    return new Singleton(0.3, List.of(), null).formulate("singleton", stats, Map.of()).scheme();
  }

  /** Solves, collects and closes. */
  public static Answer solve(
      JavaSparkContext spark,
      Algorithm algorithm,
      Grid grid,
      double[] values,
      SolverConfig config) {
    BlockTensor data = BlockTensor.of(spark, grid, DenseBuffer.of(values)).persist("data");
    algorithm.workload(grid.shape(), data.precision(), config.precision());
    try (Solution solution = algorithm.solve(new Problem(data, TensorStats.of(data), config))) {
      return new Answer(solution.lowRank().toArray(), solution.sparse().toArray(), solution);
    } finally {
      data.unpersist();
    }
  }
}
