package io.horpca.runner.speed;

import io.horpca.runner.cluster.Checkout;
import io.horpca.spark.BlockTensor;
import io.horpca.synthetic.SyntheticTucker;
import io.horpca.tensor.Precision;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The tool {@code local-runner/run.sh speed}. */
@Command(
    name = "speed",
    mixinStandardHelpOptions = true,
    showDefaultValues = true,
    description =
        "Times whole processes, file to file, and prints Markdown tables. TensorLy takes part if"
            + " python3 can import it. Unset OPENBLAS_CORETYPE, so that all get their best kernels.")
public final class SpeedBenchmark implements Callable<Integer> {
  private static final String AUTO = "--tolerance 1e-3 --outputs low-rank";
  private static final String SINGLETON = "--model singleton " + AUTO;

  /** Long enough that the JIT compiler is done with the later half of the iterations. */
  private static final String LONG = "--model singleton --tolerance 1e-5 --outputs low-rank";

  enum Part {
    START,
    ROUTES,
    PEERS,
    SCALING,
    HEAP,
    EXECUTORS,
    VIDEO,
    SENSORS,
    BILLION,
    INDEXING,
    FACTORED,
    FACTORED_BILLION,
    FACTORED_EXECUTORS
  }

  @Option(names = "--parts", split = ",", description = "Any of ${COMPLETION-CANDIDATES}.")
  List<Part> parts = List.of(Part.values());

  @Option(
      names = "--sizes",
      split = ",",
      description = "The cubes on which the peers run. The last serves the other parts too.")
  List<Integer> sizes = List.of(100, 200, 400);

  @Option(
      names = "--repeats",
      description = "Runs of each short case of ours, of which the median counts.")
  int repeats = 3;

  @Option(names = "--peer-minutes", description = "After which a peer is stopped.")
  int peerMinutes = 15;

  @Option(
      names = "--inputs",
      description = "A folder that keeps the generated inputs for later runs.")
  @Nullable Path inputs;

  private @Nullable RunMetrics singleton;

  private SpeedBenchmark() {}

  /** Exits with 0 if every process succeeded. */
  public static void main(String[] args) {
    System.exit(
        new CommandLine(new SpeedBenchmark())
            .setCaseInsensitiveEnumValuesAllowed(true)
            .execute(args));
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    int size = sizes.get(sizes.size() - 1);
    try (BenchmarkRunner runner =
        new BenchmarkRunner(repeats, Duration.ofMinutes(peerMinutes), inputs)) {
      for (Part part : parts) {
        switch (part) {
          case START ->
              runner.repeated(
                  "smallest sample, defaults",
                  Checkout.resolve("data-samples/planted/input.npy"),
                  "",
                  "");
          case ROUTES -> routes(runner);
          case PEERS -> peers(runner, singleton(runner));
          case SCALING -> scaling(runner, size, singleton(runner));
          case HEAP -> heap(runner, size);
          case EXECUTORS -> executors(runner, size);
          case VIDEO -> VideoCases.run(runner);
          case SENSORS ->
              shape(runner, "500,365,288 --observe 0.7 --noise 0.1", AUTO, singleton(runner));
          case BILLION ->
              shape(runner, "1000,1000,1000 --precision single", SINGLETON, singleton(runner));
          case INDEXING -> indexing(runner);
          case FACTORED -> factored(runner, size, singleton(runner));
          case FACTORED_BILLION -> factoredBillion(runner, size);
          case FACTORED_EXECUTORS -> {
            medium(runner, size).executors();
            large(runner, size).executors();
          }
        }
      }
    }
    return 0;
  }

  /** Returns the run on the last cube, which several parts compare with. It is made once. */
  private RunMetrics singleton(BenchmarkRunner runner) throws IOException, InterruptedException {
    if (singleton == null) {
      int size = sizes.get(sizes.size() - 1);
      singleton = runner.repeated(size + "³ singleton", runner.cube(size), "", SINGLETON);
    }
    return singleton;
  }

  private void routes(BenchmarkRunner runner) throws IOException, InterruptedException {
    for (int size : sizes) {
      String name = size + "³ singleton, --svd shuffle";
      runner.once(name, runner.cube(size), "", SINGLETON + " --svd shuffle");
    }
  }

  private void peers(BenchmarkRunner runner, RunMetrics largest)
      throws IOException, InterruptedException {
    for (int size : sizes) {
      String cube = size + "³ ";
      Path input = runner.cube(size);
      boolean last = size == sizes.get(sizes.size() - 1);
      double ours =
          (last ? largest : runner.repeated(cube + "singleton", input, "", SINGLETON)).seconds();
      RunMetrics numpy = runner.peer(cube + "ADAL in NumPy", "numpy", input);
      runner.ratio(cube + "ADAL in NumPy over singleton", numpy.seconds() / ours);
      if (runner.canImport("tensorly")) {
        RunMetrics tuned = runner.peer(cube + "TensorLy, tuned", "tensorly", input);
        runner.ratio(cube + "tuned TensorLy over singleton", tuned.seconds() / ours);
        if (size == sizes.get(0)) { // They run 100 iterations.
          runner.peer(cube + "TensorLy, defaults", "tensorly-defaults", input);
        }
      }
    }
  }

