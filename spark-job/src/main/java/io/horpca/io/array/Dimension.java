package io.horpca.io.array;

import io.horpca.io.array.store.ArrayStore;
import io.horpca.io.fs.CorruptFiles;
import io.horpca.tensor.Axis;
import io.horpca.tensor.BadInputException;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Precision;
import java.io.IOException;
import java.io.Serializable;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A named mode of an array, with its coordinate if the file has one.
 *
 * @param values the coordinate's numbers; null if it is text, or if there is none
 * @param attributes the coordinate's text attributes, such as its units
 */
public record Dimension(Axis axis, @Nullable DenseBuffer values, Map<String, String> attributes)
    implements Serializable {
  /** The usual name of the time dimension. */
  public static final String TIME = "time";

  /** The usual names of horizontal dimensions. */
  private static final Pattern HORIZONTAL =
      Pattern.compile("(?i)[rn]?(lat|lon)(itude|gitude)?|n?[xy]c?|n[ij]|south_north|west_east");

  /** Longer modes get no labels, because the driver must hold them all. */
  public static final int MAX_LABELS = 1_000_000;

  /**
   * The relative deviation allowed between the steps of a regular time coordinate. Months differ by
   * a tenth, and must pass.
   */
  private static final double STEP_TOLERANCE = 0.15;

  /** Returns a dimension whose slices have these labels, or none. */
  public static Dimension labelled(String name, List<String> labels) {
    return new Dimension(new Axis(name, labels), null, Map.of());
  }

  /** Reads a coordinate that is a vector of numbers. */
  public static Dimension numeric(String name, ArrayStore coordinate, Attributes attributes)
      throws IOException {
    DenseBuffer values =
        new Auxiliary(name, List.of(name), attributes, coordinate).loaded().numbers().cells();
    Optional<CfTimeUnits> time = CfTimeUnits.of(attributes.texts());
    List<String> labels =
        IntStream.range(0, values.length())
            .mapToObj(
                i ->
                    time.flatMap(units -> units.label(values.get(i)))
                        .orElseGet(() -> label(values, i)))
            .toList();
    return new Dimension(new Axis(name, labels), values, attributes.texts());
  }

  /**
   * Reads a dimension through {@code coordinate}. Labels are optional, so if the coordinate is too
   * long, has the wrong length or is unreadable, the slices are numbered instead.
   */
  public static Dimension of(String name, int size, CorruptFiles.IoCallable<Dimension> coordinate)
      throws IOException {
    Dimension numbered = labelled(name, List.of());
    try {
      Dimension read = size <= MAX_LABELS ? coordinate.run() : numbered;
      return read.axis.labels().size() == size ? read : numbered;
    } catch (BadInputException unreadable) {
      return numbered;
    }
  }

  private static String label(DenseBuffer values, int index) {
    double value = values.get(index);
    String text =
        values.precision() == Precision.SINGLE
            ? Float.toString((float) value)
            : Double.toString(value);
    boolean plain = value == 0 || (Math.abs(value) > 1e-9 && Math.abs(value) < 1e19);
    return plain ? new BigDecimal(text).stripTrailingZeros().toPlainString() : text;
  }

  /** Tells whether this is time, by its units or its name. */
  public boolean isTime() {
    return CfTimeUnits.of(attributes).isPresent() || axis.name().equalsIgnoreCase(TIME);
  }

  /** Tells whether this is one of a map's two axes, by its name or its attributes. */
  public boolean isHorizontal() {
    return HORIZONTAL.matcher(axis.name()).matches()
        || attributes.getOrDefault("axis", "").matches("[XY]")
        || attributes.getOrDefault("units", "").matches("(?i)degrees?[_ ]?(north|east|n|e)");
  }

  /** Tells whether the coordinate is an increasing, evenly spaced time. */
  public boolean isRegularTime() {
    if (values == null || values.length() < 2 || CfTimeUnits.of(attributes).isEmpty()) {
      return false;
    }
    double[] times = values.doubles();
    double step = (times[times.length - 1] - times[0]) / (times.length - 1);
    return IntStream.range(1, times.length)
        .allMatch(i -> Math.abs(times[i] - times[i - 1] - step) < STEP_TOLERANCE * step);
  }
}
