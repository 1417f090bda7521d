package io.horpca;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.horpca.model.series.incremental.SlidingWindow;
import io.horpca.stats.Descriptive;
import io.horpca.synthetic.SyntheticNetwork;
import io.horpca.testing.SparkTest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Chains of {@code apply}, in which each night's updated fit is the next night's. */
class NightlyTest extends SparkTest {
  private static final int SENSORS = 8;
  private static final int HISTORY = 14;
  private static final double NOISE = SyntheticNetwork.NOISE;
  private static final double[][] TRUTH = new SyntheticNetwork(120, 24, 5).readings(SENSORS + 1);
  private static final LocalDateTime START = LocalDateTime.of(2024, 1, 1, 0, 0);
  private static final Edit UNCHANGED = (sensor, hour, value) -> value;

  private static @Nullable Fit first;

  @TempDir Path temp;
  private int files;

  /** Gives a sensor's reading at an hour, or NaN for no row. */
  private interface Edit {
    double at(int sensor, int hour, double value);
  }

  private record Cell(
      int sensor, int hour, double repaired, String status, double lower, double upper) {
    double error() {
      return repaired - TRUTH[sensor][hour];
    }

    boolean is(String wanted) {
      return status.equals(wanted);
    }
  }

  private record Night(List<Cell> cells, Summary summary, Fit next) {
    List<Cell> where(Predicate<Cell> wanted) {
      return cells.stream().filter(wanted).toList();
    }
  }

  private Tensor rows(int sensors, int fromHour, int toHour, Edit edit) throws IOException {
    List<String> lines = new ArrayList<>(List.of("sensor,time,level"));
    for (int sensor = 0; sensor < sensors; sensor++) {
      for (int hour = fromHour; hour < toHour; hour++) {
        double value = edit.at(sensor, hour, TRUTH[sensor][hour]);
        if (!Double.isNaN(value)) {
          lines.add("s" + sensor + "," + START.plusHours(hour) + "," + value);
        }
      }
    }
    return Tensor.read(jsc(), Files.write(temp.resolve(files++ + ".csv"), lines).toString());
  }

  private Tensor day(int day, int sensors, Edit edit) throws IOException {
    return rows(sensors, 24 * day, 24 * day + 24, edit);
  }

  private Fit first() throws IOException {
    if (first == null) {
      try (Result result =
          Horpca.recover(rows(SENSORS, 0, 24 * HISTORY, UNCHANGED), Options.defaults())) {
        first = result.fit();
      }
    }
    return first;
  }

  /** Goes through the stored files, as a scheduled job does. */
  private Night night(Fit fit, Tensor rows) throws IOException {
    Path folder = temp.resolve("night-" + files++);
    Summary summary =
        fit.apply(
            rows, Output.to(folder.toString()).only(Output.Part.REPAIRED, Output.Part.FACTORS));
    List<Cell> cells = new ArrayList<>();
    List<String> lines = Files.readAllLines(folder.resolve("cells.csv"));
    List<String> header = List.of(lines.get(0).split(","));
    for (String line : lines.subList(1, lines.size())) {
      String[] fields = line.split(",", -1);
      cells.add(
          new Cell(
              Integer.parseInt(fields[0].substring(1)),
              (int) Duration.between(START, LocalDateTime.parse(fields[1])).toHours(),
              number(fields[header.indexOf("repaired")]),
              fields[header.indexOf("status")],
              number(fields[header.indexOf("lower")]),
              number(fields[header.indexOf("upper")])));
    }
    return new Night(cells, summary, Fit.load(jsc(), folder.toString()));
  }

  private static double number(String field) {
    return field.isEmpty() ? Double.NaN : Double.parseDouble(field);
  }

  private static double rmse(List<Cell> cells) {
    assertThat(cells).isNotEmpty();
    return Descriptive.rootMeanSquare(cells.stream().mapToDouble(Cell::error).toArray());
  }

  private static Edit without(int silent) {
    return (sensor, hour, value) -> sensor == silent ? Double.NaN : value;
  }

  @Test
  void silentSensorsAreFilledWithTheErrorAndTheIntervalsThatAreStated() throws IOException {
    Fit fit = first();
    List<Cell> filled = new ArrayList<>();
    double[] stated = new double[SENSORS];
    for (int silent = 0; silent < SENSORS; silent++) {
      Night night = night(fit, day(HISTORY + silent, SENSORS, without(silent)));
      assertThat(night.where(cell -> cell.is("filled"))).hasSize(24);
      assertThat(night.summary().warnings()).isEmpty();
      filled.addAll(night.where(cell -> cell.is("filled")));
      stated[silent] = night.summary().heldOutError().orElseThrow();
      fit = night.next();
    }
    assertThat(rmse(filled)).isLessThan(1.5 * NOISE);
    assertThat(rmse(filled) / Descriptive.rootMeanSquare(stated)).isBetween(0.7, 1.4);
    double inside =
        filled.stream()
            .filter(c -> c.lower <= TRUTH[c.sensor][c.hour] && TRUTH[c.sensor][c.hour] <= c.upper)
            .count();
    assertThat(inside / filled.size()).isBetween(0.78, 0.98);
  }

