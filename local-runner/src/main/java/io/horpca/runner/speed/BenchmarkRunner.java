package io.horpca.runner.speed;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.horpca.runner.cluster.Command;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.apache.commons.io.file.PathUtils;
import org.apache.commons.io.function.IOSupplier;
import org.jspecify.annotations.Nullable;

/** Generates inputs, runs processes on them, and prints a table row for each run. */
final class BenchmarkRunner implements AutoCloseable {
  /** Only ends a process that hangs. */
  private static final Duration RECOVER_TIMEOUT = Duration.ofHours(2);

  private final Path folder;
  private final Path scratch;
  private final Path inputs;
  private final int repeats;
  private final Duration peerTimeout;
  private final TensorComparer comparer = new TensorComparer();
  private final List<String> ratios = new ArrayList<>();

  /** Generates into {@code inputs}, or into a temporary folder if that is null. */
  BenchmarkRunner(int repeats, Duration peerTimeout, @Nullable Path inputs) throws IOException {
    this.peerTimeout = peerTimeout;
    this.repeats = repeats;
    folder = Files.createTempDirectory("horpca-speed-");
    scratch = Files.createDirectory(folder.resolve("scratch"));
    this.inputs = inputs == null ? folder : inputs.toAbsolutePath();
    for (String name : List.of("peer.py", "tucker_peer.py", "mog2_peer.py")) {
      try (InputStream script =
          Objects.requireNonNull(BenchmarkRunner.class.getResourceAsStream(name))) {
        Files.copy(script, folder.resolve(name));
      }
    }
    System.out.println(RunMetrics.HEADER);
  }

  TensorComparer comparer() {
    return comparer;
  }

  /** Returns the folder that {@code generate} makes under these options, once for each name. */
  Path generated(String name, String options) throws IOException, InterruptedException {
    Path made = inputs.resolve(name);
    if (!Files.exists(made.resolve("_SUCCESS"))) {
      launcher("")
          .with("generate", "--output", made)
          .with(words(options))
          .run(folder)
          .requireSuccess();
    }
    return made;
  }

  /** Returns the input of a planted cube of rank 8 with 10% of its cells corrupted. */
  Path cube(int size) throws IOException, InterruptedException {
    String options = "--shape %s,%s,%s --ranks 8,8,8".formatted(size, size, size);
    return generated("cube-" + size, options).resolve("input.npy");
  }

  /** As {@link #once}, but several times, of which the run of median time is reported. */
  RunMetrics repeated(String name, Path input, String spark, String options)
      throws IOException, InterruptedException {
    return median(name, scoring -> recover(input, spark, options, scoring));
  }

  /** Whether a result's error is computed, which takes about as long as a run. */
  private enum Scoring {
    SCORED,
    UNSCORED
  }

  /** One timed process. */
  @FunctionalInterface
  private interface Trial {
    RunMetrics run(Scoring scoring) throws IOException, InterruptedException;
  }

  private RunMetrics median(String name, Trial trial) throws IOException, InterruptedException {
    RunMetrics first = trial.run(Scoring.SCORED);
    List<RunMetrics> runs = new ArrayList<>(List.of(first));
    for (int run = 1; run < repeats; run++) {
      runs.add(trial.run(Scoring.UNSCORED));
    }
    runs.sort(Comparator.comparingDouble(RunMetrics::seconds));
    return printed(name, runs.get(repeats / 2).withError(first.error()));
  }

  /** Runs {@code recover} once, with options for Spark and for the command. */
  RunMetrics once(String name, Path input, String spark, String options)
      throws IOException, InterruptedException {
    return printed(name, recover(input, spark, options, Scoring.SCORED));
  }

  /** Tells whether {@code python3} can import a module. */
  boolean canImport(String module) throws IOException, InterruptedException {
    return Command.of("python3", "-B", "-c", "import " + module).run(folder).exitCode() == 0;
  }

  /**
   * Runs a peer of {@code peer.py}. One that is stopped at the limit has no error or iterations.
   */
  RunMetrics peer(String name, String peer, Path input) throws IOException, InterruptedException {
    Path result = folder.resolve("peer.npy");
    Command command = Command.of("python3", "-B", "peer.py", peer, input, result);
    RunMetrics run = peer(command, () -> comparer.error(result, input.resolveSibling("truth.npy")));
    boolean stopped = Double.isNaN(run.iterations());
    return printed(name + (stopped ? " (stopped, so its ratio is a lower bound)" : ""), run);
  }

