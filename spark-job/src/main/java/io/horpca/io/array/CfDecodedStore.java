package io.horpca.io.array;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.array.Attributes.Numbers;
import io.horpca.io.array.store.ArrayStore;
import io.horpca.io.array.store.ElementType;
import io.horpca.io.array.store.Tally;
import io.horpca.tensor.Box;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Precision;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.DoubleUnaryOperator;

/**
 * Decodes an array by the Climate and Forecast (CF) conventions. A number that equals a fill value
 * or lies outside the {@link ValidRange} is missing, and any other stands for number x {@code
 * scale_factor} + {@code add_offset}, rounded as xarray rounds it. {@code _Unsigned} comes first.
 *
 * @param numbers the stored type, or its twin of the other sign if the numbers are read so
 * @param fillValues the stored numbers of missing cells
 * @param defaultFill NetCDF's number for cells that were never written; NaN if it does not apply
 * @param nodata a raster's number for missing cells; NaN if it has none
 */
public record CfDecodedStore(
    ArrayStore packed,
    ElementType type,
    ElementType numbers,
    DenseBuffer fillValues,
    double defaultFill,
    double nodata,
    ValidRange valid,
    double scale,
    double offset)
    implements ArrayStore {
  /** The attribute of the fill value. */
  public static final String FILL_VALUE = "_FillValue";

  /** The attribute that holds a raster's nodata value. */
  public static final String NODATA = "nodata";

  /** The attribute by which stored numbers are multiplied. */
  public static final String SCALE = "scale_factor";

  /** The attribute that is then added. */
  public static final String OFFSET = "add_offset";

  /** Rasters mark gaps with the extreme float, and often print it with too few digits. */
  private static final double NEAR_MAX_FLOAT = 3.4e38f;

  private static final String UNSIGNED = "_Unsigned";

  /** CF's two names, and those in the HDF5 products of satellites that predate it. */
  private static final List<String> FILL_VALUES =
      List.of(
          FILL_VALUE,
          "missing_value",
          "FillValue",
          "fill_value",
          "MissingValue",
          "CodeMissingValue");

  /** Bytes have none, since every one of their few values may be needed. */
  private static final Map<ElementType, Double> DEFAULT_FILLS =
      Map.of(
          ElementType.INT16, -32767.0,
          ElementType.UINT16, 65535.0,
          ElementType.INT32, -2147483647.0,
          ElementType.UINT32, 4294967295.0,
          ElementType.INT64, -0x1p63,
          ElementType.UINT64, 0x1p64,
          ElementType.FLOAT32, 0x1.ep122,
          ElementType.FLOAT64, 0x1.ep122);

  /**
   * Applies an array's attributes; returns the array itself if they change nothing.
   *
   * @param hasDefaultFill whether cells that were never written hold NetCDF's default fill value
   */
  public static ArrayStore of(ArrayStore packed, Attributes attributes, boolean hasDefaultFill) {
    ElementType stored = packed.type();
    ElementType numbers = signedAsDeclared(stored, attributes);
    DoubleUnaryOperator asRead =
        value -> stored.rounded(numbers == stored ? value : wrap(value, numbers));
    double[] fillValues =
        FILL_VALUES.stream()
            .flatMap(name -> attributes.numeric(name).stream())
            .flatMapToDouble(each -> Arrays.stream(each.values().doubles()))
            .filter(fillValue -> !Double.isNaN(fillValue))
            .map(asRead)
            .toArray();
    boolean usesDefault =
        hasDefaultFill && (stored.kind() == 'f' || attributes.numeric(FILL_VALUE).isEmpty());
    double defaultFill = usesDefault ? DEFAULT_FILLS.getOrDefault(stored, Double.NaN) : Double.NaN;
    double nodata = attributes.numeric(NODATA).map(each -> each.values().get(0)).orElse(Double.NaN);
    Optional<DenseBuffer> scale = factor(attributes, SCALE);
    Optional<DenseBuffer> offset = factor(attributes, OFFSET);
    boolean single =
        stored.precision() == Precision.SINGLE
            && scale.map(CfDecodedStore::isSingle).orElse(offset.isEmpty())
            && offset.map(CfDecodedStore::isSingle).orElse(true);
    double multiplier = scale.map(cells -> cells.get(0)).orElse(1.0);
    double addend = offset.map(cells -> cells.get(0)).orElse(-0.0);
    ValidRange valid = ValidRange.of(attributes, numbers, multiplier, addend);
    boolean hasGaps =
        fillValues.length > 0
            || !Double.isNaN(defaultFill)
            || !Double.isNaN(nodata)
            || !valid.equals(ValidRange.ALL);
    if (numbers == stored && !hasGaps && scale.isEmpty() && offset.isEmpty()) {
      return packed;
    }
    return new CfDecodedStore(
        packed,
        single ? ElementType.FLOAT32 : ElementType.FLOAT64,
        numbers,
        DenseBuffer.of(fillValues),
        asRead.applyAsDouble(defaultFill),
        asRead.applyAsDouble(nodata),
        valid,
        multiplier,
        addend);
  }

  /** Returns the same numbers in double precision. */
  public static ArrayStore widened(ArrayStore packed) {
    return packed.type().precision() == Precision.DOUBLE
        ? packed
        : of(packed, Attributes.NONE.with(SCALE, Numbers.of(1)), false);
  }

  /** Tells whether an attribute still holds of the decoded values. */
  public static boolean survivesDecoding(String attribute) {
    return !FILL_VALUES.contains(attribute)
        && !Set.of(SCALE, OFFSET, UNSIGNED, NODATA, "valid_range", "valid_min", "valid_max")
            .contains(attribute);
  }

  private static ElementType signedAsDeclared(ElementType stored, Attributes attributes) {
    String unsigned = attributes.text(UNSIGNED).toLowerCase(Locale.ROOT);
    boolean implied =
        stored == ElementType.INT8
            && unsigned.isEmpty()
            && attributes.numeric(OFFSET).stream().allMatch(offset -> offset.values().get(0) == 0)
            && ValidRange.impliesUnsignedBytes(attributes);
    char kind = stored.kind();
    if (kind == 'i' && (unsigned.equals("true") || implied)) {
      kind = 'u';
    } else if (kind == 'u' && unsigned.equals("false")) {
      kind = 'i';
    }
    return ElementType.of(kind, stored.bytes()).orElseThrow();
  }

  /** Returns the integer of a type that has the same bits as one of the other sign. */
  private static double wrap(double number, ElementType type) {
    double turn = Math.scalb(1.0, 8 * type.bytes());
    if (type.kind() == 'u') {
      return number < 0 ? number + turn : number;
    }
    return number >= turn / 2 ? number - turn : number;
  }

  private static Optional<DenseBuffer> factor(Attributes attributes, String name) {
    Optional<DenseBuffer> factor = attributes.numeric(name).map(Numbers::values);
    require(
        factor
            .map(cells -> cells.length() == 1 && Double.isFinite(cells.get(0)))
            .orElse(attributes.text(name).isEmpty()),
        "Its %s is not one finite number; mend the attribute.",
        name);
    return factor;
  }

  private static boolean isSingle(DenseBuffer factor) {
    return factor.precision() == Precision.SINGLE;
  }

  private boolean isNodata(double stored) {
    return stored == nodata
        || (Math.abs(nodata) >= NEAR_MAX_FLOAT && stored * Math.signum(nodata) >= NEAR_MAX_FLOAT);
  }

  /** Tells whether a stored number marks a missing cell. */
  public boolean isMissing(double stored) {
    return stored == defaultFill
        || isNodata(stored)
        || valid.excludes(stored)
        || Arrays.stream(fillValues.doubles()).anyMatch(fill -> fill == stored);
  }

  @Override
  public Box whole() {
    return packed.whole();
  }

  @Override
  public int[] tile() {
    return packed.tile();
  }

  @Override
  public boolean sequential() {
    return packed.sequential();
  }

  @Override
  public Cursor open() throws IOException {
    return new DecodingCursor(packed.open());
  }

  private final class DecodingCursor implements Cursor {
    private final Cursor cursor;
    private long unwritten;
    private long outOfRange;
    private long noData;

    DecodingCursor(Cursor cursor) {
      this.cursor = cursor;
    }

    /**
     * Rounds after each operation, as NumPy does. An offset of -0.0 changes no bit of any number.
     */
    @Override
    public DenseBuffer read(Box box) throws IOException {
      DenseBuffer cells = cursor.read(box).in(type.precision());
      double[] missing = fillValues.doubles();
      boolean single = type == ElementType.FLOAT32;
      boolean wraps = numbers != packed.type();
      for (int i = 0; i < cells.length(); i++) {
        double number = wraps ? wrap(cells.get(i), numbers) : cells.get(i);
        for (double fillValue : missing) {
          number = number == fillValue ? Double.NaN : number;
        }
        if (isNodata(number) || number == defaultFill || valid.excludes(number)) {
          countGap(number);
          number = Double.NaN;
        }
        cells.set(i, (single ? (float) (number * scale) : number * scale) + offset);
      }
      return cells;
    }

    private void countGap(double number) {
      if (isNodata(number)) {
        noData++;
      } else if (number == defaultFill) {
        unwritten++;
      } else {
        outOfRange++;
      }
    }

    @Override
    public long count(Tally tally) {
      return cursor.count(tally)
          + switch (tally) {
            case ABSENT_CHUNKS -> 0;
            case DEFAULT_FILL -> unwritten;
            case OUT_OF_RANGE -> outOfRange;
            case NODATA -> noData;
          };
    }

    @Override
    public void close() throws IOException {
      cursor.close();
    }
  }
}
