package io.horpca.pipeline;

import io.horpca.io.SourceKind;
import io.horpca.io.TensorSource;
import io.horpca.io.registry.InputSnapshot;
import io.horpca.model.Algorithm;
import io.horpca.model.sparse.SparseRecovery;
import io.horpca.pipeline.domain.EncodedSource;
import io.horpca.pipeline.domain.GapLimit;
import io.horpca.pipeline.domain.Readings;
import io.horpca.pipeline.domain.RuleResolver;
import io.horpca.pipeline.options.ExecutionOptions;
import io.horpca.pipeline.options.OptionMap;
import io.horpca.pipeline.options.OptionNames;
import io.horpca.pipeline.summary.RunWarnings;
import io.horpca.solver.svt.Route;
import io.horpca.spark.ClusterResources;
import io.horpca.spark.GridPlanner;
import io.horpca.spark.SparkSettings;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Timeline;
import io.horpca.tensor.Workload;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A request resolved against its opened input: all that is known before the cells are read. Closing
 * it closes the input.
 *
 * @param snapshot of the input's files, from before they were opened
 * @param source the input as the user gave it
 * @param timeline the modes of the encoded input that hold time, according to the user or the input
 * @param algorithm one that has accepted the input's shape
 * @param precision of the solver's state and the results
 * @param warnings about the options, as opposed to the input
 * @param openSeconds the time taken to open the input, which for a table is much of the reading
 */
public record RunConfig(
    RunRequest request,
    TensorSource source,
    InputSnapshot snapshot,
    RuleResolver.Resolved rules,
    @Nullable GapLimit gapLimit,
    @Nullable Timeline timeline,
    Algorithm algorithm,
    Precision precision,
    Workload workload,
    ClusterResources resources,
    List<String> warnings,
    double openSeconds)
    implements AutoCloseable {

  /** Opens the input, and refuses options that do not suit it. */
  static RunConfig resolve(RunRequest request) throws IOException {
    request
        .input()
        .engine()
        .context()
        .ifPresent(spark -> SparkSettings.requireSupported(spark.getConf()));
    try (Phase phase = request.begin("opening the input")) {
      WarmStartSource warmStart =
          WarmStartSource.read(request.input().storage(), request.options().model().warmStart());
      InputSnapshot snapshot = request.input().snapshot();
      TensorSource source = snapshot.explaining(warmStart.nextWindow(request.input())::open);
      try {
        return resolve(request, source, snapshot, warmStart, phase.seconds());
      } catch (RuntimeException e) {
        source.close();
        throw e;
      }
    }
  }

  private static RunConfig resolve(
      RunRequest request,
      TensorSource source,
      InputSnapshot snapshot,
      WarmStartSource warmStart,
      double openSeconds) {
    RuleResolver.Resolved rules = request.rules(source, warmStart.rules());
    TensorSource encoded = rules.encoded();
    ModelRegistry.Context context =
        new ModelRegistry.Context(request.options().model(), encoded, warmStart.settings());

    Precision precision = request.options().execution().precisionFor(encoded.precision());
    ClusterResources resources = ClusterResources.of(request.input().engine());
    Algorithm whole =
        sparseRecovery(request, source, context)
            .orElseGet(() -> request.algorithm(encoded, context));
    Algorithm algorithm =
        WindowPlan.around(whole, request, context, GapLimit.stepOf(source), precision, resources);
    Workload workload = algorithm.workload(encoded.shape(), encoded.precision(), precision);
    Timeline time = source.timeline().or(() -> Optional.ofNullable(context.time())).orElse(null);
    return new RunConfig(
        request,
        source,
        snapshot,
        rules,
        GapLimit.of(rules.rules(), source, time),
        context.time(),
        algorithm,
        precision,
        workload,
        resources,
        Stream.concat(
                warmStart.warnings(source).stream(),
                ModelRegistry.warnings(request.options()).stream())
            .toList(),
        openSeconds);
  }

  /** Returns what {@code auto} runs on a sparse table, unless an option asks for dense blocks. */
  private static Optional<Algorithm> sparseRecovery(
      RunRequest request, TensorSource source, ModelRegistry.Context context) {
    ExecutionOptions execution = request.options().execution();
    TensorSource encoded = context.source();
    return encoded
        .timeline()
        .filter(
            time ->
                request.modelName().equals("auto")
                    && source.rows().isPresent()
                    && context.options().smooth() == null
                    && execution.route() == Route.AUTO
                    && execution.blockShape().isEmpty()
                    && SparseRecovery.suits(
                        source.shape(),
                        source.timeline().orElseThrow(),
                        source.rows().get()::countReadings))
        .map(time -> new SparseRecovery(time, encoded.scaling().orElse(null)));
  }

  /** Returns the options that a checkpoint must match. The precision may follow from the input. */
  Map<String, String> checkpointOptions() {
    return new OptionMap()
        .addAll(request.solveOptions())
        .add("precision", OptionNames.of(precision))
        .toMap();
  }

  /** Returns the input as the algorithm sees it. */
  public EncodedSource encoded() {
    return rules.encoded();
  }

  /** Returns the user's grid, or else the planner's. */
  Grid grid() {
    if (algorithm instanceof SparseRecovery sparse) {
      return sparse.grid(encoded().shape());
    }
    List<Long> given = request.options().execution().blockShape();
    return given.isEmpty()
        ? GridPlanner.plan(encoded().shape(), workload, resources)
        : Grid.of(encoded().shape(), given.stream().mapToLong(Long::longValue).toArray());
  }

  /**
   * Fails if the input has changed, and a pass after the first may have read it again. In one JVM a
   * table is read only once, so a logger may append to it while the run solves.
   */
  public void requireInputUnchanged() throws IOException {
    if (source.kind() != SourceKind.TABLE || !request.input().spark().isLocal()) {
      snapshot.requireUnchanged();
    }
  }

  /** Returns the warnings about the options, the input and the executors, after the first pass. */
  List<String> inputWarnings(Readings readings) {
    return Stream.of(
            warnings,
            source.warnings(),
            rules.warnings(),
            RunWarnings.ofInput(readings, source.axes()),
            source.kind() == SourceKind.ARRAY && source.scaling().isEmpty()
                ? RunWarnings.ofUndeclaredGaps(readings)
                : List.<String>of(),
            request.input().engine().context().map(RunWarnings::ofExecutors).orElse(List.of()))
        .flatMap(List::stream)
        .toList();
  }

  @Override
  public void close() {
    source.close();
  }
}
