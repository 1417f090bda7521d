package io.horpca.io.table.sql;

import static org.assertj.core.api.Assertions.assertThat;

import io.horpca.io.TensorSource;
import io.horpca.io.table.TableSource;
import io.horpca.io.table.TableTest;
import io.horpca.io.table.Tables;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Shape;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SqlTablesTest extends TableTest {
  private static final double[] LEVELS = {0, 2, 4, 1, 3, 5};

  private Dataset<Row> levels() {
    return session()
        .range(0, 6, 1, 1)
        .selectExpr(
            "if(id % 2 = 0, '007', '7') as site",
            "timestamp_seconds(1704067200 + id div 2 * 3600) as time", "double(id) as level");
  }

  @ParameterizedTest
  @CsvSource({"parquet,parquet", "orc,orc", "json,jsonl"})
  void readsAndReturnsEachFormat(String source, String format) throws IOException {
    Path lake = folder.resolve("levels [copy 2]");
    levels().write().partitionBy("site").format(source).save(lake.toString());
    TensorSource table = open(lake);
    assertThat(table.format()).isEqualTo(format);
    assertThat(table.axes().get(0).labels()).containsExactly("007", "7");
    assertThat(table.axes().get(1).label(1)).isEqualTo("2024-01-01T01:00:00Z");
    assertThat(tensor(table)).containsExactly(LEVELS);

    Path cells = write(table, Grid.whole(table.shape()), null).folder().resolve("cells." + format);
    assertThat(tensor(open(cells, "modes=site", "values=repaired"))).containsExactly(LEVELS);
  }

  @Test
  void readsFilesInPlainSubfoldersBesideOthers() throws IOException {
    levels().where("level < 2").write().parquet(folder.resolve("lake/2024/01").toString());
    levels().where("level >= 2").write().parquet(folder.resolve("lake/2024/02").toString());
    file("lake/notes.csv", "a");
    assertThat(tensor(open(folder.resolve("lake")))).containsExactly(LEVELS);
  }

  @Test
  void dailyResultsAreOnePartitionedTableAsTheManualReadsThem() throws IOException {
    for (String day : List.of("clean/day=1", "clean/day=2")) {
      levels().write().parquet(folder.resolve(day + "/cells.parquet").toString());
      file(day + "/summary.json", "{}");
    }
    String clean = folder.resolve("clean").toString();
    Dataset<Row> days =
        session().read().option("basePath", clean).parquet(clean + "/day=*/cells.parquet");
    assertThat(days.where("day = 2").count()).isEqualTo(LEVELS.length);
  }

  @Test
  void readsACatalogTableByName() throws IOException {
    levels().createOrReplaceTempView("levels");
    assertThat(tensor(open("levels"))).containsExactly(LEVELS);
    assertThat(open("table:levels").shape()).isEqualTo(Shape.of(2, 3));
    assertThat(errorMessage("table:absent")).contains("table:absent", "cannot be found");
    assertThat(errorMessage("table:levels where level > 1")).contains("check its name");
    assertThat(errorMessage("absent.npy")).contains("no such file");
  }

  @Test
  void keysOfAnyTypeAndNameComeBackAsTheyWere() {
    List<String> keys =
        List.of(
            "cast(id as tinyint)",
            "cast(id / 8 as decimal(20, 10))",
            "float(id / 3)",
            "id = 1",
            "date_add(date'2024-02-28', int(id))",
            "timestamp_micros(1729989000000001 + id * 3600000000)",
            "make_timestamp_ntz(2024, 3, 31, 2, int(id), 0)",
            "unhex(concat('ff0', id))",
            "named_struct('x', id, 'y', 'a\"b')",
            "array(id, 7)",
            "if(id = 0, null, '')");
    String[] names = new String[keys.size() + 1];
    Arrays.setAll(names, i -> "a.b` + (select " + i + ")");
    String[] columns = Arrays.copyOf(keys.toArray(String[]::new), names.length);
    columns[keys.size()] = "double(id)";
    String[] modes = Arrays.copyOf(names, keys.size());
    // One row for each of the 2^11 cells would be slow; a few hundred pass the test of sparsity.
    Dataset<Row> rows =
        session().range(0, 400, 1, 1).selectExpr("id % 2 as id").selectExpr(columns).toDF(names);
    TableSource source =
        closeLater(
            Tables.open(rows, input("rows", "modes=" + String.join(",", modes), "time=none")));

    Dataset<Row> cells =
        source.rows().orElseThrow().cells(result(source, Grid.whole(source.shape())));
    assertThat(cells.columns()).startsWith(modes);
    List<Row> returned =
        cells
            .where("status = 'ok'")
            .drop("variable", "low_rank", "repaired", "status", "lower", "upper", "fault")
            .collectAsList();
    assertThat(returned).containsExactlyInAnyOrderElementsOf(rows.takeAsList(2));
  }

  @Test
  void timeComesBackInItsType() {
    for (String time :
        List.of(
            "date_add(date'2024-01-01', int(id))",
            "make_timestamp_ntz(2024, 3, 31, int(id), 0, 0)",
            "id")) {
      Dataset<Row> rows =
          session().range(0, 4, 1, 1).selectExpr(time + " as t", "float(-999.9 * (id % 2)) as v");
      TableSource source = closeLater(Tables.open(rows, input("rows", "missing=-999.9")));
      assertThat(tensor(source)).containsExactly(0, Double.NaN, 0, Double.NaN);
      assertThat(
              source
                  .rows()
                  .orElseThrow()
                  .cells(result(source, Grid.whole(source.shape())))
                  .select("time")
                  .collectAsList())
          .isEqualTo(rows.select("t").collectAsList());
    }
  }

  @Test
  void refusesDamagedFilesWithAOneLineMessage() throws IOException {
    Path parquet = Files.writeString(folder.resolve("cut.parquet"), "PAR1 and then nothing more");
    assertThat(errorMessage(parquet))
        .contains("cut.parquet", "not a Parquet file")
        .doesNotContain("\n");
    assertThat(errorMessage(file("bad.jsonl", "{\"t\": 1, \"v\": 2}\n{\"t\": 2, \"v\n")))
        .contains("bad.jsonl")
        .doesNotContain("\n");
  }
}
