package io.horpca.io.table.roles;

import static org.assertj.core.api.Assertions.assertThat;

import io.horpca.io.TensorSource;
import io.horpca.io.table.TableTest;
import io.horpca.tensor.Shape;
import java.io.IOException;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Columns that are no readings, numbers that are keys, and guesses that would average. */
class RoleCheckTest extends TableTest {
  private static String time(int hour) {
    return LocalDateTime.of(2024, 3, 13, 0, 0).plusHours(hour).toString();
  }

  private static double reading(int row) {
    return row * 37 % 101 + 0.5;
  }

  @Test
  void leavesOutCountersCoordinatesAttributesAndSecondTimes() throws IOException {
    Path table =
        csv(
            lines(
                ",seq,id,site,latitude,height,time,epoch,doy,v,count,rain",
                40,
                i ->
                    "%d,%d,%d,s%d,5%4$d.1,1%4$d0,%s,%d,73,%s,%d,0"
                        .formatted(
                            i,
                            i / 2,
                            900 + i,
                            i % 2,
                            time(i / 2),
                            1_710_288_000 + i / 2 * 3600,
                            reading(i),
                            i)));
    assertThat(roles(open(table)))
        .isEqualTo(
            "site=key, time=time, v=reading, count=reading, rain=reading,"
                + " column 1=left out: has no name, seq=left out: numbers the rows,"
                + " id=left out: numbers the rows, latitude=left out: a coordinate,"
                + " height=left out: constant in each series, epoch=left out: a second time,"
                + " doy=left out: a part of the time");
    assertThat(roles(open(table, "values=seq,latitude")))
        .contains("seq=reading, latitude=reading", "v=left out: not in `values`");
  }

  @Test
  void theIndexThatPandasStoresIsNoReadingInAnyOrder() throws IOException {
    Path table =
        csv(
            lines(
                "time,v,__index_level_0__",
                40,
                i -> time(i) + "," + reading(i) + "," + i * 7 % 43));
    assertThat(roles(open(table)))
        .isEqualTo("time=time, v=reading, __index_level_0__=left out: numbers the rows");
  }

  @Test
  void countersAndClocksGoByManyNames() throws IOException {
    Path table =
        csv(
            lines(
                "time,Sr. No.,uplink.f_cnt,unix,uptime_s,jday,v",
                40,
                i ->
                    "%s,%d,%d,%d,%d,%d,%s"
                        .formatted(
                            time(i),
                            i + 1,
                            2 * i,
                            1_710_288_000 + 3600 * i,
                            3600 * i,
                            73 + i / 24,
                            reading(i))));
    assertThat(roles(open(table))).startsWith("time=time, v=reading, Sr. No.=left out");
  }

  @Test
  void aFewWordsAmongNumbersDoNotMakeAKey() throws IOException {
    List<String> words = List.of("ND", "BDL", "<LOD");
    Path table =
        csv(
            lines(
                "time,nitrate,coliforms,rain",
                24,
                i ->
                    String.join(
                        ",",
                        time(i),
                        i % 2 == 0 ? words.get(i % 3) : String.valueOf(reading(i)),
                        i % 8 == 0 ? String.valueOf(i + 2) : "<1",
                        List.of("0.00", "T", "M", "0.12").get(i % 4))));
    TensorSource source = open(table);
    assertThat(roles(source))
        .isEqualTo("time=time, nitrate=reading, coliforms=reading, rain=reading");
    assertThat(readings(source)).hasSize(12 + 24 + 18);
  }

  @Test
  void readingsMayBeNamedLikeCountersOrCoordinates() throws IOException {
    assertThat(
            roles(
                open(
                    csv(
                        lines(
                            "time,counter,lat",
                            20,
                            i -> time(i) + "," + i * i + "," + reading(i))))))
        .isEqualTo("time=time, counter=reading, lat=reading");
    assertThat(roles(open(csv(lines("t,n", 20, i -> i + "," + i))))).isEqualTo("t=time, n=reading");
  }

  @Test
  void aNumberThatGoesWithAStateIsAReading() throws IOException {
    Path table =
        csv(
            lines(
                "time,state,power,v",
                40,
                i -> time(i) + (i % 3 == 0 ? ",on,9," : ",off,0,") + reading(i)));
    assertThat(roles(open(table))).contains("power=reading");
  }

  @Test
  void longIdsAndPlacesAreKeys() throws IOException {
    Path ids =
        csv(
            lines(
                "time,tracker,v",
                30,
                i -> time(i / 2) + ":0" + i % 2 + ",9007199254740993" + i % 2 + "," + reading(i)));
    assertThat(open(ids).axes().get(0).labels())
        .containsExactly("90071992547409930", "90071992547409931");
    Path grid =
        csv(
            lines(
                "time,lat,lon,v",
                60,
                i -> time(i / 6) + "," + i % 2 + ".5," + i % 3 + ".5," + reading(i)));
    assertThat(open(grid).shape()).isEqualTo(Shape.of(2, 3, 10));
    Path track =
        csv(lines("time,lat,lon", 20, i -> time(i) + "," + reading(i) + "," + reading(i + 1)));
    assertThat(roles(open(track))).isEqualTo("time=time, lat=reading, lon=reading");
  }

