package io.horpca.runner.sensors;

import static io.horpca.runner.sensors.NightlyScenario.HOURS;

import com.sun.management.OperatingSystemMXBean;
import io.horpca.Fit;
import io.horpca.Horpca;
import io.horpca.Layout;
import io.horpca.Options;
import io.horpca.Output;
import io.horpca.Result;
import io.horpca.Tensor;
import io.horpca.stats.Descriptive;
import io.horpca.synthetic.SyntheticNetwork;
import io.horpca.tensor.Shape;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.function.IntPredicate;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.io.FileUtils;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The tool {@code local-runner/run.sh nightly}. */
@Command(
    name = "nightly",
    description =
        "Cleans a network night by night, by apply with the last night's updated fit and by recover"
            + " on all days so far. Exits with 1 if apply has over 1.15 times the error at filled"
            + " cells, or over a third of the processor time.",
    showDefaultValues = true)
public final class NightlyBenchmark implements Callable<Integer> {
  private static final int DAYS = 56;
  private static final int STATIONS = 12;
  private static final Layout LAYOUT =
      Layout.builder().modes("station").time("time").step("1h").period("1d").build();

  @Option(
      names = "--data",
      description = "A folder with beijing.npz. Without it: a generated network.")
  private @Nullable Path data;

  @Option(
      names = "--variables",
      split = ",",
      description = "Those of beijing.npz to use: 5 is the temperature, and 0 is PM2.5.")
  private int[] variables = {5, 0};

  @Option(names = "--nights", description = "So many of the 56 days follow the first fit.")
  private int nights = 30;

  @Option(names = "--seed", description = "Of the outages and the spikes.")
  private long seed = 1;

  @Option(names = "--help", usageHelp = true, description = "Shows this help.")
  @SuppressWarnings("UnusedVariable") // Read by picocli.
  private boolean help;

  private NightlyBenchmark() {}

  /** Runs the tool. */
  public static void main(String[] arguments) {
    System.exit(new CommandLine(new NightlyBenchmark()).execute(arguments));
  }

  @Override
  public Integer call() throws IOException {
    Path folder = Files.createTempDirectory("horpca-nightly");
    try (JavaSparkContext spark = new JavaSparkContext(new SparkConf())) {
      Network network = network(spark);
      NightlyScenario scenario = new NightlyScenario(network, DAYS - nights, new Random(seed));
      Path file = folder.resolve("rows.csv");
      Supplier<Tensor> rows = () -> Tensor.read(spark, file.toString(), LAYOUT);
      scenario.write(file, 0, DAYS - nights);
      String fit = folder.resolve("fit").toString();
      Horpca.recover(rows.get(), Options.defaults(), Output.to(fit));
      Route chain = new Route(network, scenario, fit);
      Route refit = new Route(network, scenario, fit + "-anew");
      for (int day = DAYS - nights; day < DAYS; day++) {
        scenario.write(file, 0, day + 1);
        refit.run(day, () -> Horpca.recover(rows.get(), Options.defaults()));
        scenario.write(file, day, day + 1);
        chain.run(day, () -> Fit.load(spark, fit).apply(rows.get()));
      }
      return report(network, scenario, chain, refit);
    } finally {
      FileUtils.deleteDirectory(folder.toFile());
    }
  }

  private Network network(JavaSparkContext spark) {
    if (data == null) {
      double[] generated =
          Arrays.stream(new SyntheticNetwork(DAYS, HOURS, seed).readings(STATIONS))
              .flatMapToDouble(Arrays::stream)
              .toArray();
      return new Network(spark, Shape.of(STATIONS, 1, DAYS, HOURS), generated);
    }
    Layout layout = Layout.builder().variable("readings").build();
    double[] all = Tensor.read(spark, data.resolve("beijing.npz").toString(), layout).toArray();
    int length = DAYS * HOURS;
    double[] chosen =
        IntStream.range(0, STATIONS)
            .flatMap(s -> Arrays.stream(variables).map(v -> s * all.length / STATIONS + v * length))
            .mapToObj(from -> Arrays.stream(all, from, from + length))
            .flatMapToDouble(series -> series)
            .toArray();
    return new Network(spark, Shape.of(STATIONS, variables.length, DAYS, HOURS), chosen);
  }

