package io.horpca.spark;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.util.CollectionAccumulator;
import org.jspecify.annotations.Nullable;

/**
 * Where a computation runs: as Spark jobs, or in the memory of the calling thread. Code that takes
 * all it needs from an engine, a {@link PerBlock} or {@link Records} runs unchanged on the cluster,
 * on the driver and inside a task.
 */
public final class Engine {
  /** Computes in the calling thread, with no Spark context. It is the engine of a task. */
  public static final Engine IN_TASK = new Engine(null, true);

  private final @Nullable JavaSparkContext spark;
  private final boolean inMemory;

  private Engine(@Nullable JavaSparkContext spark, boolean inMemory) {
    this.spark = spark;
    this.inMemory = inMemory;
  }

  /** Returns the engine whose values are RDDs. */
  public static Engine of(JavaSparkContext spark) {
    return new Engine(spark, false);
  }

  /** Returns the engine whose values stay in this JVM. On the driver they can still become RDDs. */
  public Engine inMemory() {
    return new Engine(spark, true);
  }

  /** Tells whether the values are in this JVM, and operations on them run at once. */
  public boolean isInMemory() {
    return inMemory;
  }

  /** Returns the Spark context, unless this is a task. */
  public Optional<JavaSparkContext> context() {
    return Optional.ofNullable(spark);
  }

  /** Returns the Spark context. A task has none, and throws. */
  public JavaSparkContext spark() {
    return context().orElseThrow(() -> new IllegalStateException("A task cannot start Spark jobs"));
  }

  /** Tells whether the Spark context has stopped, after which it refuses to release anything. */
  public boolean isStopped() {
    return spark != null && spark.sc().isStopped();
  }

  /** Returns the number of partitions that keep the engine busy. */
  public int parallelism() {
    return inMemory ? 1 : spark().defaultParallelism();
  }

  /** Returns the values that are the block numbers themselves. */
  public PerBlock<Integer> numbers(int blocks, int partitions) {
    return inMemory
        ? new LocalBlocks<>(this, IntStream.range(0, blocks).boxed().toList(), partitions)
        : DistributedBlocks.of(blocks, BlockRdds.numbers(spark(), blocks, partitions));
  }

  /** A read-only value that functions may capture, whatever its size. */
  @FunctionalInterface
  public interface Shared<T> extends Serializable {
    /** Returns the value. */
    T value();
  }

  /** Shares a value with the functions that this engine runs: by a broadcast, if it needs one. */
  public <T> Shared<T> share(T value) {
    if (inMemory) {
      return () -> value;
    }
    Broadcast<T> broadcast = spark().broadcast(value);
    return () -> broadcast.value();
  }

  /** Returns a collection to which the functions that this engine runs may add. */
  public <T> CollectionAccumulator<T> accumulator() {
    return spark == null ? new CollectionAccumulator<>() : spark.sc().collectionAccumulator();
  }

  /**
   * Applies a costly function to a few small values: in one job with a task for each, or, within a
   * task, to one after another.
   */
  public <A extends Serializable, R extends Serializable> List<R> runAll(
      List<A> values, PerBlock.Mapper<A, R> function) {
    if (spark == null) {
      return values.stream().map(function::apply).toList();
    }
    return spark
        .parallelize(
            new ArrayList<>(values.stream().map(JavaSerialized::new).toList()), values.size())
        .map(value -> new JavaSerialized<>(function.apply(value.open())))
        .collect()
        .stream()
        .map(JavaSerialized::open)
        .toList();
  }
}
