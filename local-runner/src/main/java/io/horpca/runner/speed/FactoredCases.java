package io.horpca.runner.speed;

import java.io.IOException;
import java.nio.file.Path;

/** Whole runs of the factored path, on float32 cubes with noise, gross errors and gaps. */
record FactoredCases(BenchmarkRunner runner, int side, int heapGigabytes) {
  private static final int RANK = 8;
  private static final String REPAIR = "--outputs repaired";

  /** Times a repair beside the NumPy peer and a copy of the file, and returns our seconds. */
  double besidePeer() throws IOException, InterruptedException {
    double ours = runner.repeated(name("auto, " + heap()), input(), heap(), REPAIR).seconds();
    double numpy = runner.tuckerPeer(name("NumPy, told the rank"), input(), RANK).seconds();
    runner.ratio(name("auto over NumPy"), ours / numpy);
    runner.ratio(name("copying the file, seconds"), runner.copySeconds(input()));
    return ours;
  }

  /** Times a run that writes three tensors, the factors and the report. */
  void defaultOutputs() throws IOException, InterruptedException {
    runner.once(name("auto, all default outputs"), input(), heap(), "");
  }

  /** Times the solve on one executor of one core, and on two. */
  void executors() throws IOException, InterruptedException {
    RunMetrics[] runs = new RunMetrics[2];
    for (int executors = 1; executors <= runs.length; executors++) {
      String spark =
          "--master local-cluster[%s,1,%s] --conf spark.executor.memory=%sg"
              .formatted(executors, 1024 * heapGigabytes, heapGigabytes);
      runs[executors - 1] =
          runner.repeated(name("auto, " + executors + " executor(s)"), input(), spark, REPAIR);
    }
    runner.ratio(
        name("solve time, one executor over two"), runs[0].solveSeconds() / runs[1].solveSeconds());
    runner.ratio(
        name("the same for the last pass"),
        runs[0].iterationSeconds() / runs[1].iterationSeconds());
  }

  private String heap() {
    return "--driver-memory " + heapGigabytes + "g";
  }

  private String name(String run) {
    return side + "³ noisy, " + run;
  }

  private Path input() throws IOException, InterruptedException {
    String options =
        "--shape %1$s,%1$s,%1$s --ranks %2$s,%2$s,%2$s --noise 0.1 --observe 0.7 --precision single"
            .formatted(side, RANK);
    return runner.generated("noisy-" + side, options).resolve("input.npy");
  }
}