  private static int report(Network network, NightlyScenario scenario, Route chain, Route refit) {
    System.out.println("| | apply | recover | Ratio |\n|---|---|---|---|");
    List<Route> both = List.of(chain, refit);
    double error = row("RMSE at filled cells", both, route -> route.rmse(scenario::isMissing));
    row(
        "Of the new station",
        both,
        route -> route.rmse(i -> scenario.isMissing(i) && scenario.isOfNewStation(i)));
    row("Wrong unit flagged, %", both, route -> route.flagged(scenario.wrongUnit::get));
    row("Spikes flagged, %", both, route -> route.flagged(scenario.spikes::get));
    IntPredicate sound = i -> !scenario.wrongUnit.get(i) && !scenario.spikes.get(i);
    row("Other readings flagged, %", both, route -> route.flagged(sound));
    row("Of the new station", both, route -> route.flagged(sound.and(scenario::isOfNewStation)));
    double time = row("Processor seconds", both, route -> route.seconds);
    System.out.printf(
        "%n%d variable(s); %d night(s) called the fit stale.%n", network.variables(), chain.stale);
    return error <= 1.15 && time < 1.0 / 3
        ? CommandLine.ExitCode.OK
        : CommandLine.ExitCode.SOFTWARE;
  }

  /** Prints a measure of both routes, and returns its ratio. */
  private static double row(String name, List<Route> routes, ToDoubleFunction<Route> measure) {
    double[] values = routes.stream().mapToDouble(measure).toArray();
    double ratio = values[0] / values[1];
    System.out.printf(
        Locale.ROOT, "| %s | %.3g | %.3g | %.3f |%n", name, values[0], values[1], ratio);
    return ratio;
  }

  /** What one way of cleaning gave for each night, on that night. */
  private static final class Route {
    private final Network network;
    private final NightlyScenario scenario;
    private final Output fit;
    private final double[] repaired;
    private final BitSet cleaned = new BitSet();
    private final BitSet outliers = new BitSet();
    private double seconds;
    private int stale;

    Route(Network network, NightlyScenario scenario, String fit) {
      this.network = network;
      this.scenario = scenario;
      this.fit = Output.to(fit).overwriting();
      repaired = new double[network.truth().length];
    }

    /** Times a run from reading its rows to saving its fit, and keeps its last day. */
    void run(int day, Supplier<Result> cleaning) {
      OperatingSystemMXBean system =
          ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class);
      long start = system.getProcessCpuTime();
      try (Result result = cleaning.get()) {
        double[] values = result.repaired().toArray();
        double[] sparse = result.sparse().toArray();
        result.updatedFit().save(fit);
        List<Long> shape = result.summary().shape();
        int length = Math.toIntExact(shape.get(shape.size() - 2)) * HOURS;
        for (int series = 0; series < values.length / length; series++) {
          for (int hour = 0; hour < HOURS; hour++) {
            int own = (series + 1) * length - HOURS + hour;
            int cell = series * network.hours() + day * HOURS + hour;
            repaired[cell] = values[own];
            outliers.set(cell, sparse[own] != 0);
            cleaned.set(cell, scenario.exists(cell));
          }
        }
        stale += result.summary().warnings().stream().anyMatch(w -> w.contains("stale")) ? 1 : 0;
      }
      seconds += (double) (system.getProcessCpuTime() - start) / 1e9;
    }

    /** Returns the geometric mean, over the variables, of the RMSE at some cells. */
    double rmse(IntPredicate cells) {
      double logs = 0;
      for (int variable = 0; variable < network.variables(); variable++) {
        int own = variable;
        logs +=
            Math.log(
                Descriptive.rootMeanSquare(
                    network
                        .cells(cells.and(cleaned::get).and(i -> network.variableOf(i) == own))
                        .mapToDouble(i -> repaired[i] - network.truth()[i])
                        .toArray()));
      }
      return Math.exp(logs / network.variables());
    }

    /** Returns the percentage of some readings that were flagged. */
    double flagged(IntPredicate cells) {
      return network
          .cells(cells.and(cleaned::get).and(i -> !scenario.isMissing(i)))
          .mapToDouble(i -> outliers.get(i) ? 100 : 0)
          .average()
          .orElse(Double.NaN);
    }
  }
}
