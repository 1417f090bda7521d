package io.horpca;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.horpca.io.array.Attributes;
import io.horpca.io.array.ResultSchema;
import io.horpca.io.array.netcdf.NetCdfWriter;
import io.horpca.io.fs.HadoopStorage;
import io.horpca.io.fs.StoredFile;
import io.horpca.linalg.Hashing;
import io.horpca.spark.BlockTensor;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Shape;
import io.horpca.testing.SparkTest;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Maps with land and clouds, through the public API. */
class GridRecoveryTest extends SparkTest {
  private static final Shape SHAPE = Shape.of(8, 24, 28);
  private static final int LAND_CELLS = 8 * 24 * 4;
  private static final Sea HIGH_RANK = new Sea(40, 0.02);
  private static final Options QUICK =
      Options.builder().model(Model.SINGLETON).maxIterations(3).build();

  @TempDir Path temp;

  private static boolean isLand(long[] cell) {
    return cell[2] < 4;
  }

  private static boolean isCloud(long[] cell) {
    return Math.hypot(
            (double) (cell[1] - 4 - cell[0] * 5 % 16), (double) (cell[2] - 8 - cell[0] * 7 % 16))
        < 4.5;
  }

  /**
   * Waves at several angles, each with its own speed. They are smooth, and the more there are, the
   * higher is the rank.
   */
  private record Sea(int waves, double wavenumber) {
    double at(long[] cell) {
      return 290 + IntStream.rangeClosed(1, waves).mapToDouble(k -> wave(k, cell)).sum();
    }

    private double wave(int k, long[] cell) {
      double distance = Math.cos(k) * (double) cell[1] + Math.sin(k) * (double) cell[2];
      return Math.sin(wavenumber * k * distance + k * k * (double) cell[0]) / k;
    }

    double reading(long[] cell) {
      return isLand(cell) || isCloud(cell)
          ? Double.NaN
          : at(cell) + 0.1 * Hashing.uniform(1, SHAPE.index(cell));
    }

    /** Returns the root mean square error under the clouds. The noise has a mean of 0.05. */
    double error(double[] cells) {
      return Math.sqrt(
          IntStream.range(0, cells.length)
              .filter(i -> isCloud(SHAPE.coordinates(i)) && !isLand(SHAPE.coordinates(i)))
              .mapToDouble(i -> Math.pow(cells[i] - at(SHAPE.coordinates(i)) - 0.05, 2))
              .average()
              .orElseThrow());
    }
  }

  private Tensor maps(Layout.Builder layout) throws IOException {
    return maps(HIGH_RANK, layout);
  }

  /**
   * Writes sst, and chl in units that are 1,024 times smaller. Time has no coordinate, and so is
   * not even.
   */
  private Tensor maps(Sea sea, Layout.Builder layout) throws IOException {
    Shape both = Shape.of(2, 8, 24, 28);
    double[] cells = new double[(int) both.cells()];
    Arrays.setAll(
        cells,
        i -> sea.reading(SHAPE.coordinates(i % SHAPE.cells())) * (i < SHAPE.cells() ? 1 : 1024));
    ResultSchema schema =
        new ResultSchema(
            List.of("time", "lat", "lon"),
            Stream.of("sst", "chl")
                .map(name -> new ResultSchema.DataVariable(name, Attributes.NONE))
                .toList(),
            List.of(),
            Attributes.NONE,
            List.of());
    StoredFile file =
        StoredFile.at(new HadoopStorage(jsc()), new org.apache.hadoop.fs.Path(temp + "/maps.nc"));
    NetCdfWriter.write(
        file, schema, BlockTensor.of(jsc(), Grid.whole(both), DenseBuffer.of(cells)));
    return Tensor.read(jsc(), file.toString(), layout.build());
  }

  private double[] result(String file, String variable) {
    return Tensor.read(jsc(), temp + "/" + file, Layout.builder().variable(variable).build())
        .toArray();
  }

  private Output to(String folder, Output.Part... parts) {
    return Output.to(temp + "/" + folder).format("netcdf").only(parts);
  }

  @Test
  void landStaysEmptyAndCloudsAreFilledBetterThanByLowRank() throws IOException {
    Summary summary =
        Horpca.recover(
            maps(Layout.builder().variable("sst")),
            Options.builder().blockShape(8, 24, 28).build(),
            to(
                "out",
                Output.Part.REPAIRED,
                Output.Part.LOW_RANK,
                Output.Part.INTERVAL,
                Output.Part.REPORT));
    assertThat(summary.emptyCells()).isEqualTo(LAND_CELLS);
    assertThat(summary.warnings())
        .anyMatch(each -> each.startsWith("96 places"))
        .noneMatch(each -> each.contains("not estimates"));
    assertThat(temp.resolve("out/report.html")).content().contains("of 4,608 values");
    for (String name : List.of("repaired", "low-rank", "lower", "upper")) {
      double[] cells = result("out/" + name + ".nc", "sst");
      for (int i = 0; i < cells.length; i++) {
        if (isLand(SHAPE.coordinates(i))) {
          assertThat(cells[i]).isNaN();
        }
      }
    }
    assertThat(HIGH_RANK.error(result("out/repaired.nc", "sst")))
        .isLessThan(0.9 * HIGH_RANK.error(result("out/low-rank.nc", "sst")));
  }

  @Test
  void smoothnessDoesNotHarmASeaOfLowRank() throws IOException {
    Sea sea = new Sea(9, 0.04);
    Horpca.recover(
        maps(sea, Layout.builder().variable("sst")),
        Options.builder().blockShape(8, 24, 28).build(),
        to("out", Output.Part.REPAIRED, Output.Part.LOW_RANK));
    assertThat(sea.error(result("out/repaired.nc", "sst")))
        .isLessThan(0.05)
        .isLessThan(1.01 * sea.error(result("out/low-rank.nc", "sst")));
  }

  @Test
  void landIsFoundAcrossBlocksAndFilledOnRequest() throws IOException {
    Options blocks = Options.builder().blockShape(1, 13, 15).build();
    assertThat(Horpca.inspect(maps(Layout.builder().variable("sst")), blocks).emptyCells())
        .isEqualTo(LAND_CELLS);
    Tensor extended = maps(Layout.builder().variable("sst").extend(Layout.Extend.ALL));
    assertThat(Horpca.recover(extended, QUICK, to("all", Output.Part.REPAIRED)).emptyCells())
        .isZero();
    assertThat(Arrays.stream(result("all/repaired.nc", "sst")).filter(Double::isNaN).count())
        .isZero();
  }

  @Test
  void severalVariablesComeBackInTheirUnitsAndTheirFitKeepsItsScaling() throws IOException {
    Tensor both = maps(Layout.builder().variable("sst,chl"));
    Horpca.recover(both, QUICK, to("both", Output.Part.REPAIRED, Output.Part.FACTORS));
    double[] sst = result("both/repaired.nc", "sst");
    double[] chl = result("both/repaired.nc", "chl");
    for (int i = 0; i < sst.length; i++) {
      if (!isLand(SHAPE.coordinates(i))) {
        assertThat(sst[i]).isBetween(280.0, 300.0);
        assertThat(chl[i] / 1024).isCloseTo(sst[i], within(0.1));
      }
    }
    Fit fit = Fit.load(jsc(), temp + "/both");
    assertThatThrownBy(
            () ->
                fit.apply(
                    maps(Layout.builder().variable("chl,sst")),
                    to("swapped", Output.Part.REPAIRED)))
        .hasMessageContaining("same order");
  }
}
