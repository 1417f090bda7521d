package io.horpca.spark;

import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;

/**
 * The executors, cores and memory that are available to a run.
 *
 * @param heapBytes the heap of one executor
 * @param memoryFraction {@code spark.memory.fraction}
 */
public record ClusterResources(
    int executors,
    int coresPerExecutor,
    long heapBytes,
    double memoryFraction,
    RetryPolicy retryPolicy) {
  /** What Spark's memory manager sets aside before it applies the fraction. */
  public static final long RESERVED_BYTES = 300L << 20;

  /** The factor by which dynamic allocation is assumed to add executors. It is a guess. */
  private static final int EXPECTED_SCALE_UP = 4;

  private static final double DEFAULT_MEMORY_FRACTION = 0.6;

  /**
   * A recovery in memory holds up to fifty arrays of doubles: the solver's, and then the results.
   */
  private static final int IN_MEMORY_BYTES_PER_CELL = 50 * Double.BYTES;

  private static final int POLL_MILLIS = 100;
  private static final int STABLE_POLLS = 10;
  private static final int MAX_POLLS = 300;

  /** Returns an engine's resources. Within a task they are one core, and the JVM's heap. */
  public static ClusterResources of(Engine engine) {
    return engine
        .context()
        .map(ClusterResources::of)
        .orElseGet(
            () ->
                new ClusterResources(
                    1,
                    1,
                    Runtime.getRuntime().maxMemory(),
                    DEFAULT_MEMORY_FRACTION,
                    RetryPolicy.NO_RETRIES));
  }

  /** Reads a context's resources. On a cluster it first lets the executors register. */
  public static ClusterResources of(JavaSparkContext spark) {
    SparkConf conf = spark.getConf();
    double fraction = conf.getDouble("spark.memory.fraction", DEFAULT_MEMORY_FRACTION);
    if (spark.isLocal()) {
      return new ClusterResources(
          1,
          spark.defaultParallelism(),
          Runtime.getRuntime().maxMemory(),
          fraction,
          RetryPolicy.under(spark.master()));
    }
    int registered = Math.max(1, awaitExecutors(spark));
    int cores =
        conf.getInt("spark.executor.cores", Math.max(1, spark.defaultParallelism() / registered));
    int executors = Math.max(registered, conf.getInt("spark.executor.instances", 0));
    if (conf.getBoolean("spark.dynamicAllocation.enabled", false)) {
      // Managed clusters set a maximum that they would never grant.
      int maxExecutors = conf.getInt("spark.dynamicAllocation.maxExecutors", Integer.MAX_VALUE);
      executors = Math.max(executors, Math.min(maxExecutors, EXPECTED_SCALE_UP * executors));
    }
    return new ClusterResources(
        executors,
        cores,
        conf.getSizeAsMb("spark.executor.memory", "1g") << 20,
        fraction,
        RetryPolicy.RETRIES);
  }

  /**
   * Waits until the number of executors is stable. Blocks stay cached where they are first read, so
   * an executor that registered a moment later would be idle for the whole run.
   */
  private static int awaitExecutors(JavaSparkContext spark) {
    boolean dynamicAllocation =
        spark.getConf().getBoolean("spark.dynamicAllocation.enabled", false);
    long deadline = spark.startTime() + (long) MAX_POLLS * POLL_MILLIS;
    int known = executorCount(spark);
    for (int stablePolls = 0;
        stablePolls < STABLE_POLLS && System.currentTimeMillis() < deadline; ) {
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(POLL_MILLIS));
      int now = executorCount(spark);
      stablePolls = now == known && (now > 0 || dynamicAllocation) ? stablePolls + 1 : 0;
      known = now;
    }
    return known;
  }

  private static int executorCount(JavaSparkContext spark) {
    return spark.sc().statusTracker().getExecutorInfos().length - 1; // The driver is listed too.
  }

  /** Returns how many tasks run at once. */
  public int cores() {
    return executors * coresPerExecutor;
  }

  /** Returns how much all executors together can cache in memory. */
  public long cacheBytes() {
    return executors * managedBytes();
  }

  /** Returns the heap that one task can use outside Spark's managed memory. */
  public long taskBytes() {
    return (heapBytes - managedBytes() - RESERVED_BYTES / 2) / coresPerExecutor;
  }

  /** Returns the size of the largest tensor that a task can recover by itself. */
  public long maxTaskCells() {
    return Math.min(GridPlanner.SINGLE_BLOCK_CELLS, taskBytes() / IN_MEMORY_BYTES_PER_CELL);
  }

  private long managedBytes() {
    return (long) ((heapBytes - RESERVED_BYTES) * memoryFraction);
  }
}
