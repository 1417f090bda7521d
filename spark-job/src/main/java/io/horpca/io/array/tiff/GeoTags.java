package io.horpca.io.array.tiff;

import static io.horpca.tensor.BadInputException.require;
import static javax.imageio.plugins.tiff.GeoTIFFTagSet.TAG_GEO_KEY_DIRECTORY;
import static javax.imageio.plugins.tiff.GeoTIFFTagSet.TAG_MODEL_PIXEL_SCALE;
import static javax.imageio.plugins.tiff.GeoTIFFTagSet.TAG_MODEL_TIE_POINT;
import static javax.imageio.plugins.tiff.GeoTIFFTagSet.TAG_MODEL_TRANSFORMATION;

import io.horpca.io.array.Attributes;
import io.horpca.io.array.Auxiliary;
import io.horpca.io.array.CfDecodedStore;
import io.horpca.io.array.Dimension;
import io.horpca.io.array.FileMetadata;
import io.horpca.io.array.store.ElementType;
import io.horpca.io.array.store.InMemoryStore;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The tags of GeoTIFF and of GDAL, restated under the CF conventions as rioxarray restates them.
 */
record GeoTags(TiffPage page) {
  private static final int GDAL_METADATA = 42112;
  private static final int GDAL_NODATA = 42113;

  // The keys of the GeoTIFF directory, and the values that matter here.
  private static final int MODEL_TYPE = 1024;
  private static final int RASTER_TYPE = 1025;
  private static final int GEOGRAPHIC_CRS = 2048;
  private static final int PROJECTED_CRS = 3072;
  private static final int GEOGRAPHIC_MODEL = 2;
  private static final int PIXEL_IS_POINT = 2;
  private static final int USER_DEFINED = 32767;

  private static final String GRID_MAPPING = "spatial_ref";

  /**
   * Tells whether the page is a raster: it has a place on Earth, or GDAL's account of its values.
   */
  boolean isRaster() {
    return IntStream.of(
            TAG_GEO_KEY_DIRECTORY,
            TAG_MODEL_TIE_POINT,
            TAG_MODEL_TRANSFORMATION,
            GDAL_METADATA,
            GDAL_NODATA)
        .anyMatch(tag -> page.tags().getEntryById(tag) != null);
  }

  /** Returns the nodata value, the packing, the units and the grid mapping. */
  Attributes attributes(int bands) {
    Attributes attributes =
        transform().isPresent()
            ? Attributes.NONE.with("grid_mapping", GRID_MAPPING)
            : Attributes.NONE;
    if (!page.text(GDAL_NODATA).isBlank()) {
      attributes = attributes.with(CfDecodedStore.NODATA, page.text(GDAL_NODATA));
    }
    Map<String, String> roles =
        Map.of("scale", CfDecodedStore.SCALE, "offset", CfDecodedStore.OFFSET, "unittype", "units");
    for (Map.Entry<String, String> role : roles.entrySet()) {
      List<String> values =
          Pattern.compile("<Item [^<>]*role=\"" + role.getKey() + "\"[^<>]*>([^<]*)<")
              .matcher(page.text(GDAL_METADATA))
              .results()
              .map(item -> item.group(1))
              .toList();
      boolean isUnit = role.getValue().equals("units");
      if (values.size() == bands && Set.copyOf(values).size() == 1) {
        boolean isIdentity = values.get(0).equals(role.getKey().equals("scale") ? "1" : "0");
        attributes =
            isIdentity && !isUnit ? attributes : attributes.with(role.getValue(), values.get(0));
      } else {
        require(
            values.isEmpty() || isUnit,
            "Its bands differ in their %s; apply them with gdal_translate -unscale -ot Float32.",
            role.getKey());
      }
    }
    return attributes;
  }

  /**
   * Returns the grid mapping and, unless the raster is rotated, the coordinates of the pixels'
   * centres.
   */
  FileMetadata metadata(int height, int width) {
    double[] transform = transform().orElse(null);
    if (transform == null) {
      return FileMetadata.NONE;
    }
    boolean geographic = key(MODEL_TYPE) == GEOGRAPHIC_MODEL;
    int code = key(geographic ? GEOGRAPHIC_CRS : PROJECTED_CRS);
    boolean hasCode = code > 0 && code < USER_DEFINED;
    String numbers =
        Arrays.stream(transform).mapToObj(Double::toString).collect(Collectors.joining(" "));
    Attributes mapping = Attributes.NONE.with("GeoTransform", numbers);
    List<Auxiliary> auxiliaries = new ArrayList<>();
    auxiliaries.add(
        Auxiliary.container(
            GRID_MAPPING, hasCode ? mapping.with(GRID_MAPPING, "EPSG:" + code) : mapping));
    if (transform[2] == 0 && transform[4] == 0 && Math.max(height, width) <= Dimension.MAX_LABELS) {
      auxiliaries.add(
          centres("y", height, transform[3], transform[5], geographic ? "degrees_north" : null));
      auxiliaries.add(
          centres("x", width, transform[0], transform[1], geographic ? "degrees_east" : null));
    }
    List<String> warnings =
        hasCode || key(MODEL_TYPE) == 0
            ? List.of()
            : List.of(
                "The raster's reference system has no EPSG code, so the results keep only its coordinates.");
    return new FileMetadata(Attributes.NONE, auxiliaries, new byte[0], warnings);
  }

  private static Auxiliary centres(
      String name, int size, double edge, double step, @Nullable String units) {
    double[] values = IntStream.range(0, size).mapToDouble(i -> edge + (i + 0.5) * step).toArray();
    Attributes axis = Attributes.NONE.with("axis", name.toUpperCase(Locale.ROOT));
    return new Auxiliary(
        name,
        List.of(name),
        units == null ? axis : axis.with("units", units),
        InMemoryStore.vector(ElementType.FLOAT64, values));
  }

  /**
   * Returns GDAL's six numbers: x = t0 + column t1 + row t2, and y = t3 + column t4 + row t5, at a
   * pixel's corner.
   */
  private Optional<double[]> transform() {
    double[] matrix = page.numbers(TAG_MODEL_TRANSFORMATION);
    double[] tie = page.numbers(TAG_MODEL_TIE_POINT);
    double[] scale = page.numbers(TAG_MODEL_PIXEL_SCALE);
    double[] t;
    if (tie.length >= 6 && scale.length >= 2) {
      t =
          new double[] {
            tie[3] - tie[0] * scale[0], scale[0], 0, tie[4] + tie[1] * scale[1], 0, -scale[1]
          };
    } else if (matrix.length == 16) {
      t = new double[] {matrix[3], matrix[0], matrix[1], matrix[7], matrix[4], matrix[5]};
    } else {
      return Optional.empty();
    }
    if (key(RASTER_TYPE) == PIXEL_IS_POINT) {
      t[0] -= (t[1] + t[2]) / 2;
      t[3] -= (t[4] + t[5]) / 2;
    }
    return Optional.of(t);
  }

  /**
   * Returns the value of a key that is one small integer; else 0. The directory has four numbers
   * for each.
   */
  private int key(int wanted) {
    double[] directory = page.numbers(TAG_GEO_KEY_DIRECTORY);
    for (int at = 4; at + 3 < directory.length; at += 4) {
      if (directory[at] == wanted && directory[at + 1] == 0) {
        return (int) directory[at + 3];
      }
    }
    return 0;
  }
}
