package io.horpca.io.array.store;

import io.horpca.io.fs.CorruptFiles;
import io.horpca.tensor.Box;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.FloatFormats;
import io.horpca.tensor.Precision;
import java.io.Serializable;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** How one number is laid out in bytes. */
public record NumberEncoding(ElementType type, boolean bigEndian) implements Serializable {
  private static final Pattern TYPE_STRING = Pattern.compile("([<>|=]?)([biuf])(\\d{1,2})");

  /** Returns the encoding in which cells of a precision are written. */
  public static NumberEncoding of(Precision precision) {
    return new NumberEncoding(ElementType.of(precision), false);
  }

  /** Parses NumPy's name for a type, such as {@code <f8}; empty if it is no real number. */
  public static Optional<NumberEncoding> parse(String typeString) {
    Matcher parts = TYPE_STRING.matcher(typeString);
    if (!parts.matches()) {
      return Optional.empty();
    }
    return ElementType.of(parts.group(2).charAt(0), Integer.parseInt(parts.group(3)))
        .map(type -> new NumberEncoding(type, parts.group(1).equals(">")));
  }

  /** Returns the name that {@link #parse} takes. */
  public String typeString() {
    return (bigEndian ? ">" : "<") + type.kind() + type.bytes();
  }

  /** Returns the order of a number's bytes. */
  public ByteOrder order() {
    return bigEndian ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN;
  }

  /** Decodes all numbers that remain in {@code bytes}. */
  public DenseBuffer decode(ByteBuffer bytes) {
    DenseBuffer cells = DenseBuffer.zeros(type.precision(), bytes.remaining() / type.bytes());
    decode(bytes, bytes.position(), cells, 0, cells.length());
    return cells;
  }

  /** Decodes the cells of a chunk, or refuses bytes of another length. */
  public DenseBuffer decodeChunk(ByteBuffer bytes, Box chunk) {
    long expected = (long) chunk.cells() * type.bytes();
    CorruptFiles.check(
        bytes.remaining() == expected,
        "A chunk has %d bytes where %d belong",
        bytes.remaining(),
        expected);
    return decode(bytes);
  }

  /**
   * Decodes {@code count} numbers, from index {@code from} of {@code bytes}, into cells of the
   * type's precision at {@code at}. There is a loop for each type, so that each compiles tightly.
   */
  public void decode(ByteBuffer bytes, int from, DenseBuffer cells, int at, int count) {
    ByteBuffer in = bytes.slice(from, count * type.bytes()).order(order());
    if (type.precision() == Precision.SINGLE) {
      decode(in, cells.floats(), at, count);
    } else {
      decode(in, cells.doubles(), at, count);
    }
  }

  private void decode(ByteBuffer in, float[] out, int at, int count) {
    switch (type) {
      case BOOL -> {
        for (int i = 0; i < count; i++) {
          out[at + i] = in.get(i) == 0 ? 0 : 1;
        }
      }
      case INT8, UINT8 -> {
        int mask = type == ElementType.UINT8 ? 0xff : -1;
        for (int i = 0; i < count; i++) {
          out[at + i] = (float) (in.get(i) & mask);
        }
      }
      case INT16, UINT16 -> {
        int mask = type == ElementType.UINT16 ? 0xffff : -1;
        for (int i = 0; i < count; i++) {
          out[at + i] = (float) (in.getShort(2 * i) & mask);
        }
      }
      case FLOAT16 -> {
        for (int i = 0; i < count; i++) {
          out[at + i] = (float) FloatFormats.half(in.getShort(2 * i));
        }
      }
      default -> in.asFloatBuffer().get(out, at, count);
    }
  }

  private void decode(ByteBuffer in, double[] out, int at, int count) {
    switch (type) {
      case INT32, UINT32 -> {
        long mask = type == ElementType.UINT32 ? 0xffffffffL : -1;
        for (int i = 0; i < count; i++) {
          out[at + i] = (double) (in.getInt(4 * i) & mask);
        }
      }
      case INT64, UINT64 -> {
        boolean signed = type == ElementType.INT64;
        for (int i = 0; i < count; i++) {
          long bits = in.getLong(8 * i);
          out[at + i] = signed ? (double) bits : FloatFormats.unsigned(bits);
        }
      }
      case FLOAT128 -> {
        int low = bigEndian ? 8 : 0;
        for (int i = 0; i < count; i++) {
          out[at + i] =
              FloatFormats.extended(in.getLong(16 * i + low), in.getLong(16 * i + 8 - low));
        }
      }
      default -> in.asDoubleBuffer().get(out, at, count);
    }
  }

  /**
   * Returns the bytes of a few numbers, which this type must hold. It has at least 32 bits if it is
   * a float.
   */
  public byte[] encode(DenseBuffer cells) {
    ByteBuffer out = ByteBuffer.allocate(cells.length() * type.bytes()).order(order());
    for (int i = 0; i < cells.length(); i++) {
      double value = cells.get(i);
      long bits =
          switch (type) {
            case FLOAT32 -> Float.floatToRawIntBits((float) value);
            case FLOAT64 -> Double.doubleToRawLongBits(value);
            default -> (long) value;
          };
      for (int part = 0; part < type.bytes(); part++) {
        out.put((byte) (bits >> (8 * (bigEndian ? type.bytes() - 1 - part : part))));
      }
    }
    return out.array();
  }

  /** Refills {@code bytes}, in its own byte order, with {@code count} cells from {@code from}. */
  public static ByteBuffer encode(DenseBuffer cells, int from, int count, ByteBuffer bytes) {
    bytes.clear();
    if (cells.precision() == Precision.SINGLE) {
      bytes.asFloatBuffer().put(cells.floats(), from, count);
    } else {
      bytes.asDoubleBuffer().put(cells.doubles(), from, count);
    }
    return bytes.limit(count * cells.precision().bytes());
  }
}
