package io.horpca.io.array;

import io.horpca.io.array.Attributes.Numbers;
import io.horpca.io.array.store.ElementType;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;

/**
 * The stored numbers that are readings, by the attributes {@code valid_range}, {@code valid_min}
 * and {@code valid_max}. CF states them in the stored type, but some producers state them unpacked.
 */
record ValidRange(double lower, double upper) implements Serializable {
  static final ValidRange ALL = new ValidRange(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);

  private static final List<String> NAMES = List.of("valid_range", "valid_min", "valid_max");

  /**
   * A packed range uses much of its type: 0 to 10,000, the narrowest in use, a seventh of 16 bits.
   */
  private static final double MIN_PACKED_SHARE = 1.0 / 16;

  /** Returns the range as it is written. */
  private static ValidRange stated(Attributes attributes) {
    return attributes
        .numeric("valid_range")
        .map(Numbers::values)
        .filter(ends -> ends.length() == 2)
        .map(ends -> new ValidRange(ends.get(0), ends.get(1)))
        .orElseGet(
            () ->
                new ValidRange(
                    end(attributes, "valid_min", ALL.lower),
                    end(attributes, "valid_max", ALL.upper)));
  }

  private static double end(Attributes attributes, String name, double otherwise) {
    return attributes.numeric(name).map(each -> each.values().get(0)).orElse(otherwise);
  }

  /** Tells whether the range makes sense for signed bytes only if they are read as unsigned. */
  static boolean impliesUnsignedBytes(Attributes attributes) {
    ValidRange range = stated(attributes);
    return statedType(attributes, ElementType.INT8).kind() != 'f'
        && range.lower >= 0
        && (range.upper < 0 || (range.upper > Byte.MAX_VALUE && range.upper <= 255));
  }

  private static ElementType statedType(Attributes attributes, ElementType otherwise) {
    return NAMES.stream()
        .flatMap(name -> attributes.numeric(name).stream())
        .map(Numbers::type)
        .findFirst()
        .orElse(otherwise);
  }

  /**
   * Returns the range of the stored numbers. A negative scale explains ends in reverse. Otherwise
   * they may be a slip or unsigned numbers, so the range is ignored.
   *
   * @param type the stored type, or its unsigned twin if the numbers are read so
   */
  static ValidRange of(Attributes attributes, ElementType type, double scale, double offset) {
    ValidRange range = stated(attributes);
    ElementType statedType = statedType(attributes, type);
    if (type.kind() == 'f') {
      range = new ValidRange(type.rounded(range.lower), type.rounded(range.upper));
    } else if ((scale != 1 || offset != 0) && range.isUnpacked(statedType, type, scale, offset)) {
      range = range.packed(scale, offset);
    } else if (type.kind() == 'u' && range.upper < 0) {
      double turn = Math.scalb(1.0, 8 * type.bytes());
      range =
          new ValidRange(range.lower < 0 ? range.lower + turn : range.lower, range.upper + turn);
    }
    if (scale < 0 && range.lower > range.upper) {
      range = new ValidRange(/* lower= */ range.upper, /* upper= */ range.lower);
    }
    return range.lower < range.upper ? range : ALL;
  }

  /** Names the attributes of a range that is not applied, if they were meant to limit anything. */
  static Optional<String> warning(Attributes attributes, String array) {
    List<String> ignored =
        NAMES.stream()
            .filter(
                name ->
                    attributes.numeric(name).stream()
                        .flatMapToDouble(each -> Arrays.stream(each.values().doubles()))
                        .anyMatch(end -> Math.abs(end) < Float.MAX_VALUE))
            .toList();
    return ignored.isEmpty()
        ? Optional.empty()
        : Optional.of(
            "The attribute(s) %s of %s are not applied, since they do not give a lower end and then a greater one. If cells outside are no readings, mend the range."
                .formatted(String.join(" and ", ignored), array));
  }

  /**
   * A range in a float type is unpacked, and one in an integer type packed, unless its values say
   * otherwise.
   */
  private boolean isUnpacked(
      ElementType statedType, ElementType type, double scale, double offset) {
    double turn = Math.scalb(1.0, 8 * type.bytes());
    ValidRange storable =
        type.kind() == 'i' ? new ValidRange(-turn / 2, turn / 2) : new ValidRange(0, turn);
    boolean fitsUnpacked = storable.encloses(packed(scale, offset));
    if (statedType.kind() != 'f') {
      return statedType.bytes() != type.bytes()
          && fitsUnpacked
          && offset > lower
          && offset < upper
          && offset != 0;
    }
    boolean fitsPacked =
        storable.encloses(this)
            && Math.rint(lower) == lower
            && Math.rint(upper) == upper
            && upper - lower >= MIN_PACKED_SHARE * turn;
    return fitsUnpacked || !fitsPacked || offset != 0;
  }

  private ValidRange packed(double scale, double offset) {
    double first = Math.rint((lower - offset) / scale);
    double second = Math.rint((upper - offset) / scale);
    return new ValidRange(Math.min(first, second), Math.max(first, second));
  }

  /** An end that is not stated is left out of the test. */
  private boolean encloses(ValidRange other) {
    return DoubleStream.of(other.lower, other.upper)
        .filter(Double::isFinite)
        .noneMatch(this::excludes);
  }

  boolean excludes(double number) {
    return number < lower || number > upper;
  }
}
