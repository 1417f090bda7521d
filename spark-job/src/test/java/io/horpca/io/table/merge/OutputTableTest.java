package io.horpca.io.table.merge;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.horpca.io.fs.StoredFile;
import io.horpca.io.result.KeyedRows;
import io.horpca.io.table.TableTest;
import io.horpca.tensor.BadInputException;
import io.horpca.testing.HookedLogStore;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class OutputTableTest extends TableTest {
  /** Compiling and replanning the many small queries would take longer than running them. */
  private static final Map<String, String> QUICK =
      Map.of(
          "spark.sql.codegen.wholeStage",
          "false",
          "spark.sql.adaptive.enabled",
          "false",
          "spark.sql.shuffle.partitions",
          "1",
          "spark.databricks.delta.snapshotPartitions",
          "1");

  private final Map<String, String> usual = new HashMap<>();

  @BeforeEach
  void hookCommits() {
    QUICK.keySet().forEach(key -> usual.put(key, session().conf().get(key)));
    QUICK.forEach(session().conf()::set);
    HookedLogStore.install();
  }

  @AfterEach
  void unhookCommits() {
    HookedLogStore.uninstall();
    usual.forEach(session().conf()::set);
  }

  /** Returns rows that are written as "sensor hour value", with - for null. */
  private Dataset<Row> rows(String... rows) {
    return session()
        .createDataset(List.of(rows), Encoders.STRING())
        .selectExpr("split(value, ' ') as part")
        .selectExpr(
            "nullif(part[0], '-') as `sensor id`",
            "timestamp_seconds(3600 * int(nullif(part[1], '-'))) as time",
            "int(part[2]) as v");
  }

  private OutputTable open(String location) throws IOException {
    return OutputTable.open(jsc(), storage(), location, List.of(folder + "/lake"));
  }

  @CanIgnoreReturnValue
  private List<String> commit(String location, Dataset<Row> rows) {
    try {
      OutputTable table = open(location);
      StoredFile scratch =
          StoredFile.at(storage(), new org.apache.hadoop.fs.Path(folder + "/scratch"));
      List<String> warnings = table.stage(new KeyedRows(rows, List.of(0), 1), scratch);
      table.commit();
      return warnings;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private List<String> content(String table) {
    return session()
        .sql(
            "SELECT concat_ws(' ', nvl(`sensor id`, '-'), unix_seconds(time) div 3600, v) FROM "
                + table)
        .as(Encoders.STRING())
        .collectAsList();
  }

  private static String delta(String path) {
    return "delta.`" + path + "`";
  }

  @Test
  void aRunReplacesItsKeysAndTimeRangeAndTheOwnersChangesSurvive() {
    String path = folder + "/clean";
    commit(path, rows("a 0 1", "a 1 1", "a 2 1", "a 3 1", "b 2 1", "- 2 1"));
    session().sql("ALTER TABLE " + delta(path) + " ADD COLUMN note STRING");
    session().sql("UPDATE " + delta(path) + " SET note = 'seen' WHERE `sensor id` = 'b'");
    session().sql("OPTIMIZE " + delta(path));
    Dataset<Row> reader = session().read().format("delta").option("versionAsOf", 0).load(path);

    Dataset<Row> night = rows("a 1 2", "a 3 2", "- 2 2", "c 3 2", "c - 2");
    assertThat(commit(path, night))
        .satisfiesExactly(
            warning -> assertThat(warning).startsWith("1 row(s) have no time"),
            warning -> assertThat(warning).startsWith("Deleted 1 row(s)"));
    String[] expected = {"a 0 1", "a 1 2", "a 3 2", "b 2 1", "- 2 2", "c 3 2"};
    assertThat(content(delta(path))).containsExactlyInAnyOrder(expected);
    assertThat(commit(path, night)).hasSize(1);
    assertThat(content(delta(path))).containsExactlyInAnyOrder(expected);

    assertThat(content(delta(path) + " WHERE note = 'seen'")).containsExactly("b 2 1");
    assertThat(reader.where("v = 1").count()).isEqualTo(6);
    assertThat(
            session()
                .sql("DESCRIBE HISTORY " + delta(path))
                .select("operation")
                .as(Encoders.STRING())
                .collectAsList())
        .startsWith("MERGE", "MERGE")
        .endsWith("UPDATE", "ADD COLUMNS", "WRITE");
  }

  @Test
  void earlierNightsAreNotRead() throws IOException {
    String path = folder + "/clean";
    commit(path, rows("a 0 1", "a 1 1"));
    try (Stream<Path> files = Files.walk(Path.of(path))) {
      for (Path file : files.filter(each -> each.toString().endsWith(".parquet")).toList()) {
        Files.writeString(file, "damaged");
      }
    }
    commit(path, rows("a 2 2"));
    assertThat(content(delta(path) + " WHERE time >= '1970-01-01T02:00:00Z'"))
        .containsExactly("a 2 2");
  }

  @Test
  void aKillLeavesTheTableBeforeOrAfterAndARivalsCommitStands() {
    String path = folder + "/clean";
    HookedLogStore.aroundNextCommit(path, HookedLogStore::die, () -> {});
    assertThatThrownBy(() -> commit(path, rows("a 0 0"))).hasMessage("killed");
    commit(path, rows("a 0 1", "a 1 1"));

    HookedLogStore.aroundNextCommit(path, HookedLogStore::die, () -> {});
    assertThatThrownBy(() -> commit(path, rows("a 1 2", "a 2 2"))).hasMessage("killed");
    assertThat(content(delta(path))).containsExactlyInAnyOrder("a 0 1", "a 1 1");

    HookedLogStore.aroundNextCommit(
        path, () -> CompletableFuture.runAsync(() -> commit(path, rows("a 2 3"))).join(), () -> {});
    assertThatThrownBy(() -> commit(path, rows("a 2 4")))
        .hasMessageContaining("another writer has just changed it");
    assertThat(content(delta(path))).containsExactlyInAnyOrder("a 0 1", "a 1 1", "a 2 3");

    HookedLogStore.aroundNextCommit(path, () -> {}, HookedLogStore::die);
    assertThatThrownBy(() -> commit(path, rows("a 1 5", "a 2 5"))).hasMessage("killed");
    assertThat(content(delta(path))).containsExactlyInAnyOrder("a 0 1", "a 1 5", "a 2 5");
  }

  @Test
  void rowsThatWouldLoseSomethingAreRefused() throws IOException {
    String path = folder + "/clean";
    commit(path, rows("a 1 1", "a 2 1", "a 3 1"));
    assertThatThrownBy(() -> commit(path, rows("a 0 2", "a 4 2")))
        .hasMessageContainingAll("has 3 others", "stray rows");
    StructType wider =
        rows().selectExpr("`sensor id`", "time", "double(v) as v", "1L as w").schema();
    assertThatThrownBy(() -> open(path).requireHolds(wider))
        .hasMessageContainingAll("'v' is int and not double", "no column 'w' (bigint)");
    session().sql("ALTER TABLE " + delta(path) + " ADD CONSTRAINT small CHECK (v < 10)");
    assertThatThrownBy(() -> commit(path, rows("a 3 10")))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("small");
    assertThat(content(delta(path))).containsExactlyInAnyOrder("a 1 1", "a 2 1", "a 3 1");
  }

  @Test
  void placesThatHoldNoLastingTableAreRefused() throws IOException {
    Path plain = file("plain/part.parquet", "PAR1");
    assertThatThrownBy(() -> open(plain.getParent().toString()))
        .hasMessageContaining("is no Delta table");
    assertThatThrownBy(() -> open(plain.toString())).hasMessageContaining("is no Delta table");
    assertThatThrownBy(() -> open(folder + "/lake/clean")).hasMessageContaining("overlaps");
    assertThatThrownBy(() -> open("table:a; b")).hasMessageContaining("no table's name");
    session().sql("CREATE TABLE plain_parquet (v INT) USING parquet");
    assertThatThrownBy(() -> open("table:plain_parquet"))
        .hasMessageContaining("has no transactions");
    session().sql("DROP TABLE plain_parquet");
  }

  @Test
  void aCatalogTableIsCreatedOrTakenAsItIs() {
    session().conf().set("spark.sql.catalog.lasting", "org.apache.iceberg.spark.SparkCatalog");
    session().conf().set("spark.sql.catalog.lasting.type", "hadoop");
    session().conf().set("spark.sql.catalog.lasting.warehouse", folder.toString());
    session()
        .sql(
            "CREATE TABLE lasting.db.clean (note STRING, v BIGINT, time TIMESTAMP, `sensor id` STRING) USING iceberg");
    for (String name : List.of("lasting_clean", "lasting.db.clean")) {
      commit("table:" + name, rows("a 0 1", "a 1 1", "b 1 1"));
      commit("table:" + name, rows("a 1 2", "a 2 2"));
      assertThat(content(name))
          .as(name)
          .containsExactlyInAnyOrder("a 0 1", "a 1 2", "a 2 2", "b 1 1");
      session().sql("DROP TABLE " + name);
    }
  }
}
