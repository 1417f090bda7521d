package io.horpca.spark;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.stream.IntStream;
import java.util.stream.StreamSupport;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.api.java.function.Function2;
import scala.Tuple2;

/**
 * Operations on <em>aligned</em> RDDs. These are co-partitioned by {@link BlockPartitioner}, and
 * have one record for each block of a grid, keyed by its number and sorted within a partition. Two
 * of them are therefore joined by zipping their partitions, with no shuffle and one block in memory
 * at a time.
 */
public final class BlockRdds {
  /** The maximum number of partial results that one task, or the driver, merges. */
  public static final int FAN_IN = 32;

  /**
   * A quarter of the default {@code spark.driver.maxResultSize}, or a sixteenth of the heap, since
   * results are copied several times on their way.
   */
  private static final long MAX_MERGE_BYTES =
      Math.min(1 << 28, Runtime.getRuntime().maxMemory() / 16);

  private BlockRdds() {}

  /** Returns the aligned RDD whose records are the block numbers themselves. */
  public static JavaPairRDD<Integer, Integer> numbers(
      JavaSparkContext spark, int blocks, int partitions) {
    List<Integer> firstBlocks = IntStream.range(0, partitions).boxed().toList();
    return spark
        .parallelize(new ArrayList<>(firstBlocks), partitions)
        .flatMapToPair(
            first ->
                IntStream.iterate(first, block -> block < blocks, block -> block + partitions)
                    .mapToObj(block -> new Tuple2<>(block, block))
                    .iterator());
  }

  /** Maps each record, given its block's number. */
  public static <A, R> JavaPairRDD<Integer, R> map(
      JavaPairRDD<Integer, A> records, PerBlock.Combiner<Integer, A, R> function) {
    return SparkInternals.mapPartitions(records, each -> mapped(each, function));
  }

  /** Turns each record, given its block's number, into messages for any blocks. */
  public static <A, M> JavaPairRDD<Integer, M> send(
      JavaPairRDD<Integer, A> records,
      PerBlock.Combiner<Integer, A, List<Tuple2<Integer, M>>> function) {
    return SparkInternals.mapPartitions(
        records,
        all ->
            StreamSupport.stream(
                    Spliterators.spliteratorUnknownSize(all, Spliterator.ORDERED), false)
                .flatMap(each -> function.apply(each._1(), each._2()).stream())
                .iterator());
  }

  /** Combines two aligned RDDs block by block. Tasks prefer the locations of {@code left}. */
  public static <A, B, R> JavaPairRDD<Integer, R> zip(
      JavaPairRDD<Integer, A> left,
      JavaPairRDD<Integer, B> right,
      PerBlock.Combiner<A, B, R> function) {
    return SparkInternals.zipPartitions(
        left, right, (leftRecords, rightRecords) -> zipped(leftRecords, rightRecords, function));
  }

  /**
   * Combines each record with the messages that were shuffled to its block, which come in no fixed
   * order. A task holds all messages of its partition.
   */
  public static <A, M, R> JavaPairRDD<Integer, R> deliver(
      JavaPairRDD<Integer, A> records,
      JavaPairRDD<Integer, M> messages,
      PerBlock.Combiner<A, List<M>, R> function) {
    // A shuffled RDD prefers the locations of its map outputs, which would compete with those of
    // the cached records. A mapped RDD has no preferred locations.
    return SparkInternals.zipPartitions(
        records,
        SparkInternals.mapPartitions(messages, each -> each),
        (each, arrived) -> {
          Map<Integer, List<M>> inboxes = new HashMap<>();
          arrived.forEachRemaining(
              message ->
                  inboxes
                      .computeIfAbsent(message._1(), block -> new ArrayList<>())
                      .add(message._2()));
          return mapped(
              each,
              (block, value) ->
                  function.apply(
                      value, Objects.requireNonNullElse(inboxes.remove(block), List.of())));
        });
  }

