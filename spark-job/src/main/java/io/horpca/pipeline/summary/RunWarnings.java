package io.horpca.pipeline.summary;

import io.horpca.io.FillValueDetector;
import io.horpca.linalg.Blas;
import io.horpca.pipeline.domain.Readings;
import io.horpca.solver.ConvergenceTrace;
import io.horpca.solver.Iteration;
import io.horpca.spark.ExecutorProbe;
import io.horpca.spark.TensorStats;
import io.horpca.tensor.Axis;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.apache.spark.api.java.JavaSparkContext;

/** The warnings that do not depend on the model or the format. */
public final class RunWarnings {
  private static final int MAX_NAMED_SLICES = 8;

  private RunWarnings() {}

  /** Returns the warnings about the cells that were read. */
  public static List<String> ofInput(Readings readings, List<Axis> axes) {
    TensorStats stats = readings.stats();
    List<BitSet> silent = readings.silentSlices();
    List<String> warnings = new ArrayList<>();
    if (stats.infinite() > 0) {
      warnings.add(stats.infinite() + " infinite value(s) were treated as missing.");
    }
    Optional.ofNullable(readings.emptyPlaces()).ifPresent(empty -> warnings.add(empty.warning()));
    for (int mode = 0; mode < axes.size(); mode++) {
      BitSet empty = silent.get(mode);
      if (!empty.isEmpty()) {
        warnings.add(emptySlices(axes.get(mode), empty));
      }
    }
    return warnings;
  }

  /** Returns the warnings about values in an array that look like markers of missing cells. */
  public static List<String> ofUndeclaredGaps(Readings readings) {
    double[] sample = readings.stats().sample();
    List<String> isolated = FillValueDetector.warnings(sample);
    return isolated.isEmpty() ? ZeroGapDetector.warnings(readings.values(), sample) : isolated;
  }

  /** Returns the warnings about a solve. */
  public static List<String> ofSolve(ConvergenceTrace trace) {
    List<String> warnings = new ArrayList<>();
    if (!trace.converged()) {
      warnings.add(iterationLimit(trace));
    }
    Blas.fallbackRemedy().ifPresent(remedy -> warnings.add(noNativeBlas("the driver", remedy)));
    return warnings;
  }

  /** Returns the warnings about the executors' machines. One small job, on a cluster. */
  public static List<String> ofExecutors(JavaSparkContext spark) {
    Map<String, String> remedies = ExecutorProbe.run(spark, Blas::fallbackRemedy);
    String hosts = "the executors of " + String.join(", ", remedies.keySet());
    return remedies.values().stream().distinct().map(each -> noNativeBlas(hosts, each)).toList();
  }

  private static String noNativeBlas(String where, String remedy) {
    return "No native BLAS loads on %s, so matrix products run in Java, several times slower. %s"
        .formatted(where, remedy);
  }

  /** Describes a solve that stopped at the iteration limit, with its last residuals. */
  public static String iterationLimit(ConvergenceTrace trace) {
    String residuals = "";
    if (!trace.history().isEmpty()) {
      Iteration last = trace.history().get(trace.history().size() - 1);
      residuals =
          String.format(
              Locale.ROOT, " (primal residual %.1e, dual %.1e)", last.primal(), last.dual());
    }
    return "Not converged at the limit, after %s iterations%s; raise `max-iterations` or `tolerance`."
        .formatted(trace.iterations(), residuals);
  }

  private static String emptySlices(Axis axis, BitSet empty) {
    int count = empty.cardinality();
    String named =
        empty.stream()
            .limit(MAX_NAMED_SLICES)
            .mapToObj(axis::label)
            .collect(Collectors.joining(", "));
    String rest = count > MAX_NAMED_SLICES ? " and " + (count - MAX_NAMED_SLICES) + " more" : "";
    return "No reading at all in %s %s%s of %s: the values filled in there are not estimates."
        .formatted(count == 1 ? "slice" : "slices", named, rest, axis.name());
  }
}
