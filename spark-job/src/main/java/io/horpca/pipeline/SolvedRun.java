package io.horpca.pipeline;

import io.horpca.decompose.CpDecomposition;
import io.horpca.decompose.Hosvd;
import io.horpca.decompose.HosvdResult;
import io.horpca.decompose.LocalHosvd;
import io.horpca.decompose.RankRule;
import io.horpca.io.TensorSource;
import io.horpca.io.fs.Secrets;
import io.horpca.io.fs.VersionedJson;
import io.horpca.io.result.OutputTensors;
import io.horpca.io.result.TensorKey;
import io.horpca.model.HeldOutError;
import io.horpca.model.Solution;
import io.horpca.model.background.Background;
import io.horpca.model.factored.FactoredSolution;
import io.horpca.model.window.LastWindow;
import io.horpca.pipeline.domain.Domain;
import io.horpca.pipeline.domain.LastTotals;
import io.horpca.pipeline.domain.SolutionDecoder;
import io.horpca.pipeline.fit.FittedModel;
import io.horpca.pipeline.options.OptionNames;
import io.horpca.pipeline.options.RunOptions;
import io.horpca.pipeline.summary.HeldOutSummary;
import io.horpca.pipeline.summary.Release;
import io.horpca.pipeline.summary.RunSummary;
import io.horpca.pipeline.summary.RunWarnings;
import io.horpca.report.ComputedTensors;
import io.horpca.report.Labelling;
import io.horpca.solver.ConvergenceTrace;
import io.horpca.solver.svt.Route;
import io.horpca.tensor.Axis;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.DoubleSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A run with its {@link Solution}, from which it derives the output tensors, the factors and the
 * summary. Whatever takes a pass is computed once, on demand. Closing it releases the solution but
 * not the run, which can solve again after the loss of an executor.
 */
public final class SolvedRun implements AutoCloseable {
  private final Run run;
  private final RunConfig config;
  private final RunOptions options;
  private final Run.CachedInput input;
  private final Solution solution;
  private final SolutionDecoder decoder;

  private final SolverPath path;
  private final double solveSeconds;
  private final long shuffleBytes;
  private final Secrets secrets;
  private @Nullable HosvdResult decomposition;
  private @Nullable CpDecomposition cp;
  private @Nullable ComputedTensors computedTensors;

  SolvedRun(
      Run run,
      Run.CachedInput input,
      Solution solution,
      SolverPath path,
      double solveSeconds,
      long shuffleBytes) {
    this.run = run;
    this.input = input;
    this.solution = solution;
    this.path = path;
    this.solveSeconds = solveSeconds;
    this.shuffleBytes = shuffleBytes;
    config = run.config();
    options = config.request().options();
    secrets = input.data().engine().context().map(Secrets::of).orElse(Secrets.NONE);
    decoder =
        new SolutionDecoder(
            config.encoded(),
            input.readings(),
            config.source().timeline().orElse(config.timeline()),
            config.gapLimit(),
            earlierTotals(),
            input.data(),
            solution);
  }

  /** Returns the run. */
  public Run run() {
    return run;
  }

  /** Returns the run's resolved request. */
  public RunConfig config() {
    return config;
  }

  /** Returns the input as it was solved. */
  public Run.CachedInput input() {
    return input;
  }

  /** Returns the solution. */
  public Solution solution() {
    return solution;
  }

  /** Returns the named tensors, in the user's units. */
  public OutputTensors tensors() {
    FactoredSolution factored = path.factored();
    return factored == null ? decoder.tensors() : decoder.tensors(factored::repaired);
  }

  /** Returns the tensors for the report, if they are computed from the input as it is read. */
  public @Nullable ComputedTensors computedTensors() {
    FactoredSolution factored = path.factored();
    Domain domain = config.encoded().isIdentity() ? decoder.soleRule().orElse(null) : null;
    // In footage the outliers are not the solver's own.
    if (computedTensors == null
        && factored != null
        && factored.solution().equals(solution)
        && domain != null) {
      computedTensors =
          new ComputedTensors(
              input.data(),
              Labelling.of(config.source()),
              config.precision(),
              factored.toRepaired(domain.floor(), domain.ceiling()),
              factored.toSparse());
    }
    return computedTensors;
  }

  /** Returns the held-out error of the source's variables, in its scaling, if one was measured. */
  public @Nullable HeldOutError heldOut() {
    return decoder.heldOut();
  }

  /** Describes one named tensor, in the user's units, as the input of further work. */
  public InputDescriptor asInput(TensorKey key) {
    String name = "the " + key.name() + " tensor";
    return config.request().input().derived(name, tensors().get(key), config.source().axes());
  }