  private static <A, B, R> Iterator<Tuple2<Integer, R>> zipped(
      Iterator<Tuple2<Integer, A>> left,
      Iterator<Tuple2<Integer, B>> right,
      PerBlock.Combiner<A, B, R> function) {
    return new Iterator<>() {
      @Override
      public boolean hasNext() {
        // Both iterators are asked, since a cached partition stays locked until its iterator is
        // exhausted.
        boolean more = left.hasNext();
        if (more != right.hasNext()) {
          throw new IllegalStateException("The two RDDs are not aligned");
        }
        return more;
      }

      @Override
      public Tuple2<Integer, R> next() {
        Tuple2<Integer, A> each = left.next();
        return new Tuple2<>(each._1(), function.apply(each._2(), right.next()._2()));
      }
    };
  }

  private static <A, R> Iterator<Tuple2<Integer, R>> mapped(
      Iterator<Tuple2<Integer, A>> records, PerBlock.Combiner<Integer, A, R> function) {
    return new Iterator<>() {
      @Override
      public boolean hasNext() {
        return records.hasNext();
      }

      @Override
      public Tuple2<Integer, R> next() {
        Tuple2<Integer, A> each = records.next();
        return new Tuple2<>(each._1(), function.apply(each._1(), each._2()));
      }
    };
  }

  /** Collects the values of the partitions that hold some blocks, and computes no other. */
  public static <T> List<T> collectPartitionsOf(JavaPairRDD<Integer, T> records, IntStream blocks) {
    int partitions = records.getNumPartitions();
    int[] wanted = blocks.map(block -> block % partitions).distinct().sorted().toArray();
    return Arrays.stream(records.values().collectPartitions(wanted)).flatMap(List::stream).toList();
  }

  /**
   * Merges the records of all blocks in the order of their numbers, so that a floating-point sum
   * does not depend on which task finished first. It runs one job, which is a tree aggregation if
   * there are more than {@link #FAN_IN} blocks. {@code merge} may overwrite its first argument.
   */
  public static <T> T reduce(
      JavaPairRDD<Integer, T> records, int blocks, Function2<T, T, T> merge) {
    return reduce(records, blocks, 0, merge);
  }

  /** Merges records of up to {@code bytes} each, with a fan-in low enough for them to fit. */
  public static <T> T reduce(
      JavaPairRDD<Integer, T> records, int blocks, long bytes, Function2<T, T, T> merge) {
    int maxFanIn = (int) Math.max(1, Math.min(FAN_IN, MAX_MERGE_BYTES / Math.max(1, bytes)));
    int fanIn = Math.max(2, maxFanIn);
    if (blocks <= maxFanIn) {
      return mergeInOrder(SparkInternals.collect(records), merge);
    }
    JavaPairRDD<Integer, T> leaves = records.mapValues(value -> value);
    JavaPairRDD<Integer, T> level = leaves;
    for (int count = blocks; count > maxFanIn; ) {
      count = (count + fanIn - 1) / fanIn;
      level =
          level
              .mapToPair(each -> new Tuple2<>(each._1() / fanIn, each))
              .groupByKey(new BlockPartitioner(count))
              .mapValues(group -> mergeInOrder(group, merge));
    }
    T total = mergeInOrder(SparkInternals.collect(level), merge);
    SparkInternals.deleteShuffleFilesSince(leaves, level);
    return total;
  }

  /** Merges on the driver if all records fit there, and else by a tree. */
  static <T> T reduceOnDriver(
      JavaPairRDD<Integer, T> records, int blocks, long bytes, Function2<T, T, T> merge) {
    return blocks * bytes <= MAX_MERGE_BYTES
        ? mergeInOrder(SparkInternals.collect(records), merge)
        : reduce(records, blocks, bytes, merge);
  }

  private static <T> T mergeInOrder(Iterable<Tuple2<Integer, T>> group, Function2<T, T, T> merge) {
    List<Tuple2<Integer, T>> sorted = new ArrayList<>();
    group.forEach(sorted::add);
    sorted.sort(Comparator.comparing(Tuple2::_1));
    T total = sorted.get(0)._2();
    try {
      for (Tuple2<Integer, T> next : sorted.subList(1, sorted.size())) {
        total = merge.call(total, next._2());
      }
    } catch (RuntimeException e) {
      throw e;
    } catch (Exception e) {
      throw new IllegalStateException("Cannot merge the results of two blocks", e);
    }
    return total;
  }
}
