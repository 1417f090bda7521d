package io.horpca.io.array.join;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.array.Auxiliary;
import io.horpca.io.array.CfTimeUnits;
import io.horpca.io.array.Dimension;
import io.horpca.io.array.Variable;
import io.horpca.io.array.store.ArrayStore;
import io.horpca.io.array.store.Extents;
import io.horpca.io.array.store.JoinedStore;
import io.horpca.spark.JavaSerialized;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Precision;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Compares the array of each file with the first file's, in a task, and extracts what the driver
 * needs to join them.
 */
final class FileSurvey implements Serializable {
  private static final long serialVersionUID = 1L;

  /** Coordinates that agree to the rounding of a float32 are the same. */
  private static final double TOLERANCE = 2 * Math.ulp(1f);

  private final Variable first;
  private final String firstName;

  /** The mode of time within a file; -1 if each file is one time. */
  private final int timeMode;

  /** The first file's time coordinate, which may be a scalar. */
  private final @Nullable Auxiliary time;

  /** The first file's auxiliary variables that do not depend on time, loaded. */
  private final List<Auxiliary> fixed = new ArrayList<>();

  /**
   * What the driver keeps of one file.
   *
   * @param length its number of times
   * @param alongTime by name, the values of the time coordinate and of the others that depend on
   *     it, with times in the first file's units
   * @param statedStart the time in its attribute {@code time_coverage_start}, or NaN
   * @param differences the names of the attributes, and of the scalars, that differ from the first
   *     file's
   */
  record Member(
      JavaSerialized<JoinedStore.Part> part,
      int length,
      Precision precision,
      Map<String, DenseBuffer> alongTime,
      double statedStart,
      Set<String> differences,
      List<String> warnings)
      implements Serializable {}

  FileSurvey(Variable first, String firstName) throws IOException {
    this.first = first;
    this.firstName = firstName;
    timeMode = timeModeOf(first);
    time =
        timeMode >= 0
            ? first
                .metadata()
                .auxiliary(timeName())
                .filter(each -> each.store() != null)
                .orElse(null)
            : first.metadata().auxiliaries().stream()
                .filter(
                    each ->
                        units(each).isPresent()
                            && each.store() != null
                            && Extents.cells(each.sizes()) == 1)
                .min(Comparator.comparing(each -> !each.name().equals(Dimension.TIME)))
                .orElse(null);
    for (Auxiliary each : first.metadata().auxiliaries()) {
      if (!dependsOnTime(each) && Extents.cells(each.sizes()) <= Auxiliary.MAX_CELLS) {
        fixed.add(each.loaded());
      }
    }
  }

  /** Plain HDF5 names no dimensions, but a vector called time may have the first mode's size. */
  private static int timeModeOf(Variable array) {
    List<Dimension> dimensions = array.dimensions();
    if (dimensions.isEmpty()) {
      int[] firstMode = {(int) array.sizes()[0]};
      return array
              .metadata()
              .auxiliary(Dimension.TIME)
              .filter(each -> Arrays.equals(each.sizes(), firstMode))
              .isPresent()
          ? 0
          : -1;
    }
    return IntStream.range(0, dimensions.size())
        .filter(mode -> dimensions.get(mode).isTime())
        .findFirst()
        .orElse(-1);
  }

  int timeMode() {
    return timeMode;
  }

  @Nullable Auxiliary time() {
    return time;
  }

  List<Auxiliary> fixed() {
    return fixed;
  }

  /** Returns the name of the joined mode. */
  String timeName() {
    if (timeMode >= 0) {
      return first.dimensions().isEmpty() ? Dimension.TIME : first.dimensionNames().get(timeMode);
    }
    return time == null ? Dimension.TIME : time.name();
  }

  private static Optional<CfTimeUnits> units(Auxiliary variable) {
    return CfTimeUnits.of(variable.attributes().texts());
  }

  private boolean isTimeOrBounds(Auxiliary variable) {
    return time != null
        && Stream.of(
                time.name(),
                time.attributes().text("bounds"),
                time.attributes().text("climatology"))
            .anyMatch(variable.name()::equals);
  }

  private boolean dependsOnTime(Auxiliary variable) {
    return isTimeOrBounds(variable) || variable.dimensions().contains(timeName());
  }

