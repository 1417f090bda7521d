package io.horpca.spark;

import io.horpca.tensor.Block;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Precision;
import java.io.Serializable;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.storage.StorageLevel;
import scala.Tuple2;

/**
 * Values of blocks in an aligned RDD (see {@link BlockRdds}). Operations are lazy.
 *
 * <p>Combiners are passed on as lambdas, because serialized references to one method from one class
 * all deserialize as the first of them.
 */
public final class DistributedBlocks<T> implements PerBlock<T> {
  private final int blocks;
  private final JavaPairRDD<Integer, T> rdd;
  private final boolean persisted;

  /** What was shuffled on the way here from the last persisted values. */
  private final List<JavaPairRDD<?, ?>> shuffled;

  private DistributedBlocks(
      int blocks,
      JavaPairRDD<Integer, T> rdd,
      boolean persisted,
      List<JavaPairRDD<?, ?>> shuffled) {
    this.blocks = blocks;
    this.rdd = rdd;
    this.persisted = persisted;
    this.shuffled = shuffled;
  }

  /** Returns the blocks of a tensor. */
  public static DistributedBlocks<Block> of(BlockTensor tensor) {
    return of(tensor.grid().blocks(), tensor.blocks());
  }

  /** Returns the values of an aligned RDD. */
  public static <T> DistributedBlocks<T> of(int blocks, JavaPairRDD<Integer, T> rdd) {
    return new DistributedBlocks<>(blocks, rdd, false, List.of());
  }

  @Override
  public Engine engine() {
    return Engine.of(JavaSparkContext.fromSparkContext(rdd.context()));
  }

  @Override
  public Records<T> records() {
    return Records.of(rdd.values());
  }

  @Override
  public <R extends Serializable> List<R> collect(Mapper<T, R> summary) {
    return SparkInternals.collect(map(value -> new JavaSerialized<>(summary.apply(value))).rdd)
        .stream()
        .sorted(Comparator.comparing(Tuple2::_1))
        .map(each -> each._2().open())
        .toList();
  }

  @Override
  public PerBlock<T> cache(String name) {
    rdd.setName(name).persist(StorageLevel.MEMORY_AND_DISK());
    return this;
  }

  @Override
  public void uncache() {
    rdd.unpersist(false);
  }

  @Override
  public JavaPairRDD<Integer, T> rdd() {
    return rdd;
  }

  @Override
  public int partitions() {
    return rdd.getNumPartitions();
  }

  @Override
  public PerBlock<Block> reblock(
      Mapper<T, Block> toBlock, Grid target, Precision precision, int partitions) {
    JavaPairRDD<Integer, Block> result =
        BlockTensor.assemble(target, precision, map(toBlock).rdd.values(), partitions).blocks();
    return new DistributedBlocks<>(target.blocks(), result, false, inherited(List.of(result)));
  }

  @Override
  public <M, R> PerBlock<R> receive(
      Records<Tuple2<Integer, M>> messages, Combiner<T, List<M>, R> function) {
    JavaPairRDD<Integer, M> sent =
        JavaPairRDD.fromJavaRDD(messages.rdd()).partitionBy(new BlockPartitioner(partitions()));
    return new DistributedBlocks<>(
        blocks, BlockRdds.deliver(rdd, sent, function), false, inherited(List.of(sent)));
  }

  @Override
  public <U, M, R> PerBlock<R> receive(
      PerBlock<U> senders, Exchange<U, M> exchange, Combiner<T, List<M>, R> function) {
    BlockPartitioner partitioner = new BlockPartitioner(partitions());
    JavaPairRDD<Integer, M> sent =
        BlockRdds.send(senders.rdd(), (block, value) -> pairs(exchange.send(block, value)));
    if (exchange.isRelayed()) {
      sent =
          BlockRdds.send(
              sent.groupByKey(partitioner),
              (block, received) -> pairs(exchange.relay(block, received)));
    }
    JavaPairRDD<Integer, M> messages = sent.partitionBy(partitioner);
    JavaPairRDD<Integer, R> result = BlockRdds.deliver(rdd, messages, function);
    return new DistributedBlocks<>(blocks, result, false, inherited(List.of(messages)));
  }

  private static <M> List<Tuple2<Integer, M>> pairs(List<Map.Entry<Integer, M>> messages) {
    return messages.stream().map(each -> new Tuple2<>(each.getKey(), each.getValue())).toList();
  }

  @Override
  public <R> DistributedBlocks<R> map(Mapper<T, R> function) {
    return mapNumbered((block, value) -> function.apply(value));
  }

  @Override
  public <R> DistributedBlocks<R> mapNumbered(Combiner<Integer, T, R> function) {
    return new DistributedBlocks<>(
        blocks, BlockRdds.map(rdd, function), false, inherited(List.of()));
  }

  @Override
  public <U, R> DistributedBlocks<R> zip(PerBlock<U> other, Combiner<T, U, R> function) {
    DistributedBlocks<U> second =
        other instanceof DistributedBlocks<U> own ? own : of(blocks, other.rdd());
    JavaPairRDD<Integer, R> result = BlockRdds.zip(rdd, second.rdd, function);
    return new DistributedBlocks<>(blocks, result, false, inherited(second.inherited(List.of())));
  }

  @Override
  public T reduce(long doubles, Combiner<T, T, T> merge) {
    return BlockRdds.reduce(
        rdd, blocks, doubles * Double.BYTES, (sum, part) -> merge.apply(sum, part));
  }

  @Override
  public DistributedBlocks<T> persist(String name) {
    JavaPairRDD<Integer, T> cached = SparkInternals.localCheckpoint(rdd).setName(name);
    return new DistributedBlocks<>(blocks, cached, true, shuffled);
  }

  @Override
  public DistributedBlocks<T> replacing(PerBlock<T> previous) {
    int id = previous.rdd().id();
    JavaPairRDD<Integer, T> result =
        SparkInternals.mapPartitions(rdd, values -> thenDrop(values, id));
    return new DistributedBlocks<>(blocks, result, false, inherited(List.of()));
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
          SparkInternals.evictCurrentPartition(rdd);
        }
      }
    };
  }

  @Override
  public void unpersist() {
    shuffled.forEach(SparkInternals::deleteShuffleFiles);
    if (persisted) {
      rdd.unpersist(false);
    }
  }

  @Override
  public boolean isRetried() {
    return RetryPolicy.under(rdd.context().master()) == RetryPolicy.RETRIES;
  }

  private List<JavaPairRDD<?, ?>> inherited(List<JavaPairRDD<?, ?>> more) {
    return persisted ? more : Stream.concat(shuffled.stream(), more.stream()).toList();
  }
}