  private static void scaling(BenchmarkRunner runner, int size, RunMetrics cube)
      throws IOException, InterruptedException {
    RunMetrics warm = runner.repeated(size + "³ singleton, to 1e-5", runner.cube(size), "", LONG);
    double streamingSeconds = BandwidthBaseline.seconds(size * size * size);
    System.gc(); // Returns the heap to the system before the next run starts.
    runner.ratio("streaming pass, seconds", streamingSeconds);
    runner.ratio("warm iteration over streaming pass", warm.iterationSeconds() / streamingSeconds);
    runner.ratio("the same in the short run", cube.iterationSeconds() / streamingSeconds);
    int smaller = (int) Math.round(size / Math.cbrt(10));
    RunMetrics tenth =
        runner.repeated(smaller + "³ singleton", runner.cube(smaller), "", SINGLETON);
    double growth = Math.pow((double) size / smaller, 3);
    runner.ratio("time per cell at ten times the cells", cube.seconds() / tenth.seconds() / growth);
    runner.ratio(
        "the same for a warm iteration",
        cube.iterationSeconds() / tenth.iterationSeconds() / growth);
  }

  private static void heap(BenchmarkRunner runner, int size)
      throws IOException, InterruptedException {
    long inputMegabytes = ((long) size * size * size * Double.BYTES) >> 20;
    for (int times = 5; times <= 12; times++) {
      String heap = "--driver-memory " + times * inputMegabytes + "m";
      if (!runner
          .once(size + "³ singleton, " + heap, runner.cube(size), heap, SINGLETON)
          .spilled()) {
        runner.ratio("a heap that does not spill, over the input", times);
        break;
      }
    }
    runner.once(
        size + "³ singleton, --driver-memory 1g",
        runner.cube(size),
        "--driver-memory 1g",
        SINGLETON);
  }

  private static void executors(BenchmarkRunner runner, int size)
      throws IOException, InterruptedException {
    String spark = "--master local-cluster[%s,1,8192] --conf spark.executor.memory=8g";
    RunMetrics one =
        runner.repeated(
            size + "³ singleton, 1 executor", runner.cube(size), spark.formatted(1), SINGLETON);
    RunMetrics two =
        runner.repeated(
            size + "³ singleton, 2 executors", runner.cube(size), spark.formatted(2), SINGLETON);
    runner.ratio("solve time, one executor over two", one.solveSeconds() / two.solveSeconds());
    runner.ratio("the same for a warm iteration", one.iterationSeconds() / two.iterationSeconds());
    double fraction =
        two.shuffleBytes() / (two.iterations() + 1) / (Math.pow(size, 3) * Double.BYTES);
    runner.ratio("bytes shuffled per iteration on two executors, over the tensor's", fraction);
  }

  private void shape(BenchmarkRunner runner, String planted, String options, RunMetrics cube)
      throws IOException, InterruptedException {
    String shape = planted.substring(0, planted.indexOf(' '));
    Path input = runner.generated(shape, "--ranks 8,8,8 --shape " + planted).resolve("input.npy");
    RunMetrics run =
        runner.once(
            planted + (options.equals(AUTO) ? ", auto" : ", singleton"), input, "", options);
    double growth =
        (double) runner.comparer().read(input).shape().cells()
            / Math.pow(sizes.get(sizes.size() - 1), 3);
    runner.ratio(
        shape + ": time per cell and iteration over the cube's",
        run.iterationSeconds() / cube.iterationSeconds() / growth);
  }

  private static void factored(BenchmarkRunner runner, int size, RunMetrics singleton)
      throws IOException, InterruptedException {
    RunMetrics auto = runner.repeated(size + "³ auto", runner.cube(size), "", AUTO);
    runner.ratio(size + "³ auto over singleton", auto.seconds() / singleton.seconds());
    FactoredCases cases = medium(runner, size);
    cases.besidePeer();
    cases.defaultOutputs();
  }

  /** The cube is 640³ if the size is the default. */
  private static FactoredCases medium(BenchmarkRunner runner, int size) {
    return new FactoredCases(runner, size * 8 / 5, 1);
  }

  /** The cube has a billion cells if the size is the default. */
  private static FactoredCases large(BenchmarkRunner runner, int size) {
    return new FactoredCases(runner, size * 5 / 2, 2);
  }

  private static void factoredBillion(BenchmarkRunner runner, int size)
      throws IOException, InterruptedException {
    FactoredCases large = large(runner, size);
    FactoredCases tenth = new FactoredCases(runner, (int) (large.side() / Math.cbrt(10)), 2);
    double growth = Math.pow((double) large.side() / tenth.side(), 3);
    runner.ratio(
        "factored time per cell at ten times the cells",
        large.besidePeer() / tenth.besidePeer() / growth);
  }

  /** Reads back more than 2^31 cells, on another grid than they were written from. */
  private static void indexing(BenchmarkRunner runner) throws IOException, InterruptedException {
    Path made =
        runner.generated("indexing", "--shape 1300,1300,1300 --ranks 2,2,2 --precision single");
    BlockTensor stored = runner.comparer().read(made.resolve("truth.npy"));
    SyntheticTucker planted = SyntheticTucker.of(stored.shape(), List.of(2, 2, 2), 0).normalized();
    BlockTensor expected = planted.truth(stored.spark(), stored.grid(), Precision.DOUBLE);
    runner.ratio(
        "1300³ floats, read back: error against the formula",
        runner.comparer().error(stored, expected));
  }
}
