package io.horpca.pipeline;

import io.horpca.spark.Engine;
import org.apache.spark.api.java.JavaSparkContext;
import org.jspecify.annotations.Nullable;

/** A timed phase of a run; its jobs carry its name in the Spark UI. */
public final class Phase implements AutoCloseable {
  private static final String DESCRIPTION = "spark.job.description";

  private final Engine engine;
  private final @Nullable String outer;
  private final long start = System.nanoTime();

  /** Begins a phase in the calling thread. */
  public Phase(JavaSparkContext context, String name) {
    this(Engine.of(context), name);
  }

  /** Begins a phase of an engine. Within a task it is only timed. */
  public Phase(Engine engine, String name) {
    this.engine = engine;
    outer = engine.context().map(spark -> spark.getLocalProperty(DESCRIPTION)).orElse(null);
    rename(name);
  }

  /** Names the jobs that follow. */
  public void rename(String name) {
    describeJobs("horpca: " + name);
  }

  private void describeJobs(@Nullable String description) {
    engine.context().ifPresent(spark -> spark.setLocalProperty(DESCRIPTION, description));
  }

  /** Returns the time since the phase began. */
  public double seconds() {
    return (double) (System.nanoTime() - start) / 1e9;
  }

  @Override
  public void close() {
    describeJobs(outer);
  }
}
