package io.horpca;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.horpca.linalg.Hashing;
import io.horpca.synthetic.SyntheticNetwork;
import io.horpca.testing.SparkTest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Running totals and angles under {@code auto}, with noise: their faults and their intervals. */
class TotalsAndAnglesTest extends SparkTest {
  private static final int SENSORS = 8;
  private static final int HISTORY = 20 * 24;
  private static final double[][] METERS = new SyntheticNetwork(23, 24, 1).readings(SENSORS);
  private static final double[][] VANES = new SyntheticNetwork(23, 24, 2).readings(SENSORS);

  static {
    for (int s = 0; s < SENSORS; s++) {
      Arrays.parallelPrefix(METERS[s], Double::sum);
      double[] vane = VANES[s];
      Arrays.setAll(vane, t -> (12 * vane[t] + 360) % 360); // Around north.
    }
  }

  @TempDir Path temp;

  private record Cell(int sensor, int time, String variable, List<String> fields) {
    double truth() {
      return (variable.equals("meter") ? METERS : VANES)[sensor][time];
    }

    double repaired() {
      return Double.parseDouble(fields.get(5));
    }

    String status() {
      return fields.get(6);
    }

    /** An angle's interval runs upwards from its lower end, and may cross north. */
    boolean holdsTruth() {
      double lower = Double.parseDouble(fields.get(7));
      double upper = Double.parseDouble(fields.get(8));
      return lower <= upper
          ? lower <= truth() && truth() <= upper
          : lower <= truth() || truth() <= upper;
    }
  }

  /** Of each sensor's hours, some are missing alone, and some in runs of 12. */
  private static int gapLength(int sensor, int time) {
    if (time < 12 || time >= HISTORY - 12) {
      return 0;
    }
    return (time / 12 + 3 * sensor) % 9 == 0 ? 12 : Hashing.uniform(sensor, time) < 0.05 ? 1 : 0;
  }

  /** Meter 0 stands still for some hours and then catches up. Meter 1 is silent in the night. */
  private Tensor rows(int from, int to, int stuckFrom, int stuckTo) throws IOException {
    List<String> lines = new ArrayList<>(List.of("sensor,t,meter,vane"));
    for (int s = 0; s < SENSORS; s++) {
      for (int t = from; t < to; t++) {
        double meter = METERS[s][s == 0 && t >= stuckFrom && t < stuckTo ? stuckFrom - 1 : t];
        if (gapLength(s, t) == 0 && (s != 1 || t < HISTORY)) {
          lines.add(s + "," + t + "," + meter + "," + VANES[s][t]);
        }
      }
    }
    Layout layout =
        Layout.builder()
            .modes("sensor")
            .time("t")
            .period("24")
            .cumulative("meter")
            .circular("vane")
            .build();
    return Tensor.read(jsc(), Files.write(temp.resolve(from + ".csv"), lines).toString(), layout);
  }

  private List<Cell> cells(String result, String variable) throws IOException {
    return Files.readAllLines(temp.resolve(result + "/cells.csv")).stream()
        .skip(1)
        .map(line -> List.of(line.split(",", -1)))
        .map(f -> new Cell(Integer.parseInt(f.get(0)), Integer.parseInt(f.get(1)), f.get(2), f))
        .filter(cell -> cell.variable.equals(variable))
        .toList();
  }

  private Output to(String name) {
    return Output.to(temp.resolve(name).toString())
        .only(Output.Part.REPAIRED, Output.Part.EPISODES, Output.Part.FACTORS);
  }

  private double coverage(String variable, IntPredicate length) throws IOException {
    return cells("fit", variable).stream()
        .filter(cell -> length.test(gapLength(cell.sensor, cell.time)))
        .mapToDouble(cell -> cell.holdsTruth() ? 1 : 0)
        .average()
        .orElseThrow();
  }

  @Test
  void intervalsHoldAStuckMeterIsMendedAndTotalsGoOnPastMidnight() throws IOException {
    Horpca.recover(rows(0, HISTORY, 130, 160), Options.defaults(), to("fit"));
    for (String variable : List.of("meter", "vane")) {
      assertThat(coverage(variable, length -> length == 1)).as(variable).isBetween(0.8, 0.97);
      assertThat(coverage(variable, length -> length > 1)).as(variable).isBetween(0.8, 0.98);
    }
    assertThat(Files.readAllLines(temp.resolve("fit/episodes.csv")))
        .filteredOn(line -> line.contains("meter") && !line.endsWith("outage"))
        .singleElement()
        .asString()
        .matches("0,meter,130,159,\\d+,stuck");
    assertThat(cells("fit", "meter"))
        .filteredOn(cell -> cell.status().equals("outlier"))
        .allSatisfy(cell -> assertThat(cell.repaired()).isCloseTo(cell.truth(), within(10.0)));

    // A meter rises by about 720 a day.
    String fit = "fit";
    for (int from = HISTORY; from < HISTORY + 48; from += 24) {
      Fit.load(jsc(), temp.resolve(fit).toString())
          .apply(rows(from, from + 24, HISTORY + 10, HISTORY + 48), to("night-" + from));
      fit = "night-" + from;
      assertThat(cells(fit, "meter"))
          .filteredOn(cell -> cell.sensor <= 1)
          .hasSize(48)
          .allSatisfy(cell -> assertThat(cell.repaired()).isCloseTo(cell.truth(), within(40.0)))
          .allSatisfy(
              cell ->
                  assertThat(cell.status())
                      .isEqualTo(
                          cell.sensor == 1
                              ? "filled"
                              : cell.time < HISTORY + 10 ? "ok" : "outlier"));
    }
  }
}
