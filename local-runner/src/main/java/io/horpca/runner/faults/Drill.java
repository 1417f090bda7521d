package io.horpca.runner.faults;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.horpca.runner.cluster.Child;
import io.horpca.runner.cluster.Command;
import io.horpca.runner.cluster.Puzzle;
import io.horpca.runner.cluster.StandaloneCluster;
import io.horpca.runner.faults.Fault.Checkpoints;
import io.horpca.runner.faults.Fault.Victim;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** One job on a cluster: first unbroken, and then again with each fault that it is given. */
final class Drill {
  private static final int SIDE = 32;

  /** Enough for lineage to be cut, and too few for a wrong state to be iterated away. */
  private static final int ITERATIONS = 24;

  private static final int CHECKPOINT_EVERY = 4;

  /** The share of a timed phase that kills aim at, since one run is quicker than another. */
  private static final double SAFE_SHARE = 0.7;

  private final StandaloneCluster cluster;
  private final Path folder;
  private final Command job;
  private final Path unbroken;
  private int runs;

  /**
   * What came of a fault.
   *
   * @param struck whether the kill came before the result was published
   * @param resumedFrom the iteration that a second driver began at, or 0
   * @param distance the largest relative distance of an array from the unbroken run's
   */
  record Outcome(boolean struck, int resumedFrom, double distance) {
    /** Sums are taken in the order in which tasks end, so the last digits may differ. */
    boolean isRight() {
      return distance <= 1e-9;
    }
  }

  /** Makes the input in a folder, and runs the job unbroken. */
  Drill(StandaloneCluster cluster, Path folder, String model, long seed)
      throws IOException, InterruptedException {
    this.cluster = cluster;
    this.folder = folder;
    Puzzle puzzle = new Puzzle(SIDE, seed);
    job =
        cluster
            .submit()
            .with("recover", "--input", puzzle.write(folder.resolve("in.npy")), "--output", "out")
            .with("--model", model, "--block-shape", puzzle.blockShape())
            .with("--tolerance", 1e-30, "--max-iterations", ITERATIONS);
    Path run = Files.createDirectory(folder.resolve("unbroken"));
    job.run(run).requireSuccess();
    unbroken = run.resolve("out");
  }

  /** Runs the job with a fault. A killed driver is started again, as a scheduler would do. */
  Outcome suffer(Fault fault) throws IOException, InterruptedException {
    runs++;
    Path run = Files.createDirectory(folder.resolve("fault-" + runs));
    Path result = run.resolve("out");
    Command command =
        fault.checkpoints() == Checkpoints.WITH
            ? job.with(
                "--checkpoint-dir", "saved", "--checkpoint-every", CHECKPOINT_EVERY, "--resume")
            : job;
    boolean struck;
    try (Child driver = command.start(run)) {
      awaitMoment(fault, driver, run);
      struck = !isPublished(result);
      if (fault.victim() == Victim.WORKER) {
        cluster.replaceWorker(runs % StandaloneCluster.WORKERS);
        driver.requireSuccess();
      }
    } // Kills a driver that is still running.
    if (!isPublished(result) && fault.victim() == Victim.DRIVER) {
      command.run(run).requireSuccess();
    }
    return new Outcome(struck, summary(result).path("resumedFrom").asInt(0), distance(result));
  }

  private void awaitMoment(Fault fault, Child driver, Path run)
      throws IOException, InterruptedException {
    switch (fault.phase()) {
      case READING -> awaitShare(driver, "reading", "read", fault.moment());
      case SOLVING -> awaitIteration(driver, 1 + (int) (fault.moment() * (ITERATIONS - 2)));
      case CHECKPOINTING -> {
        int earlier = (int) (fault.moment() * (ITERATIONS / CHECKPOINT_EVERY - 1));
        awaitIteration(driver, (earlier + 1) * CHECKPOINT_EVERY - 1);
        File state = run.resolve("saved/horpca-checkpoint/state").toFile();
        List<File> before = filesBelow(state).toList();
        if (!driver.await(() -> !filesBelow(state).allMatch(before::contains))) {
          throw new IllegalStateException("The run in " + run + " wrote no checkpoint");
        }
      }
      case WRITING -> awaitShare(driver, "writing", "write", fault.moment());
    }
  }

  private void awaitShare(Child driver, String message, String timer, double share)
      throws IOException, InterruptedException {
    double seconds = summary(unbroken).required("seconds").required(timer).asDouble();
    driver.awaitMessage("(?m)^" + message);
    Thread.sleep((long) (1000 * seconds * share * SAFE_SHARE));
  }

  private static void awaitIteration(Child driver, int number) throws InterruptedException {
    driver.awaitMessage(" " + number + " +primal ");
  }

  /** Unlike {@code Files.walk}, this bears files that vanish meanwhile. */
  private static Stream<File> filesBelow(File file) {
    File[] children = file.listFiles();
    return children == null
        ? Stream.of(file).filter(File::isFile)
        : Arrays.stream(children).flatMap(Drill::filesBelow);
  }

  private double distance(Path result) throws IOException {
    double largest = 0;
    for (String name : List.of("low-rank.npy", "sparse.npy", "repaired.npy", "factors/core.npy")) {
      double[] expected = Puzzle.read(unbroken, name);
      largest = Math.max(largest, Puzzle.distance(Puzzle.read(result, name), expected));
    }
    return largest;
  }

  private static boolean isPublished(Path result) {
    return Files.exists(result.resolve("_SUCCESS"));
  }

  private static JsonNode summary(Path result) throws IOException {
    return new ObjectMapper().readTree(result.resolve("summary.json").toFile());
  }
}
