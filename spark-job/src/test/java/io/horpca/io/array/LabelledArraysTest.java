package io.horpca.io.array;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.horpca.io.TensorSource;
import io.horpca.io.array.npy.NpyReader;
import io.horpca.io.registry.Writers;
import io.horpca.tensor.Axis;
import io.horpca.tensor.Timeline;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The CF conventions, which Zarr and both kinds of NetCDF share. */
class LabelledArraysTest extends ArrayTest {
  private static final List<Axis> AXES =
      List.of(
          new Axis(
              "time", List.of("2024-02-28T00:00:00", "2024-02-29T00:00:00", "2024-03-01T00:00:00")),
          new Axis("station", List.of("007", "7", "Zürich", "<b>")),
          new Axis("depth", List.of("0", "0.1", "0.2", "0.3", "0.4")));

  @ParameterizedTest
  @ValueSource(strings = {"labelled.zarr", "labelled-3.nc", "labelled-4.nc"})
  void valuesAndLabelsAreXarrays(String name) throws IOException {
    Path file = fixture(name);
    assertBadInput(() -> open(file)).endsWith("rain (3x4x5), temp (3x4x5).");
    for (String variable : List.of("temp", "rain")) {
      TensorSource source = open(file, variable);
      double[] expected = stored(new NpyReader(), fixture(name + "-" + variable + ".npy"), null);
      assertThat(expected[7]).isNaN();
      // The xarray that made the fixtures unpacks in single precision; later ones do as we do.
      assertThat(cells(source)).containsExactly(expected, within(5e-5));
      assertThat(source.axes()).isEqualTo(AXES);
      assertThat(source.timeline()).contains(Timeline.of(0));
      assertThat(source.warnings()).isEmpty();
    }
  }

  @Test
  void netCdfComesBackAsZarrWithItsLabelsAndANote() throws IOException {
    TensorSource source = open(fixture("labelled-4.nc"), "temp");
    assertThat(write(source, null, folder.resolve("2")))
        .singleElement()
        .asString()
        .contains("netcdf", "Zarr");
    assertThat(write(source, "zarr3", folder.resolve("3"))).isEmpty();
    for (String version : List.of("2", "3")) {
      TensorSource result = open(folder.resolve(version).resolve("low-rank.zarr"), "temp");
      assertThat(result.axes()).isEqualTo(AXES);
      assertThat(cells(result)).isEqualTo(cells(source));
    }
    assertBadInput(() -> Writers.of(source, "gif")).contains("`output-format` gif", "zarr");
  }

  @ParameterizedTest
  @CsvSource({
    "hours since 1900-1-1 00:00:0.0, standard, 36, 1900-01-02T12:00:00",
    "Seconds since 1970-01-01T01:00:00+01:00, gregorian, 1.5, 1970-01-01T00:00:01.5",
    "days since 0001-01-01, proleptic_gregorian, 365, 0002-01-01T00:00:00",
    // The dates are those of cftime's num2date.
    "hours since 1-1-1 00:00:0.0, standard, 17067072, 1948-01-01T00:00:00",
    "days since 1582-10-04, standard, 1, 1582-10-15T00:00:00",
    "days since 1900-01-01, julian, 59, 1900-02-29T00:00:00",
    "days since 2000-01-01, noleap, 59, 2000-03-01T00:00:00",
    "days since 2001-01-01, all_leap, 59, 2001-02-29T00:00:00",
    "days since 1850-01-01, 360_day, 54059.5, 2000-02-30T12:00:00",
    "months since 1960-01-01, 360_day, 12.5, 1961-01-16T00:00:00",
    "hrs since 2000-01-01 00:00:00 -6:00, standard, 1, 2000-01-01T07:00:00",
    "days since 2000-01-01, lunar, 1, none",
    "months since 2000-01-01, standard, 1, none"
  })
  void timesAreDatesOnlyWhereTheCalendarIsKnown(
      String units, String calendar, double value, String date) {
    CfTimeUnits time = CfTimeUnits.of(Map.of("units", units, "calendar", calendar)).orElseThrow();
    assertThat(time.label(value).orElse("none")).isEqualTo(date);
  }
}
