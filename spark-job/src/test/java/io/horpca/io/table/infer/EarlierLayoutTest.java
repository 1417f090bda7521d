package io.horpca.io.table.infer;

import static org.assertj.core.api.Assertions.assertThat;

import io.horpca.io.TensorSource;
import io.horpca.io.table.TableTest;
import io.horpca.io.table.layout.LayoutJson;
import io.horpca.tensor.Shape;
import java.io.IOException;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class EarlierLayoutTest extends TableTest {
  /** A layout as format version 1 stores it. Every later release must read it. */
  private static final String VERSION_1 =
      """
      {"formatVersion": 1,
       "keys": [{"field": {"name": "site", "kind": "TEXT", "sqlType": "\\"string\\""},
                 "labels": ["a", "b"]}],
       "variables": ["x", "y"],
       "time": {"columns": ["time"], "format": "day-first",
                "grid": {"kind": "LOCAL", "zone": "Z", "clock": "ELAPSED",
                         "origin": 1705708800000000, "step": 21600000000, "lead": 10800000000,
                         "fold": 4, "first": 0, "last": 39}},
       "scaling": {"mode": 1, "centres": [10.0, 0.0], "spreads": [2.0, 1.0]},
       "missingValues": [-1.0], "duplicates": "MEAN"}
      """;

  /** Returns readings every six hours from a day of 2024 on. */
  private Path days(int firstDay, int days, String... sites) throws IOException {
    LocalDateTime start = LocalDateTime.of(2024, 1, 1, 0, 0).withDayOfYear(firstDay);
    DateTimeFormatter dayFirst = DateTimeFormatter.ofPattern("dd/MM/yyyy HH:mm");
    return csv(
        lines(
            "site,time,x,y",
            4 * days * sites.length,
            i ->
                sites[i % sites.length]
                    + ","
                    + dayFirst.format(start.plusHours(i / sites.length * 6L))
                    + ","
                    + (firstDay + i)
                    + ","
                    + i % 5));
  }

  @Test
  void newRowsUseTheStoredModes() throws IOException {
    Path today =
        csv(
            "Y,x,time,site\n-1,14,01/02/2024 06:00,b\n5,16,01/02/2024 12:00,b\n1,1,01/02/2024 12:00,new\n");
    TensorSource source = open(today, "onto=" + VERSION_1);
    assertThat(source.shape()).isEqualTo(Shape.of(3, 2, 1, 4));
    assertThat(source.axes().get(0).labels()).containsExactly("a", "b", "new");
    assertThat(source.axes().get(2).labels()).containsExactly("2024-02-01T00:00:00");
    double nan = Double.NaN;
    assertThat(Arrays.copyOfRange(tensor(source), 8, 20))
        .containsExactly(nan, 2, 3, nan, nan, nan, 5, nan, nan, nan, -4.5, nan);
    assertThat(source.warnings())
        .singleElement()
        .asString()
        .contains("1 row(s)", "'site'", "'new'");
    assertThat(cells(source)).hasSize(1 + 3 * 2 * 2);
  }

  @Test
  void aNewLabelOfTheSecondKeyLeavesTheSilentSeriesInPlace() throws IOException {
    TensorSource fitted =
        open(csv("site,depth,time,x\na,p,1,1\nb,q,1,2\na,p,2,1\nb,q,2,3\n"), "modes=site,depth");
    TensorSource next =
        open(
            csv("site,depth,time,x\na,p,3,1\na,r,3,5\n"),
            "onto=" + fitted.layout().orElseThrow().json());
    // Of two sites by three depths: a,p and a,r have rows, and b,q is silent.
    assertThat(LayoutJson.readSurvivors(next.layout().orElseThrow().json()))
        .containsExactly(0L, 2L, 4L);
  }

  @Test
  void aTableReadOntoItsOwnLayoutIsTheSame() throws IOException {
    Path history = days(20, 10, "a", "b");
    TensorSource fitted = open(history, "zone=Asia/Kolkata");
    TensorSource again = open(history, "onto=" + fitted.layout().orElseThrow().json());
    assertThat(again.layout()).isEqualTo(fitted.layout());
    assertThat(tensor(again)).containsExactly(tensor(fitted));
  }

  @Test
  void aSlidingWindowKeepsGridAndScalingAndFindsItsOwnLabels() throws IOException {
    TensorSource before = open(days(20, 10, "a", "b"));
    TensorSource after =
        open(days(28, 2, "b", "c"), "after=" + before.layout().orElseThrow().json());
    assertThat(after.scaling()).isEqualTo(before.scaling());
    assertThat(after.axes().get(0).labels()).isEqualTo(List.of("b", "c"));
    assertThat(after.axes().get(2).labels())
        .isEqualTo(before.axes().get(2).labels().subList(8, 10));
    assertThat(after.axes().get(3)).isEqualTo(before.axes().get(3));
  }

  @Test
  void refusesRowsOrLayoutsThatDoNotFit() throws IOException {
    String onto = "onto=" + VERSION_1;
    assertThat(errorMessage(days(32, 1, "c", "d"), onto))
        .contains("knows none", "'c', 'd'", "'a', 'b'");
    assertThat(errorMessage(csv("site,time,x\na,01/02/2024 06:00,1\n"), onto))
        .contains("no column 'y'");
    Path today = days(32, 1, "a");
    assertThat(errorMessage(today, onto, "step=1h")).contains("do not match the fit's grid");
    assertThat(errorMessage(today, onto, "values=x")).contains("`values` differs");
    assertThat(errorMessage(today, onto.replace("Version\": 1", "Version\": 2")))
        .contains("version '2'");
    assertThat(errorMessage(today, onto.substring(0, 90))).contains("damaged");
  }
}
