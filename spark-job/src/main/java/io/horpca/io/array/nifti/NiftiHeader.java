package io.horpca.io.array.nifti;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.horpca.io.array.Attributes;
import io.horpca.io.array.Attributes.Numbers;
import io.horpca.io.array.CfDecodedStore;
import io.horpca.io.array.store.ElementType;
import io.horpca.io.array.store.NumberEncoding;
import io.horpca.io.fs.CorruptFiles;
import io.horpca.tensor.BadInputException;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Precision;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The header of a NIfTI-1 or NIfTI-2 file, in either byte order. Only the fields that describe the
 * stored numbers are interpreted. The affine, the units and the extensions are copied as bytes.
 */
final class NiftiHeader {
  /** The size of the longer version's header. */
  static final int MAX_BYTES = 540;

  private static final int VERSION_1_BYTES = 348;

  /** The four bytes after the header say whether extensions follow. */
  private static final int EXTENDER_BYTES = 4;

  private static final Map<Integer, ElementType> TYPES =
      Map.of(
          2, ElementType.UINT8,
          4, ElementType.INT16,
          8, ElementType.INT32,
          16, ElementType.FLOAT32,
          64, ElementType.FLOAT64,
          256, ElementType.INT8,
          512, ElementType.UINT16,
          768, ElementType.UINT32,
          1024, ElementType.INT64,
          1280, ElementType.UINT64);

  /** The fields, with their offsets in versions 1 and 2. */
  private enum Field {
    MAGIC(344, 4),
    DIM(40, 16),
    DATATYPE(70, 12),
    BITPIX(72, 14),
    VOX_OFFSET(108, 168),
    SCL_SLOPE(112, 176),
    SCL_INTER(116, 184),
    CAL_MAX(124, 192),
    CAL_MIN(128, 200);

    private final int inVersion1;
    private final int inVersion2;

    Field(int inVersion1, int inVersion2) {
      this.inVersion1 = inVersion1;
      this.inVersion2 = inVersion2;
    }
  }

  private final ByteBuffer bytes;
  private final boolean isVersion2;

  private NiftiHeader(ByteBuffer bytes) {
    this.bytes = bytes;
    isVersion2 = bytes.getInt(0) == MAX_BYTES;
  }

  /** Returns a view of the header that some bytes start with, if they do. */
  static Optional<NiftiHeader> of(byte[] start) {
    return Stream.of(ByteOrder.LITTLE_ENDIAN, ByteOrder.BIG_ENDIAN)
        .map(order -> ByteBuffer.wrap(start).order(order))
        .filter(
            bytes ->
                start.length >= VERSION_1_BYTES
                    && (bytes.getInt(0) == VERSION_1_BYTES
                        || (bytes.getInt(0) == MAX_BYTES && start.length >= MAX_BYTES)))
        .map(NiftiHeader::new)
        .filter(header -> header.magic().matches("n[+i][12]\0"))
        .findFirst();
  }

  private int at(Field field) {
    return isVersion2 ? field.inVersion2 : field.inVersion1;
  }

  private String magic() {
    return ISO_8859_1.decode(bytes.slice(at(Field.MAGIC), 4)).toString();
  }

  /** Tells whether the voxels are in an {@code .img} file beside this one. */
  boolean isPair() {
    return magic().charAt(1) == 'i';
  }

  /** Returns the size of the header alone. */
  int size() {
    return bytes.getInt(0);
  }

  ByteOrder order() {
    return bytes.order();
  }

  /** Returns the size of each mode. The first mode is the fastest in the file. */
  long[] sizes() {
    long order = dim(0);
    CorruptFiles.check(order >= 1 && order <= 7, "Its header declares %d dimensions", order);
    return IntStream.rangeClosed(1, (int) order).mapToLong(this::dim).toArray();
  }

  private long dim(int index) {
    return isVersion2
        ? bytes.getLong(at(Field.DIM) + 8 * index)
        : bytes.getShort(at(Field.DIM) + 2 * index);
  }

  NumberEncoding encoding() {
    int code = bytes.getShort(at(Field.DATATYPE));
    ElementType type = TYPES.get(code);
    if (type == null) {
      throw new BadInputException(
          "Its NIfTI datatype %s is no real number of 8 to 64 bits; save magnitudes, or one colour, as float32."
              .formatted(code));
    }
    return new NumberEncoding(type, order().equals(ByteOrder.BIG_ENDIAN));
  }

  /** Returns where the voxels start. Old writers leave 0 for "just after the header". */
  long dataOffset() {
    double offset =
        isVersion2 ? (double) bytes.getLong(at(Field.VOX_OFFSET)) : real(Field.VOX_OFFSET);
    int least = isPair() ? 0 : size() + EXTENDER_BYTES;
    CorruptFiles.check(
        offset == 0 || (offset >= least && offset % 1 == 0), "Its voxels start at %s", offset);
    return Math.max(least, (long) offset);
  }

  /** Returns the slope and the intercept as CF's attributes. A slope of 0 or NaN means none. */
  Attributes scaling() {
    double slope = real(Field.SCL_SLOPE);
    double intercept = real(Field.SCL_INTER);
    if (slope == 0 || !Double.isFinite(slope) || (slope == 1 && intercept == 0)) {
      return Attributes.NONE;
    }
    Precision precision = isVersion2 ? Precision.DOUBLE : Precision.SINGLE;
    ElementType type = ElementType.of(precision);
    return Attributes.NONE
        .with(CfDecodedStore.SCALE, new Numbers(type, DenseBuffer.filled(precision, 1, slope)))
        .with(
            CfDecodedStore.OFFSET, new Numbers(type, DenseBuffer.filled(precision, 1, intercept)));
  }

  private double real(Field field) {
    return isVersion2 ? bytes.getDouble(at(field)) : bytes.getFloat(at(field));
  }

  /**
   * Returns all that precedes the voxels in a single file like this one, whose voxels are unscaled
   * floats.
   */
  byte[] forFloats(Precision precision) {
    int length = Math.max(bytes.limit(), size() + EXTENDER_BYTES);
    byte[] written = new byte[length];
    bytes.get(0, written, 0, bytes.limit());
    NiftiHeader copy = new NiftiHeader(ByteBuffer.wrap(written).order(order()));
    copy.bytes.put(at(Field.MAGIC) + 1, (byte) '+');
    copy.bytes.putShort(at(Field.DATATYPE), (short) (precision == Precision.SINGLE ? 16 : 64));
    copy.bytes.putShort(at(Field.BITPIX), (short) (8 * precision.bytes()));
    if (isVersion2) {
      copy.bytes.putLong(at(Field.VOX_OFFSET), length);
    } else {
      copy.set(Field.VOX_OFFSET, length);
    }
    copy.set(Field.SCL_SLOPE, 1);
    // A viewer's window that suits the input would hide the sparse part.
    Stream.of(Field.SCL_INTER, Field.CAL_MAX, Field.CAL_MIN).forEach(field -> copy.set(field, 0));
    return written;
  }

  private void set(Field field, int value) {
    if (isVersion2) {
      bytes.putDouble(at(field), value);
    } else {
      bytes.putFloat(at(field), (float) value);
    }
  }
}
