package io.horpca.tune;

import io.horpca.solver.Controls;
import io.horpca.solver.Findings;
import io.horpca.solver.Problem;
import io.horpca.solver.Solution;
import io.horpca.solver.Trace;
import io.horpca.tensor.BlockTensor;
import io.horpca.tensor.Box;
import io.horpca.tensor.Cells;
import io.horpca.tensor.Census;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Planted;
import io.horpca.tensor.Planted.Damage;
import io.horpca.tensor.Shape;
import io.horpca.testing.SparkTest;
import java.util.List;

/** What the tests of {@link Auto} share: a small planted tensor, and a way to solve. */
abstract class AutoTesting extends SparkTest {
  static final Shape SHAPE = Shape.of(24, 20, 16);
  static final List<Integer> RANKS = List.of(3, 2, 2);
  static final Auto AUTO = new Auto(null, null);
  static final Damage GROSS = new Damage(0.1, 10, 0.8, 0);
  static final Damage NOISY = new Damage(0.1, 10, 0.8, 0.2);

  private static final Planted PLANTED = Planted.of(SHAPE, RANKS, 7).normalized();

  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record Answer(double[] lowRank, double[] sparse, Trace trace, Findings findings) {}

  static double[] truth() {
    return PLANTED.truth(Box.of(SHAPE));
  }

  static double[] damaged(Damage damage) {
    return PLANTED.damaged(Box.of(SHAPE), damage);
  }

  Answer solve(double[] data) {
    return solve(AUTO, SHAPE, data);
  }

  Answer solve(Auto auto, Shape shape, double[] data) {
    return solve(auto, Grid.whole(shape), data, Controls.DEFAULT);
  }

  Answer solve(Auto auto, Grid grid, double[] data, Controls controls) {
    BlockTensor tensor = BlockTensor.of(jsc(), grid, Cells.of(data));
    try (Solution solution = auto.solve(new Problem(tensor, Census.of(tensor), controls))) {
      return new Answer(
          solution.lowRank().toArray(),
          solution.sparse().toArray(),
          solution.trace(),
          solution.findings());
    }
  }
}
