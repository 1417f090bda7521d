package io.horpca.tensor;

import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.SparkContext;
import org.apache.spark.SparkEnv;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.storage.BlockManager;
import org.apache.spark.storage.RDDBlockId;
import org.apache.spark.storage.StorageLevel;

/**
 * Values of blocks in an aligned RDD (see {@link BlockRdds}). Operations are lazy.
 *
 * <p>Combiners are passed on as lambdas, because serialized references to one method from one class
 * all deserialize as the first of them.
 */
public final class Spread<T> implements PerBlock<T> {
  /** Without it, a job cuts the lineage of only the last RDD that asked for that. */
  private static final String CUT_ALL = "spark.checkpoint.checkpointAllMarkedAncestors";

  private final int blocks;
  private final JavaPairRDD<Integer, T> rdd;
  private final boolean kept;

  /** What was shuffled on the way here from the last kept values. */
  private final List<JavaPairRDD<?, ?>> shuffled;

  private Spread(
      int blocks, JavaPairRDD<Integer, T> rdd, boolean kept, List<JavaPairRDD<?, ?>> shuffled) {
    this.blocks = blocks;
    this.rdd = rdd;
    this.kept = kept;
    this.shuffled = shuffled;
  }

  /** Returns the blocks of a tensor. */
  public static Spread<Block> of(BlockTensor tensor) {
    return new Spread<>(tensor.grid().blocks(), tensor.blocks(), false, List.of());
  }

  /** Returns values that are known to be spread, as they are wherever there are several blocks. */
  public static <T> Spread<T> of(PerBlock<T> values) {
    return (Spread<T>) values;
  }

  /** Returns the aligned RDD. */
  public JavaPairRDD<Integer, T> rdd() {
    return rdd;
  }

  /** Wraps an aligned RDD, of so many blocks, that shuffles have made from these values. */
  public <R> Spread<R> shuffledInto(int count, JavaPairRDD<Integer, R> result) {
    return new Spread<>(count, result, false, inherited(List.of(result)));
  }

  /** Hands each value the messages that a shuffle has brought to its block. */
  public <M, R> Spread<R> deliver(
      JavaPairRDD<Integer, M> messages, Combiner<T, List<M>, R> function) {
    JavaPairRDD<Integer, R> result = BlockRdds.deliver(rdd, messages, function);
    return new Spread<>(blocks, result, false, inherited(List.of(messages)));
  }

  @Override
  public <R> Spread<R> map(Mapper<T, R> function) {
    JavaPairRDD<Integer, R> result = BlockRdds.map(rdd, (block, value) -> function.apply(value));
    return new Spread<>(blocks, result, false, inherited(List.of()));
  }

  @Override
  public <U, R> Spread<R> zip(PerBlock<U> other, Combiner<T, U, R> function) {
    Spread<U> second = of(other);
    JavaPairRDD<Integer, R> result = BlockRdds.zip(rdd, second.rdd, function);
    return new Spread<>(blocks, result, false, inherited(second.inherited(List.of())));
  }

  @Override
  public T reduce(long doubles, Combiner<T, T, T> merge) {
    return BlockRdds.reduce(
        rdd, blocks, doubles * Double.BYTES, (sum, part) -> merge.apply(sum, part));
  }

  @Override
  public Spread<T> keep(String name) {
    SparkContext spark = rdd.context();
    String before = spark.getLocalProperty(CUT_ALL);
    spark.setLocalProperty(CUT_ALL, "true");
    // An RDD reads that property when it is made. A new one also lets later tasks leave the closure
    // of the last step behind.
    JavaPairRDD<Integer, T> cached = Partitions.map(rdd, values -> values);
    spark.setLocalProperty(CUT_ALL, before);
    cached.setName(name).persist(StorageLevel.MEMORY_AND_DISK()).rdd().localCheckpoint();
    return new Spread<>(blocks, cached, true, shuffled);
  }

  @Override
  public Spread<T> replacing(PerBlock<T> spent) {
    int id = of(spent).rdd.id();
    JavaPairRDD<Integer, T> result = Partitions.map(rdd, values -> thenDrop(values, id));
    return new Spread<>(blocks, result, false, inherited(List.of()));
  }

  /** A task holds a lock on a cached partition until it has seen its end, and no longer. */
  private static <V> Iterator<V> thenDrop(Iterator<V> values, int rdd) {
    return new Iterator<>() {
      private boolean dropped;

      @Override
      public boolean hasNext() {
        dropAtEnd();
        return !dropped;
      }

      @Override
      public V next() {
        V value = values.next();
        dropAtEnd(); // The cache makes room for a value before it asks for the next.
        return value;
      }

      private void dropAtEnd() {
        if (!dropped && !values.hasNext()) {
          dropped = true;
          BlockManager cache = SparkEnv.get().blockManager();
          cache.removeBlock(new RDDBlockId(rdd, TaskContext.getPartitionId()), true);
        }
      }
    };
  }

  @Override
  public void release() {
    // Left to Spark, shuffle files would stay until the driver happened to collect its garbage.
    shuffled.forEach(each -> each.rdd().cleanShuffleDependencies(false));
    if (kept) {
      rdd.unpersist(false);
    }
  }

  @Override
  public boolean isRetried() {
    return Attempts.under(rdd.context().master()) == Attempts.SEVERAL;
  }

  private List<JavaPairRDD<?, ?>> inherited(List<JavaPairRDD<?, ?>> more) {
    return kept ? more : Stream.concat(shuffled.stream(), more.stream()).toList();
  }
}
