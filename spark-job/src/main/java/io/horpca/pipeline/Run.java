package io.horpca.pipeline;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.fs.HadoopStorage;
import io.horpca.io.fs.Locations;
import io.horpca.model.Problem;
import io.horpca.model.Solution;
import io.horpca.model.factored.FactoredSolution;
import io.horpca.model.factored.FactoredSolver;
import io.horpca.model.factored.UnsuitableTensorException;
import io.horpca.model.sparse.SparseRecovery;
import io.horpca.pipeline.domain.Readings;
import io.horpca.pipeline.options.ExecutionOptions;
import io.horpca.pipeline.options.RunListener;
import io.horpca.pipeline.options.RunOptions;
import io.horpca.solver.Iteration;
import io.horpca.solver.Progress;
import io.horpca.solver.Solver;
import io.horpca.solver.SolverConfig;
import io.horpca.solver.checkpoint.Checkpoints;
import io.horpca.solver.svt.Route;
import io.horpca.spark.BlockTensor;
import io.horpca.spark.ShuffleMeter;
import io.horpca.spark.TensorStats;
import io.horpca.tensor.Grid;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * One run: {@link #open} the input, {@link #read} it, {@link #solve}, and {@link #finish} after
 * success. It owns the opened source, the cached input and the checkpoint folder.
 */
public final class Run implements AutoCloseable {
  static final String INPUT_NAME = "horpca input";

  /** A pass over so few cells takes less time than Spark needs to schedule it. */
  private static final long MAX_DRIVER_CELLS = 1 << 16;

  private final RunConfig config;
  private final InputDescriptor input;
  private final RunOptions options;
  private @Nullable CheckpointClaim checkpointClaim;
  private @Nullable BlockTensor cached;

  /** While factors are still to be tried, the grid on which ADAL would run instead. */
  private @Nullable Grid fallbackGrid;

  private @Nullable String fallbackReason;

  /**
   * The input after it has been read. It is cached, unless a {@link FactoredPlan} finds no room.
   *
   * @param data as the algorithm sees it
   * @param checkpoints those that belong to these cells
   * @param seconds the time taken to open and read it
   */
  public record CachedInput(
      BlockTensor data,
      TensorStats stats,
      Readings readings,
      List<String> warnings,
      Checkpoints checkpoints,
      double seconds) {}

  private Run(RunConfig config) {
    this.config = config;
    input = config.request().input();
    options = config.request().options();
  }

  /** Opens the input, and refuses options that do not suit it. The caller closes the run. */
  public static Run open(RunRequest request) throws IOException {
    return new Run(RunConfig.resolve(request));
  }

  /** Reads and solves, and leaves the solution cached. The caller closes it, and then its run. */
  public static SolvedRun solveCached(RunRequest request) throws IOException {
    Run run = open(request);
    SolvedRun solved = null;
    try {
      CachedInput input = run.read(Checkpoints.NONE);
      solved = Solver.retryOnLostState(() -> run.solve(input));
      run.config.requireInputUnchanged();
      return solved;
    } catch (Throwable e) {
      if (solved != null) {
        solved.close();
      }
      run.close();
      throw e;
    }
  }

  /** Returns the resolved request. */
  public RunConfig config() {
    return config;
  }

  /**
   * Reads and caches the input. Call it once.
   *
   * @param fallback the checkpoints to use if the user has named no folder for them
   */
  public CachedInput read(Checkpoints fallback) throws IOException {
    try (Phase phase = config.request().begin("reading")) {

      Grid grid = claimCheckpoints().orElseGet(config::grid);
      Optional<FactoredPlan> plan = FactoredPlan.of(config);
      fallbackGrid = plan.isPresent() ? grid : null;
      BlockTensor data = plan.isPresent() ? plan.get().read(config.encoded()) : load(grid);
      cached = data;
      TensorStats stats = config.snapshot().reading(() -> TensorStats.of(data));
      Readings readings = Readings.of(config.rules(), data, stats);
      List<String> warnings = new ArrayList<>(config.inputWarnings(readings));
      require(
          readings.stats().observed() > 0,
          "%s has no observed cell: all are NaN, infinite, masked or marked as missing. Check the"
              + " input, `mask` and `missing-value`.",
          input.name());
      require(
          stats.observed() > 0,
          "%s has nothing to fit: all readings are outside `bounds`, or no two of a `cumulative` total follow each other. Check those options and `step`.",
          input.name());
      Checkpoints checkpoints =
          checkpointClaim == null
              ? fallback
              : options.checkpoints().in(input.storage(), checkpointClaim.bind(data, grid));
      if (checkpointClaim != null) {
        warnings.addAll(checkpointClaim.warnings());
      }
      double seconds = config.openSeconds() + phase.seconds();
      return new CachedInput(data, stats, readings, List.copyOf(warnings), checkpoints, seconds);
    }
  }

  /** Solves, from the latest checkpoint if there is one. The caller closes what is returned. */
  public SolvedRun solve(CachedInput cachedInput) {
    try (Phase phase = config.request().begin("solving");
        ShuffleMeter meter = new ShuffleMeter(input.engine())) {
      SolverConfig solverConfig = solverConfig(phase, cachedInput.checkpoints());
      FactoredSolution factored = tryFactors(cachedInput.stats(), solverConfig);
      CachedInput solved = fallbackReason == null ? cachedInput : onFallbackGrid(cachedInput);
      Problem problem = new Problem(solved.data(), solved.stats(), solverConfig);
      Solution solution =
          VideoRestoration.of(
              config,
              problem,
              factored == null ? config.algorithm().solve(problem) : factored.solution());
      if (options.requireConvergence() && !solution.trace().converged()) {
        solution.close();
        finish(); // Resuming would only reach the same limit.
        throw new IterationLimitException(solution.trace());
      }
      SolverPath path = new SolverPath(factored, fallbackReason);
      return new SolvedRun(this, solved, solution, path, phase.seconds(), meter.bytes());
    }
  }

  /** Solves with factors alone if that is planned. If they fail, caches the input for ADAL. */
  private @Nullable FactoredSolution tryFactors(TensorStats stats, SolverConfig solverConfig) {
    Grid grid = fallbackGrid;
    if (grid == null) {
      return null;
    }
    BlockTensor data = Objects.requireNonNull(cached);
    try {
      return FactoredSolver.solve(new Problem(data, stats, solverConfig));
    } catch (UnsuitableTensorException e) {
      options.listener().phaseStarted("solving by ADAL");
      fallbackReason = e.reason();
      fallbackGrid = null;
      data.unpersist();
      cached = cache(grid);
      return null;
    }
  }

  private CachedInput onFallbackGrid(CachedInput first) {
    BlockTensor data = Objects.requireNonNull(cached);
    Readings readings = Readings.of(config.rules(), data, first.stats());
    return new CachedInput(
        data, first.stats(), readings, first.warnings(), first.checkpoints(), first.seconds());
  }

  private BlockTensor cache(Grid grid) {
    BlockTensor data = config.encoded().read(grid);
    // The blocks of a sparse table are far larger than the shuffled rows that they are built from.
    return config.algorithm() instanceof SparseRecovery ? data : data.persist(INPUT_NAME);
  }

  /** Returns the input in the driver's memory if it is tiny, and else cached on the executors. */
  private BlockTensor load(Grid grid) throws IOException {
    boolean isTiny =
        grid.blocks() == 1
            && grid.shape().cells() <= MAX_DRIVER_CELLS
            && options.execution().route() != Route.SHUFFLE;
    return isTiny
        ? config.snapshot().reading(() -> config.encoded().read(grid).inMemory())
        : cache(grid);
  }

  /** Deletes the checkpoints of a run that will not be resumed. */
  public void finish() {
    if (checkpointClaim != null) {
      checkpointClaim.discard();
    }
  }

  @Override
  public void close() {
    if (checkpointClaim != null) {
      checkpointClaim.close();
    }
    // Spark refuses to unpersist once it has stopped, which would hide the reason why it did.
    if (!input.engine().isStopped()) {
      if (cached != null) {
        cached.unpersist();
      }
      config.close();
    }
  }

  /**
   * Claims the user's checkpoint folder, if any.
   *
   * @return the grid of a resumed run, which keeps it whatever its executors
   */
  private Optional<Grid> claimCheckpoints() throws IOException {
    String directory = options.checkpoints().directory();
    if (directory == null) {
      return Optional.empty();
    }
    HadoopStorage storage = input.storage();
    Path path = Locations.path(storage, "`checkpoint-dir`", directory);
    List<Path> inputs = Locations.paths(storage, input.locations());
    checkpointClaim =
        CheckpointClaim.claim(storage.fileSystem(path), path, config.checkpointOptions(), inputs);
    checkpointClaim.requireShared(input.spark(), storage);
    return options.checkpoints().resume()
        ? checkpointClaim.resume(config.encoded().shape())
        : Optional.empty();
  }

  private SolverConfig solverConfig(Phase phase, Checkpoints checkpoints) {
    ExecutionOptions execution = options.execution();
    RunListener listener = options.listener();
    Progress progress =
        new Progress() {
          @Override
          public void iterated(String stage, Iteration iteration, double done) {
            phase.rename("solving " + stage + ", after iteration " + iteration.number());
            listener.iterationFinished(stage, iteration, done);
          }

          @Override
          public void announce(String activity) {
            listener.phaseStarted(activity);
          }
        };
    return new SolverConfig(
        execution.stopping(),
        execution.route(),
        config.precision(),
        execution.seed(),
        progress,
        checkpoints);
  }
}
