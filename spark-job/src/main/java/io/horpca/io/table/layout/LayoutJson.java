package io.horpca.io.table.layout;

import static io.horpca.tensor.BadInputException.require;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.deser.std.StdDelegatingDeserializer;
import com.fasterxml.jackson.databind.module.SimpleModule;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.ser.std.ToStringSerializer;
import com.fasterxml.jackson.databind.util.StdConverter;
import io.horpca.tensor.BadInputException;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** Converts a {@link TableLayout} to and from its versioned JSON form. */
public final class LayoutJson {
  private static final String VERSION_FIELD = "formatVersion";
  private static final String SURVIVORS_FIELD = "survivors";
  private static final String UNITS_FIELD = "units";
  private static final int VERSION = 1;

  private static final ObjectMapper JSON =
      new ObjectMapper()
          .enable(DeserializationFeature.FAIL_ON_MISSING_CREATOR_PROPERTIES)
          .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
          .registerModule(
              new SimpleModule()
                  .addSerializer(ZoneId.class, ToStringSerializer.instance)
                  .addDeserializer(
                      ZoneId.class, new StdDelegatingDeserializer<>(new ZoneByName())));

  private LayoutJson() {}

  /**
   * Returns the stored form.
   *
   * @param survivors the numbers of the series that were alive at the table's end; null for all
   * @param units of the reading columns whose values state one
   */
  public static String write(
      TableLayout layout, long @Nullable [] survivors, Map<String, String> units) {
    ObjectNode fields = JSON.valueToTree(layout);
    if (survivors != null) {
      fields.set(SURVIVORS_FIELD, JSON.valueToTree(survivors));
    }
    if (!units.isEmpty()) {
      fields.set(UNITS_FIELD, JSON.valueToTree(units));
    }
    return JSON.createObjectNode().put(VERSION_FIELD, VERSION).setAll(fields).toPrettyString();
  }

  public static TableLayout read(String json) {
    return read(json, TableLayout.class);
  }

  /** Returns the numbers of the series that were alive at the end of a stored table. */
  public static LongStream readSurvivors(String json) {
    List<Long> listed = read(json, OptionalFields.class).survivors;
    return listed == null
        ? LongStream.range(0, read(json).keyCombinations())
        : listed.stream().mapToLong(Long::longValue);
  }

  /** Returns those series as a later table numbers them, whose keys may have further labels. */
  public static LongStream readSurvivors(String json, TableLayout later) {
    List<TableLayout.Key> keys = read(json).keys();
    return readSurvivors(json)
        .map(
            series -> {
              long renumbered = 0;
              long rest = series;
              long stride = 1;
              for (int key = keys.size() - 1; key >= 0; key--) {
                renumbered += rest % keys.get(key).labels().size() * stride;
                rest /= keys.get(key).labels().size();
                stride *= later.keys().get(key).labels().size();
              }
              return renumbered;
            });
  }

  /** Returns the unit of each reading column of a stored table whose values stated one. */
  public static Map<String, String> readUnits(String json) {
    return read(json, OptionalFields.class).units;
  }

  /** The optional fields of the stored form. */
  private static final class OptionalFields {
    @JsonProperty(UNITS_FIELD)
    Map<String, String> units = Map.of();

    @JsonProperty(SURVIVORS_FIELD)
    @Nullable List<Long> survivors;
  }

  private static <T> T read(String json, Class<T> type) {
    try {
      JsonNode tree = JSON.readTree(json);
      require(
          tree.path(VERSION_FIELD).asInt() == VERSION,
          "The earlier result's table layout has format version '%s', and this release reads %d; use the release that wrote it, or run recover again.",
          tree.path(VERSION_FIELD).asText(),
          VERSION);
      return JSON.treeToValue(tree, type);
    } catch (JsonProcessingException e) {
      throw new BadInputException(
          "The earlier result's table layout is damaged; restore it, or run recover again.", e);
    }
  }

  private static final class ZoneByName extends StdConverter<String, ZoneId> {
    @Override
    public ZoneId convert(String name) {
      return ZoneId.of(name);
    }
  }
}
