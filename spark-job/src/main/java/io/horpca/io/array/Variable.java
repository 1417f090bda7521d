package io.horpca.io.array;

import io.horpca.io.array.store.ArrayStore;
import io.horpca.io.array.store.Extents;
import io.horpca.io.array.store.Permutation;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;

/**
 * One array of a file, as a format's reader describes it.
 *
 * @param format the format's short name
 * @param name the array's name in its file; empty if it is the whole file
 * @param store the numbers as they are stored, before the attributes are applied
 * @param order from the stored order of modes to the order that the format's own tools show
 * @param dimensions one for each mode, or none if the modes have no names
 */
public record Variable(
    String format,
    String name,
    ArrayStore store,
    Permutation order,
    List<Dimension> dimensions,
    Attributes attributes,
    FileMetadata metadata)
    implements Serializable {
  /** Gives packing its CF names, so that decoding, joins and results know only those. */
  public Variable {
    attributes = SlopeAttributes.asCf(attributes, store.type());
  }

  /** Describes an array that is nothing but numbers. */
  public Variable(String format, String name, ArrayStore store, Permutation order) {
    this(format, name, store, order, List.of(), Attributes.NONE, FileMetadata.NONE);
  }

  /** Describes an array that is stored in row-major order. */
  public Variable(
      String format,
      String name,
      ArrayStore store,
      List<Dimension> dimensions,
      Attributes attributes,
      FileMetadata metadata) {
    this(
        format,
        name,
        store,
        Permutation.identity(store.whole().order()),
        dimensions,
        attributes,
        metadata);
  }

  /** Returns the values that the stored numbers stand for, in the stored order of the modes. */
  public ArrayStore decoded() {
    // The default for floats is never a reading, and survives a conversion to another format.
    boolean hasDefaultFill =
        format.equals("netcdf")
            || (format.matches("hdf5|zarr3?")
                && store.type().kind() == 'f'
                && !dimensions.isEmpty());
    return CfDecodedStore.of(store, attributes, hasDefaultFill);
  }

  /** Returns the warnings about its file, and about the attributes that decoding ignores. */
  public List<String> warnings() {
    String array = name.isEmpty() ? "the array" : "'" + name + "'";
    List<String> warnings = new ArrayList<>(metadata.warnings());
    SlopeAttributes.warning(attributes, array).ifPresent(warnings::add);
    boolean hasRange = decoded() instanceof CfDecodedStore cf && !cf.valid().equals(ValidRange.ALL);
    if (!hasRange) {
      ValidRange.warning(attributes, array).ifPresent(warnings::add);
    }
    return warnings;
  }

  /** Returns the size of each mode, in the order that the user sees. */
  public long[] sizes() {
    return Extents.sizes(order.apply(store.whole()));
  }

  /** Returns the names of the modes, or none. */
  public List<String> dimensionNames() {
    return dimensions.stream().map(dimension -> dimension.axis().name()).toList();
  }
}
