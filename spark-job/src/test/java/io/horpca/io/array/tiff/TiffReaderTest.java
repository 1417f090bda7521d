package io.horpca.io.array.tiff;

import static org.assertj.core.api.Assertions.assertThat;

import io.horpca.io.array.ArrayTest;
import io.horpca.io.array.Variable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TiffReaderTest extends ArrayTest {
  private final TiffReader reader = new TiffReader();

  @ParameterizedTest
  @ValueSource(
      strings = {
        "plain",
        "big",
        "lzw",
        "deflate",
        "zstd",
        "lzma",
        "packbits",
        "planar",
        "interleaved",
        "one-directory",
        "bands"
      })
  void everyLayoutAndCodecGivesTheSameNumbers(String name) throws IOException {
    Path file = fixture("tiff/" + name + ".tif");
    assertThat(describe(reader, file, null).sizes()).containsExactly(3, 4, 5);
    assertThat(stored(reader, file, null)).isEqualTo(counting(60));
  }

  @Test
  void longStripsAndSingleBitsAreDecoded() throws IOException {
    assertThat(stored(reader, fixture("long-lzw.tif"), null))
        .isEqualTo(Arrays.stream(counting(14400)).map(i -> i * i % 1009 % 32).toArray());
    assertThat(stored(reader, fixture("bits.tif"), null))
        .isEqualTo(Arrays.stream(counting(60)).map(i -> i % 3 == 0 ? 1 : 0).toArray());
  }

  @ParameterizedTest
  @CsvSource({"imagej.tif, time, channel", "ome.tif, z, time"})
  void aHyperstackHasItsModes(String name, String first, String second) throws IOException {
    Variable stack = describe(reader, fixture(name), null);
    assertThat(stack.dimensionNames()).containsExactly(first, second, "y", "x");
    assertThat(stack.sizes()).containsExactly(3, 2, 4, 5);
    assertThat(stored(reader, fixture(name), null)).isEqualTo(counting(120));
  }

  @Test
  void aRasterHasItsBandsFirstAndItsPlace() throws IOException {
    assertCounts(open(fixture("tiff/bands.tif")));
    Variable raster = describe(reader, fixture("tiff/bands.tif"), null);
    assertThat(raster.dimensionNames()).containsExactly("band", "y", "x");
    assertThat(numbersOf(raster.metadata(), "x")).startsWith(500015, 500045);
    assertThat(numbersOf(raster.metadata(), "y")).startsWith(4099985, 4099955);
    assertThat(
            raster
                .metadata()
                .auxiliary("spatial_ref")
                .orElseThrow()
                .attributes()
                .text("spatial_ref"))
        .isEqualTo("EPSG:32633");
  }

  @Test
  void lossyCompressionIsRefusedWithACommand() {
    assertBadInput(() -> open(fixture("jpeg.tif"))).contains("compression 7", "gdal_translate");
  }

  @Test
  void aStackThatIsCutShortNeverLosesPagesInSilence() throws IOException {
    Path file = fixture("tiff/lzw.tif");
    byte[] intact = Files.readAllBytes(file);
    for (int length = 4; length < intact.length; length += 3) {
      Files.write(file, Arrays.copyOf(intact, length));
      assertBadInput(() -> stored(reader, file, null)).contains("lzw.tif");
    }
  }
}
