package io.horpca;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.horpca.testing.SparkTest;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RecoveryEstimatorTest extends SparkTest {
  @TempDir Path folder;

  /** Hourly loads of eight meters, of rank 1, with one spike and one gap in each day. */
  private Dataset<Row> days(int from, int to) {
    return session()
        .range(from * 192L, to * 192L, 1, 1)
        .selectExpr("id", "id % 8 as meter", "id div 8 as h")
        .selectExpr(
            "id",
            "meter",
            "timestamp_seconds(1704067200 + h * 3600) as time",
            "(2 + meter / 4) * (3 + sin(h * pi() / 12)) * (2 + h div 24 % 3 / 4) as truth")
        .selectExpr(
            "*",
            "case id % 192 when id div 192 then 900 when 100 + id div 192 then null else truth end as `load.kw`");
  }

  @Test
  void aSavedPipelineFitsAndItsSavedModelRepairsNewRows() throws IOException {
    RecoveryEstimator stage = new RecoveryEstimator().setModeCols("meter").setValueCols("load.kw");
    stage
        .with(stage.model(), "constrained")
        .with(stage.ranks(), new int[] {1, 1, 1})
        .with(stage.maxIter(), 300);
    Dataset<Row> history = days(0, 10);
    new Pipeline().setStages(new PipelineStage[] {stage}).save(folder + "/pipeline");
    Pipeline.load(folder + "/pipeline").fit(history).save(folder + "/model");
    PipelineModel pipeline = PipelineModel.load(folder + "/model");
    RecoveryModel model = (RecoveryModel) pipeline.stages()[0];
    assertThat(model.uid()).isEqualTo(stage.uid());
    assertThat(model.fit().ranks()).containsExactly(1, 1, 1);

    Dataset<Row> unknownMeter =
        days(10, 11).where("id = 1921").selectExpr("-1L", "99L", "time", "truth", "truth");
    Dataset<Row> today = days(10, 11).union(unknownMeter);
    Dataset<Row> repaired = pipeline.transform(today);
    assertThat(repaired.schema()).isEqualTo(stage.transformSchema(today.schema()));
    List<Row> rows = repaired.collectAsList();
    assertThat(rows).hasSize(193);
    for (Row row : rows) {
      long id = row.getLong(0);
      if (id < 0) {
        assertThat(row.<Object>getAs("load.kw_repaired")).isEqualTo(row.getAs("load.kw"));
      } else {
        assertThat(row.<Double>getAs("load.kw_repaired"))
            .isCloseTo(row.<Double>getAs("truth"), within(0.05));
      }
    }
    assertThat(rows)
        .filteredOn(row -> row.getLong(0) == 1930)
        .singleElement()
        .matches(row -> row.getString(6).equals("outlier"));
    assertThat(rows)
        .filteredOn(row -> row.getLong(0) == 2030)
        .singleElement()
        .matches(row -> row.getString(6).equals("filled"));
  }

  @Test
  void theModelFollowsTheRulesOfItsEstimator() {
    RecoveryEstimator stage = new RecoveryEstimator().setModeCols("meter").setValueCols("load.kw");
    stage
        .with(stage.model(), "singleton")
        .with(stage.maxIter(), 5)
        .with(stage.bounds(), new String[] {"load.kw=30:1000"})
        .with(stage.replace(), "gaps");
    Dataset<Row> repaired =
        stage.fit(days(0, 3)).transform(days(3, 4)).where("id in (576, 679)").orderBy("id");
    List<Row> rows = repaired.collectAsList();
    assertThat(rows).extracting(row -> row.getString(6)).containsExactly("outlier", "filled");
    assertThat(rows.get(0).getDouble(5)).isEqualTo(rows.get(0).getDouble(4));
    assertThat(rows.get(1).getDouble(5)).isBetween(30.0, 1000.0);
  }

  @Test
  void copiesKeepAndOverrideParameters() {
    RecoveryEstimator stage = new RecoveryEstimator().setTimeCols("time");
    RecoveryEstimator copy = stage.copy(new ParamMap().put(stage.step(), "2h"));
    assertThat(copy.getOrDefault(copy.timeCols())).containsExactly("time");
    assertThat(copy.getOrDefault(copy.step())).isEqualTo("2h");
    assertThat(stage.isSet(stage.step())).isFalse();
  }

  @Test
  void errorsNameTheStagesOwnParameters() {
    RecoveryEstimator stage = new RecoveryEstimator().setValueCols("truth");
    stage.with(stage.model(), "tucker").set(stage.regParam(), 0.1);
    assertThatThrownBy(() -> stage.fit(days(0, 1)))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageStartingWith("`model` tucker cannot use `regParam`.");
  }

  @Test
  void refusesASchemaBeforeAnyJob() {
    Dataset<Row> rows = days(0, 1);
    assertThatThrownBy(() -> new RecoveryEstimator().fit(rows))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("setValueCols");
    assertThatThrownBy(() -> new RecoveryEstimator().setValueCols("kw").fit(rows))
        .hasMessageContaining("no column 'kw'");
    StructType taken = rows.withColumnRenamed("id", "truth_status").schema();
    assertThat(new RecoveryEstimator().setValueCols("truth").transformSchema(taken).fieldNames())
        .startsWith("truth_status")
        .endsWith("truth_repaired", "truth_status_result");
  }
}
