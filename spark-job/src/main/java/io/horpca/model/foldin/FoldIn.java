package io.horpca.model.foldin;

import io.horpca.decompose.TuckerDecomposition;
import io.horpca.linalg.Matrix;
import io.horpca.model.Problem;
import io.horpca.model.Solution;
import io.horpca.model.TunedAlgorithm;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Shape;
import io.horpca.tensor.Workload;
import java.util.List;
import java.util.Set;

/** The algorithm of {@code apply}: it fits new slices of one mode to an earlier decomposition. */
public record FoldIn(TuckerDecomposition history, int mode) implements TunedAlgorithm {
  /** Returns the fold-in of data with further slices in other modes, which get the mean row. */
  public FoldIn extendedTo(Shape later) {
    TuckerDecomposition extended = history;
    for (int other = 0; other < later.order(); other++) {
      Matrix factor = history.factors().get(other);
      int rows = factor.rows();
      if (other != mode) {
        Matrix mean = Matrix.of(1, rows, (i, j) -> 1.0 / rows).times(factor);
        extended =
            extended.withFactor(
                other,
                Matrix.of(
                    (int) later.size(other),
                    factor.columns(),
                    (i, j) -> i < rows ? factor.get(i, j) : mean.get(0, j)));
      }
    }
    return new FoldIn(extended, mode);
  }

  @Override
  public Workload workload(Shape shape, Precision data, Precision state) {
    SliceRegression.requireShape(history.shape(), mode, shape);
    return new Workload(List.of(), Set.of(), data.bytes(), Double.BYTES);
  }

  @Override
  public Tuned tune(Problem problem) {
    return new Tuned(solve(problem), this::solve, new long[0]);
  }

  @Override
  public Solution solve(Problem problem) {
    return SliceRegression.fit(history, mode, problem.data(), problem.config().precision());
  }
}
