package io.horpca.runner.tables;

import com.sun.management.OperatingSystemMXBean;
import io.horpca.io.Input;
import io.horpca.io.ReadOptions;
import io.horpca.io.TensorSource;
import io.horpca.io.fs.HadoopStorage;
import io.horpca.io.registry.Readers;
import io.horpca.spark.BlockTensor;
import io.horpca.spark.ClusterResources;
import io.horpca.spark.GridPlanner;
import io.horpca.spark.TensorStats;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Workload;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.apache.hadoop.fs.FileUtil;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.SparkSession;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The tool {@code local-runner/run.sh tables}. */
@Command(
    name = "tables",
    description =
        "Times the loading of a Parquet table against a plain repartition of it, and against a table a tenth as long.",
    showDefaultValues = true)
public final class TableBenchmark implements Callable<Integer> {
  /** Five weeks of observations, five minutes apart. */
  private static final int TIMES = 10_000;

  @Option(names = "--sensors", description = "Each has 10,000 rows.")
  private int sensors = 2000;

  @Option(names = "--repeats", description = "The number of runs, of which the median counts.")
  private int repeats = 3;

  @Option(names = "--help", usageHelp = true, description = "Shows this help.")
  @SuppressWarnings("UnusedVariable") // Read by picocli.
  private boolean help;

  private TableBenchmark() {}

  private record Timing(double seconds, double processorSeconds) {}

  private interface Work {
    void run() throws IOException;
  }

  /** Runs the tool. */
  public static void main(String[] arguments) {
    System.exit(new CommandLine(new TableBenchmark()).execute(arguments));
  }

  @Override
  public Integer call() throws IOException {
    Path folder = Files.createTempDirectory("horpca-tables");
    SparkSession session = SparkSession.builder().getOrCreate();
    try {
      int few = Math.max(1, sensors / 10);
      String small = generate(session, folder, few);
      String large = generate(session, folder, sensors);
      repartition(session, small); // Neither side pays for compiling its code.
      load(session, small, few);
      System.out.println("| Work | Rows | Seconds | Processor seconds |\n|---|---|---|---|");
      Timing tenth = time("Load", few, () -> load(session, small, few));
      Timing whole = time("Load", sensors, () -> load(session, large, sensors));
      Timing plain = time("Repartition", sensors, () -> repartition(session, large));
      System.out.printf(
          Locale.ROOT,
          "%nLoad over repartition: %.2f. Load over that of a tenth: %.1f.%n",
          whole.seconds() / plain.seconds(),
          whole.seconds() / tenth.seconds());
      return 0;
    } finally {
      session.stop();
      FileUtil.fullyDelete(folder.toFile());
    }
  }

  /** Writes rows in the order in which a lake receives them: by time, then by sensor. */
  private static String generate(SparkSession session, Path folder, int sensors) {
    String path = folder.resolve(sensors + "-sensors").toString();
    session
        .range((long) sensors * TIMES)
        .selectExpr(
            "concat('sensor-', id % " + sensors + ") as sensor",
            "timestamp_seconds(1704067200 + id div " + sensors + " * 300) as time",
            "20 + randn(1) as reading")
        .write()
        .mode("ignore")
        .parquet(path);
    return path;
  }

  /** Shuffles the rows and writes them nowhere. */
  private static void repartition(SparkSession session, String path) {
    int partitions = session.sparkContext().defaultParallelism();
    session
        .read()
        .parquet(path)
        .repartition(partitions)
        .write()
        .format("noop")
        .mode("overwrite")
        .save();
  }

  /** Does all that precedes a solve when no option is given, and checks that no row was lost. */
  private static void load(SparkSession session, String path, int sensors) throws IOException {
    JavaSparkContext spark = JavaSparkContext.fromSparkContext(session.sparkContext());
    try (TensorSource source =
        Readers.open(new Input(spark, new HadoopStorage(spark), path, ReadOptions.NONE))) {
      Workload work = Workload.consensus(source.shape(), source.precision(), source.precision());
      Grid grid = GridPlanner.plan(source.shape(), work, ClusterResources.of(spark));
      BlockTensor tensor = source.read(grid).persist("input");
      long observed = TensorStats.of(tensor).observed();
      tensor.unpersist();
      if (observed != (long) sensors * TIMES) {
        throw new IllegalStateException("Loaded " + observed + " observations of " + path);
      }
    }
  }

  private Timing time(String name, int sensorCount, Work work) throws IOException {
    OperatingSystemMXBean system = ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class);
    List<Timing> runs = new ArrayList<>();
    for (int run = 0; run < Math.max(1, repeats); run++) {
      long start = System.nanoTime();
      long processorStart = system.getProcessCpuTime();
      work.run();
      runs.add(
          new Timing(
              (System.nanoTime() - start) / 1e9,
              (system.getProcessCpuTime() - processorStart) / 1e9));
    }
    runs.sort(Comparator.comparingDouble(Timing::seconds));
    Timing median = runs.get(runs.size() / 2);
    System.out.printf(
        Locale.ROOT,
        "| %s | %,d | %.1f | %.1f |%n",
        name,
        (long) sensorCount * TIMES,
        median.seconds(),
        median.processorSeconds());
    return median;
  }
}
