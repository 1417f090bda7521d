package io.horpca;

import io.horpca.decompose.NewSlices;
import io.horpca.decompose.Tucker;
import io.horpca.solver.Method;
import io.horpca.solver.Problem;
import io.horpca.solver.Solution;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Shape;
import io.horpca.tensor.Workload;
import java.util.List;
import java.util.Set;

/** The method of {@code apply}: it fits new slices of one mode to an earlier decomposition. */
record SliceFit(Tucker history, int mode) implements Method {
  @Override
  public Workload workload(Shape shape, Precision data, Precision state) {
    NewSlices.requireShape(history.shape(), mode, shape);
    return new Workload(List.of(), Set.of(), data.bytes(), Double.BYTES);
  }

  @Override
  public Solution solve(Problem problem) {
    return NewSlices.fit(history, mode, problem.data(), problem.controls().precision());
  }
}
