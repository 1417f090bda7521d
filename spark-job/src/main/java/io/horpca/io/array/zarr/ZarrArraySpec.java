package io.horpca.io.array.zarr;

import static java.util.Map.entry;

import com.fasterxml.jackson.databind.SerializationFeature;
import com.github.luben.zstd.Zstd;
import io.horpca.io.array.Attributes;
import io.horpca.io.array.store.ElementType;
import io.horpca.io.array.store.Extents;
import io.horpca.io.array.store.NumberEncoding;
import io.horpca.io.fs.StoredFile;
import io.horpca.tensor.Box;
import io.horpca.tensor.DenseBuffer;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The description of a Zarr array to be written, with zstd-compressed chunks in one flat folder.
 *
 * @param type null for text
 * @param dimensions the names of the modes, or none
 */
record ZarrArraySpec(
    int version,
    Box whole,
    Box chunk,
    @Nullable ElementType type,
    List<String> dimensions,
    Attributes attributes) {
  /**
   * The fastest level, since floats hardly compress and the zeros of a sparse tensor compress at
   * any level.
   */
  private static final int ZSTD_LEVEL = 1;

  private static final String TEXT_CODEC = "vlen-utf8";

  /** Returns a chunk of numbers as it is stored. */
  static byte[] encode(DenseBuffer cells) {
    ByteBuffer bytes =
        ByteBuffer.allocate(cells.length() * cells.precision().bytes())
            .order(ByteOrder.LITTLE_ENDIAN);
    return compress(NumberEncoding.encode(cells, 0, cells.length(), bytes).array());
  }

  static byte[] compress(byte[] chunk) {
    return Zstd.compress(chunk, ZSTD_LEVEL);
  }

  /** Marks a folder as a group. */
  static void writeGroup(int version, StoredFile folder, Attributes attributes) throws IOException {
    if (version == 2) {
      write(folder.child(ZarrMetadata.V2_GROUP), Map.of("zarr_format", 2));
      write(folder.child(ZarrMetadata.V2_ATTRIBUTES), json(attributes));
    } else {
      write(
          folder.child(ZarrMetadata.V3_FILE),
          Map.of("zarr_format", 3, "node_type", "group", "attributes", json(attributes)));
    }
  }

  /** Writes the metadata, and returns where the chunks belong. */
  ChunkFiles writeMetadata(StoredFile folder) throws IOException {
    if (version == 2) {
      Map<String, Object> all = json(attributes);
      if (dimensions.size() == whole.order()) {
        all.put(ZarrMetadata.V2_DIMENSIONS, dimensions);
      }
      write(folder.child(ZarrMetadata.V2_ARRAY), version2());
      write(folder.child(ZarrMetadata.V2_ATTRIBUTES), all);
    } else {
      write(folder.child(ZarrMetadata.V3_FILE), version3());
    }
    return new ChunkFiles(folder, chunk, version == 2 ? "" : "c.", ".");
  }

  private Map<String, Object> version2() {
    Object none = ZarrMetadata.JSON.nullNode();
    return Map.ofEntries(
        entry("zarr_format", 2),
        entry("shape", Extents.sizes(whole)),
        entry("chunks", chunk.extents()),
        entry("dtype", type == null ? "|O" : new NumberEncoding(type, false).typeString()),
        entry("fill_value", type != null && type.kind() == 'f' ? "NaN" : none),
        entry("order", "C"),
        entry("filters", type == null ? List.of(Map.of("id", TEXT_CODEC)) : none),
        entry("compressor", Map.of("id", "zstd", "level", ZSTD_LEVEL)));
  }

  private Map<String, Object> version3() {
    Object bytes =
        type == null ? named(TEXT_CODEC, Map.of()) : named("bytes", Map.of("endian", "little"));
    Map<String, Object> array = new TreeMap<>();
    array.put("zarr_format", 3);
    array.put("node_type", "array");
    array.put("shape", Extents.sizes(whole));
    array.put("data_type", type == null ? "string" : type.label());
    Object noNumber = type != null && type.kind() == 'f' ? "NaN" : 0;
    array.put("fill_value", type == null ? "" : noNumber);
    array.put("chunk_grid", named("regular", Map.of("chunk_shape", chunk.extents())));
    array.put("chunk_key_encoding", named("default", Map.of("separator", ".")));
    array.put(
        "codecs", List.of(bytes, named("zstd", Map.of("level", ZSTD_LEVEL, "checksum", false))));
    array.put("attributes", json(attributes));
    if (!dimensions.isEmpty()) {
      array.put("dimension_names", dimensions);
    }
    return array;
  }

  /** One number is written bare, and several as a list. */
  private static Map<String, Object> json(Attributes attributes) {
    Map<String, Object> json = new TreeMap<>(attributes.texts());
    attributes
        .numbers()
        .forEach(
            (name, numbers) -> {
              List<Object> values =
                  Arrays.stream(numbers.values().doubles())
                      .mapToObj(
                          value ->
                              numbers.type().kind() == 'f' ? (Object) value : (Object) (long) value)
                      .toList();
              json.put(name, values.size() == 1 ? values.get(0) : values);
            });
    return json;
  }

  private static Map<String, Object> named(String name, Map<String, Object> configuration) {
    return Map.of("name", name, "configuration", configuration);
  }

  private static void write(StoredFile file, Map<String, Object> json) throws IOException {
    file.write(
        ZarrMetadata.JSON
            .writerWithDefaultPrettyPrinter()
            .with(SerializationFeature.ORDER_MAP_ENTRIES_BY_KEYS)
            .writeValueAsBytes(json));
  }
}
