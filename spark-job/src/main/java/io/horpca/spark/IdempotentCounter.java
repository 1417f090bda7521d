package io.horpca.spark;

import io.horpca.tensor.Box;
import java.io.Serializable;
import java.util.HashMap;
import java.util.Map;
import java.util.OptionalLong;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.util.CollectionAccumulator;
import scala.Tuple2;

/**
 * Sums counts that tasks report for disjoint boxes. Unlike a plain accumulator, it counts a box
 * once even if its task is retried or recomputed.
 */
public final class IdempotentCounter implements Serializable {
  private static final long serialVersionUID = 1L;

  private final CollectionAccumulator<Tuple2<Box, Long>> counts;

  /** Creates one on the driver, which must keep it for as long as tasks may report. */
  public IdempotentCounter(JavaSparkContext spark) {
    this(Engine.of(spark));
  }

  /** Creates one for the functions that an engine runs. */
  public IdempotentCounter(Engine engine) {
    counts = engine.accumulator();
  }

  /** Reports a box's count, from a task. */
  public void report(Box box, long count) {
    counts.add(new Tuple2<>(box, count));
  }

  /** Returns the sum, or nothing until the reported boxes cover all {@code cells} of the tensor. */
  public OptionalLong total(long cells) {
    Map<Box, Long> byBox = new HashMap<>();
    counts.value().forEach(each -> byBox.put(each._1(), each._2()));
    return byBox.keySet().stream().mapToLong(Box::cells).sum() < cells
        ? OptionalLong.empty()
        : OptionalLong.of(byBox.values().stream().mapToLong(Long::longValue).sum());
  }
}