  @Test
  void aNewSensorIsJudgedByItselfAndThenJoinsTheFit() throws IOException {
    int midnight = 24 * HISTORY;
    Night arrival =
        night(
            first(),
            day(
                HISTORY,
                SENSORS + 1,
                (sensor, hour, value) ->
                    sensor < SENSORS
                        ? value
                        : hour == midnight + 5 ? 999 : hour == midnight + 9 ? Double.NaN : value));
    List<Cell> own = arrival.where(cell -> cell.sensor == SENSORS);
    assertThat(own).filteredOn(cell -> cell.is("ok")).hasSize(22).allMatch(c -> c.error() == 0);
    assertThat(own.get(5).status).isEqualTo("outlier");
    assertThat(own.get(9).status).isEqualTo("filled");
    assertThat(rmse(List.of(own.get(5), own.get(9)))).isLessThan(3 * NOISE);
    assertThat(arrival.summary().warnings()).singleElement().asString().contains("'s8'");
    assertThat(arrival.next().labels(0)).hasSize(SENSORS + 1).endsWith("s8");

    Night silence = night(arrival.next(), day(HISTORY + 1, SENSORS, UNCHANGED));
    assertThat(rmse(silence.where(cell -> cell.sensor == SENSORS))).isLessThan(3 * NOISE);

    Night next = night(silence.next(), rows(SENSORS + 1, midnight + 48, midnight + 96, UNCHANGED));
    assertThat(next.summary().outliers()).isZero();
    Night shifted =
        night(next.next(), day(HISTORY + 4, SENSORS + 1, (s, hour, x) -> s == SENSORS ? x + 8 : x));
    assertThat(shifted.where(cell -> cell.is("outlier")))
        .hasSize(24)
        .allMatch(cell -> cell.sensor == SENSORS);
  }

  /** The fault outlasts the window, and so does the silence of a sensor that was removed. */
  @Test
  void aLongFaultStaysCaughtAndOutOfTheFitAndARemovedSensorIsDropped() throws IOException {
    Fit fit = first();
    Edit edit = (sensor, hour, value) -> sensor == 7 ? Double.NaN : sensor == 2 ? value + 5 : value;
    List<String> warnings = List.of();
    int day = HISTORY;
    for (int days : new int[] {1, 1, 1, 7, 7, 7, 7, 7, 7, 7}) {
      Night night = night(fit, rows(SENSORS, 24 * day, 24 * (day + days), edit));
      List<Cell> faulty = night.where(cell -> cell.sensor == 2);
      assertThat(faulty).as("day %s", day).allMatch(cell -> cell.is("outlier"));
      assertThat(rmse(faulty)).isLessThan(2 * NOISE);
      assertThat(night.summary().outliers()).isLessThanOrEqualTo(24L * days + 2);
      assertThat(night.where(cell -> cell.sensor == 7)).hasSize(day < 59 ? 24 * days : 0);
      warnings = night.summary().warnings();
      fit = night.next();
      day += days;
    }
    assertThat(warnings).anyMatch(text -> text.contains("moved or recalibrated"));
    assertThat(night(fit, day(day, SENSORS, UNCHANGED)).summary().outliers()).isZero();
  }

  @Test
  void theHoursBeforeMidnightShowAFlatLineAndBridgeAGap() throws IOException {
    int midnight = 24 * (HISTORY + 1);
    // Too short on either day to be a flat line, and too near the truth to be a departure.
    Edit stuck =
        (sensor, hour, value) ->
            sensor == 3 && Math.abs(hour - midnight + 2) <= 3 ? TRUTH[3][midnight] : value;
    Fit fit = night(first(), day(HISTORY, SENSORS, stuck)).next();
    assertThat(night(fit, day(HISTORY + 1, SENSORS, stuck)).where(cell -> cell.is("outlier")))
        .extracting(Cell::hour)
        .containsExactly(midnight, midnight + 1);

    // One reading stands alone at midnight, so its own last hours are all that tell its level.
    Tensor lonely =
        day(
            HISTORY + 1,
            SENSORS,
            (s, hour, x) -> hour < midnight + 6 && s + hour > midnight ? Double.NaN : x);
    Predicate<Cell> atMidnight = cell -> cell.hour == midnight && cell.sensor > 0;
    Cell with = night(fit, lonely).where(atMidnight).get(0);
    Cell without = night(first(), lonely).where(atMidnight).get(0);
    assertThat(with.upper - with.lower).isLessThan(0.9 * (without.upper - without.lower));
  }

