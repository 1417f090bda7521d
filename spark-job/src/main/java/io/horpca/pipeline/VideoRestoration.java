package io.horpca.pipeline;

import io.horpca.io.SourceKind;
import io.horpca.model.Problem;
import io.horpca.model.Solution;
import io.horpca.model.background.Restoration;
import io.horpca.tensor.Shape;
import java.util.List;

/** Decides whether {@code auto} has run on footage, in which coherent outliers are content. */
final class VideoRestoration {
  private static final String HINT =
      "This looks like a fixed camera's footage, so lone specks were replaced and moving objects kept. To separate those from the scene, use `model` background.";

  private VideoRestoration() {}

  /** Returns the solution to publish, which owns the given one. */
  static Solution of(RunConfig config, Problem problem, Solution solution) {
    Shape shape = problem.data().shape();
    boolean isVideo =
        config.source().kind() == SourceKind.VIDEO && Math.min(shape.size(1), shape.size(2)) > 4;
    boolean mayBeVideo =
        config.source().kind() == SourceKind.ARRAY
            && config.timeline() == null
            && Restoration.hasPixels(problem);
    if (!config.request().modelName().equals("auto") || !(isVideo || mayBeVideo)) {
      return solution;
    }
    try {
      boolean fixed = Restoration.showsFixedCamera(problem.data());
      return isVideo || fixed
          ? Restoration.keepingContent(problem.data(), solution, fixed ? List.of(HINT) : List.of())
          : solution;
    } catch (Throwable e) {
      solution.close();
      throw e;
    }
  }
}
