package io.horpca.spark;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import org.apache.commons.collections4.iterators.LazyIteratorChain;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/**
 * Records that belong to no grid, such as batches of rows or messages to blocks: those of an RDD,
 * or of a list in memory, which is one partition.
 */
public sealed interface Records<T> {
  /** Returns the records of an RDD. */
  static <T> Records<T> of(JavaRDD<T> rdd) {
    return new Distributed<>(rdd);
  }

  /** Returns records that are in the memory of this JVM. */
  static <T> Records<T> of(Engine engine, List<T> values) {
    return new Local<>(engine.inMemory(), values);
  }

  /** Returns the records of at least one RDD, one after another. */
  static <T> Records<T> union(List<Records<T>> all) {
    @SuppressWarnings("unchecked") // An array of a generic type cannot be created otherwise.
    JavaRDD<T>[] rdds = (JavaRDD<T>[]) all.stream().map(Records::rdd).toArray(JavaRDD<?>[]::new);
    return of(all.get(0).engine().spark().union(rdds));
  }

  /** Returns the engine that computes them. */
  Engine engine();

  /** Returns them as an RDD, which a task cannot. */
  JavaRDD<T> rdd();

  /** Maps the records of each partition. */
  <R> Records<R> mapPartitions(PerBlock.Mapper<Iterator<T>, Iterator<R>> function);

  /** Maps each record to any number of others. */
  default <R> Records<R> flatMap(PerBlock.Mapper<T, List<R>> function) {
    return flatMapLazily(each -> function.apply(each).iterator());
  }

  /** Maps each record to more others than an executor should hold at once. */
  default <R> Records<R> flatMapLazily(PerBlock.Mapper<T, Iterator<R>> function) {
    return mapPartitions(all -> chained(all, function));
  }

  private static <T, R> Iterator<R> chained(
      Iterator<T> all, PerBlock.Mapper<T, Iterator<R>> function) {
    return new LazyIteratorChain<>() {
      @Override
      protected @Nullable Iterator<R> nextIterator(int count) {
        return all.hasNext() ? function.apply(all.next()) : null;
      }
    };
  }

  /** Summarises each partition, and merges the summaries in their order. One pass. */
  <S> S aggregate(PerBlock.Mapper<Iterator<T>, S> summary, PerBlock.Combiner<S, S, S> merge);

  /** Brings a few records to this JVM. */
  List<T> collect();

  /** Frees whatever Spark has cached of them. */
  void uncache();

  /** The records of an RDD. */
  record Distributed<T>(JavaRDD<T> rdd) implements Records<T> {
    @Override
    public Engine engine() {
      return Engine.of(JavaSparkContext.fromSparkContext(rdd.context()));
    }

    @Override
    public <R> Records<R> mapPartitions(PerBlock.Mapper<Iterator<T>, Iterator<R>> function) {
      return new Distributed<>(rdd.mapPartitions(all -> function.apply(all)));
    }

    @Override
    public <S> S aggregate(
        PerBlock.Mapper<Iterator<T>, S> summary, PerBlock.Combiner<S, S, S> merge) {
      if (rdd.getNumPartitions() == 0) {
        return summary.apply(Collections.emptyIterator());
      }
      JavaRDD<Tuple2<Integer, S>> summaries =
          rdd.mapPartitionsWithIndex(
              (index, all) -> List.of(new Tuple2<>(index, summary.apply(all))).iterator(), false);
      return BlockRdds.reduce(
          JavaPairRDD.fromJavaRDD(summaries),
          rdd.getNumPartitions(),
          (first, second) -> merge.apply(first, second));
    }

    @Override
    public List<T> collect() {
      return rdd.collect();
    }

    @Override
    public void uncache() {
      rdd.unpersist(false);
    }
  }

  /** The records of a list, on which operations run at once. */
  record Local<T>(Engine engine, List<T> values) implements Records<T> {
    @Override
    public JavaRDD<T> rdd() {
      Engine.Shared<List<T>> shared = Engine.of(engine.spark()).share(new ArrayList<>(values));
      return engine.spark().parallelize(List.of(0), 1).flatMap(only -> shared.value().iterator());
    }

    @Override
    public <R> Records<R> mapPartitions(PerBlock.Mapper<Iterator<T>, Iterator<R>> function) {
      List<R> mapped = new ArrayList<>();
      function.apply(values.iterator()).forEachRemaining(mapped::add);
      return new Local<>(engine, mapped);
    }

    @Override
    public <S> S aggregate(
        PerBlock.Mapper<Iterator<T>, S> summary, PerBlock.Combiner<S, S, S> merge) {
      return summary.apply(values.iterator());
    }

    @Override
    public List<T> collect() {
      return values;
    }

    @Override
    public void uncache() {}
  }
}