  @Test
  void aNightThatIsRunTwiceOrLateLeavesTheSameReadingsInTheFit() throws IOException {
    Edit edit = (sensor, hour, x) -> sensor == 1 && hour / 24 == HISTORY ? 1.8 * x + 32 : x;
    Tensor monday = day(HISTORY, SENSORS, edit);
    Tensor tuesday = day(HISTORY + 1, SENSORS, edit);
    Fit inOrder = night(night(first(), monday).next(), tuesday).next();
    Night late = night(night(first(), tuesday).next(), monday);
    Night twice = night(inOrder, monday);
    SlidingWindow expected = inOrder.model().window();
    for (Night night : List.of(late, twice)) {
      SlidingWindow window = night.next().model().window();
      assertThat(window.periods()).hasSize(HISTORY + 2).isEqualTo(expected.periods());
      assertThat(window.readings()).isDeepEqualTo(expected.readings());
      assertThat(IntStream.range(24 * HISTORY, 24 * HISTORY + 48))
          .filteredOn(t -> !Double.isNaN(window.fills()[1][t]))
          .hasSize(24);
      assertThat(night.summary().outliers()).isEqualTo(24);
    }
  }

  @Test
  void batchesOfOneHourFindASpikeAndMakeUpADay() throws IOException {
    Fit fit = first();
    int midnight = 24 * HISTORY;
    for (int hour = midnight; hour < midnight + 3; hour++) {
      Night batch =
          night(
              fit,
              rows(
                  SENSORS, hour, hour + 1, (s, at, x) -> s == 4 && at == midnight + 1 ? x + 8 : x));
      assertThat(batch.cells()).hasSize(SENSORS);
      assertThat(batch.summary().outliers()).isEqualTo(hour == midnight + 1 ? 1 : 0);
      fit = batch.next();
    }
    assertThat(Descriptive.countFinite(fit.model().window().readings()[0])).isEqualTo(midnight + 3);
  }

  @Test
  void aStaleFitIsNamed() throws IOException {
    assertThat(night(first(), day(100, SENSORS, UNCHANGED)).summary().warnings())
        .anyMatch(text -> text.startsWith("The fit is stale: it ends 86 periods before"));
    Edit rewired = (sensor, hour, value) -> TRUTH[sensor][hour + 24 * 9 * sensor];
    assertThat(night(first(), day(HISTORY, SENSORS, rewired)).summary().warnings())
        .anyMatch(text -> text.startsWith("The fit may be stale"));
  }

  /** Such a batch is cleaned by Spark's tasks, and not on the driver. */
  @Test
  void aLargeBatchIsCleanedAlikeAndLeavesNothingCached() throws IOException {
    int before = jsc().getPersistentRDDs().size();
    int days = 350;
    double[][] truth = new SyntheticNetwork(HISTORY + days, 24, 5).readings(SENSORS + 1);
    List<String> lines = new ArrayList<>(List.of("sensor,time,level"));
    for (int sensor = 1; sensor <= SENSORS; sensor++) {
      for (int hour = 24 * HISTORY; hour < truth[0].length; hour++) {
        double value = hour == 1000 && sensor % 4 == 0 ? 999 : truth[sensor][hour];
        lines.add("s" + sensor + "," + START.plusHours(hour) + "," + value);
      }
    }
    Tensor year = Tensor.read(jsc(), Files.write(temp.resolve("year.csv"), lines).toString());
    try (Result result = first().apply(year)) {
      double[] repaired = result.repaired().toArray();
      double[] errors = new double[repaired.length];
      Arrays.setAll(
          errors, i -> repaired[i] - truth[i / (24 * days)][24 * HISTORY + i % (24 * days)]);
      assertThat(Descriptive.rootMeanSquare(Arrays.copyOf(errors, 24 * days)))
          .isLessThan(2 * NOISE);
      assertThat(Arrays.stream(errors).map(Math::abs).max().orElseThrow()).isLessThan(10 * NOISE);
      assertThat(result.updatedFit().labels(1)).hasSize(43).endsWith("2024-12-29T00:00:00");
    }
    assertThat(jsc().getPersistentRDDs()).hasSize(before);
  }

  @Test
  void theFitOfAnArrayIsNotUpdated() {
    Tensor array = Tensor.of(jsc(), new double[] {1, 2, 2, 4, 3, 6}, 3, 2);
    try (Result history = Horpca.recover(array, Options.builder().model(Model.SINGLETON).build());
        Result result = history.fit().apply(array)) {
      assertThatThrownBy(result::updatedFit)
          .isInstanceOf(InvalidInputException.class)
          .hasMessageContaining("a table with time");
    }
  }
}
