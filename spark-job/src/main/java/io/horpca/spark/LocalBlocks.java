package io.horpca.spark;

import io.horpca.tensor.Block;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Precision;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.api.java.JavaPairRDD;
import scala.Tuple2;

/**
 * Values of blocks in the memory of this JVM. Operations run at once, in the calling thread. Those
 * that also take distributed values first make an RDD of these.
 *
 * @param partitions those of that RDD
 */
record LocalBlocks<T>(Engine engine, List<T> values, int partitions) implements PerBlock<T> {
  @Override
  public <R> PerBlock<R> map(Mapper<T, R> function) {
    return mapNumbered((block, value) -> function.apply(value));
  }

  @Override
  public <R> PerBlock<R> mapNumbered(Combiner<Integer, T, R> function) {
    List<R> mapped = new ArrayList<>(values.size());
    for (T value : values) {
      mapped.add(function.apply(mapped.size(), value));
    }
    return new LocalBlocks<>(engine, mapped, partitions);
  }

  @Override
  public <U, R> PerBlock<R> zip(PerBlock<U> other, Combiner<T, U, R> function) {
    return other instanceof LocalBlocks<U> second
        ? mapNumbered((block, value) -> function.apply(value, second.values.get(block)))
        : distributed().zip(other, function);
  }

  @Override
  public <M, R> PerBlock<R> receive(
      Records<Tuple2<Integer, M>> messages, Combiner<T, List<M>, R> function) {
    if (!messages.engine().isInMemory()) {
      return distributed().receive(messages, function);
    }
    List<List<M>> inboxes = new ArrayList<>();
    values.forEach(value -> inboxes.add(new ArrayList<>()));
    messages.collect().forEach(message -> inboxes.get(message._1()).add(message._2()));
    return mapNumbered((block, value) -> function.apply(value, inboxes.get(block)));
  }

  @Override
  public <U, M, R> PerBlock<R> receive(
      PerBlock<U> senders, Exchange<U, M> exchange, Combiner<T, List<M>, R> function) {
    return values.size() == 1
        ? map(value -> function.apply(value, List.of())) // There is no other block to send any.
        : distributed().receive(senders, exchange, function);
  }

  @Override
  public PerBlock<Block> reblock(
      Mapper<T, Block> toBlock, Grid target, Precision precision, int count) {
    return values.size() == 1 && target.blocks() == 1
        ? map(toBlock)
        : BlockTensor.assemble(target, precision, map(toBlock).records(), count).perBlock();
  }

  @Override
  public T reduce(long doubles, Combiner<T, T, T> merge) {
    T total = values.get(0);
    for (int block = 1; block < values.size(); block++) {
      total = merge.apply(total, values.get(block));
    }
    return total;
  }

  @Override
  public <R extends Serializable> List<R> collect(Mapper<T, R> summary) {
    return values.stream().map(summary::apply).toList();
  }

  @Override
  public Records<T> records() {
    return Records.of(engine, values);
  }

  @Override
  public JavaPairRDD<Integer, T> rdd() {
    return distributed().rdd();
  }

  private PerBlock<T> distributed() {
    Engine cluster = Engine.of(engine.spark());
    Engine.Shared<List<T>> shared = cluster.share(new ArrayList<>(values));
    return cluster.numbers(values.size(), partitions).map(block -> shared.value().get(block));
  }

  @Override
  public PerBlock<T> cache(String name) {
    return this;
  }

  @Override
  public void uncache() {}

  @Override
  public PerBlock<T> persist(String name) {
    return this;
  }

  @Override
  public PerBlock<T> replacing(PerBlock<T> previous) {
    return this;
  }

  @Override
  public void unpersist() {}

  @Override
  public boolean isRetried() {
    return false;
  }
}