  @Test
  void aNumberThatTellsRowsApartIsAKeyEvenIfItShowsLateAndRarely() throws IOException {
    // Only the last of 120 sites has a second instrument.
    Path table =
        csv(
            lines(
                "site,time,v,unit",
                121 * 12,
                i ->
                    "s"
                        + Math.min(119, i / 12)
                        + ","
                        + time(i % 12)
                        + ","
                        + reading(i)
                        + ","
                        + (1 + i / 1440)));
    for (TensorSource source : List.of(open(table), open(table, "values=v"))) {
      assertThat(roles(source)).isEqualTo("site=key, unit=key, time=time, v=reading");
      assertThat(Arrays.stream(tensor(source)).filter(Double::isFinite)).hasSize(121 * 12);
    }
    Path pairs =
        csv(
            lines(
                "time,x,y,v", 60, i -> time(i / 6) + "," + i % 2 + "," + i % 3 + "," + reading(i)));
    assertThat(roles(open(pairs))).isEqualTo("x=key, y=key, time=time, v=reading");
  }

  @Test
  void asksBeforeItAveragesOnAGuess() throws IOException {
    Path twice = csv(lines("time,a,b", 40, i -> time(i / 2) + "," + reading(i) + "," + i * 7 % 23));
    assertThat(errorMessage(twice))
        .contains("50% of the rows share their 'time'", "`duplicates` mean");
    assertThat(readings(open(twice, "duplicates=mean"))).startsWith("2024-03-13T00:00:00 a 19.0");
    Path timeless =
        csv(lines("site,week,v", 40, i -> "s" + i % 2 + "," + i / 2 + "," + reading(i)));
    assertThat(errorMessage(timeless)).contains("No column of times was found", "`time`");
    assertThat(errorMessage(timeless, "modes=site")).contains("No column of times was found");
    assertThat(open(timeless, "time=week").shape()).isEqualTo(Shape.of(2, 20));
  }

  @Test
  void rowsThatRepeatOrCompleteEachOtherAreNoCollisions() throws IOException {
    Path repeated = csv(lines("time,v", 40, i -> time(i / 2) + "," + reading(i / 2)));
    assertThat(tensor(open(repeated))).hasSize(20);
    Path halves =
        csv(
            lines(
                "time,a,b",
                40,
                i -> time(i / 2) + (i % 2 == 0 ? ",,%s" : ",%s,").formatted(reading(i))));
    assertThat(tensor(open(halves))).hasSize(40).doesNotContain(Double.NaN);
  }

  @Test
  void numbersWithUnitsAreKeysOrReadings() throws IOException {
    Path masts =
        csv(
            lines(
                "time,height,wind",
                20,
                i -> time(i / 2) + (i % 2 == 0 ? ",2 m," : ",10 m,") + reading(i) + " m/s"));
    assertThat(roles(open(masts))).isEqualTo("height=key, time=time, wind=reading");
    Path mixed =
        csv(lines("time,v", 20, i -> time(i) + "," + reading(i) + (i < 15 ? " °C" : " °F")));
    assertThat(errorMessage(mixed)).contains("'v' mixes the units '°C' and '°F'");
  }

  @Test
  void aLaterTableKeepsTheUnitOfTheFit() throws IOException {
    String fit = open(csv("t,v\n0,900 W\n1,950 W\n2,1.1 kW\n")).layout().orElseThrow().json();
    assertThat(tensor(open(csv("t,v\n3,1.2 kW\n4,1.3 kW\n"), "onto=" + fit)))
        .containsExactly(1200, 1300);
  }

  @Test
  void aColumnThatIsMostlyOneMarkIsAReading() throws IOException {
    Path table =
        csv(
            lines(
                "t,waves,lead,snow",
                24,
                i ->
                    i
                        + ","
                        + (i % 4 == 0 ? reading(i) : "M")
                        + ","
                        + (i == 0 ? "0.7" : "<0.5")
                        + (i < 6 ? ",0" : ",T")));
    TensorSource source = open(table);
    assertThat(readings(source))
        .hasSize(6 + 24 + 24)
        .contains("4 waves 47.5", "1 lead 0.25", "9 snow 0.0");
    assertThat(String.join("\n", source.warnings()))
        .contains("18 value(s) in column 'waves'", "23 reading(s) below a limit", "18 trace(s)");
  }
}
