package io.horpca.io.array;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.horpca.io.TensorSource;
import io.horpca.io.array.hdf5.Hdf5Reader;
import io.horpca.io.array.netcdf.NetCdfReader;
import io.horpca.io.array.store.ElementType;
import io.horpca.io.array.store.InMemoryStore;
import io.horpca.testing.Fuzz;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The cells that NetCDF's conventions declare to be no readings. */
class DeclaredGapsTest extends ArrayTest {
  @ParameterizedTest
  @CsvSource({
    "range, 0 100 NaN NaN",
    "minimum, 0.10000000149011612 NaN 5 1e9",
    "packed, 0 50 NaN 25",
    "unpacked, 280 330 NaN NaN",
    "wide, 280 280.9765625 248.75 311.25",
    "floats, 0 1 NaN NaN",
    "unsigned, 1 65530 NaN 35536",
    "bytes, 1 200 NaN 127",
    "texts, 1 NaN 2 NaN",
    "unwritten_i2, 1 2 NaN NaN",
    "unwritten_i4, 1 2 NaN NaN",
    "unwritten_f4, 1 2 NaN NaN",
    "unwritten_f8, 1 2 NaN NaN"
  })
  void theyAreMissing(String variable, String values) throws IOException {
    double[] expected = Arrays.stream(values.split(" ")).mapToDouble(Double::parseDouble).toArray();
    assertThat(stored(new NetCdfReader(), fixture("gaps-3.nc"), variable)).isEqualTo(expected);
    assertThat(stored(new Hdf5Reader(), fixture("gaps-4.nc"), variable)).isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource({"range, valid range", "unwritten_f4, default fill value"})
  void theyAreCounted(String variable, String reason) throws IOException {
    TensorSource source = open(fixture("gaps-3.nc"), variable);
    cells(source, 1, 1);
    assertThat(source.warnings()).singleElement().asString().startsWith("2 cells").contains(reason);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          valid_range=10 0                              | 2 8 20     | valid_range
          valid_range=0 -6                              | 2 8 20     | valid_range
          valid_range=10                                | 2 8 20     | valid_range
          valid_min=10;valid_max=0                      | 2 8 20     | valid_min and valid_max
          valid_range=10 0;scale_factor=-0.5            | -1 -4 NaN  |
          Slope=0.5                                     | 1 4 10     |
          Slope=0.5;Intercept=0;valid_range=0 10        | 1 4 NaN    |
          Slope=0.5;Intercept=-2;Scaling=linear         | -1 2 8     |
          Slope=1;Intercept=0                           | 2 8 20     |
          Slope=0.5;scale_factor=0.5                    | 1 4 10     |
          Slope=0.5;Intercept=-2                        | 2 8 20     | Slope and Intercept
          Slope=0.5;Intercept=0;Scaling=logarithmic     | 2 8 20     | Slope
          Slope=0.5 0.25 1                              | 2 8 20     | Slope
          Slope=0.25;scale_factor=0.5                   | 1 4 10     | Slope
          """)
  void anAttributeIsAppliedOrNamed(String stated, String values, @Nullable String ignored)
      throws IOException {
    Attributes attributes = Attributes.NONE;
    for (String each : stated.split(";", -1)) {
      String[] pair = each.split("=", -1);
      attributes = attributes.with(pair[0], pair[1]);
    }
    InMemoryStore store = InMemoryStore.vector(ElementType.INT16, 2, 8, 20);
    Variable array = new Variable("hdf5", "v", store, List.of(), attributes, FileMetadata.NONE);
    assertThat(array.decoded().readAll().doubles())
        .isEqualTo(Arrays.stream(values.split(" ")).mapToDouble(Double::parseDouble).toArray());
    if (ignored == null) {
      assertThat(array.warnings()).isEmpty();
    } else {
      assertThat(array.warnings()).singleElement().asString().contains(ignored + " of 'v'");
    }
  }

  @Test
  void joinedFilesHaveTheirOwnSlopesAndOneWarningForTheirRange() throws IOException {
    TensorSource source = open(fixture("slopes"), "v");
    assertCounts(source);
    assertThat(source.warnings()).singleElement().asString().contains("valid_range of 'v'");
    write(source, "netcdf", folder);
    assertCounts(open(folder.resolve("low-rank.nc")));
    assertThat(open(folder.resolve("low-rank.nc")).warnings()).isEmpty();
  }

  @Test
  void aScaleThatIsNoNumberIsRefused() {
    Attributes attributes = Attributes.NONE.with("scale_factor", "one tenth");
    assertBadInput(
            () -> CfDecodedStore.of(InMemoryStore.vector(ElementType.INT16, 1), attributes, false))
        .contains("scale_factor");
  }

  @Test
  void theLeastFloatIsNodataThoughItsTagIsRounded() {
    CfDecodedStore raster =
        (CfDecodedStore)
            CfDecodedStore.of(
                InMemoryStore.vector(ElementType.FLOAT32, new double[] {0}),
                Attributes.NONE.with(CfDecodedStore.NODATA, "-3.40282e+38"),
                false);
    assertThat(raster.isMissing(-Float.MAX_VALUE)).isTrue();
    assertThat(raster.isMissing(Float.MAX_VALUE)).isFalse();
    assertThat(raster.isMissing(-1e38)).isFalse();
  }

  @Test
  void anyTextIsNumbersOrNone() {
    Random random = new Random(1);
    byte[] intact = "[-999.9f, 1e+20 2024]".getBytes(ISO_8859_1);
    int numeric = 0;
    for (int trial = 0; trial < 10 * Fuzz.TRIALS; trial++) {
      String text = new String(Fuzz.damaged(intact, random), ISO_8859_1);
      numeric += Attributes.NONE.with("range", text).numeric("range").isPresent() ? 1 : 0;
    }
    assertThat(numeric).isBetween(Fuzz.TRIALS / 3, 9 * Fuzz.TRIALS);
  }
}