  private RunMetrics peer(Command command, IOSupplier<Double> errorOfResult)
      throws IOException, InterruptedException {
    MonitoredRun run = new MonitoredRun(command, folder, scratch, peerTimeout);
    double none = Double.NaN;
    double iterations = run.finished() ? Integer.parseInt(run.output().strip()) : none;
    double error = run.finished() ? errorOfResult.get() : none;
    Files.deleteIfExists(folder.resolve("peer.npy"));
    return new RunMetrics(
        run.seconds(), none, none, iterations, error, run.peakBytes(), none, false);
  }

  /** Runs {@code tucker_peer.py} as often as we run. Its error is that of the filled cells. */
  RunMetrics tuckerPeer(String name, Path input, int rank)
      throws IOException, InterruptedException {
    Path result = folder.resolve("peer.npy");
    Path truth = input.resolveSibling("truth.npy");
    Command command = Command.of("python3", "-B", "tucker_peer.py", input, result, rank);
    IOSupplier<Double> error = () -> comparer.errorAtGaps(result, truth, input);
    return median(
        name, scoring -> peer(command, scoring == Scoring.SCORED ? error : () -> Double.NaN));
  }

  /** Runs {@code mog2_peer.py} on a folder of clips, as often as we run. */
  RunMetrics mog2Peer(String name, Path clips) throws IOException, InterruptedException {
    Command command = Command.of("python3", "-B", "mog2_peer.py", clips);
    return median(name, scoring -> peer(command, () -> Double.NaN));
  }

  /** Returns the time of copying a file, which no repair from file to file can beat. */
  double copySeconds(Path file) throws IOException {
    long start = System.nanoTime();
    Path copy = Files.copy(file, folder.resolve("copy"));
    double seconds = (double) (System.nanoTime() - start) / 1e9;
    Files.delete(copy);
    return seconds;
  }

  /** Records a figure for the table that is printed after the runs. */
  void ratio(String what, double value) {
    ratios.add(String.format(Locale.ROOT, "| %s | %.3g |", what, value));
  }

  private RunMetrics recover(Path input, String spark, String options, Scoring scoring)
      throws IOException, InterruptedException {
    Path result = folder.resolve("result");
    Command command =
        launcher(spark).with("recover", "--input", input, "--output", result).with(words(options));
    MonitoredRun run = new MonitoredRun(command, folder, scratch, RECOVER_TIMEOUT);
    if (!run.finished()) {
      throw new IllegalStateException(
          "Recovering %s took over %s".formatted(input, RECOVER_TIMEOUT));
    }
    JsonNode summary = new ObjectMapper().readTree(result.resolve("summary.json").toFile());
    List<Double> iterationSeconds =
        summary.get("history").findValues("seconds").stream().map(JsonNode::asDouble).toList();
    Path truth = input.resolveSibling("truth.npy");
    Path lowRank = result.resolve("low-rank.npy");
    double error = Double.NaN;
    if (scoring == Scoring.SCORED && Files.exists(truth)) {
      error =
          Files.exists(lowRank)
              ? comparer.error(lowRank, truth)
              : comparer.errorAtGaps(result.resolve("repaired.npy"), truth, input);
    }
    PathUtils.deleteDirectory(result);
    return new RunMetrics(
        run.seconds(),
        summary.at("/seconds/solve").asDouble(),
        RunMetrics.median(
            iterationSeconds.subList(iterationSeconds.size() / 2, iterationSeconds.size())),
        summary.get("iterations").asInt(),
        error,
        run.peakBytes(),
        summary.get("shuffleBytes").asDouble(),
        run.spilled());
  }

  private static Command launcher(String sparkOptions) {
    return Command.embedded().with(words(sparkOptions));
  }

  private static Object[] words(String text) {
    return text.isEmpty() ? new Object[0] : text.split(" ", -1);
  }

  private static RunMetrics printed(String name, RunMetrics metrics) {
    System.out.println(metrics.row(name));
    return metrics;
  }

  @Override
  public void close() throws IOException {
    System.out.printf("%n| Measure | Value |%n|---|---|%n");
    ratios.forEach(System.out::println);
    comparer.close();
    PathUtils.deleteDirectory(folder);
  }
}
