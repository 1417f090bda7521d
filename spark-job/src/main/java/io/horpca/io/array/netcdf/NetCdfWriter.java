package io.horpca.io.array.netcdf;

import static io.horpca.tensor.BadInputException.require;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.horpca.io.array.Attributes;
import io.horpca.io.array.Attributes.Numbers;
import io.horpca.io.array.Auxiliary;
import io.horpca.io.array.CfDecodedStore;
import io.horpca.io.array.ResultSchema;
import io.horpca.io.array.store.ContiguousWriter;
import io.horpca.io.array.store.ElementType;
import io.horpca.io.array.store.NumberEncoding;
import io.horpca.io.fs.StoredFile;
import io.horpca.spark.BlockTensor;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Shape;
import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Writes a tensor as classic NetCDF, from the executors. No dimension is unlimited, so the tensor's
 * cells lie together at the end of the file, one variable after the other. The driver writes the
 * header and the auxiliary variables before them.
 */
public final class NetCdfWriter {
  /** With 64-bit offsets alone (version 2), a variable's size is still a 32-bit number. */
  private static final long MAX_VERSION_2_BYTES = (1L << 32) - 4;

  /** The header and the auxiliary variables are one array on the driver. */
  private static final long MAX_PREFIX_BYTES = 1 << 30;

  private static final Set<ElementType> CLASSIC_TYPES =
      EnumSet.of(
          ElementType.INT8,
          ElementType.INT16,
          ElementType.INT32,
          ElementType.FLOAT32,
          ElementType.FLOAT64);

  private final Map<String, Long> dimensions = new LinkedHashMap<>();
  private final List<Entry> entries = new ArrayList<>();
  private final ByteArrayOutputStream auxiliaryData = new ByteArrayOutputStream();
  private final Attributes global;
  private final int version;

  /** A variable, whose size in bytes is padded to a multiple of four. */
  private record Entry(
      String name, List<String> dimensions, Attributes attributes, int type, long bytes) {}

  NetCdfWriter(ResultSchema schema, Shape shape, Precision precision) throws IOException {
    global = schema.global();
    long bytes = shape.cells() / schema.variables().size() * precision.bytes();
    version = bytes > MAX_VERSION_2_BYTES ? 5 : 2;
    int skipped = schema.isStacked() ? 1 : 0;
    List<String> names = new ArrayList<>();
    for (int mode = 0; mode < shape.order() - skipped; mode++) {
      String name = schema.dimensions().isEmpty() ? "mode_" + mode : schema.dimensions().get(mode);
      names.add(dimension(name, shape.size(mode + skipped)));
    }
    for (Auxiliary auxiliary : schema.auxiliaries()) {
      add(auxiliary);
    }
    ElementType type = ElementType.of(precision);
    Numbers fill = new Numbers(type, DenseBuffer.filled(precision, 1, Double.NaN));
    for (ResultSchema.DataVariable variable : schema.variables()) {
      Attributes attributes = variable.attributes().with(CfDecodedStore.FILL_VALUE, fill);
      entries.add(new Entry(variable.name(), names, attributes, code(type), bytes));
    }
  }

  /** Creates or replaces a file. */
  public static void write(StoredFile file, ResultSchema schema, BlockTensor tensor)
      throws IOException {
    byte[] prefix = new NetCdfWriter(schema, tensor.shape(), tensor.precision()).prefix();
    ContiguousWriter.write(prefix, tensor, ByteOrder.BIG_ENDIAN, file);
  }

  /** Declares a dimension, and returns its name, which is numbered if another size has taken it. */
  private String dimension(String wanted, long size) {
    String name = wanted;
    while (dimensions.computeIfAbsent(name, unused -> size) != size) {
      name += "_" + size;
    }
    return name;
  }

