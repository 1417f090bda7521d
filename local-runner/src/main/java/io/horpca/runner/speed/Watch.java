package io.horpca.runner.speed;

import io.horpca.runner.cluster.Child;
import io.horpca.runner.cluster.Command;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** Runs a process to its end, and notes its time, its memory and whether Spark spilled. */
final class Watch {
  private static final long LOOK_NANOS = TimeUnit.MILLISECONDS.toNanos(250);

  private final Path scratch;
  private final Map<Long, Long> peaks = new HashMap<>();
  private final double seconds;
  private final String output;
  private final boolean finished;
  private long nextLook = System.nanoTime();
  private boolean spilled;

  /** Runs a command in a folder, with Spark's scratch files in another, for at most so long. */
  Watch(Command command, Path folder, Path scratch, Duration limit)
      throws IOException, InterruptedException {
    this.scratch = scratch;
    long begun = System.nanoTime();
    try (Child child = command.setting("SPARK_LOCAL_DIRS", scratch).start(folder)) {
      finished = child.endsWithin(limit, this::look);
      seconds = (double) (System.nanoTime() - begun) / 1e9;
      if (finished) {
        child.requireSuccess();
      }
      output = child.output();
    }
  }

  boolean finished() {
    return finished;
  }

  double seconds() {
    return seconds;
  }

  String output() {
    return output;
  }

  /** Returns 0 where there is no {@code /proc}. */
  long peakBytes() {
    return peaks.values().stream().mapToLong(Long::longValue).sum();
  }

  boolean spilled() {
    return spilled;
  }

  private void look() {
    if (System.nanoTime() - nextLook >= 0) {
      // Not at first sight: a process that is being spawned shows its parent's memory.
      ProcessHandle.current()
          .descendants()
          .filter(process -> peaks.putIfAbsent(process.pid(), 0L) != null)
          .forEach(this::notePeak);
      spilled = spilled || hasCachedBlocks();
      nextLook = System.nanoTime() + LOOK_NANOS;
    }
  }

  private void notePeak(ProcessHandle process) {
    try (Stream<String> lines = Files.lines(Path.of("/proc", "" + process.pid(), "status"))) {
      lines
          .filter(line -> line.startsWith("VmHWM:"))
          .forEach(
              line -> peaks.put(process.pid(), 1024 * Long.parseLong(line.replaceAll("\\D", ""))));
    } catch (IOException | UncheckedIOException ended) {
      // Its last peak stands.
    }
  }

  private boolean hasCachedBlocks() {
    try (Stream<Path> files = Files.walk(scratch)) {
      return files.anyMatch(file -> file.getFileName().toString().startsWith("rdd_"));
    } catch (IOException | UncheckedIOException vanished) {
      return false; // Spark removed a file under the walk; the next look will tell.
    }
  }
}
