package io.horpca;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.horpca.testing.HookedLogStore;
import io.horpca.testing.SparkTest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DeltaRecoveryTest extends SparkTest {
  @TempDir Path folder;

  @Test
  void recoversTheLatestVersionOfADeltaTableIntoAnother() {
    String lake = folder.resolve("lake").toString();
    // The first version's files stay in the folder, and must not be read.
    for (String level :
        List.of("-1d", "if(id = 77, 500, (1 + id % 5) * (3 + sin(id div 5 * pi() / 12)))")) {
      session()
          .range(0, 5 * 24 * 6, 1, 1)
          .where("id != 78")
          .selectExpr(
              "int(id % 5) as `gauge id`",
              "timestamp_seconds(id div 5 * 3600) as time", level + " as level")
          .write()
          .format("delta")
          .option("delta.columnMapping.mode", "name")
          .mode("overwrite")
          .save(lake);
    }
    Options rankOne = Options.builder().model(Model.CONSTRAINED).ranks(1, 1, 1).build();
    Horpca.recover(
        Tensor.read(jsc(), lake), rankOne, Output.to(folder + "/clean").only(Output.Part.REPAIRED));

    List<Row> cells =
        session().read().format("delta").load(folder + "/clean/cells.delta").collectAsList();
    assertThat(cells).hasSize(5 * 24 * 6);
    for (Row cell : cells) {
      double hour = cell.getTimestamp(1).getTime() / 3.6e6;
      double truth = (1 + cell.<Integer>getAs("gauge id")) * (3 + Math.sin(hour * Math.PI / 12));
      assertThat(cell.<Double>getAs("repaired")).isCloseTo(truth, within(0.05));
    }
    assertThat(cells).filteredOn(cell -> cell.getAs("status").equals("filled")).hasSize(1);
  }

  private void overwrite(int scale, String format) {
    Dataset<Row> rows =
        session()
            .range(0, 12, 1, 1)
            .selectExpr("id % 3 as a", "id div 3 as b", "double(" + scale + ") as v");
    Horpca.recover(
        Tensor.of(rows, Layout.builder().modes("a", "b").build()),
        Examples.singleton().maxIterations(1).build(),
        Output.to(folder + "/clean").only(Output.Part.REPAIRED).format(format).overwriting());
  }

  @Test
  void anOverwrittenResultIsTheSameTableAndSurvivesAKill() throws IOException {
    Path path = folder.resolve("clean/cells.delta");
    String cells = "delta.`" + path + "`";
    Supplier<Object> observed =
        () -> session().sql("SELECT sum(observed) / 12 FROM " + cells).first().get(0);
    HookedLogStore.install();
    try {
      overwrite(1, "delta");
      session().sql("ALTER TABLE " + cells + " ADD COLUMN note STRING");
      String summary = Files.readString(folder.resolve("clean/summary.json"));

      HookedLogStore.aroundNextCommit(path.toString(), HookedLogStore::die, () -> {});
      assertThatThrownBy(() -> overwrite(2, "delta")).hasMessage("killed");
      assertThat(observed.get()).isEqualTo(1.0);
      assertThat(folder.resolve("clean/summary.json")).hasContent(summary);
      assertThat(folder.resolve("clean/_SUCCESS")).exists();

      HookedLogStore.aroundNextCommit(path.toString(), () -> {}, HookedLogStore::die);
      assertThatThrownBy(() -> overwrite(3, "delta")).hasMessage("killed");
      assertThat(observed.get()).isEqualTo(3.0);
      assertThat(folder.resolve("clean/summary.json")).content().isNotEqualTo(summary);
      assertThat(folder.resolve("clean/_SUCCESS")).exists();
    } finally {
      HookedLogStore.uninstall();
    }
    overwrite(4, "delta");
    assertThat(observed.get()).isEqualTo(4.0);
    assertThat(session().table(cells).columns()).endsWith("note");
    assertThat(
            session().sql("SELECT max(observed) FROM " + cells + " VERSION AS OF 0").first().get(0))
        .isEqualTo(1.0);
    assertThatThrownBy(() -> overwrite(5, "csv"))
        .hasMessageContaining("a Delta table with a history");
  }

  /** Recovers the groups of 2 plants with 2 gauges for 6 hours, and returns the lasting table. */
  @CanIgnoreReturnValue
  private Dataset<Row> commitGroups(String where, Output.Part part) {
    Dataset<Row> rows =
        session()
            .range(0, 24, 1, 1)
            .selectExpr(
                "id % 2 as plant",
                "id div 2 % 2 as gauge",
                "timestamp_seconds(id div 4 * 3600) as time",
                "double(id) as v");
    String lasting = folder + "/" + part;
    Horpca.recover(
        Tensor.of(rows, Layout.builder().groupBy("plant").modes("gauge").where(where).build()),
        Examples.singleton().maxIterations(1).build(),
        Output.to(folder + "/night").only(part).format("csv").overwriting().table(lasting));
    return session().read().format("delta").load(lasting);
  }

  @Test
  void aGroupReplacesOnlyItsOwnRowsOfALastingTable() {
    commitGroups("v < 16", Output.Part.EPISODES);
    assertThat(
            commitGroups("plant = 1 and v > 8", Output.Part.EPISODES)
                .selectExpr("count(*)", "count(distinct observed)", "sum(plant)")
                .first())
        .isEqualTo(RowFactory.create(20L, 20L, 12L));
    assertThat(folder.resolve("night/cells.csv")).doesNotExist();
    assertThat(commitGroups("true", Output.Part.TABLE).where("v_repaired is not null").count())
        .isEqualTo(24);
  }
}