  /** A text is a row of characters, padded with zeros to the width of the longest. */
  private void add(Auxiliary auxiliary) throws IOException {
    int[] sizes = auxiliary.sizes();
    List<String> names = new ArrayList<>();
    for (int mode = 0; mode < sizes.length; mode++) {
      names.add(dimension(auxiliary.dimensions().get(mode), sizes[mode]));
    }
    int start = auxiliaryData.size();
    Attributes attributes = auxiliary.attributes();
    int type = NetCdfHeader.CHARACTER;
    if (auxiliary.store() == null) {
      List<byte[]> texts = auxiliary.texts().stream().map(text -> text.getBytes(UTF_8)).toList();
      int width = Math.max(1, texts.stream().mapToInt(text -> text.length).max().orElse(0));
      requireRoom((long) width * texts.size());
      texts.forEach(text -> auxiliaryData.writeBytes(Arrays.copyOf(text, width)));
      names.add(dimension("string" + width, width));
      attributes = attributes.with("_Encoding", "utf-8");
    } else {
      DenseBuffer values = auxiliary.numbers().cells();
      ElementType classic = classic(auxiliary.numbers().type(), values);
      requireRoom((long) values.length() * classic.bytes());
      auxiliaryData.write(new NumberEncoding(classic, true).encode(values));
      type = code(classic);
    }
    auxiliaryData.write(new byte[-auxiliaryData.size() & 3]);
    entries.add(new Entry(auxiliary.name(), names, attributes, type, auxiliaryData.size() - start));
  }

  private void requireRoom(long bytes) {
    require(
        auxiliaryData.size() + bytes <= MAX_PREFIX_BYTES,
        "The coordinates take more than NetCDF output's limit of 1 GiB; use `output-format` zarr.");
  }

  /** Returns a type of classic NetCDF that holds some numbers. */
  private static ElementType classic(ElementType type, DenseBuffer values) {
    if (CLASSIC_TYPES.contains(type)) {
      return type;
    }
    boolean fits =
        type.kind() != 'f'
            && Arrays.stream(values.doubles()).allMatch(value -> value == (int) value);
    return fits ? ElementType.INT32 : ElementType.FLOAT64;
  }

  private static int code(ElementType type) {
    return NetCdfHeader.TYPES.indexOf(type) + 1;
  }

  /** Returns all that comes before the tensor's cells. */
  byte[] prefix() throws IOException {
    ByteArrayOutputStream prefix = header(header(0).size());
    auxiliaryData.writeTo(prefix);
    return prefix.toByteArray();
  }

  private ByteArrayOutputStream header(long dataStart) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    DataOutputStream out = new DataOutputStream(bytes);
    out.write(new byte[] {'C', 'D', 'F', (byte) version});
    count(out, 0);
    list(out, NetCdfHeader.DIMENSIONS, dimensions.size());
    for (Map.Entry<String, Long> dimension : dimensions.entrySet()) {
      name(out, dimension.getKey());
      count(out, dimension.getValue());
    }
    attributes(out, global);
    list(out, NetCdfHeader.VARIABLES, entries.size());
    List<String> numbered = List.copyOf(dimensions.keySet());
    long offset = dataStart;
    for (Entry entry : entries) {
      name(out, entry.name);
      count(out, entry.dimensions.size());
      for (String dimension : entry.dimensions) {
        count(out, numbered.indexOf(dimension));
      }
      attributes(out, entry.attributes);
      out.writeInt(entry.type);
      count(out, entry.bytes);
      out.writeLong(offset);
      offset += entry.bytes;
    }
    return bytes;
  }

  private void attributes(DataOutputStream out, Attributes attributes) throws IOException {
    list(out, NetCdfHeader.ATTRIBUTES, attributes.texts().size() + attributes.numbers().size());
    for (Map.Entry<String, String> text : attributes.texts().entrySet()) {
      name(out, text.getKey());
      out.writeInt(NetCdfHeader.CHARACTER);
      padded(out, text.getValue().getBytes(UTF_8), 1);
    }
    for (Map.Entry<String, Numbers> numbers : attributes.numbers().entrySet()) {
      DenseBuffer values = numbers.getValue().values();
      ElementType type = classic(numbers.getValue().type(), values);
      name(out, numbers.getKey());
      out.writeInt(code(type));
      padded(out, new NumberEncoding(type, true).encode(values), type.bytes());
    }
  }

  private void list(DataOutputStream out, int kind, int items) throws IOException {
    out.writeInt(items == 0 ? 0 : kind);
    count(out, items);
  }

  private void name(DataOutputStream out, String name) throws IOException {
    String allowed = name.isEmpty() ? "_" : name.replaceAll("[/\\p{Cntrl}]", "_");
    padded(out, allowed.getBytes(UTF_8), 1);
  }

  private void padded(DataOutputStream out, byte[] items, int itemBytes) throws IOException {
    count(out, items.length / itemBytes);
    out.write(items);
    out.write(new byte[-items.length & 3]);
  }

  private void count(DataOutputStream out, long count) throws IOException {
    if (version == 5) {
      out.writeLong(count);
    } else {
      out.writeInt((int) count);
    }
  }
}
