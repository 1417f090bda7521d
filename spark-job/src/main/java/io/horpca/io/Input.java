package io.horpca.io;

import io.horpca.io.fs.HadoopStorage;
import io.horpca.spark.Engine;
import org.apache.spark.api.java.JavaSparkContext;

/**
 * What to read, and what to read it with.
 *
 * @param location a Hadoop URI, a local path, or the name of a catalog table
 */
public record Input(Engine engine, HadoopStorage storage, String location, ReadOptions options) {
  /** Describes an input that Spark reads. */
  public Input(
      JavaSparkContext spark, HadoopStorage storage, String location, ReadOptions options) {
    this(Engine.of(spark), storage, location, options);
  }

  /** Returns the Spark context, which a task lacks. */
  public JavaSparkContext spark() {
    return engine.spark();
  }
}
