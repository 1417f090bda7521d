package io.horpca.io.array.store;

import io.horpca.tensor.FloatFormats;
import io.horpca.tensor.Precision;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;

/** The kinds of real number that array files hold, named as NumPy names them. */
public enum ElementType {
  BOOL('b', 1),
  INT8('i', 1),
  UINT8('u', 1),
  INT16('i', 2),
  UINT16('u', 2),
  INT32('i', 4),
  UINT32('u', 4),
  INT64('i', 8),
  UINT64('u', 8),
  FLOAT16('f', 2),
  FLOAT32('f', 4),
  FLOAT64('f', 8),
  /** The {@code long double} of x86-64: 80 bits, padded to 16 bytes. */
  FLOAT128('f', 16);

  private final char kind;
  private final int bytes;

  ElementType(char kind, int bytes) {
    this.kind = kind;
    this.bytes = bytes;
  }

  /** Returns the type with NumPy's letter ({@code b}, {@code i}, {@code u}, {@code f}) and size. */
  public static Optional<ElementType> of(char kind, int bytes) {
    return Arrays.stream(values()).filter(t -> t.kind == kind && t.bytes == bytes).findFirst();
  }

  /** Returns the type that stores cells of a precision as they are. */
  public static ElementType of(Precision precision) {
    return precision == Precision.SINGLE ? FLOAT32 : FLOAT64;
  }

  /** Returns the type with one of NumPy's names, such as {@code uint8}. */
  public static Optional<ElementType> named(String label) {
    return Arrays.stream(values()).filter(type -> type.label().equals(label)).findFirst();
  }

  /** Returns NumPy's letter for the type. */
  public char kind() {
    return kind;
  }

  /** Returns the size of one number. */
  public int bytes() {
    return bytes;
  }

  /** Returns NumPy's name for the type, such as {@code uint8}. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** Returns the narrowest precision that holds every value of this type, or else double. */
  public Precision precision() {
    return bytes <= 2 || this == FLOAT32 ? Precision.SINGLE : Precision.DOUBLE;
  }

  /** Returns the nearest type that can be written: this one, unless it is unusual. */
  public ElementType writable() {
    return switch (this) {
      case BOOL -> INT8;
      case FLOAT16 -> FLOAT32;
      case UINT64, FLOAT128 -> FLOAT64;
      default -> this;
    };
  }

  /** Returns what is read back once {@code value} has been stored in a floating-point type. */
  public double rounded(double value) {
    return switch (this) {
      case FLOAT16 -> FloatFormats.nearestHalf(value);
      case FLOAT32 -> (float) value;
      default -> value;
    };
  }
}
