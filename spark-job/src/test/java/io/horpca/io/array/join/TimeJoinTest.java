package io.horpca.io.array.join;

import static org.assertj.core.api.Assertions.assertThat;

import io.horpca.io.TensorSource;
import io.horpca.io.array.ArrayTest;
import io.horpca.io.array.FileMetadata;
import io.horpca.io.array.netcdf.NetCdfReader;
import io.horpca.io.array.npy.Npy;
import io.horpca.tensor.Axis;
import io.horpca.tensor.SpaceTime;
import io.horpca.tensor.Timeline;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TimeJoinTest extends ArrayTest {
  @ParameterizedTest
  @CsvSource({
    "days, 2024-02-28T00:00:00",
    "scalar-time, 2024-02-28T00:00:00",
    "stated-time, 2024-03-01T06:00:00"
  })
  void filesAreJoinedByTheirTimesEachWithItsOwnPacking(String name, String start)
      throws IOException {
    TensorSource source = open(fixture(name), "sst");
    assertThat(cells(source, 2, 3, 5))
        .isEqualTo(Arrays.stream(counting(60)).map(i -> i + 280).toArray());
    assertThat(source.axes().get(0).labels()).hasSize(3).startsWith(start);
    assertThat(source.timeline()).contains(Timeline.of(0));
    assertThat(source.warnings()).isEmpty();
  }

  @Test
  void theResultHasTheJoinedBoundsAndOnlyTheCommonAttributes() throws IOException {
    write(open(fixture("days") + "/*.nc", "sst,chl"), "netcdf", folder);
    FileMetadata metadata =
        describe(new NetCdfReader(), folder.resolve("low-rank.nc"), "chl").metadata();
    assertThat(numbersOf(metadata, "time")).containsExactly(-48, -24, 0);
    assertThat(numbersOf(metadata, "time_bnds")).containsExactly(-48, -24, -24, 0, 0, 24);
    assertThat(metadata.global().texts()).containsKey("title").doesNotContainKey("day");
    assertThat(metadata.auxiliary("crs")).isPresent();
  }

  @Test
  void aGridMappingCountsByItsAttributesAndNotByItsUnsetValue() throws IOException {
    Path files = fixture("unset-crs");
    assertCounts(open(files, "v"));
    Files.copy(fixture("odd/mercator.nc"), files.resolve("mercator.nc"));
    assertBadInput(() -> open(files, "v")).contains("mercator.nc", "'crs' differs");
  }

  @Test
  void rastersAreDatedByTheirNamesAndTheirNodataIsCounted() throws IOException {
    Path rasters = fixture("rasters");
    Files.writeString(rasters.resolve("ndvi.A2024059.tif.aux.xml"), "<PAMDataset/>");
    TensorSource source = open(rasters);
    assertThat(cells(source, 2, 3, 5))
        .isEqualTo(Arrays.stream(counting(60)).map(i -> i == 7 ? Double.NaN : i).toArray());
    assertThat(source.axes().get(0).labels())
        .startsWith("2024-02-28T00:00:00", "2024-02-29T00:00:00");
    assertThat(source.spaceTime()).contains(new SpaceTime(0, List.of(1, 2)));
    assertThat(String.join("\n", source.warnings())).contains("aux.xml", "1 cells", "nodata");
  }

  @Test
  void plainHdf5IsJoinedAlongTheModeOfItsTimes() throws IOException {
    TensorSource source = open(fixture("plain-hdf5"));
    assertCounts(source);
    assertThat(source.axes().get(0)).isEqualTo(new Axis("time", List.of("0", "1", "2")));
  }

  @Test
  void filesWithoutTimesAreStackedInTheNaturalOrderOfTheirNames() throws IOException {
    Path arrays = Files.createDirectory(folder.resolve("arrays"));
    Files.copy(fixture("fortran.npy"), arrays.resolve("scan 10.npy"));
    Npy.write(
        storage(), hadoop(arrays.resolve("scan 9.npy")), new long[] {3, 4, 5}, new double[60]);
    TensorSource source = open(arrays);
    assertThat(cells(source, 2, 2, 3, 2)).startsWith(new double[60]).endsWith(counting(60));
    assertThat(source.warnings())
        .singleElement()
        .asString()
        .contains("order of their names: scan 9.npy");
  }

  @ParameterizedTest
  @CsvSource({
    "days, sst, shifted.nc, 'lon'",
    "days, sst, celsius.nc, degC",
    "days, sst, again.nc, overlap in time",
    "rasters, , zone.tif, spatial_ref"
  })
  void aFileThatDoesNotBelongIsRefusedByName(
      String name, @Nullable String variable, String odd, String reason) throws IOException {
    Path files = fixture(name);
    Files.copy(fixture("odd/" + odd), files.resolve(odd));
    assertBadInput(() -> open(files, variable)).contains(odd, reason);
  }

  @ParameterizedTest
  @CsvSource({
    "20240313090000-JPL-L4_GHRSST-v02.0.nc, 2024-03-13T09:00",
    "3B-HHR.MS.20240313-S000000.h5, 2024-03-13T00:00",
    "wrfout_d01_2024-03-13_06:30:00, 2024-03-13T06:30",
    "MOD13Q1.A2024073.h18v04.061.tif, 2024-03-13T00:00",
    "chirps-v2.0.2024.03.tif, 2024-03-01T00:00"
  })
  void datesAreFoundInNames(String name, LocalDateTime time) {
    assertThat(FileDates.find(name)).isEqualTo((double) time.toEpochSecond(ZoneOffset.UTC));
  }

  @Test
  void aYearThatComesLastNeedsOneOrderOfDayAndMonth() {
    double[] days = {FileDates.find("2020-02-01"), FileDates.find("2020-01-31")};
    assertThat(FileDates.inNames(List.of("01-02-2020.tif", "31-01-2020.tif"))).isEqualTo(days);
    assertThat(FileDates.inNames(List.of("r02012020.tif", "r01312020.tif"))).isEqualTo(days);
    assertBadInput(() -> FileDates.inNames(List.of("01-02-2020.tif", "02-01-2020.tif")))
        .contains("either order", "year first");
  }
}
