package io.horpca.solver.model;

import io.horpca.solver.Controls;
import io.horpca.solver.Method;
import io.horpca.solver.Problem;
import io.horpca.solver.Solution;
import io.horpca.tensor.BlockTensor;
import io.horpca.tensor.Box;
import io.horpca.tensor.Cells;
import io.horpca.tensor.Census;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Planted;
import io.horpca.tensor.Shape;
import java.util.List;
import org.apache.spark.api.java.JavaSparkContext;

/** A small problem and the models to try on it. */
public final class Cases {
  public static final Shape SHAPE = Shape.of(14, 12, 10);
  public static final List<Integer> RANKS = List.of(2, 3, 2);
  private static final Planted PLANTED = Planted.of(SHAPE, RANKS, 11).normalized();

  private Cases() {}

  /** What a solve gave, on the driver. */
  public record Answer(double[] lowRank, double[] sparse, Solution closed) {}

  /** Returns every model of the paper with its defaults. */
  public static List<Method> methods() {
    return List.of(
        new Singleton(null, List.of(), null),
        new SingletonPenalized(null, List.of()),
        new Mixture(null, List.of(), null),
        new MixturePenalized(null, List.of()),
        new Constrained(RANKS, null),
        new Tucker(RANKS, null),
        new Rpca(null, 1, null),
        new TrMalm(null, null));
  }

  /** Returns a tensor with gross errors, gaps and noise, so that no model's answer is the truth. */
  public static double[] noisy() {
    return PLANTED.damaged(Box.of(SHAPE), new Planted.Damage(0.1, 8, 0.8, 0.2));
  }

  /** Solves, collects and closes. */
  public static Answer solve(
      JavaSparkContext spark, Method method, Grid grid, double[] values, Controls controls) {
    BlockTensor data = BlockTensor.of(spark, grid, Cells.of(values)).persist("data");
    method.workload(grid.shape(), data.precision(), controls.precision());
    try (Solution solution = method.solve(new Problem(data, Census.of(data), controls))) {
      return new Answer(solution.lowRank().toArray(), solution.sparse().toArray(), solution);
    } finally {
      data.release();
    }
  }
}
