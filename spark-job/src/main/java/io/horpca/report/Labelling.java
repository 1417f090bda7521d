package io.horpca.report;

import io.horpca.io.SourceKind;
import io.horpca.io.TensorSource;
import io.horpca.io.table.TableRows;
import io.horpca.io.table.time.TimeGrid;
import io.horpca.report.page.Formatting;
import io.horpca.tensor.Axis;
import io.horpca.tensor.Scaling;
import io.horpca.tensor.SpaceTime;
import io.horpca.tensor.Timeline;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What an input's modes and values stand for, as its {@link TensorSource} says.
 *
 * @param slots the times of a table that has some
 * @param units by the variables' names, in order
 */
public record Labelling(
    SourceKind kind,
    List<Axis> axes,
    @Nullable Timeline timeline,
    @Nullable TimeGrid slots,
    @Nullable SpaceTime spaceTime,
    @Nullable Scaling scaling,
    Map<String, String> units) {

  /** Asks a source. */
  public static Labelling of(TensorSource source) {
    return new Labelling(
        source.kind(),
        source.axes(),
        source.timeline().orElse(null),
        source.rows().orElse(null) instanceof TableRows table
            ? table.timeGrid().orElse(null)
            : null,
        source.spaceTime().orElse(null),
        source.scaling().orElse(null),
        source.units());
  }

  String name(int mode) {
    return Formatting.abbreviate(axes.get(mode).name());
  }

  boolean isTime(int mode) {
    return (timeline != null && timeline.spans(mode))
        || (spaceTime != null && spaceTime.timeMode() == mode);
  }

  boolean isVariable(int mode) {
    return scaling != null && scaling.mode() == mode;
  }

  String label(int mode, long slice) {
    String label = axes.get(mode).label(slice);
    return Formatting.abbreviate(isTime(mode) ? Formatting.date(label) : label);
  }

  /** Describes a cell's position along some modes, as in "14 May 2017, depth 5". */
  String describe(List<Integer> modes, long[] cell) {
    return modes.stream().map(mode -> describe(mode, cell[mode])).collect(Collectors.joining(", "));
  }

  private String describe(int mode, long slice) {
    String label = label(mode, slice);
    if (axes.get(mode).labels().isEmpty()) {
      return name(mode).startsWith("mode ")
          ? "slice " + label + " of " + name(mode)
          : name(mode) + " " + label;
    }
    boolean isDate = isTime(mode) && !label.equals(axes.get(mode).label(slice));
    return isDate || isVariable(mode) ? label : name(mode) + " " + label;
  }

  /** Returns the name of a cell's variable, which may be empty. */
  String variable(long[] cell) {
    return scaling != null
        ? axes.get(scaling.mode()).label(cell[scaling.mode()])
        : units.keySet().stream().findFirst().orElse("");
  }

  /** Returns the unit of a variable, which may be empty. */
  String unit(String variable) {
    String unit = units.getOrDefault(variable, "");
    // The CF conventions spell Celsius in many ways, and give a pure number the unit 1.
    return unit.matches("(?i)deg(rees?)?[_ ]?c(elsius)?|celsius")
        ? "°C"
        : unit.equals("1") ? "" : Formatting.abbreviate(unit);
  }
}
