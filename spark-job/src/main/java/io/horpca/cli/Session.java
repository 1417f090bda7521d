package io.horpca.cli;

import io.horpca.io.fs.Secrets;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.Arrays;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.apache.spark.api.java.JavaSparkContext;
import org.jspecify.annotations.Nullable;

/** A command's environment: its two streams, and a Spark context that starts on demand. */
final class Session {
  /** With the second between two looks, a line comes at least every ten seconds. */
  private static final Duration MAX_SILENCE = Duration.ofSeconds(8);

  private final PrintWriter out;
  private final PrintWriter err;
  private final ProgressDisplay progress;
  private final boolean borrowsSpark = SparkStartup.isRunning();
  private volatile String failure = "";
  private volatile boolean over;
  private volatile @Nullable JavaSparkContext spark;

  Session(PrintWriter out, PrintWriter err, ProgressDisplay.Style style) {
    this.out = out;
    this.err = err;
    progress = new ProgressDisplay(err, style);
  }

  /** Returns the stream for a command's answer. */
  PrintWriter out() {
    progress.clear();
    return out;
  }

  /** Returns the stream for warnings and errors. */
  PrintWriter err() {
    progress.clear();
    return err;
  }

  ProgressDisplay progress() {
    return progress;
  }

  /** Returns Spark, which the first call starts. */
  JavaSparkContext spark() {
    if (spark == null) {
      progress.beginQuietly("starting Spark"); // A cluster may queue the application.
      spark = SparkStartup.context();
    }
    return spark;
  }

  /** Starts the thread that shows how far a long pass has come, so that no log falls silent. */
  void startReminders() {
    Thread reminders =
        new Thread(
            () -> {
              while (!over) {
                LockSupport.parkNanos(TimeUnit.SECONDS.toNanos(1));
                progress.remind(MAX_SILENCE, this::activeTasks);
              }
            },
            "horpca-progress");
    reminders.setDaemon(true);
    reminders.start();
  }

  private String activeTasks() {
    JavaSparkContext context = spark;
    if (context == null) {
      return "";
    }
    return Arrays.stream(context.statusTracker().getActiveStageIds())
        .mapToObj(context.statusTracker()::getStageInfo)
        .filter(Objects::nonNull)
        .findFirst()
        .map(
            stage -> ": %s of %s tasks done".formatted(stage.numCompletedTasks(), stage.numTasks()))
        .orElse("");
  }

  /** Tells whether Spark has stopped under a running command. */
  boolean hasLostSpark() {
    return spark != null && spark.sc().isStopped();
  }

  /** Tells whether Spark was running before the command, as it is in a notebook's job. */
  boolean borrowsSpark() {
    return borrowsSpark;
  }

  /** Stops a context that this session has started, unless a shutdown hook is doing so. */
  void stopSpark() {
    over = true;
    if (spark != null && !borrowsSpark && !Failures.isShuttingDown()) {
      spark.stop();
    }
  }

  /** Prints why the command has failed. */
  void fail(String message) {
    failure = message;
    err().println("horpca: " + message);
  }

  /** Returns the message of {@link #fail}. */
  String failure() {
    return failure;
  }

  /** Returns the secrets that no message may show. */
  Secrets secrets() {
    return spark == null ? Secrets.NONE : Secrets.of(spark);
  }
}
