package io.horpca.spark;

import io.horpca.tensor.Block;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Precision;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import org.apache.spark.api.java.JavaPairRDD;
import scala.Tuple2;

/**
 * One value for each block of a grid. An algorithm that is written against this runs on a cluster
 * ({@link DistributedBlocks}) and in the memory of one thread ({@link LocalBlocks}), as its {@link
 * Engine} decides.
 */
public interface PerBlock<T> {
  /** Returns the value of a grid's only block, on which operations run at once, in this thread. */
  static <T> PerBlock<T> of(T value) {
    return new LocalBlocks<>(Engine.IN_TASK, List.of(value), 1);
  }

  /** Returns the engine that computes the values. */
  Engine engine();

  /** Returns the values as an aligned RDD, which a task cannot. */
  JavaPairRDD<Integer, T> rdd();

  /** Maps each value. */
  <R> PerBlock<R> map(Mapper<T, R> function);

  /** Maps each value, given its block's number. */
  <R> PerBlock<R> mapNumbered(Combiner<Integer, T, R> function);

  /** Returns the values without their numbers. */
  Records<T> records();

  /** Turns each value, given its block's number, into messages for the blocks of any grid. */
  default <M> Records<Tuple2<Integer, M>> send(
      Combiner<Integer, T, List<Tuple2<Integer, M>>> function) {
    return mapNumbered(function).records().flatMap(messages -> messages);
  }

  /** Returns a small summary of each value, in the order of the blocks. One pass. */
  <R extends Serializable> List<R> collect(Mapper<T, R> summary);

  /** Keeps the values, once computed, until {@link #uncache}. Lost ones are computed again. */
  PerBlock<T> cache(String name);

  /** Undoes {@link #cache}. */
  void uncache();

  /** Combines the values of each block, where this one's lie. */
  <U, R> PerBlock<R> zip(PerBlock<U> other, Combiner<T, U, R> function);

  /** Hands each value the messages for its block, in no fixed order, by one shuffle. */
  <M, R> PerBlock<R> receive(
      Records<Tuple2<Integer, M>> messages, Combiner<T, List<M>, R> function);

  /** Hands each value the messages that {@code senders} send to its block, by a shuffle or two. */
  <U, M, R> PerBlock<R> receive(
      PerBlock<U> senders, Exchange<U, M> exchange, Combiner<T, List<M>, R> function);

  /** Turns each value into a block, and shuffles their cells onto another grid. */
  PerBlock<Block> reblock(
      Mapper<T, Block> toBlock, Grid target, Precision precision, int partitions);

  /** Returns the number of partitions that hold the values. */
  int partitions();

  /** Merges all values in the order of their blocks. {@code merge} may overwrite the first. */
  default T reduce(Combiner<T, T, T> merge) {
    return reduce(0, merge);
  }

  /** Merges values that are large: up to so many doubles each. */
  T reduce(long doubles, Combiner<T, T, T> merge);

  /**
   * Keeps the values from the next {@link #reduce} that needs them until {@link #unpersist}, and
   * forgets how they were made. If an executor is then lost, so are its values.
   */
  PerBlock<T> persist(String name);

  /**
   * Returns these values, which are made from kept ones and take over their memory. Those are
   * dropped block by block, so that the cache never counts both. Not for what {@link #isRetried}.
   */
  PerBlock<T> replacing(PerBlock<T> previous);

  /** Frees what {@link #persist} holds, and the files of the shuffles that led to it. */
  void unpersist();

  /** Tells whether a function may be applied to a value again after a failure, or beside itself. */
  boolean isRetried();

  /** A pattern of messages between blocks, such as an all-reduce. Keys are the receiving blocks. */
  interface Exchange<T, M> extends Serializable {
    /** Returns the messages of one block. */
    List<Map.Entry<Integer, M>> send(int block, T value);

    /** Tells whether there is a second round, in which all messages go through {@link #relay}. */
    boolean isRelayed();

    /** Returns the messages that a block sends on, given those of the first round in any order. */
    List<Map.Entry<Integer, M>> relay(int block, Iterable<M> received);
  }

  /** A function that can travel to an executor. */
  @FunctionalInterface
  interface Mapper<T, R> extends Serializable {
    /** Returns the result for one value. */
    R apply(T value);
  }

  /** A function of two arguments that can travel to an executor. */
  @FunctionalInterface
  interface Combiner<T, U, R> extends Serializable {
    /** Returns the result for two values. */
    R apply(T first, U second);
  }
}
