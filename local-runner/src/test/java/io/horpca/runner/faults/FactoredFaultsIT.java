package io.horpca.runner.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.horpca.runner.cluster.ChildProcess;
import io.horpca.runner.cluster.PlantedCube;
import io.horpca.runner.cluster.SparkHome;
import io.horpca.runner.cluster.StandaloneCluster;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The loss of a worker, with its half of the cached input, in a pass of the factored path. */
class FactoredFaultsIT {
  private static final int SIDE = 162;
  private static final int BLOCKS = 18;
  private static final String FINISHED = "Finished task ";

  @TempDir Path folder;

  @Test
  void aKilledWorkerCostsLessThanOnePass() throws Exception {
    PlantedCube cube = new PlantedCube(SIDE, 1);
    try (var cluster = new StandaloneCluster(SparkHome.spark4(folder.resolve("spark")));
        ChildProcess driver =
            cluster
                .submit()
                .with("recover", "--input", cube.write(folder.resolve("in.npy")))
                .with("--output", "out", "--outputs", "low-rank")
                .with("--block-shape", SIDE / BLOCKS + "," + SIDE + "," + SIDE)
                .start(folder)) {
      driver.awaitMessage("auto: sample");
      long beforePasses = inLogs(cluster, FINISHED);
      assertThat(driver.await(() -> inLogs(cluster, FINISHED) > beforePasses)).isTrue();
      assertThat(driver.errors()).as("the log before the kill").doesNotContain("writing");
      cluster.replaceWorker(0);
      driver.requireSuccess();

      Path result = folder.resolve("out");
      assertThat(cube.error(result)).isLessThan(1e-4);
      assertThat(Files.readString(result.resolve("summary.json")))
          .containsPattern("\"path\" *: *\"factored\"")
          .containsPattern("\"shuffleBytes\" *: *0,");
      assertThat(count(driver.errors(), "auto: (sample|factors) +1 ")).isEqualTo(2);
      // One more pass writes the low-rank tensor, and one counts the outliers.
      long passes = count(driver.errors(), "auto: factors ") + 2;
      assertThat(inLogs(cluster, "Running task ") - beforePasses)
          .isBetween(passes * BLOCKS, (passes + 1) * BLOCKS - 1);
      assertThat(inLogs(cluster, "Block rdd_\\S+ stored as values"))
          .as("blocks read from the file")
          .isBetween(BLOCKS + 1L, 2L * BLOCKS);
    }
  }

  private static long inLogs(StandaloneCluster cluster, String regex) {
    try {
      return count(String.join("\n", cluster.executorLogs()), regex);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static long count(String text, String regex) {
    return Pattern.compile(regex).matcher(text).results().count();
  }
}
