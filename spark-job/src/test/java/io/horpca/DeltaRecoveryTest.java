package io.horpca;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.horpca.testing.SparkTest;
import java.nio.file.Path;
import java.util.List;
import org.apache.spark.sql.Row;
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
}
