package io.horpca.io.array;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.horpca.io.ReadOptions;
import io.horpca.io.TableOptions;
import io.horpca.io.TensorSource;
import io.horpca.io.array.netcdf.NetCdfReader;
import io.horpca.io.array.zarr.ZarrReader;
import io.horpca.io.registry.Readers;
import io.horpca.io.registry.Writers;
import io.horpca.io.result.OutputTensors;
import io.horpca.io.result.TensorKey;
import io.horpca.spark.BlockTensor;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Shape;
import io.horpca.tensor.SpaceTime;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Several variables of one file, masks that lack time, and the metadata that results keep. */
class GridsTest extends ArrayTest {
  @ParameterizedTest
  @CsvSource({
    "ocean-3.nc, netcdf, nc",
    "ocean-4.nc, netcdf, nc",
    "ocean-2.zarr, zarr3, zarr",
    "ocean-3.zarr, netcdf, nc",
    "ocean-4.nc, zarr, zarr"
  })
  void aResultKeepsTheVariablesAndAllThatDescribesThem(String name, String format, String ending)
      throws IOException {
    TensorSource source = open(fixture(name), "sst,chl");
    assertThat(source.spaceTime()).contains(new SpaceTime(1, List.of(2, 3)));
    BlockTensor tensor = source.readings(Grid.of(source.shape(), 2, 2, 3, 5));
    OutputTensors result = new OutputTensors(tensor, tensor, tensor, List.of());
    assertThat(
            Writers.of(source, format).write(result, List.of(TensorKey.LOW_RANK), hadoop(folder)))
        .isEmpty();

    ArrayReader reader = ending.equals("nc") ? new NetCdfReader() : new ZarrReader();
    Path file = folder.resolve("low-rank." + ending);
    assertThat(stored(reader, file, "sst"))
        .isEqualTo(Arrays.stream(counting(60)).map(i -> i + 280).toArray());
    assertThat(stored(reader, file, "chl"))
        .isEqualTo(Arrays.stream(counting(60)).map(i -> i / 1024).toArray());
    Variable sst = describe(reader, file, "sst");
    assertThat(sst.dimensions().stream().map(Dimension::axis))
        .isEqualTo(source.axes().subList(1, 4));
    assertThat(sst.attributes().texts())
        .containsEntry("units", "K")
        .containsEntry("grid_mapping", "crs");
    assertThat(sst.attributes().numeric("scale_factor")).isEmpty();
    FileMetadata metadata = sst.metadata();
    assertThat(metadata.global().text("title")).isEqualTo("Test");
    assertThat(metadata.global().numeric("version").orElseThrow().type().kind()).isEqualTo('i');
    assertThat(numbersOf(metadata, "time_bnds")).containsExactly(0, 1, 1, 2, 2, 3);
    assertThat(numbersOf(metadata, "lat_bnds")).startsWith(9.5, 10.5, 10.5);
    assertThat(numbersOf(metadata, "area")).hasSize(20).startsWith(20, 21);
    assertThat(numbersOf(metadata, "depth")).containsExactly(0.5);
    assertThat(metadata.auxiliary("basin").orElseThrow().texts())
        .containsExactly("a", "bb", "Ö", "d");
    assertThat(
            metadata
                .auxiliary("crs")
                .orElseThrow()
                .attributes()
                .numeric("semi_major_axis")
                .orElseThrow()
                .values()
                .get(0))
        .isEqualTo(6378137);
  }

  @Test
  void anArrayWithoutNamesIsWrittenAsNetCdfToo() throws IOException {
    write(open(fixture("fortran.npy")), "netcdf", folder);
    assertCounts(open(folder.resolve("low-rank.nc"), "values"));
  }

  @Test
  void eachVariableIsStandardizedOnItsOwn() throws IOException {
    double[] cells = cells(open(fixture("ocean-3.nc"), "sst, chl"), 1, 2, 4, 3);
    assertThat(Arrays.copyOf(cells, 60))
        .containsExactly(Arrays.copyOfRange(cells, 60, 120), within(1e-9));
    assertThat(cells[59] - cells[0]).isBetween(2.0, 5.0);
  }

  @Test
  void variablesOnOtherDimensionsAreRefused() {
    assertBadInput(() -> open(fixture("ocean-3.nc"), "sst,sea"))
        .contains("'sst'", "'sea'", "same dimensions");
    assertBadInput(() -> open(fixture("ocean-3.nc"), "sst,sst")).contains("twice");
  }

  @Test
  void aMaskWithoutTimeAppliesAtAllTimesAndToAllVariables() throws IOException {
    TensorSource source = masked(fixture("ocean-3.nc") + "#sea");
    double[] cells = cells(source, 1, 2, 3, 2);
    assertThat(IntStream.range(0, 120).filter(i -> Double.isNaN(cells[i])).toArray())
        .isEqualTo(IntStream.range(0, 120).filter(i -> i % 20 % 7 == 0).toArray());
    double[] region =
        source.readRegion(Grid.whole(Shape.of(1, 1, 1, 3)), new long[] {1, 2, 1, 1}).toArray();
    assertThat(region).isEqualTo(Arrays.copyOfRange(cells, 106, 109));
  }

  @Test
  void aMaskThatIsUpsideDownIsRefused() {
    assertBadInput(() -> masked(fixture("flipped-mask.nc") + "#sea")).contains("'lat'", "flip");
  }

  private TensorSource masked(String mask) throws IOException {
    return Readers.open(
        input(
            fixture("ocean-3.nc"), new ReadOptions("sst,chl", List.of(), mask, TableOptions.NONE)));
  }
}
