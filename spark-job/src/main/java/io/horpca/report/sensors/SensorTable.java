package io.horpca.report.sensors;

import io.horpca.io.result.OutputTensors;
import io.horpca.io.table.time.TimeGrid;
import io.horpca.report.page.Formatting;
import io.horpca.tensor.Axis;
import io.horpca.tensor.Scaling;
import io.horpca.tensor.Timeline;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The result of a table with time. A sensor is one of its series, and is known by the row-major
 * index of its first cell.
 *
 * @param result in the user's units
 * @param units by the variables' names, in order
 */
public record SensorTable(
    OutputTensors result,
    List<Axis> axes,
    Timeline time,
    TimeGrid slots,
    @Nullable Scaling scaling,
    Map<String, String> units) {
  private static final int MAX_NAME_LENGTH = 80;

  SlotClock clock() {
    return new SlotClock(slots);
  }

  /** Returns a sensor's labels, as in "orchard · temperature". */
  String name(long series) {
    List<String> parts = keys(series);
    if (parts.isEmpty() || units.size() > 1) {
      parts.add(variable(series));
    }
    return Formatting.abbreviate(String.join(" · ", parts), MAX_NAME_LENGTH);
  }

  /** Returns a sensor's name within a sentence, as in "temperature at orchard". */
  String phrase(long series) {
    List<String> keys = keys(series);
    return keys.isEmpty() || units.size() < 2
        ? name(series)
        : Formatting.abbreviate(
            variable(series) + " at " + String.join(" · ", keys), MAX_NAME_LENGTH);
  }

  /** A label without a letter says little, and follows the name of its column. */
  private List<String> keys(long series) {
    long[] cell = result.input().shape().coordinates(series);
    List<String> keys = new ArrayList<>();
    for (int mode = 0; mode < time.firstMode() - (units.size() > 1 ? 1 : 0); mode++) {
      String label = axes.get(mode).label(cell[mode]);
      boolean speaks = label.codePoints().anyMatch(Character::isLetter);
      keys.add(speaks ? label : axes.get(mode).name() + " " + label);
    }
    return keys;
  }

  /** Returns the unit of a sensor's readings, which may be empty. */
  String unit(long series) {
    return Formatting.abbreviate(units.getOrDefault(variable(series), ""));
  }

  private String variable(long series) {
    int mode = time.firstMode() - 1;
    return units.size() > 1
        ? axes.get(mode).label(result.input().shape().coordinates(series)[mode])
        : units.keySet().stream().findFirst().orElse("readings");
  }
}
