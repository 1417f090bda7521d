package io.horpca.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.horpca.io.fs.Globs;
import io.horpca.io.fs.Locations;
import io.horpca.io.registry.InputSnapshot;
import io.horpca.io.table.TableTest;
import io.horpca.tensor.Axis;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.apache.hadoop.fs.Path;
import org.junit.jupiter.api.Test;

class GlobsTest extends TableTest {
  private List<String> matches(String glob) throws IOException {
    Path path = new Path(folder + "/" + glob);
    return Globs.expand(storage().fileSystem(path), path).stream()
        .map(match -> match.getPath().toUri().getPath().substring(folder.toString().length() + 1))
        .toList();
  }

  private void writeDays() throws IOException {
    for (int day : List.of(11, 12, 21)) {
      file("lake/site=s" + day + "/a.csv", "sensor,v\nx," + day + "\ny,1\n");
    }
  }

  @Test
  void wildcardsMatchNamesWithColonsAndSkipMarkers() throws IOException {
    for (String name :
        List.of("a/1/12:00.nc", "a/1/_SUCCESS", "a/1/.x.nc", "a/2/y.nc", "b/1/z.nc")) {
      file(name, "x");
    }
    assertThat(matches("a/*/*")).containsExactly("a/1/12:00.nc", "a/2/y.nc");
    assertThat(matches("?/1/*.nc")).containsExactly("a/1/12:00.nc", "b/1/z.nc");
    assertThat(matches("{a/2,b/1}/*")).containsExactly("a/2/y.nc", "b/1/z.nc");
    assertThat(matches("absent/*")).isEmpty();
  }

  @Test
  void aGlobOfPartitionsIsOneTableWithTheirColumn() throws IOException {
    writeDays();
    TensorSource two = open(folder + "/lake/site=s1*", "modes=site,sensor", "values=v");
    assertThat(tensor(two)).containsExactly(11, 1, 12, 1);
    TensorSource one = open(folder + "/lake/site=s2*", "modes=site,sensor", "values=v");
    assertThat(one.axes()).extracting(Axis::name).containsExactly("site", "sensor");
  }

  @Test
  void aNameThatExistsIsNoGlob() throws IOException {
    file("t1.csv", "a,b,v\nx,p,1\ny,p,2\n");
    assertThat(tensor(open(file("t[1].csv", "a,b,v\nx,p,3\ny,p,4\n"), "modes=a,b")))
        .containsExactly(3, 4);
  }

  @Test
  void badGlobsAreExplained() throws IOException {
    writeDays();
    assertThat(errorMessage(folder + "/lake/site=t*")).contains("site=t*", "no such file");
    assertThat(errorMessage(folder + "/lake/site=[1")).contains("valid glob");
    file("delta/_delta_log/00000000000000000000.json", "{}");
    file("delta/day=1/a.parquet", "PAR1");
    file("delta/day=2/a.parquet", "PAR1");
    assertThat(errorMessage(folder + "/delta/day=*")).contains("a Delta table", "deleted rows");
  }

  @Test
  void onlyTheMatchesAreWatchedForChanges() throws IOException {
    writeDays();
    InputSnapshot snapshot = InputSnapshot.of(storage(), List.of(folder + "/lake/site=s1*"));
    Files.delete(folder.resolve("lake/site=s21/a.csv"));
    snapshot.requireUnchanged();
    file("lake/site=s12/a.csv", "replaced");
    assertThatThrownBy(snapshot::requireUnchanged).hasMessageContaining("site=s12/a.csv changed");
  }

  @Test
  void anOutputThatTheGlobWouldMatchIsRefused() throws IOException {
    writeDays();
    List<Path> inputs = Locations.paths(storage(), List.of(folder + "/lake/site=*"));
    Locations.requireOutside("`output`", new Path("file:" + folder + "/lake/clean"), inputs);
    Path matched = new Path("file:" + folder + "/lake/site=clean/out");
    assertThatThrownBy(() -> Locations.requireOutside("`output`", matched, inputs))
        .hasMessageContaining("lies inside");
  }
}
