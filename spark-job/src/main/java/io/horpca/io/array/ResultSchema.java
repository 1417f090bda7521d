package io.horpca.io.array;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.result.TensorKey;
import io.horpca.tensor.Axis;
import io.horpca.tensor.BadInputException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * All that a self-describing format stores of a result beside its cells. Its names are safe as
 * those of files and of NetCDF variables.
 *
 * @param dimensions the names of each variable's modes, or none
 * @param variables if there are several, the tensor's first mode has a slice for each
 * @param auxiliaries already {@link Auxiliary#loaded}
 * @param warnings about what was left out
 */
public record ResultSchema(
    List<String> dimensions,
    List<DataVariable> variables,
    List<Auxiliary> auxiliaries,
    Attributes global,
    List<String> warnings) {
  /** The name of an array that needs one and has none. */
  private static final String DEFAULT_NAME = "values";

  /** That of a tensor that is nothing but numbers. */
  public static final ResultSchema BARE =
      new ResultSchema(
          List.of(),
          List.of(new DataVariable(DEFAULT_NAME, Attributes.NONE)),
          List.of(),
          Attributes.NONE,
          List.of());

  /** The attributes that describe the input's cells or its storage, and not the result's. */
  private static final Set<String> OUTDATED =
      Set.of("actual_range", "ancillary_variables", "_ChunkSizes", "_ARRAY_DIMENSIONS");

  /** An array of the result. */
  public record DataVariable(String name, Attributes attributes) {}

  /** Returns that of tensors whose modes have only names and labels. */
  public static ResultSchema ofAxes(List<Axis> axes) {
    if (IntStream.range(0, axes.size())
        .allMatch(mode -> axes.get(mode).equals(Axis.numbered(mode)))) {
      return BARE;
    }
    List<Auxiliary> labels =
        axes.stream()
            .filter(
                axis ->
                    !axis.labels().isEmpty()
                        && isSafe(axis.name())
                        && !axis.name().equals(DEFAULT_NAME))
            .map(
                axis ->
                    new Auxiliary(
                        axis.name(), List.of(axis.name()), Attributes.NONE, null, axis.labels()))
            .toList();
    return new ResultSchema(
        axes.stream().map(Axis::name).toList(), BARE.variables, labels, Attributes.NONE, List.of());
  }

  /** Returns that of arrays on the same dimensions, and reads their auxiliary variables. */
  public static ResultSchema of(List<Variable> arrays) throws IOException {
    Variable first = arrays.get(0);
    List<DataVariable> variables = new ArrayList<>();
    Set<String> taken = new HashSet<>();
    for (Variable array : arrays) {
      String base = array.name().substring(array.name().lastIndexOf('/') + 1);
      String name = isSafe(base) ? base : DEFAULT_NAME;
      while (!taken.add(name)) {
        name += "_" + taken.size();
      }
      variables.add(new DataVariable(name, kept(array.attributes())));
    }
    List<String> dimensions = first.dimensionNames();
    Map<String, Integer> sizes = new HashMap<>();
    IntStream.range(0, dimensions.size())
        .forEach(mode -> sizes.put(dimensions.get(mode), (int) first.sizes()[mode]));
    List<Auxiliary> auxiliaries = new ArrayList<>();
    List<String> warnings = new ArrayList<>();
    for (Variable array : dimensions.isEmpty() ? List.<Variable>of() : arrays) {
      for (Auxiliary each : array.metadata().auxiliaries()) {
        if (isSafe(each.name()) && taken.add(each.name())) {
          try {
            requireSizes(each, sizes);
            Auxiliary loaded = each.loaded();
            auxiliaries.add(
                new Auxiliary(
                    each.name(),
                    each.dimensions(),
                    kept(loaded.attributes()),
                    loaded.store(),
                    each.texts()));
          } catch (BadInputException unreadable) {
            warnings.add(Auxiliary.leftOut(each.name(), unreadable));
          }
        }
      }
    }
    return new ResultSchema(
        dimensions, variables, auxiliaries, first.metadata().global(), warnings);
  }

  private static void requireSizes(Auxiliary auxiliary, Map<String, Integer> known) {
    int[] sizes = auxiliary.sizes();
    for (int mode = 0; mode < sizes.length; mode++) {
      int size = sizes[mode];
      String dimension = auxiliary.dimensions().get(mode);
      require(
          size > 0 && known.computeIfAbsent(dimension, name -> size) == size,
          "Its dimension '%s' has another size than elsewhere.",
          dimension);
    }
  }

  private static Attributes kept(Attributes attributes) {
    return attributes.filter(
        name -> CfDecodedStore.survivesDecoding(name) && !OUTDATED.contains(name));
  }

  /**
   * Tells whether a name from the user's file can name a folder, and only one within a Zarr group.
   */
  private static boolean isSafe(String name) {
    return name.matches("[^./\\\\:\\p{Cntrl}][^/\\\\:\\p{Cntrl}]*") && !name.equals("zarr.json");
  }

  /** Tells whether the tensor's first mode is that of several variables. */
  public boolean isStacked() {
    return variables.size() > 1;
  }

  /**
   * Returns the schema of one kind of tensor. A difference is not the quantity, and a code has no
   * units.
   */
  public ResultSchema forKind(TensorKey.Kind kind) {
    Predicate<String> holds =
        switch (kind) {
          case VALUE -> name -> true;
          case DIFFERENCE -> name -> !name.equals("standard_name");
          case CODE -> Auxiliary.REFERENCES::contains;
        };
    return new ResultSchema(
        dimensions,
        variables.stream()
            .map(each -> new DataVariable(each.name, each.attributes.filter(holds)))
            .toList(),
        auxiliaries,
        global,
        warnings);
  }
}
