package io.horpca.model.window;

import io.horpca.io.TensorSource;
import io.horpca.model.Solution;
import io.horpca.spark.BlockTensor;
import io.horpca.tensor.Axis;
import io.horpca.tensor.Box;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Timeline;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The part of a solution that its factors describe: its last window, or all if it has none. */
public final class LastWindow {
  /** The settings that hold that window's range of the first time mode. */
  static final String START = "fitStart";

  static final String END = "fitEnd";

  private LastWindow() {}

  /** Returns a solution whose low-rank tensor is that part, lazily. It owns nothing. */
  public static Solution of(Solution solution, @Nullable Timeline time) {
    Map<String, Object> settings = solution.diagnostics().settings();
    if (time != null
        && settings.get(START) instanceof Long start
        && settings.get(END) instanceof Long end) {
      BlockTensor whole = solution.lowRank();
      Box region = WindowedRecovery.region(whole.shape(), time, start, end);
      BlockTensor lowRank =
          whole.crop(Grid.of(region.shape(), whole.grid().blockShape()), region.origin());
      return new Solution(
          lowRank, solution.sparse(), solution.trace(), solution.diagnostics(), () -> {});
    }
    return solution;
  }

  /** Returns the modes of that part, given the source that was solved. */
  public static List<Axis> axes(Solution solution, @Nullable Timeline time, TensorSource source) {
    Map<String, Object> settings = solution.diagnostics().settings();
    return time != null
            && settings.get(START) instanceof Long start
            && settings.get(END) instanceof Long end
        ? source.slice(time.firstMode(), start, end).axes()
        : source.axes();
  }
}
