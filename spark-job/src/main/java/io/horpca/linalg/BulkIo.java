package io.horpca.linalg;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * Moves primitive arrays through streams as little-endian bytes, a buffer at a time. Java's own
 * serialization converts them number by number, which would dominate a shuffle or a spill.
 */
@SuppressWarnings("ByteBufferBackingArray") // Every buffer here is allocated on the heap.
public final class BulkIo {
  private static final int BUFFER_BYTES = 1 << 16;

  private BulkIo() {}

  /** Writes all values, without their count. */
  public static void write(DataOutput out, double[] values) throws IOException {
    ByteBuffer buffer = buffer((long) values.length * Double.BYTES);
    for (int at = 0; at < values.length; ) {
      int count = Math.min(values.length - at, BUFFER_BYTES / Double.BYTES);
      buffer.asDoubleBuffer().put(values, at, count);
      out.write(buffer.array(), 0, count * Double.BYTES);
      at += count;
    }
  }

  /** Writes all values, without their count. */
  public static void write(DataOutput out, float[] values) throws IOException {
    ByteBuffer buffer = buffer((long) values.length * Float.BYTES);
    for (int at = 0; at < values.length; ) {
      int count = Math.min(values.length - at, BUFFER_BYTES / Float.BYTES);
      buffer.asFloatBuffer().put(values, at, count);
      out.write(buffer.array(), 0, count * Float.BYTES);
      at += count;
    }
  }

  /** Reads {@code length} doubles. */
  public static double[] readDoubles(DataInput in, int length) throws IOException {
    double[] values = new double[length];
    ByteBuffer buffer = buffer((long) length * Double.BYTES);
    for (int at = 0; at < length; ) {
      int count = Math.min(length - at, BUFFER_BYTES / Double.BYTES);
      in.readFully(buffer.array(), 0, count * Double.BYTES);
      buffer.asDoubleBuffer().get(values, at, count);
      at += count;
    }
    return values;
  }

  /** Reads {@code length} floats. */
  public static float[] readFloats(DataInput in, int length) throws IOException {
    float[] values = new float[length];
    ByteBuffer buffer = buffer((long) length * Float.BYTES);
    for (int at = 0; at < length; ) {
      int count = Math.min(length - at, BUFFER_BYTES / Float.BYTES);
      in.readFully(buffer.array(), 0, count * Float.BYTES);
      buffer.asFloatBuffer().get(values, at, count);
      at += count;
    }
    return values;
  }

  private static ByteBuffer buffer(long bytes) {
    return ByteBuffer.allocate((int) Math.min(bytes, BUFFER_BYTES)).order(ByteOrder.LITTLE_ENDIAN);
  }
}
