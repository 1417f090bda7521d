package io.horpca.io.table.csv;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import io.horpca.io.TensorSource;
import io.horpca.io.table.TableTest;
import io.horpca.tensor.Grid;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Text around a table, and other separators and endings. */
class TextAroundTest extends TableTest {
  private static final String ROWS =
      "2024-03-13 00:00,1.5,7\n2024-03-13 01:00,2.5,8\n2024-03-13 02:00,3.5,9\n";
  private static final String CLEAN = "when,flow,stage\n" + ROWS;
  private static final String NAMED = CLEAN.replace("when", "time");

  static Stream<Arguments> forms() {
    String rdb = "# A site\n" + CLEAN.replace("stage\n", "stage\n20d,14n,14n\n");
    int last = ROWS.lastIndexOf("2024");
    return Stream.of(
        arguments("many comments", lines("# a,\"b", 3000, i -> "# note, " + i + ", c") + CLEAN),
        arguments("a long title", lines("Export", 300, i -> "Item " + i + ",none") + CLEAN),
        arguments("a table of metadata", "lat,lon,zone\n52.5,13.4,GMT\n\n" + NAMED),
        arguments(
            "a wider title",
            "TOA5,a,b,1,c\n" + CLEAN.replace("stage\n", "stage\nTS,l,m\n,Avg,Smp\n")),
        arguments(
            "a commented header", "# flow in l/s\n#" + CLEAN.replace("stage\n", "stage\n#\n")),
        arguments(
            "comments among the rows",
            CLEAN.replace(",8\n", ",8\n# restart, 2\n#2024-03-13 01:30,0,0\n")),
        arguments(
            "a repeated block",
            rdb.replace(ROWS.substring(last), "") + rdb.replace(ROWS.substring(0, last), "")),
        arguments(
            "a legend",
            CLEAN + "\nflow: l/s\nstage: m, above datum, a, b\nA\nB\nAgency, 2020-2024\n"),
        arguments(
            "runs of spaces", CLEAN.replace(" ", "T").replace(",", "   ").replace("\n2", "\n  2")),
        arguments("spaces within times", "# " + CLEAN.replace(",", " \t") + "End of the file\n"),
        arguments("quoted times", CLEAN.replace(",", " ").replaceAll("(2024\\S+ \\S+)", "\"$1\"")));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("forms")
  void readsAsTheCleanFile(String form, String text) throws IOException {
    TensorSource source = open(file("gauge.out", text));
    assertThat(source.readings(Grid.whole(source.shape())).toArray())
        .as(form)
        .containsExactly(1.5, 2.5, 3.5, 7, 8, 9);
    assertThat(source.axes().get(0).labels()).containsExactly("flow", "stage");
    assertThat(source.axes().get(1).label(2)).isEqualTo("2024-03-13T02:00:00");
  }

  @Test
  void countsTheLinesThatItSkips() throws IOException {
    assertThat(open(csv("# a\n# b\n" + CLEAN + "# c\nThe end\nGoodbye\n")).warnings())
        .anyMatch(w -> w.startsWith("2 line(s) above the header"))
        .anyMatch(w -> w.startsWith("3 line(s) among or below the rows"));
  }

  @Test
  void leavesOutRowsOfSummaries() throws IOException {
    String rows = lines("date,v", 12, i -> "2024-03-" + (10 + i) + "," + i);
    TensorSource source = open(csv(rows + "Min,0\nMax,11\nMean,5.5\nSum,66\n"));
    assertThat(readings(source)).hasSize(12).endsWith("2024-03-21 v 11.0");
    assertThat(source.warnings()).anyMatch(w -> w.startsWith("4 row(s) were left out"));
  }

  @Test
  void labelsMayStartLikeCommentsAndNamesMayBeNumbers() throws IOException {
    assertThat(readings(open(csv("id,t,v\n#1,0,5\n#1,1,6\nb,0,7\nb,1,8\n"))))
        .containsExactly("#1 0 v 5.0", "#1 1 v 6.0", "b 0 v 7.0", "b 1 v 8.0");
    for (String units : List.of("", ",au,au\n")) {
      assertThat(readings(open(csv("sample,400,410\n" + units + "a,1,2\nb,3,4\n"))))
          .containsExactly("a 400 1.0", "a 410 2.0", "b 400 3.0", "b 410 4.0");
    }
  }

  @Test
  void refusesRowsWhoseColumnsMayHaveMoved() throws IOException {
    assertThat(errorMessage(csv(CLEAN + "when,stage,flow\n2024-03-13 03:00,10,4.5\n")))
        .contains("a second table", "'when stage flow'");
    assertThat(errorMessage(csv("t a b\n0 1 2\n1   3\n2 4 5\n3 6 7\n")))
        .contains("'1 3' has 2 fields between spaces");
    assertThat(errorMessage(csv("s,time,v\na,2024-03-13,1\nb, c,2024-03-13,2\na,2024-03-14,3\n")))
        .contains("has 4 fields");
  }

  @Test
  void takesTheDelimiterAndTheDecimalMarkThatAreGiven() throws IOException {
    Path table = csv("t~v\n0~1.234\n1~2.345\n");
    assertThat(tensor(open(table, "delimiter=~"))).containsExactly(1.234, 2.345);
    assertThat(tensor(open(table, "delimiter=~", "decimal=,"))).containsExactly(1234, 2345);
    assertThat(errorMessage(table, "delimiter=ab")).contains("`delimiter` is 'ab'");
    assertThat(errorMessage(table, "decimal=;")).contains("`decimal` is ';'");
    assertThat(errorMessage(table, "sheet=a")).contains("`sheet` for workbooks");
  }

  @Test
  void readsAFolderOfOtherEndingsOnlyIfItHasNoOtherTable() throws IOException {
    file("logs/README.txt", "Notes");
    file("logs/a.dat", "t v\n0 1\n1 2\n");
    file("logs/b.dat", "t v\n2 3\n");
    assertThat(tensor(open(folder.resolve("logs")))).containsExactly(1, 2, 3);
    file("logs/c.csv", "t,v\n0,5\n");
    assertThat(tensor(open(folder.resolve("logs")))).containsExactly(5);
  }

  @Test
  void readsOnlyTheFilesThatAStreamHasCommitted() throws IOException {
    for (int part = 0; part < 4; part++) {
      file("sink/part " + part + ".csv", "t,v\n" + part + "," + part + "\n");
    }
    String entry = "{\"path\":\"file:///moved/part%%20%d.csv\",\"action\":\"add\"}\n";
    file("sink/_spark_metadata/9.compact", "v1\n" + entry.formatted(0) + entry.formatted(1));
    file("sink/_spark_metadata/10", "v1\n" + entry.formatted(2));
    assertThat(tensor(open(folder.resolve("sink")))).containsExactly(0, 1, 2);
    file("sink/_spark_metadata/11", "v1\n{\"pa");
    assertThat(errorMessage(folder.resolve("sink"))).contains("streaming log", "11");
  }

  @Test
  void aHeaderBetweenSpacesMayHaveALabelAndUnits() throws IOException {
    for (String start : new String[] {"% ", "# Columns: ", ""}) {
      String text = start + "date level (m) flow [l/s]\n2024-03-13 1.5 7\n2024-03-14 2.5 8\n";
      assertThat(readings(open(file("gauge.txt", text))))
          .hasSize(4)
          .contains("2024-03-13 level (m) 1.5", "2024-03-14 flow [l/s] 8.0");
    }
  }
}
