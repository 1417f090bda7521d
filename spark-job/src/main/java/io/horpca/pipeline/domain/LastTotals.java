package io.horpca.pipeline.domain;

import io.horpca.io.result.OutputTensors;
import io.horpca.io.result.TensorKey;
import io.horpca.io.table.layout.LayoutJson;
import io.horpca.io.table.layout.TableLayout;
import io.horpca.io.table.time.TimeGrid;
import io.horpca.tensor.Block;
import io.horpca.tensor.Box;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The running totals at a table's last slot. Their increments cannot tell them, so a fit keeps them
 * for the rows that follow. Fits store this as JSON.
 *
 * @param slot counted as {@link TimeGrid#firstPeriod} counts periods
 */
public record LastTotals(long slot, List<Total> totals) implements Serializable {
  /**
   * The repaired value of one total.
   *
   * @param series its slice of each mode before those of time
   * @param halfWidth that of its interval; 0 for a reading
   */
  public record Total(List<Long> series, double value, double halfWidth) implements Serializable {}

  /**
   * The totals just before a table's first slot.
   *
   * @param start that slot's place in the table's series
   */
  record Before(int start, int modes, Map<List<Long>, Total> bySeries) implements Serializable {
    static final Before NONE = new Before(0, 0, Map.of());

    /** Returns the transform of the total that has a cell. */
    TotalTransform transformAt(long[] cell, boolean keepsOutliers) {
      return new TotalTransform(start, bySeries.get(series(cell, modes)), keepsOutliers);
    }
  }

  /**
   * Returns the later of a result's last totals and some earlier ones; null if there are none. It
   * takes two passes if the input has running totals.
   */
  public static @Nullable LastTotals of(
      OutputTensors result, EncodedSource encoded, @Nullable LastTotals earlier) {
    if (encoded.domains().stream().allMatch(domain -> domain.increments() == null)) {
      return null;
    }
    TableLayout layout = layout(encoded);
    TimeGrid grid = Objects.requireNonNull(layout.time()).grid();
    long slot = grid.firstPeriod() * grid.slotsPerPeriod() + grid.lastSlot();
    if (earlier != null && earlier.slot > slot) {
      return earlier;
    }
    int modes = layout.firstTimeMode();
    long[] sizes = layout.shape().sizes();
    int[] extents = new int[sizes.length];
    Arrays.setAll(extents, mode -> mode < modes ? (int) sizes[mode] : 1);
    Box last = new Box(layout.shape().coordinates(grid.lastSlot()), extents);
    Block values = result.get(TensorKey.REPAIRED).collect(last);
    Block upper = result.get(TensorKey.UPPER).collect(last);
    int variableMode = encoded.variables().mode();
    List<Total> totals = new ArrayList<>();
    for (int i = 0; i < last.cells(); i++) {
      long[] cell = last.coordinates(i);
      Domain domain = encoded.domains().get(variableMode < 0 ? 0 : (int) cell[variableMode]);
      double value = values.cells().get(i);
      if (domain.increments() != null && Double.isFinite(value)) {
        double reach = upper.cells().get(i) - value;
        totals.add(new Total(series(cell, modes), value, reach > 0 ? reach : 0));
      }
    }
    return new LastTotals(slot, totals);
  }

  /** Returns these totals if a table starts at the very next slot, and else none. */
  Before before(EncodedSource encoded) {
    TableLayout layout = layout(encoded);
    TimeGrid grid = Objects.requireNonNull(layout.time()).grid();
    if (grid.firstPeriod() * grid.slotsPerPeriod() + grid.firstSlot() != slot + 1) {
      return Before.NONE;
    }
    Map<List<Long>, Total> bySeries = new HashMap<>();
    totals.forEach(total -> bySeries.put(total.series(), total));
    return new Before((int) grid.firstSlot(), layout.firstTimeMode(), bySeries);
  }

  private static List<Long> series(long[] cell, int modes) {
    return Arrays.stream(cell).limit(modes).boxed().toList();
  }

  private static TableLayout layout(EncodedSource encoded) {
    return LayoutJson.read(encoded.layout().orElseThrow().json());
  }
}
