package io.horpca.io.array.netcdf;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.horpca.io.array.Attributes;
import io.horpca.io.array.Attributes.Numbers;
import io.horpca.io.array.store.ElementType;
import io.horpca.io.array.store.NumberEncoding;
import io.horpca.io.fs.CorruptFiles;
import io.horpca.io.fs.RangeChannel;
import io.horpca.tensor.Shape;
import java.io.DataInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * The header of a NetCDF-3 file: lists of its dimensions, attributes and variables, big-endian and
 * padded to four bytes. Version 2 has 64-bit offsets, and version 5 also 64-bit counts.
 */
final class NetCdfHeader {
  /** The maximum size of a header. */
  static final int MAX_BYTES = 1 << 26;

  static final int DIMENSIONS = 10;
  static final int VARIABLES = 11;
  static final int ATTRIBUTES = 12;

  /** The types in the order of their codes, which start at 1. Code 2 is a character. */
  static final List<ElementType> TYPES =
      List.of(
          ElementType.INT8,
          ElementType.UINT8,
          ElementType.INT16,
          ElementType.INT32,
          ElementType.FLOAT32,
          ElementType.FLOAT64,
          ElementType.UINT8,
          ElementType.UINT16,
          ElementType.UINT32,
          ElementType.INT64,
          ElementType.UINT64);

  static final int CHARACTER = 2;

  private final RangeChannel channel;
  private final DataInputStream in;
  private final int version;
  private final long records;
  private final Attributes global;
  private final List<Dim> dims = new ArrayList<>();
  private final List<Declaration> variables = new ArrayList<>();

  /** Reads the header at the start of a file. */
  NetCdfHeader(RangeChannel channel) throws IOException {
    this.channel = channel;
    in = new DataInputStream(Channels.newInputStream(channel));
    version = in.readInt() & 0xff;
    long declared = number();
    records = declared == 0xffffffffL ? -1 : declared;
    for (int left = list(DIMENSIONS); left > 0; left--) {
      dims.add(new Dim(name(), size()));
    }
    global = attributes();
    for (int left = list(VARIABLES); left > 0; left--) {
      variables.add(variable());
    }
  }

  /** Returns the size of the unlimited dimension; negative if the writer was streaming. */
  long records() {
    return records;
  }

  Attributes global() {
    return global;
  }

  List<Declaration> variables() {
    return variables;
  }

  private Declaration variable() throws IOException {
    String name = name();
    long order = size();
    CorruptFiles.check(order <= Shape.MAX_ORDER, "A variable has %d dimensions", order);
    List<Dim> shape = new ArrayList<>();
    while (shape.size() < order) {
      long dim = size();
      CorruptFiles.check(dim < dims.size(), "A variable has a dimension that is not declared");
      shape.add(dims.get((int) dim));
    }
    Attributes attributes = attributes();
    int type = in.readInt();
    number(); // The variable's size, which is wrong once it is past 4 GB.
    long offset = version == 1 ? size() : in.readLong();
    CorruptFiles.check(offset >= 0, "A variable lies outside the file");
    return new Declaration(name, shape, attributes, encoding(type), type == CHARACTER, offset);
  }

  private Attributes attributes() throws IOException {
    Map<String, String> texts = new TreeMap<>();
    Map<String, Numbers> numbers = new TreeMap<>();
    for (int left = list(ATTRIBUTES); left > 0; left--) {
      String name = name();
      int type = in.readInt();
      byte[] values = bytes(encoding(type).type().bytes());
      if (type == CHARACTER) {
        texts.put(name, new String(values, UTF_8).replace("\0", ""));
      } else {
        numbers.put(name, Numbers.decode(encoding(type), ByteBuffer.wrap(values)));
      }
    }
    return new Attributes(texts, numbers);
  }

  private static NumberEncoding encoding(int type) {
    CorruptFiles.check(
        type >= 1 && type <= TYPES.size(), "Its header has the unknown type %d", type);
    return new NumberEncoding(TYPES.get(type - 1), true);
  }

  private int list(int kind) throws IOException {
    int tag = in.readInt();
    int items = count(Long.BYTES);
    CorruptFiles.check(
        tag == kind || (tag == 0 && items == 0), "Its header has a list out of place");
    return items;
  }

  private String name() throws IOException {
    return new String(bytes(1), UTF_8);
  }

  private byte[] bytes(int width) throws IOException {
    byte[] bytes = new byte[count(width) * width];
    in.readFully(bytes);
    in.readNBytes(-bytes.length & 3);
    return bytes;
  }

  /** Reads how many items follow, and refuses more than there is room for. */
  private int count(int minItemBytes) throws IOException {
    long count = size();
    CorruptFiles.check(
        count <= (Math.min(MAX_BYTES, channel.size()) - channel.position()) / minItemBytes,
        "Its header is longer than the file, or than the limit of 64 MiB");
    return (int) count;
  }

  private long size() throws IOException {
    long size = number();
    CorruptFiles.check(size >= 0, "Its header has a negative size");
    return size;
  }

  private long number() throws IOException {
    return version == 5 ? in.readLong() : Integer.toUnsignedLong(in.readInt());
  }

  /** A dimension. The unlimited one has size 0. */
  record Dim(String name, long size) {}

  /** A variable, whose first number lies at {@code offset}. */
  record Declaration(
      String name,
      List<Dim> dims,
      Attributes attributes,
      NumberEncoding encoding,
      boolean text,
      long offset) {
    /**
     * Tells whether it has the unlimited dimension, so that its slices are interleaved with those
     * of the other record variables.
     */
    boolean isRecordVariable() {
      return !dims.isEmpty() && dims.get(0).size == 0;
    }

    /**
     * Returns the size in bytes of one slice of the first mode, as a double so that it cannot
     * overflow.
     */
    double sliceBytes() {
      return dims.stream()
          .skip(1)
          .mapToDouble(dim -> (double) dim.size)
          .reduce(encoding.type().bytes(), (a, b) -> a * b);
    }
  }
}
