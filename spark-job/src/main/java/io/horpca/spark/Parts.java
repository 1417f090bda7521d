package io.horpca.spark;

import java.io.InterruptedIOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.LongConsumer;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.spark.api.java.JavaFutureAction;
import org.apache.spark.util.CollectionAccumulator;
import scala.Tuple2;

/** Runs the parts of an input that are solved whole inside tasks: its groups, or its windows. */
public final class Parts {
  /** Often enough for a line of progress to show that the job lives. */
  private static final long PROGRESS_SECONDS = 5;

  private Parts() {}

  /**
   * Computes the parts in one job, and returns a small summary of each, in their order.
   *
   * @param progress is told every few seconds, in this thread, how many parts are done
   */
  public static <T, R extends Serializable> List<R> collect(
      PerBlock<T> parts, PerBlock.Mapper<T, R> summary, LongConsumer progress) {
    if (parts.engine().isInMemory()) {
      return parts.collect(summary);
    }
    CollectionAccumulator<Integer> done = parts.engine().accumulator();
    JavaFutureAction<List<Tuple2<Integer, JavaSerialized<R>>>> job =
        parts
            .mapNumbered(
                (number, part) -> {
                  done.add(number);
                  return new JavaSerialized<>(summary.apply(part));
                })
            .rdd()
            .collectAsync();
    try {
      progress.accept(0);
      while (true) {
        try {
          return job.get(PROGRESS_SECONDS, TimeUnit.SECONDS).stream()
              .sorted(Comparator.comparing(Tuple2::_1))
              .map(each -> each._2().open())
              .toList();
        } catch (TimeoutException stillRunning) {
          progress.accept(done.value().stream().distinct().count());
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new UncheckedIOException(new InterruptedIOException("The run was interrupted"));
    } catch (ExecutionException e) {
      return ExceptionUtils.rethrow(Objects.requireNonNull(e.getCause()));
    } finally {
      if (!job.isDone()) {
        job.cancel(true);
      }
    }
  }
}
