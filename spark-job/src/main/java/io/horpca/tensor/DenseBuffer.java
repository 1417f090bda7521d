package io.horpca.tensor;

import io.horpca.linalg.BulkIo;
import io.horpca.linalg.VectorOps;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.ObjectStreamField;
import java.io.Serializable;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The values of one block, stored as doubles or floats and handled as doubles. NaN marks a missing
 * cell. Only the task that creates an instance may write to it; once in an RDD it is read-only.
 */
public final class DenseBuffer implements Serializable {
  private static final long serialVersionUID = 1L;

  // Java serialization goes through writeTo; the fields are not transient because Kryo reads them.
  @SuppressWarnings("UnusedVariable")
  private static final ObjectStreamField[] serialPersistentFields = {};

  // One of the two is empty.
  private double[] doubles;
  private float[] floats;

  private DenseBuffer(double[] doubles, float[] floats) {
    this.doubles = doubles;
    this.floats = floats;
  }

  /** Wraps an array without copying it. */
  public static DenseBuffer of(double[] values) {
    return new DenseBuffer(values, new float[0]);
  }

  /** Wraps an array without copying it. */
  public static DenseBuffer of(float[] values) {
    return new DenseBuffer(new double[0], values);
  }

  /** Returns {@code length} zeros. */
  public static DenseBuffer zeros(Precision precision, int length) {
    return precision == Precision.SINGLE ? of(new float[length]) : of(new double[length]);
  }

  /**
   * Returns a buffer with arbitrary contents. It reuses {@code obsolete} if that has the right
   * precision and length, since newly allocated memory is slow to touch.
   */
  public static DenseBuffer reusing(
      @Nullable DenseBuffer obsolete, Precision precision, int length) {
    return obsolete != null && obsolete.precision() == precision && obsolete.length() == length
        ? obsolete
        : zeros(precision, length);
  }

  /** Returns {@code length} copies of a value. */
  public static DenseBuffer filled(Precision precision, int length, double value) {
    DenseBuffer cells = zeros(precision, length);
    cells.fill(value);
    return cells;
  }

  /** Reads what {@link #writeTo} wrote. */
  public static DenseBuffer readFrom(DataInput in, Precision precision, int length)
      throws IOException {
    return precision == Precision.SINGLE
        ? of(BulkIo.readFloats(in, length))
        : of(BulkIo.readDoubles(in, length));
  }

  /** Writes the values alone, as little-endian IEEE 754 numbers of this precision. */
  public void writeTo(DataOutput out) throws IOException {
    BulkIo.write(out, doubles);
    BulkIo.write(out, floats);
  }

  /** Returns how the values are stored. */
  public Precision precision() {
    return isSingle() ? Precision.SINGLE : Precision.DOUBLE;
  }

  /** Returns how many values are not 0. */
  public int countNonZeros() {
    double[] chunk = new double[Math.min(length(), 1 << 12)];
    int count = 0;
    for (int from = 0; from < length(); from += chunk.length) {
      int n = Math.min(chunk.length, length() - from);
      read(from, chunk, 0, n);
      count += VectorOps.countNonZeros(chunk, n);
    }
    return count;
  }

  /** Returns the number of cells. */
  public int length() {
    return doubles.length + floats.length;
  }

  /** Returns one value. */
  public double get(int offset) {
    return isSingle() ? floats[offset] : doubles[offset];
  }

  /** Sets all values. */
  public void fill(double value) {
    Arrays.fill(doubles, value);
    Arrays.fill(floats, (float) value);
  }

  /** Sets one value. */
  public void set(int offset, double value) {
    if (isSingle()) {
      floats[offset] = (float) value;
    } else {
      doubles[offset] = value;
    }
  }

  /** Copies {@code length} values from {@code offset} into {@code target} at {@code at}. */
  public void read(int offset, double[] target, int at, int length) {
    if (isSingle()) {
      float[] source = floats;
      for (int i = 0; i < length; i++) {
        target[at + i] = source[offset + i];
      }
    } else {
      System.arraycopy(doubles, offset, target, at, length);
    }
  }

  /** Copies {@code length} values of {@code source} from {@code at} to {@code offset}. */
  public void write(int offset, double[] source, int at, int length) {
    if (isSingle()) {
      float[] target = floats;
      for (int i = 0; i < length; i++) {
        target[offset + i] = (float) source[at + i];
      }
    } else {
      System.arraycopy(source, at, doubles, offset, length);
    }
  }

  /** Copies {@code length} values from {@code offset} into {@code target} at {@code at}. */
  public void copyTo(int offset, DenseBuffer target, int at, int length) {
    if (!target.isSingle()) {
      read(offset, target.doubles, at, length);
    } else if (isSingle()) {
      System.arraycopy(floats, offset, target.floats, at, length);
    } else {
      target.write(at, doubles, offset, length);
    }
  }

  /** Returns the values as doubles: the backing array itself if they are stored so, else a copy. */
  public double[] doubles() {
    if (!isSingle()) {
      return doubles;
    }
    double[] values = new double[floats.length];
    read(0, values, 0, values.length);
    return values;
  }

  /** Returns the values as floats: the backing array itself if they are stored so, else a copy. */
  public float[] floats() {
    return in(Precision.SINGLE).floats;
  }

  /** Returns this buffer if it has the given precision, and otherwise a converted copy. */
  public DenseBuffer in(Precision precision) {
    return precision == precision() ? this : copy(precision);
  }

  /** Returns a copy that the caller may write to. */
  public DenseBuffer copy(Precision precision) {
    DenseBuffer copy = zeros(precision, length());
    copyTo(0, copy, 0, length());
    return copy;
  }

  private boolean isSingle() {
    return floats.length > 0;
  }

  private void writeObject(ObjectOutputStream out) throws IOException {
    out.defaultWriteObject();
    out.writeInt(doubles.length);
    out.writeInt(floats.length);
    writeTo(out);
  }

  private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
    in.defaultReadObject();
    int doubleCount = in.readInt();
    int floatCount = in.readInt();
    doubles = BulkIo.readDoubles(in, doubleCount);
    floats = BulkIo.readFloats(in, floatCount);
  }
}
