package io.horpca.runner.sensors;

import com.sun.management.OperatingSystemMXBean;
import io.horpca.linalg.Hashing;
import io.horpca.model.Algorithm;
import io.horpca.model.Problem;
import io.horpca.model.Solution;
import io.horpca.model.auto.Auto;
import io.horpca.model.series.SeriesRecovery;
import io.horpca.solver.SolverConfig;
import io.horpca.spark.BlockTensor;
import io.horpca.spark.ClusterResources;
import io.horpca.spark.GridPlanner;
import io.horpca.spark.TensorStats;
import io.horpca.synthetic.SyntheticNetwork;
import io.horpca.tensor.Box;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Shape;
import io.horpca.tensor.Timeline;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.LongStream;
import org.apache.spark.api.java.JavaSparkContext;

/**
 * Times the recovery of a generated year as time series, beside its low-rank fit alone. The times
 * are processor times of this JVM, so the master must be local.
 */
final class SeriesTiming {
  static final String HEADER =
      "| Sensors | Low-rank fit alone | With faults, outages and intervals | Ratio |\n|---|---|---|---|";

  private static final SyntheticNetwork YEAR = new SyntheticNetwork(365, 288, 1);
  private static final Timeline TIME = new Timeline(1, 2);

  private SeriesTiming() {}

  /** Returns a row of Markdown. Each time includes one pass over the fills. */
  static String row(JavaSparkContext spark, int sensors) {
    Shape shape = Shape.of(sensors, YEAR.days(), YEAR.period());
    Auto auto = new Auto(TIME, null);
    Algorithm recovery = new SeriesRecovery(auto, TIME, null);
    Grid grid =
        GridPlanner.plan(
            shape,
            recovery.workload(shape, Precision.DOUBLE, Precision.DOUBLE),
            ClusterResources.of(spark));
    BlockTensor data =
        BlockTensor.generate(
                spark,
                Grid.of(shape, 8, YEAR.days(), YEAR.period()),
                Precision.DOUBLE,
                SeriesTiming::readings)
            .reblock(grid)
            .persist("readings");
    try {
      Problem problem = new Problem(data, TensorStats.of(data), SolverConfig.DEFAULT);
      double series = seconds(recovery, problem);
      double alone = seconds(auto, problem);
      return String.format(
          Locale.ROOT, "| %d | %.0f s | %.0f s | %.2f |", sensors, alone, series, series / alone);
    } finally {
      data.unpersist();
    }
  }

  /** Returns whole series, of which 3% of the days and 2% of the other readings are missing. */
  private static DenseBuffer readings(Box box) {
    return DenseBuffer.of(
        LongStream.range(box.start(0), box.end(0))
            .mapToObj(
                sensor -> {
                  double[] series = YEAR.series((int) sensor);
                  Arrays.setAll(
                      series,
                      t ->
                          Hashing.uniform(sensor, t / YEAR.period()) < 0.03
                                  || Hashing.uniform(~sensor, t) < 0.02
                              ? Double.NaN
                              : series[t]);
                  return series;
                })
            .flatMapToDouble(Arrays::stream)
            .toArray());
  }

  private static double seconds(Algorithm algorithm, Problem problem) {
    OperatingSystemMXBean system = ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class);
    long start = system.getProcessCpuTime();
    try (Solution solution = algorithm.solve(problem)) {
      Objects.requireNonNullElse(solution.repairs().estimate(), solution.lowRank())
          .blocks()
          .count();
    }
    return (system.getProcessCpuTime() - start) / 1e9;
  }
}
