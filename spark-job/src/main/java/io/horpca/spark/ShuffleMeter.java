package io.horpca.spark;

import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerStageCompleted;
import org.apache.spark.scheduler.SparkListenerStageSubmitted;
import org.apache.spark.scheduler.StageInfo;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Counts the bytes shuffled by the calling thread's jobs, and by no others in the context. */
public final class ShuffleMeter implements AutoCloseable {
  private static final String TAG = "horpca.shuffleMeter";

  private final @Nullable SparkContext spark;
  private final StageListener listener = new StageListener();

  /** Starts counting. A task runs no jobs, so within one there is nothing to count. */
  public ShuffleMeter(Engine engine) {
    spark = engine.context().map(JavaSparkContext::sc).orElse(null);
    if (spark != null) {
      spark.setLocalProperty(TAG, listener.tag);
      spark.addSparkListener(listener);
    }
  }

  /** Returns the bytes written by the jobs that have ended. */
  public long bytes() {
    if (spark != null && !SparkInternals.awaitListeners(spark)) {
      LoggerFactory.getLogger(ShuffleMeter.class)
          .warn("Spark's listener bus is lagging, so shuffleBytes may be too low");
    }
    return listener.bytes.get();
  }

  @Override
  public void close() {
    if (spark != null) {
      spark.removeSparkListener(listener);
      spark.setLocalProperty(TAG, null);
    }
  }

  private static final class StageListener extends SparkListener {
    private final String tag = UUID.randomUUID().toString();
    private final Set<Integer> stages = ConcurrentHashMap.newKeySet();
    private final AtomicLong bytes = new AtomicLong();

    @Override
    public void onStageSubmitted(SparkListenerStageSubmitted event) {
      if (event.properties() != null && tag.equals(event.properties().getProperty(TAG))) {
        stages.add(event.stageInfo().stageId());
      }
    }

    @Override
    public void onStageCompleted(SparkListenerStageCompleted event) {
      StageInfo stage = event.stageInfo();
      if (stages.remove(stage.stageId()) && stage.taskMetrics() != null) {
        bytes.addAndGet(stage.taskMetrics().shuffleWriteMetrics().bytesWritten());
      }
    }
  }
}
