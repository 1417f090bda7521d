package io.horpca.pipeline.fit;

import io.horpca.decompose.TuckerDecomposition;
import io.horpca.io.SavedLayout;
import io.horpca.io.TensorSource;
import io.horpca.io.table.layout.LayoutJson;
import io.horpca.io.table.layout.TableLayout;
import io.horpca.io.table.time.TimeGrid;
import io.horpca.model.series.incremental.WindowFit;
import io.horpca.pipeline.domain.LastTotals;
import io.horpca.tensor.Axis;
import io.horpca.tensor.Timeline;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Gives the fit of a sliding window the labels and the layout of the rows that updated it. */
public final class UpdatedFits {
  private UpdatedFits() {}

  /**
   * Returns the updated fit.
   *
   * @param rows the new rows, as the algorithm saw them
   * @param shape that of the new rows, as the user gave them
   */
  public static FittedModel of(
      WindowFit fit,
      TensorSource rows,
      List<Long> shape,
      @Nullable LastTotals totals,
      List<List<Integer>> emptySlices) {
    String json = rows.layout().orElseThrow().json();
    TableLayout layout = LayoutJson.read(json);
    Timeline time = rows.timeline().orElseThrow();
    TimeGrid grid = Objects.requireNonNull(layout.time()).grid();
    List<String> periods =
        Arrays.stream(fit.window().periods())
            .mapToObj(period -> grid.label((period - grid.firstPeriod()) * grid.slotsPerPeriod()))
            .toList();
    List<Axis> axes = new ArrayList<>(rows.axes());
    axes.set(time.firstMode(), new Axis(axes.get(time.firstMode()).name(), periods));
    TuckerDecomposition tucker = fit.tucker();
    return new FittedModel(
        shape,
        tucker.ranks(),
        axes,
        time,
        rows.scaling().orElse(null),
        new SavedLayout(
            LayoutJson.write(
                layout,
                survivors(fit, json, layout.keyCombinations()),
                LayoutJson.readUnits(json))),
        tucker.factors(),
        tucker,
        null,
        fit.series(),
        fit.window(),
        totals,
        emptySlices,
        null);
  }

  /** A sensor that is silent for a whole window has been removed, and is no longer filled. */
  private static long[] survivors(WindowFit fit, String layout, long sensors) {
    BitSet retired = fit.window().retired();
    long channels = fit.window().readings().length / sensors;
    return LayoutJson.readSurvivors(layout)
        .filter(sensor -> retired.nextClearBit((int) (sensor * channels)) < (sensor + 1) * channels)
        .toArray();
  }
}
