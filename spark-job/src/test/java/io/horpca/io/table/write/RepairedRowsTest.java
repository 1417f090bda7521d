package io.horpca.io.table.write;

import static org.assertj.core.api.Assertions.assertThat;

import io.horpca.io.TensorSource;
import io.horpca.io.fs.StoredFile;
import io.horpca.io.result.KeyedRows;
import io.horpca.io.table.TableTest;
import io.horpca.io.table.Tables;
import io.horpca.io.table.base.TableFormat;
import io.horpca.tensor.Grid;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.execution.LogicalRDD;
import org.junit.jupiter.api.Test;

/** In the made-up result, a reading above 50 is an outlier and every estimate is the centre. */
class RepairedRowsTest extends TableTest {
  private Path writeTable(TensorSource source, Grid grid, String format) throws IOException {
    Path output = Files.createTempDirectory(folder, "result");
    StoredFile target = StoredFile.at(storage(), new org.apache.hadoop.fs.Path(output.toUri()));
    source.rows().orElseThrow().writeTable(result(source, grid), format, target);
    return output.resolve("table." + format);
  }

  @Test
  void textComesBackInItsOrderWithRowsThatHaveNoCell() throws IOException {
    Path input =
        csv(
            """
            id,time,v,v_status,note
            007,2024-01-01T01:00,99,mine,"a, ""b""\"
            7,2024-01-01T00:00,1.50,mine,=1+1
            007,2024-01-01T00:00,NA,mine,
            7,never,99,mine,no time
            7,,,mine,nothing
            7,2024-01-01T01:00,2,mine,first
            7,2024-01-01T01:00,4,mine,second
            """);
    TensorSource source = open(input, "modes=id", "time=time", "values=v", "step=1h");
    assertThat(Files.readAllLines(writeTable(source, Grid.of(source.shape(), 1, 1), "csv")))
        .containsExactly(
            "id,time,v,v_status,note,v_repaired,v_status_result",
            "007,2024-01-01T01:00,99,mine,\"a, \"\"b\"\"\",0.0,outlier",
            "7,2024-01-01T00:00,1.50,mine,=1+1,1.5,ok",
            "007,2024-01-01T00:00,NA,mine,,0.0,filled",
            "7,never,99,mine,no time,99.0,ok",
            "7,,,mine,nothing,,unsupported",
            "7,2024-01-01T01:00,2,mine,first,3.0,ok",
            "7,2024-01-01T01:00,4,mine,second,3.0,ok");
  }

  @Test
  void filteredRowsOfLoggersWorkbooksAndNestedJsonComeBack() throws IOException {
    Path logger =
        csv(
            "# Site\n,Year,DoY,,P,P\n0,2024,73,x,900 W,1\n1,2024,74,y,1.5 kW,<4\n2,2024,75,z,950 W,3\nEnd\n");
    TensorSource source = open(logger, "where=P > 920", "values=P_2");
    assertThat(Files.readAllLines(writeTable(source, Grid.whole(source.shape()), "csv")))
        .containsExactly(
            "\"\",Year,DoY,\"\",P,P_2,P_2_repaired,P_2_status",
            "1,2024,74,y,1.5 kW,<4,2.0,ok",
            "2,2024,75,z,950 W,3,3.0,ok");
    Path tables = Path.of("src/test/resources/io/horpca/tables").toAbsolutePath();
    source =
        open(
            tables.resolve("excel-workbook.xlsx"),
            "where=time < '2024-03-13 02:00:00'",
            "values=north");
    assertThat(Files.readAllLines(writeTable(source, Grid.whole(source.shape()), "csv")))
        .hasSize(3)
        .endsWith("2024-03-13T01:00:00,11.3,13,11.3,ok");
    Path nested = file("n.jsonl", "{\"t\":0,\"p\":{\"v\":1.5}}\n{\"t\":1,\"p\":{\"v\":2.5}}\n");
    source = open(nested, "where=p.v > 2");
    assertThat(
            session()
                .read()
                .text(writeTable(source, Grid.whole(source.shape()), "jsonl").toString())
                .head()
                .getString(0))
        .isEqualTo("{\"p\":{\"v\":2.5},\"t\":1,\"p.v_repaired\":2.5,\"p.v_status\":\"ok\"}");
  }