  /** Describes a file, or refuses one that does not match the first. */
  Member member(Variable array, String file) throws IOException {
    long[] sizes = array.sizes();
    long[] expected = first.sizes();
    if (timeMode >= 0 && sizes.length == expected.length) {
      expected[timeMode] = sizes[timeMode];
    }
    require(
        Arrays.equals(sizes, expected) && array.dimensionNames().equals(first.dimensionNames()),
        "Its array has the shape %s on the dimensions %s, but that of %s has %s on %s; join only files of one grid.",
        Arrays.toString(sizes),
        array.dimensionNames(),
        firstName,
        Arrays.toString(first.sizes()),
        first.dimensionNames());
    require(
        array.attributes().text("units").equals(first.attributes().text("units")),
        "Its units are '%s', but those of %s are '%s'; convert the files to one unit.",
        array.attributes().text("units"),
        firstName,
        first.attributes().text("units"));
    Set<String> differences = new HashSet<>(first.attributes().differences(array.attributes()));
    differences.addAll(first.metadata().global().differences(array.metadata().global()));
    for (Auxiliary reference : fixed) {
      Auxiliary own = array.metadata().auxiliary(reference.name()).orElse(null);
      if (own == null || !matches(own.loaded(), reference)) {
        require(
            reference.dimensions().isEmpty()
                && !reference.name().equals(first.attributes().text("grid_mapping")),
            "Its '%s' differs from that of %s; join only files of one grid, or regrid them first.",
            reference.name(),
            firstName);
        differences.add(reference.name());
      }
    }
    ArrayStore decoded = array.decoded();
    return new Member(
        new JavaSerialized<>(new JoinedStore.Part(file, decoded, array.order())),
        timeMode < 0 ? 1 : (int) sizes[timeMode],
        decoded.type().precision(),
        alongTime(array),
        FileDates.find(array.metadata().global().text("time_coverage_start")),
        differences,
        array.warnings());
  }

  private boolean matches(Auxiliary own, Auxiliary reference) {
    if (own.store() == null || reference.store() == null) {
      return own.texts().equals(reference.texts());
    }
    double[] a = own.numbers().cells().doubles();
    double[] b = reference.numbers().cells().doubles();
    double slack =
        TOLERANCE * Arrays.stream(b).filter(Double::isFinite).map(Math::abs).max().orElse(0);
    // A grid mapping's value means nothing, and writers often leave it unset.
    int compared = reference.name().equals(first.attributes().text("grid_mapping")) ? 0 : a.length;
    return a.length == b.length
        && IntStream.range(0, compared)
            .allMatch(i -> Double.compare(a[i], b[i]) == 0 || Math.abs(a[i] - b[i]) <= slack)
        && Stream.of("spatial_ref", "GeoTransform", "grid_mapping_name")
            .allMatch(
                name -> own.attributes().text(name).equals(reference.attributes().text(name)));
  }

  /** Only vectors along time and the bounds of time are small enough to collect. */
  private Map<String, DenseBuffer> alongTime(Variable array) throws IOException {
    Map<String, DenseBuffer> values = new HashMap<>();
    for (Auxiliary own : array.metadata().auxiliaries()) {
      Auxiliary reference = first.metadata().auxiliary(own.name()).orElse(null);
      if (reference == null
          || own.store() == null
          || !(isTimeOrBounds(own) || own.dimensions().equals(List.of(timeName())))) {
        continue;
      }
      double[] numbers = own.loaded().numbers().cells().copy(Precision.DOUBLE).doubles();
      // Bounds are in the units of their coordinate.
      boolean isTime = time != null && isTimeOrBounds(own);
      String timed = isTime ? Objects.requireNonNull(time).name() : own.name();
      Optional<CfTimeUnits> from = array.metadata().auxiliary(timed).flatMap(FileSurvey::units);
      Optional<CfTimeUnits> to = first.metadata().auxiliary(timed).flatMap(FileSurvey::units);
      if (from.isPresent() || to.isPresent()) {
        Arrays.setAll(
            numbers,
            i ->
                from.isPresent() && to.isPresent()
                    ? from.get().convert(numbers[i], to.get())
                    : Double.NaN);
      }
      values.put(own.name(), DenseBuffer.of(numbers));
    }
    if (time != null) {
      DenseBuffer times = values.get(time.name());
      require(
          times != null
              && times.length() == (timeMode < 0 ? 1 : array.sizes()[timeMode])
              && Arrays.stream(times.doubles()).allMatch(Double::isFinite),
          "Its '%s' is absent, has gaps, or is in a calendar or in units that cannot be compared with those of %s; give all files the same.",
          time.name(),
          firstName);
    }
    return values;
  }
}