  /** Returns the HOSVD of the low-rank tensor. The first call also fits the CP factors. */
  public HosvdResult decomposition() {
    if (decomposition == null) {
      Double threshold = options.decomposition().rankThreshold();
      FactoredSolution factored = path.factored();
      if (factored != null) {
        decomposition =
            LocalHosvd.of(factored.model(), RankRule.of(threshold, factored.model().ranks()));
      } else if (config.algorithm() instanceof Background background) {
        decomposition = background.decompose(solution.lowRank(), RankRule.of(threshold, null));
      } else {
        decomposition = Hosvd.of(LastWindow.of(solution, config.timeline()), threshold);
      }
      Integer rank = options.decomposition().cpRank();
      if (rank != null && decomposition.tucker() != null) {
        cp = CpDecomposition.fit(decomposition.tucker(), rank, options.execution().seed());
      }
    }
    return decomposition;
  }

  /** Returns the modes of the factors. */
  public List<Axis> factorAxes() {
    return LastWindow.axes(solution, config.timeline(), config.encoded());
  }

  /** Returns the CP factors, if there are any, once {@link #decomposition} has been called. */
  public @Nullable CpDecomposition cp() {
    return cp;
  }

  /**
   * Returns the decompositions of the low-rank tensor, with what is needed to apply them. If the
   * run applied a fit, that is the updated one.
   */
  public FittedModel fittedModel() {
    return FitAssembler.assemble(this);
  }

  /** Returns the warnings of all that has been computed, followed by those of the writers. */
  public List<String> warnings(List<String> writeWarnings) {
    List<String> all = new ArrayList<>(input.warnings());
    all.addAll(solution.diagnostics().warnings());
    all.addAll(RunWarnings.ofSolve(solution.trace()));
    if (decomposition != null) {
      all.addAll(decomposition.warnings());
      if (options.decomposition().cpRank() != null && cp == null) {
        all.add("There are no CP factors, because they are fitted to the Tucker core.");
      }
    }
    all.addAll(writeWarnings);
    return all.stream().distinct().map(secrets::redact).toList();
  }

  /** Returns the summary of a result that is not written. */
  public RunSummary summary() {
    try (Phase phase = new Phase(input.data().engine(), "decomposing")) {
      if (config.request() instanceof RecoverRequest) {
        decomposition(); // So that the ranks are those of the factors.
      }
      phase.rename("summarizing");
      return summary(List.of(), () -> 0);
    }
  }

  /** Returns the summary. The write time is read last, so that it includes the summary's passes. */
  public RunSummary summary(List<String> writeWarnings, DoubleSupplier writeSeconds) {
    TensorSource source = config.source();
    ConvergenceTrace trace = solution.trace();
    HeldOutError heldOut = heldOut();
    return new RunSummary(
        VersionedJson.FORMAT_VERSION,
        Release.version(),
        config.request().modelName(),
        trace.converged() ? RunSummary.CONVERGED : RunSummary.ITERATION_LIMIT,
        source.format(),
        shape(),
        source.axes().stream().map(Axis::name).toList(),
        input.readings().stats().observed(),
        input.readings().emptyCells(),
        decoder.outliers(),
        config.request().ranks(this::solutionRanks),
        trace.iterations(),
        trace.resumedFrom(),
        shuffleBytes,
        new RunSummary.Seconds(input.seconds(), solveSeconds, writeSeconds.getAsDouble()),
        warnings(writeWarnings),
        heldOut == null
            ? null
            : HeldOutSummary.of(heldOut, source.axes(), source.scaling().orElse(null)),
        config.request().givenOptions(),
        settings(),
        input.readings().rules(),
        routes(),
        trace.history());
  }

  @Override
  public void close() {
    if (!input.data().engine().isStopped()) {
      decoder.close();
      solution.close();
    }
  }

  @Nullable LastTotals earlierTotals() {
    return config.request() instanceof ApplyRequest apply ? apply.fit().totals() : null;
  }

  List<Long> shape() {
    return Arrays.stream(config.source().shape().sizes()).boxed().toList();
  }

  /** Takes a pass only if the decomposition has not been computed. */
  private List<Integer> solutionRanks() {
    return decomposition == null
            && path.factored() == null
            && !(config.algorithm() instanceof Background)
        ? Hosvd.ranks(
            LastWindow.of(solution, config.timeline()), options.decomposition().rankThreshold())
        : decomposition().ranks();
  }

  private Map<String, Object> settings() {
    Map<String, Object> settings = new TreeMap<>(solution.diagnostics().settings());
    if (config.request().modelName().equals("auto")) {
      path.settings().forEach(settings::putIfAbsent);
    }
    if (config.algorithm() instanceof Background background && decomposition != null) {
      settings.put(Background.TEMPORAL_RANK, decomposition.ranks().get(background.timeMode()));
    }
    settings.put("seed", options.execution().seed());
    settings.put("precision", OptionNames.of(config.precision()));
    settings.put("blockShape", Arrays.stream(input.data().grid().blockShape()).boxed().toList());
    return settings;
  }

  private Map<Integer, List<String>> routes() {
    Map<Integer, List<String>> routes = new TreeMap<>();
    solution
        .trace()
        .routes()
        .forEach((mode, taken) -> routes.put(mode, taken.stream().map(Route::toString).toList()));
    return routes;
  }
}
