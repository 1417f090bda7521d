package io.horpca.io.array.zarr;

import static io.horpca.tensor.BadInputException.require;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import io.horpca.io.array.Attributes;
import io.horpca.io.array.Attributes.Numbers;
import io.horpca.io.array.store.ElementType;
import io.horpca.io.array.store.NumberEncoding;
import io.horpca.io.fs.CorruptFiles;
import io.horpca.io.fs.StoredFile;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Precision;
import java.io.CharConversionException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.StreamSupport;

/**
 * The metadata of one array: {@code zarr.json} in version 3, {@code .zarray} and {@code .zattrs} in
 * version 2.
 */
record ZarrMetadata(StoredFile folder, int version, JsonNode array, JsonNode userAttributes) {
  static final String V3_FILE = "zarr.json";
  static final String V2_ARRAY = ".zarray";
  static final String V2_GROUP = ".zgroup";
  static final String V2_ATTRIBUTES = ".zattrs";

  /** The attribute in which xarray names the modes of a version 2 array. */
  static final String V2_DIMENSIONS = "_ARRAY_DIMENSIONS";

  /** Python writes a NaN attribute as a bare word. */
  static final ObjectMapper JSON =
      JsonMapper.builder().enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS).build();

  private static final int MAX_FILE_BYTES = 1 << 26;
  private static final String FILL_ATTRIBUTE = "_FillValue";

  /** Reads a folder's metadata, if it is an array. */
  static Optional<ZarrMetadata> of(StoredFile folder) throws IOException {
    JsonNode v3 = json(folder.child(V3_FILE));
    if (!v3.isMissingNode()) {
      CorruptFiles.check(v3.path("zarr_format").asInt() == 3, "Its zarr.json is not of version 3");
      return v3.path("node_type").asText().equals("array")
          ? Optional.of(new ZarrMetadata(folder, 3, v3, v3.path("attributes")))
          : Optional.empty();
    }
    JsonNode v2 = json(folder.child(V2_ARRAY));
    return v2.isMissingNode()
        ? Optional.empty()
        : Optional.of(new ZarrMetadata(folder, 2, v2, json(folder.child(V2_ATTRIBUTES))));
  }

  private static JsonNode json(StoredFile file) throws IOException {
    byte[] content = file.readIfPresent(MAX_FILE_BYTES);
    if (content == null) {
      return MissingNode.getInstance();
    }
    try {
      JsonNode json = JSON.readTree(content);
      CorruptFiles.check(json.isObject(), "Its %s is no JSON object", file.path().getName());
      return json;
    } catch (JsonProcessingException | CharConversionException e) {
      throw CorruptFiles.error("Its " + file.path().getName() + " is not valid JSON", e);
    }
  }

  static List<JsonNode> items(JsonNode list) {
    return StreamSupport.stream(list.spliterator(), false).toList();
  }

  static long[] integers(JsonNode list) {
    CorruptFiles.check(
        list.isArray()
            && items(list).stream().allMatch(n -> n.isIntegralNumber() && n.canConvertToLong()),
        "Its metadata lack a list of sizes");
    return items(list).stream().mapToLong(JsonNode::asLong).toArray();
  }

  long[] shape() {
    return integers(array.path("shape"));
  }

  /** Returns the shape of what one file holds: a chunk, or a shard of chunks. */
  long[] fileShape() {
    JsonNode grid = array.path("chunk_grid");
    require(
        version == 2 || grid.path("name").asText().equals("regular"),
        "Its chunks are not on a regular grid; store it with chunks of one shape.");
    return integers(version == 2 ? array.path("chunks") : grid.at("/configuration/chunk_shape"));
  }

  /** Returns the name of the cells' type, as this version spells it. */
  String typeName() {
    JsonNode type = array.path(version == 2 ? "dtype" : "data_type");
    return type.isTextual() ? type.asText() : type.path("name").asText("record");
  }

  /** Returns the cells' type if they are real numbers. Version 3 keeps the byte order elsewhere. */
  Optional<NumberEncoding> encoding() {
    return version == 2
        ? NumberEncoding.parse(typeName())
        : ElementType.named(typeName()).map(type -> new NumberEncoding(type, false));
  }

  /**
   * Returns the value of absent chunks. xarray gives integers no fill value and omits their chunks
   * of zeros, which zarr-python reads as zeros. Floats without one are taken as missing.
   */
  double fill(ElementType type) {
    JsonNode fill = array.path("fill_value");
    String text = fill.asText();
    if (text.matches("0x\\p{XDigit}{" + 2 * type.bytes() + "}")) {
      byte[] bits = HexFormat.of().parseHex(text.substring(2));
      return new NumberEncoding(type, true).decode(ByteBuffer.wrap(bits)).get(0);
    }
    if (!hasFillValue()) {
      return type.kind() == 'f' ? Double.NaN : 0;
    }
    CorruptFiles.check(isNumber(fill), "Its fill value is no number");
    return type.rounded(number(fill));
  }

  private boolean hasFillValue() {
    return array.hasNonNull("fill_value");
  }

  private static boolean isNumber(JsonNode node) {
    return node.isNumber() || node.isBoolean() || node.asText().matches("NaN|-?Infinity");
  }

  private static double number(JsonNode node) {
    return node.isTextual() ? Double.parseDouble(node.asText()) : node.asDouble();
  }

  /** Returns the names of the modes, or none unless all have one. */
  List<String> dimensionNames() {
    List<JsonNode> names =
        items(version == 2 ? userAttributes.path(V2_DIMENSIONS) : array.path("dimension_names"));
    return names.size() == shape().length && names.stream().allMatch(JsonNode::isTextual)
        ? names.stream().map(JsonNode::asText).toList()
        : List.of();
  }

  /**
   * Returns the attributes as xarray sees them. In version 2 it takes an array's fill value for its
   * {@code _FillValue}; in version 3 it writes that attribute, for floats as a double in Base64.
   */
  Attributes attributes(ElementType type) {
    Attributes own = parse(userAttributes);
    return version == 2
            && userAttributes.has(V2_DIMENSIONS)
            && hasFillValue()
            && !Double.isNaN(fill(type))
        ? own.with(FILL_ATTRIBUTE, Numbers.of(fill(type)))
        : own;
  }

  /** Returns the attributes of a group, or none if the folder is no group. */
  static Attributes groupAttributes(StoredFile folder) throws IOException {
    JsonNode v3 = json(folder.child(V3_FILE));
    return parse(v3.isMissingNode() ? json(folder.child(V2_ATTRIBUTES)) : v3.path("attributes"));
  }

  static Attributes parse(JsonNode attributes) {
    Map<String, String> texts = new TreeMap<>();
    Map<String, Numbers> numbers = new TreeMap<>();
    for (Map.Entry<String, JsonNode> attribute : attributes.properties()) {
      String name = attribute.getKey();
      JsonNode value = attribute.getValue();
      List<JsonNode> items = value.isArray() ? items(value) : List.of(value);
      if (name.equals(FILL_ATTRIBUTE) && value.asText().matches("[A-Za-z0-9+/]{11}=")) {
        byte[] bits = Base64.getDecoder().decode(value.asText());
        numbers.put(
            name, Numbers.decode(NumberEncoding.of(Precision.DOUBLE), ByteBuffer.wrap(bits)));
      } else if (!items.isEmpty() && items.stream().allMatch(ZarrMetadata::isNumber)) {
        ElementType type =
            items.stream().allMatch(JsonNode::isIntegralNumber)
                ? ElementType.INT64
                : ElementType.FLOAT64;
        numbers.put(
            name,
            new Numbers(
                type, DenseBuffer.of(items.stream().mapToDouble(ZarrMetadata::number).toArray())));
      } else if (value.isTextual()) {
        texts.put(name, value.asText());
      }
    }
    return new Attributes(texts, numbers);
  }
}
