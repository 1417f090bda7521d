package io.horpca.io.table.filter;

import static org.assertj.core.api.Assertions.assertThat;

import io.horpca.io.Input;
import io.horpca.io.TensorSource;
import io.horpca.io.registry.Readers;
import io.horpca.io.table.TableTest;
import io.horpca.io.table.base.Field;
import io.horpca.io.table.base.Table;
import io.horpca.io.table.base.TableWarnings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;

class WhereTest extends TableTest {
  private Dataset<Row> days() {
    return session()
        .range(0, 12, 1, 1)
        .selectExpr(
            "date_add(date'2026-09-29', int(id div 4)) as day",
            "if(id div 4 < 2, '09', '10') as month",
            "concat('s', id % 2) as sensor",
            "concat('h', id div 2 % 2) as hour",
            "double(id) as v");
  }

  private double[] cells(Object location, String where) throws IOException {
    return tensor(open(location, "modes=sensor,hour", "values=v", "time=none", "where=" + where));
  }

  private static void destroyFilesIn(Path partition) throws IOException {
    try (Stream<Path> files = Files.walk(partition)) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        Files.writeString(file, "\"damaged");
      }
    }
  }

  @Test
  void otherPartitionsAreNotRead() throws IOException {
    for (String format : List.of("parquet", "csv", "delta")) {
      Path lake = folder.resolve(format);
      days()
          .write()
          .format(format)
          .option("header", true)
          .partitionBy("month", "day")
          .save(lake.toString());
      destroyFilesIn(lake.resolve("month=09/day=2026-09-29"));
      destroyFilesIn(lake.resolve("month=10"));
      assertThat(
              cells(
                  lake,
                  "day between '2026-09-30' and date'2026-10-01' - 1 and (v > 4 or sensor = 's9')"))
          .as(format)
          .containsExactly(Double.NaN, 6, 5, 7);
    }
  }

  @Test
  void otherPartitionsAreNeitherListedNorWatchedAndStillDecideTheTypes() throws IOException {
    Path lake = folder.resolve("lake");
    days().write().partitionBy("month").parquet(lake.toString());
    // Listing this folder would find a table within the input, which is refused.
    file("lake/month=09/_delta_log/00000000000000000000.json", "{}");
    Input input = input(lake, "where=month in (10, 11)");
    assertThat(Readers.selectedPaths(input)).singleElement().asString().endsWith("month=10");
    assertThat(Readers.openRows(input, new TableWarnings(jsc())).fields())
        .contains(Field.text("month", Field.Kind.TEXT));
  }

  @Test
  void aTermThatAlsoNamesAColumnOfTheFilesPrunesNothing() throws IOException {
    days().write().partitionBy("day").parquet(folder + "/lake");
    assertThat(cells(folder + "/lake", "day = '2026-09-29' and v > 0 or v = 8"))
        .containsExactly(8, 2, 1, 3);
  }

  @Test
  void textIsComparedAsNumbersAndTimes() throws IOException {
    Path input =
        csv(
            """
            sensor;when;v
            a;31/01/2026 23:00;9,5
            a;01/02/2026 00:00;10,5
            b;01/02/2026 00:00;9,75
            a;01/02/2026 01:00;100,5
            b;01/02/2026 01:00;broken
            b;01/02/2026 02:00;9,25
            """);
    TensorSource source =
        open(input, "modes=sensor", "format=day-first", "where=`when` >= '2026-02-01' and v > 9.4");
    assertThat(tensor(source)).containsExactly(10.5, 100.5, 9.75, Double.NaN);
    assertThat(source.warnings())
        .contains(
            "1 value(s) of column 'v' are not of the type of its first ones, and were null to `where`.");
  }

  @Test
  void badFiltersAreExplained() throws IOException {
    Path input = file("lake/day=1/a.csv", "a,b,v\nx,p,1\ny,p,2\n").getParent().getParent();
    assertThat(errorMessage(input, "where=v >"))
        .contains("`where` v > is no condition", "Syntax error");
    assertThat(errorMessage(input, "where=w = 1"))
        .contains("the columns are 'a', 'b', 'v', 'day'", "`w`");
    assertThat(errorMessage(input, "where=v + 1")).contains("is no condition", "not a boolean");
    assertThat(errorMessage(input, "where=v > 2")).contains("No row of", "v > 2");
    assertThat(errorMessage(input, "where=day = 2")).contains("No partition of", "day = 2");
    assertThat(errorMessage(input, "where=rand() < 2")).contains("other rows each time");
    assertThat(errorMessage(input, "where=element_at(array(1), int(v) - 1) = 1"))
        .contains("cannot be evaluated");
  }

  @Test
  void aDeltaTableIsReadAtOneVersion() throws IOException {
    String lake = folder + "/lake";
    days().where("v < 4").write().format("delta").option("path", lake).saveAsTable("where_pinned");
    List<Table> opened = new ArrayList<>();
    for (String location : List.of(lake, "table:where_pinned")) {
      opened.add(Readers.openRows(input(location), new TableWarnings(jsc())));
    }
    days().write().format("delta").mode("append").save(lake);
    assertThat(opened).allSatisfy(table -> assertThat(table.rows(List.of(0)).count()).isEqualTo(4));
    session().sql("DROP TABLE where_pinned");
  }
}
