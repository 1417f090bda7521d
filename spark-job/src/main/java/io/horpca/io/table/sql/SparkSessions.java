package io.horpca.io.table.sql;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.table.base.TableFormat;
import io.horpca.tensor.BadInputException;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.SparkSessionExtensions;
import org.apache.spark.sql.catalyst.parser.ParseException;
import scala.Function1;
import scala.Option;
import scala.runtime.BoxedUnit;

/**
 * Finds the Spark SQL session, or starts one. An existing session's configuration is never changed.
 */
public final class SparkSessions {
  private static final String DELTA_EXTENSION = "io.delta.sql.DeltaSparkSessionExtension";
  private static final String SESSION_CATALOG = "spark.sql.catalog.spark_catalog";

  private SparkSessions() {}

  /** Tells whether the application has a session already. */
  public static boolean exists() {
    return isRunning(SparkSession.getActiveSession())
        || isRunning(SparkSession.getDefaultSession());
  }

  private static boolean isRunning(Option<SparkSession> session) {
    return session.isDefined() && !session.get().sparkContext().isStopped();
  }

  /** Returns the active session, or starts one on this context. */
  public static SparkSession getOrCreate(JavaSparkContext spark) {
    SparkSession.Builder builder = SparkSession.builder();
    if (!exists()) {
      SparkConf conf = spark.getConf();
      // pandas writes times in nanoseconds, which Spark otherwise refuses.
      setIfAbsent(builder, conf, "spark.sql.legacy.parquet.nanosAsLong", "true");
      // Spark's default, INT96, is deprecated and loses the mark that a time is in UTC.
      setIfAbsent(builder, conf, "spark.sql.parquet.outputTimestampType", "TIMESTAMP_MICROS");
      // Spark 3.5 otherwise refuses times before 1900. Files of Spark 2 say which calendar they
      // use.
      setIfAbsent(builder, conf, "spark.sql.parquet.datetimeRebaseModeInRead", "CORRECTED");
      setIfAbsent(builder, conf, "spark.sql.parquet.int96RebaseModeInRead", "CORRECTED");
      if (isOnClassPath(DELTA_EXTENSION)) {
        addDelta(builder, spark);
      }
    }
    return builder.getOrCreate();
  }

  /** Spark reads {@code spark.sql.extensions} from the context, and ignores the builder's. */
  private static void addDelta(SparkSession.Builder builder, JavaSparkContext spark) {
    SparkConf conf = spark.getConf();
    if (!conf.get("spark.sql.extensions", "").contains(DELTA_EXTENSION)) {
      builder.withExtensions(deltaExtension());
    }
    setIfAbsent(builder, conf, SESSION_CATALOG, "org.apache.spark.sql.delta.catalog.DeltaCatalog");
    if (spark.isLocal()) {
      setIfAbsent(builder, conf, "spark.databricks.delta.snapshotPartitions", "1");
    }
  }

  @SuppressWarnings("unchecked") // Spark requires this type of every extension.
  private static Function1<SparkSessionExtensions, BoxedUnit> deltaExtension() {
    try {
      ClassLoader loader = Thread.currentThread().getContextClassLoader();
      return (Function1<SparkSessionExtensions, BoxedUnit>)
          Class.forName(DELTA_EXTENSION, true, loader)
              .asSubclass(Function1.class)
              .getConstructor()
              .newInstance();
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("Cannot load " + DELTA_EXTENSION, e);
    }
  }

  /**
   * Refuses a session without Delta's extension, in which Delta ignores deletion vectors and
   * returns deleted rows. An extension that was added in code is in no setting, so this asks the
   * parser for a statement that only Delta knows.
   */
  public static void requireDeltaExtension(SparkSession session) {
    try {
      session.sessionState().sqlParser().parsePlan("DESCRIBE HISTORY t LIMIT 1");
    } catch (ParseException e) {
      throw new BadInputException(
          "This Spark session lacks Delta's extension, without which deleted rows would be read;"
              + " start Spark with spark.sql.extensions="
              + DELTA_EXTENSION
              + ".",
          e);
    }
  }

  private static void setIfAbsent(
      SparkSession.Builder builder, SparkConf conf, String key, String value) {
    builder.config(key, conf.get(key, value));
  }

  /** Refuses a format whose library is not on the class path. */
  public static void requireSupport(TableFormat format) {
    require(
        format != TableFormat.DELTA || isOnClassPath(DELTA_EXTENSION),
        "Delta Lake is not on the class path; add the io.delta:delta-spark package that matches"
            + " your Spark, with --packages or --jars.");
  }

  static boolean isOnClassPath(String className) {
    String resource = className.replace('.', '/') + ".class";
    return Thread.currentThread().getContextClassLoader().getResource(resource) != null;
  }
}
