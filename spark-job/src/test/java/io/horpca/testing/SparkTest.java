package io.horpca.testing;

import com.holdenkarau.spark.testing.SharedJavaSparkContext;
import java.nio.file.Path;
import java.util.UUID;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.BeforeEach;

/**
 * The base of tests that need Spark. All of them share one two-core context, which starts at first
 * use (in jqwik properties too) and again if a test has stopped it.
 */
public abstract class SparkTest extends SharedJavaSparkContext {
  @Override
  public SparkConf conf() {
    Path warehouse = Path.of("target", "warehouse", UUID.randomUUID().toString());
    return new SparkConf()
        .setMaster("local[2]")
        .setAppName("horpca tests")
        .set("spark.driver.host", "127.0.0.1")
        .set("spark.driver.bindAddress", "127.0.0.1")
        .set("spark.ui.enabled", "false")
        .set("spark.ui.showConsoleProgress", "false")
        .set("spark.sql.shuffle.partitions", "2")
        .set("spark.sql.warehouse.dir", warehouse.toAbsolutePath().toString())
        .set("spark.sql.extensions", "io.delta.sql.DeltaSparkSessionExtension")
        .set("spark.sql.catalog.spark_catalog", "org.apache.spark.sql.delta.catalog.DeltaCatalog")
        .set("spark.databricks.delta.snapshotPartitions", "2");
  }

  /** Starts the context unless it is running, so that code under test finds it. */
  @BeforeEach
  protected final void startSpark() {
    if (sc() != null && sc().isStopped()) {
      runAfterClass();
    }
    runBefore();
  }

  @Override
  public JavaSparkContext jsc() {
    startSpark();
    return super.jsc();
  }

  /** Returns the session on the shared context. The first call makes it, which takes seconds. */
  public SparkSession session() {
    return SparkSession.builder().sparkContext(jsc().sc()).getOrCreate();
  }
}
