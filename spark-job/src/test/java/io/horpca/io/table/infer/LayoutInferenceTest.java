package io.horpca.io.table.infer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.horpca.io.TensorSource;
import io.horpca.io.array.npy.Npy;
import io.horpca.io.table.TableTest;
import io.horpca.tensor.Axis;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Scaling;
import io.horpca.tensor.Shape;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LayoutInferenceTest extends TableTest {
  private static final String WEATHER =
      lines(
          "site,t,pressure,rain",
          200,
          i ->
              "s"
                  + i % 2
                  + ","
                  + i / 2
                  + ","
                  + (101_000.1 + i * 37 % 900)
                  + ","
                  + (i % 10 == 0 ? 0.1 + i % 7 / 10.0 : 0));

  @Test
  void keysComeBackUnchangedAndDistinct() throws IOException {
    String text =
        "id,t,v\n007,0,1\n7,0,2\n\"a, \"\"b\"\"\",0,3\nRaë,0,4\nNA,0,5\n,0,6\n\"two\nlines\",0,7\n";
    String cells = String.join("\n", cells(open(csv(text), "modes=id")));
    assertThat(cells)
        .startsWith("id,time,variable,observed,low_rank,repaired,status,lower,upper,fault\n")
        .contains(
            "\n007,0,v,1.0,",
            "\n7,0,v,2.0,",
            "\n\"a, \"\"b\"\"\",0,v,3.0,",
            "\nRaë,0,v,4.0,",
            "\nNA,0,v,5.0,",
            "\n,0,v,6.0,",
            "\n\"two\nlines\",0,v,7.0,");
  }

  @ParameterizedTest
  @ValueSource(strings = {"ZÜRICH", "Zürich.", " Zürich ", "Zu\u0308rich", "Ｚürich"})
  void nearDuplicateLabelsStayDistinctWithAWarning(String twin) throws IOException {
    TensorSource source =
        open(csv("id,t,v\nZürich,0,1\nZürich,1,2\n\"" + twin + "\",1,3\n"), "modes=id");
    assertThat(source.axes().get(0).labels()).containsExactlyInAnyOrder("Zürich", twin);
    assertThat(source.warnings())
        .anySatisfy(
            w -> assertThat(w).contains("'id'", "'Zürich'", "'" + twin + "'", "kept apart"));
  }

  @Test
  void labelsThatDifferGetNoWarning() throws IOException {
    assertThat(
            open(csv("id,t,v\n1.5,0,1\n15,0,2\n-15,1,3\n015,1,4\n,1,5\n"), "modes=id").warnings())
        .noneMatch(warning -> warning.contains("kept apart"));
  }

  @Test
  void noLabelBecomesAFormula() throws IOException {
    TensorSource source =
        open(csv("@id,t,+v\n=SUM(A1),0,1\n<script>,0,2\n-5,0,3\n-5+A1,0,4\n"), "modes=@id");
    Written written = write(source, Grid.whole(source.shape()), null);
    assertThat(written.lines())
        .map(line -> line.substring(0, line.indexOf(',')))
        .containsExactlyInAnyOrder("'@id", "'=SUM(A1)", "<script>", "-5", "'-5+A1");
    assertThat(written.lines().get(1)).contains(",'+v,");
    assertThat(written.warnings()).singleElement().asString().contains("apostrophe", "=SUM(A1)");
  }

  @Test
  void keysNamedLikeResultColumnsGetASuffix() throws IOException {
    TensorSource source = open(csv("Status,status_key,t,v\na,b,0,1\n"), "modes=Status,status_key");
    Written written = write(source, Grid.whole(source.shape()), null);
    assertThat(written.lines().get(0))
        .isEqualTo(
            "Status_key,status_key_key,time,variable,observed,low_rank,repaired,status,lower,upper,fault");
    assertThat(written.warnings())
        .anyMatch(w -> w.contains("'Status' is returned as 'Status_key'"));
  }

  @Test
  void eachVariableIsScaledOnItsOwnAndReturnedInItsUnits() throws IOException {
    TensorSource source = open(csv(WEATHER + "s0,100,3.4e38,9999\n"));
    Scaling scaling = source.scaling().orElseThrow();
    assertThat(scaling.mode()).isEqualTo(1);
    assertThat(scaling.scales().get(0)).isBetween(200.0, 350.0);
    assertThat(scaling.scales().get(1)).isBetween(0.2, 0.7);
    assertThat(Arrays.stream(tensor(source)).filter(value -> Math.abs(value) > 3)).hasSize(2);
    double centre = scaling.centres().get(0);
    assertThat(cells(source))
        .contains(
            "s1,0,pressure,101037.1," + centre + ",101037.1,ok,,,",
            "s0,100,pressure,3.4E38," + centre + "," + centre + ",outlier,,,spike",
            "s1,100,pressure,," + centre + "," + centre + ",filled,,,");
  }

  @Test
  void aLongTableIsScaledByItsVariableColumn() throws IOException {
    TensorSource source =
        open(
            csv(
                lines(
                    "t,variable,unit,value",
                    100,
                    i -> i / 2 + (i % 2 == 0 ? ",p,Pa," + (1e5 + i * 10) : ",r,mm," + i / 100.0))));
    assertThat(
            source.scaling().orElseThrow().scales().get(0)
                / source.scaling().orElseThrow().scales().get(1))
        .isCloseTo(1000, within(1e-6));
    assertThat(cells(source).get(0))
        .isEqualTo("variable,time,observed,low_rank,repaired,status,lower,upper,fault");
  }

  @Test
  void aSliceWithoutReadingsIsUnsupportedAndNotFilled() throws IOException {
    assertThat(cells(open(csv("s,t,v\na,0,1\na,1,2\nb,0,NA\nb,1,-200\n"), "missing=-200")))
        .endsWith("b,0,v,,,,unsupported,,,", "b,1,v,,,,unsupported,,,");
  }

  @Test
  void redundantInferredKeysAreDropped() throws IOException {
    TensorSource source =
        open(
            csv(
                lines(
                    "name,sensor_id,flag,t,v",
                    90,
                    i ->
                        "n"
                            + i / 30
                            + ","
                            + i / 30
                            + ","
                            + (i % 7 == 0 ? "bad," : "ok,")
                            + i % 30
                            + ",0.5")));
    assertThat(source.axes()).map(Axis::name).containsExactly("sensor_id", "time");
    assertThat(source.warnings())
        .anyMatch(w -> w.contains("Left out: 'name', 'flag' (tells no rows apart)"));
  }

  @Test
  void aTableWithoutTimeTakesItsKeysAsModes() throws IOException {
    TensorSource source =
        open(
            csv(lines("i,j,k,v", 24, n -> n / 12 + "," + n / 4 % 3 + "," + n % 4 + "," + n)),
            "values=v");
    assertThat(source.shape()).isEqualTo(Shape.of(2, 3, 4));
    assertThat(source.timeline()).isEmpty();
    assertThat(tensor(source)).containsExactly(IntStream.range(0, 24).asDoubleStream().toArray());
  }

  @Test
  void refusesAKeyThatIsUniquePerRow() throws IOException {
    Path table = csv(lines("event,t,v", 300, i -> "e" + i + "," + i / 3 + ",1"));
    assertThat(errorMessage(table, "modes=event", "step=1"))
        .contains("'event' has 300 labels in 300 rows", "30000 cells");
  }

  @Test
  void refusesOptionsThatFitNoColumn() throws IOException {
    Path table = csv(WEATHER);
    assertThat(errorMessage(table, "values=wind"))
        .contains("no column 'wind'", "'pressure', 'rain'");
    assertThat(errorMessage(table, "modes=site", "values=site")).contains("'site' is named twice");
    assertThat(errorMessage(table, "values=site,rain")).contains("'site' holds text");
    assertThat(errorMessage(table, "time=none", "step=1h")).contains("need a time column");
    assertThat(errorMessage(table, "duplicates=sum")).contains("`duplicates` is 'sum'");
    assertThat(errorMessage(table, "mask=mask.npy")).contains("`mask` is for arrays");
  }

  @Test
  void manyRaggedBlocksGiveTheSameCellsInOneFile() throws IOException {
    TensorSource source = open(csv(WEATHER), "period=7");
    Grid ragged = Grid.of(source.shape(), 1, 2, 9, 4);
    assertThat(source.read(ragged).toArray()).containsExactly(tensor(source));
    Written written = write(source, ragged, "csv");
    assertThat(written.folder().toFile().list()).containsExactly("cells.csv");
    assertThat(written.lines())
        .containsExactlyInAnyOrderElementsOf(cells(source))
        .first()
        .asString()
        .startsWith("site,");
  }

  @Test
  void arrayOutputIsInTheUsersUnitsWithLabelsBesideIt() throws IOException {
    TensorSource source = open(csv(WEATHER));
    Path output = write(source, Grid.whole(source.shape()), "npy").folder();
    Path repaired = output.resolve("repaired.npy");
    assertThat(Npy.read(storage(), new org.apache.hadoop.fs.Path(repaired.toUri())).cells().get(0))
        .isEqualTo(101_000.1);
    assertThat(Files.readString(output.resolve("labels.json")))
        .contains("\"site\"", "\"s1\"", "\"rain\"");

    assertThat(cells(open(repaired)))
        .hasSize(1 + 400)
        .startsWith(
            "mode_0,mode_1,mode_2,observed,low_rank,repaired,status,lower,upper,fault",
            "0,0,0,101000.1,0.0,0.0,outlier,,,spike");
  }
}