  @Test
  void typedColumnsSurviveEveryFormatAndVariablesMayLieInSeveralBlocks() throws IOException {
    Dataset<Row> rows =
        session()
            .range(0, 24, 1, 2)
            .selectExpr(
                "if(id % 3 = 0, null, int(id % 3)) as `gauge.id`",
                "timestamp_micros(id div 3 * 3600000000) as time",
                "float(id) as a",
                "cast(-id as decimal(9, 2)) as b",
                "timestamp_micros(id) as seen",
                "named_struct('tags', array(string(id))) as extra");
    TensorSource source =
        closeLater(Tables.open(rows, input("rows", "modes=gauge.id", "time=time", "values=a,b")));
    Dataset<Row> expected =
        rows.selectExpr(
            "*", "double(a) a_repaired", "'ok' a_status", "double(b) b_repaired", "'ok' b_status");
    for (TableFormat format : List.of(TableFormat.PARQUET, TableFormat.ORC, TableFormat.JSONL)) {
      Path written = writeTable(source, Grid.of(source.shape(), 2, 1, 5), format.label());
      assertThat(
              session()
                  .read()
                  .format(format.source())
                  .schema(expected.schema())
                  .load(written.toString())
                  .collectAsList())
          .as(format.label())
          .containsExactlyInAnyOrderElementsOf(expected.collectAsList());
    }
  }

  @Test
  void aSparseTableHasARepairForEachRowAndNotForEachCell() throws IOException {
    Path input =
        csv(
            lines(
                "a,b,v",
                1000,
                row -> "a" + row / 10 + ",b" + (row / 10 + row % 10) % 100 + "," + row));
    TensorSource source = open(input, "modes=a,b");
    Dataset<Row> table =
        source.rows().orElseThrow().table(result(source, Grid.of(source.shape(), 64, 64)));
    LogicalRDD repairs = (LogicalRDD) table.queryExecution().analyzed().collectLeaves().last();
    assertThat(source.shape().cells()).isEqualTo(10_000);
    assertThat(repairs.rdd().count()).isEqualTo(1000);
    assertThat(table.where("v_status = 'outlier'").count()).isEqualTo(949);
  }

  @Test
  void aFolderKeepsItsPartitionColumnAndGainsNoOther() throws IOException {
    file("lake/site=x/part.csv", "k,v\np,1\nq,2\n");
    file("lake/site=y/part.csv", "k,v\np,3\nq,4\n");
    TensorSource source = open(folder.resolve("lake"), "modes=site,k");
    assertThat(
            source.rows().orElseThrow().table(result(source, Grid.whole(source.shape()))).columns())
        .containsExactly("k", "v", "site", "v_repaired", "v_status");
  }

  @Test
  void aLastingTableGetsColumnsForANestedKeyAndATimeInText() {
    Dataset<Row> rows =
        session()
            .range(0, 4, 1, 1)
            .selectExpr(
                "named_struct('id', id % 2) as gauge",
                "concat('2' , id div 2, '.03.2026') as day", "id as v");
    TensorSource source =
        closeLater(Tables.open(rows, input("rows", "modes=gauge.id", "time=day", "values=v")));
    KeyedRows keyed =
        source.rows().orElseThrow().keyedTable(result(source, Grid.whole(source.shape())));
    assertThat(keyed.rows().columns())
        .containsExactly("gauge", "day", "v", "v_repaired", "v_status", "gauge.id", "parsed_time");
    assertThat(keyed.keys()).containsExactly(5);
    assertThat(keyed.time()).isEqualTo(6);
    assertThat(
            keyed
                .rows()
                .where("`gauge.id` = 1 and parsed_time = date'2026-03-21'")
                .first()
                .getDouble(3))
        .isEqualTo(3);
  }
}
