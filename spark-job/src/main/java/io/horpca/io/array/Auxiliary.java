package io.horpca.io.array;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.array.store.ArrayStore;
import io.horpca.io.array.store.ElementType;
import io.horpca.io.array.store.Extents;
import io.horpca.io.array.store.InMemoryStore;
import io.horpca.tensor.BadInputException;
import io.horpca.tensor.DenseBuffer;
import java.io.IOException;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A variable that describes an array and is copied to its results: a coordinate, the bounds of one,
 * or a grid mapping.
 *
 * @param dimensions none for a scalar, which is stored as a vector of one number
 * @param store the numbers before the attributes are applied; null for a vector of texts
 */
public record Auxiliary(
    String name,
    List<String> dimensions,
    Attributes attributes,
    @Nullable ArrayStore store,
    List<String> texts)
    implements Serializable {
  /** The driver holds one while it writes it. This allows a latitude for each of 8192² pixels. */
  public static final int MAX_CELLS = 1 << 26;

  /** The attributes whose words are the names of other variables, or keys that end in a colon. */
  public static final List<String> REFERENCES =
      List.of(
          "coordinates", "bounds", "climatology", "grid_mapping", "cell_measures", "formula_terms");

  /** Describes one of numbers. */
  public Auxiliary(String name, List<String> dimensions, Attributes attributes, ArrayStore store) {
    this(name, dimensions, attributes, store, List.of());
  }

  /** Returns a scalar whose value means nothing, such as a grid mapping. */
  public static Auxiliary container(String name, Attributes attributes) {
    return new Auxiliary(
        name,
        List.of(),
        attributes.filter(CfDecodedStore::survivesDecoding),
        InMemoryStore.vector(ElementType.INT32, 0));
  }

  /** Returns the names of the variables that some attributes refer to. */
  static List<String> references(Attributes attributes) {
    return REFERENCES.stream()
        .flatMap(name -> Pattern.compile("[\\s:]+").splitAsStream(attributes.text(name)))
        .filter(word -> !word.isEmpty())
        .toList();
  }

  /** Returns the warning that one is not copied to the results. */
  public static String leftOut(String name, BadInputException reason) {
    return "The variable '%s' is left out of the results. %s".formatted(name, reason.getMessage());
  }

  /** Returns the size of each dimension. */
  public int[] sizes() {
    return store == null
        ? new int[] {texts.size()}
        : Arrays.copyOf(store.whole().extents(), dimensions.size());
  }

  /** Returns this variable unpacked and in memory. Integers stay integers if none is missing. */
  public Auxiliary loaded() throws IOException {
    if (store == null) {
      return this;
    }
    require(
        Extents.cells(store.whole()) <= MAX_CELLS,
        "It has more than the limit of %d cells.",
        MAX_CELLS);
    // A valid range is not applied: longitudes often lie outside the one that they state.
    ArrayStore decoded =
        CfDecodedStore.of(store, attributes.filter(each -> !each.startsWith("valid_")), false);
    DenseBuffer values = decoded.readAll();
    boolean unchanged = Arrays.equals(values.doubles(), store.readAll().doubles());
    return new Auxiliary(
        name,
        dimensions,
        attributes.filter(CfDecodedStore::survivesDecoding),
        new InMemoryStore(store.whole(), unchanged ? store.type() : decoded.type(), values));
  }

  /** Returns the numbers of a variable that has been {@link #loaded}. */
  public InMemoryStore numbers() {
    return (InMemoryStore) Objects.requireNonNull(store);
  }
}
