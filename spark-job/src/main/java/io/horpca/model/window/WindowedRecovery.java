package io.horpca.model.window;

import io.horpca.model.Algorithm;
import io.horpca.model.Diagnostics;
import io.horpca.model.Problem;
import io.horpca.model.Repairs;
import io.horpca.model.Solution;
import io.horpca.solver.Progress;
import io.horpca.solver.SolverConfig;
import io.horpca.solver.checkpoint.Checkpoints;
import io.horpca.solver.svt.Route;
import io.horpca.spark.BlockTensor;
import io.horpca.spark.ClusterResources;
import io.horpca.spark.Engine;
import io.horpca.spark.GridPlanner;
import io.horpca.spark.JavaSerialized;
import io.horpca.spark.Parts;
import io.horpca.spark.PerBlock;
import io.horpca.spark.Records;
import io.horpca.tensor.Block;
import io.horpca.tensor.Box;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Shape;
import io.horpca.tensor.Timeline;
import io.horpca.tensor.Windows;
import io.horpca.tensor.Workload;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import scala.Tuple2;

/**
 * Recovers a long history in overlapping windows of its first time mode, and joins their answers by
 * a {@link CrossFade}. The solver's memory then follows the window. Windows that fit in a task are
 * solved there, side by side in one job; larger ones take the cluster in turn. The readings and the
 * answers are each shuffled once.
 *
 * @param resources those that the windows are planned for
 */
public record WindowedRecovery(
    Algorithm algorithm, Timeline time, Windows windows, ClusterResources resources)
    implements Algorithm {
  /** A task that joins a block holds its pieces, which overlap, and the tensors that it makes. */
  private static final int ARRAYS_PER_CELL = 14;

  @Override
  public Workload workload(Shape shape, Precision data, Precision state) {
    Workload own = algorithm.workload(shape, data, state);
    return new Workload(
        List.of(), own.unpartitionedModes(), data.bytes(), ARRAYS_PER_CELL * state.bytes());
  }

  static Box region(Shape shape, Timeline time, long start, long end) {
    long[] origin = new long[shape.order()];
    int[] extents = Arrays.stream(shape.sizes()).mapToInt(Math::toIntExact).toArray();
    origin[time.firstMode()] = start;
    extents[time.firstMode()] = (int) (end - start);
    return new Box(origin, extents);
  }

  @Override
  public Solution solve(Problem problem) {
    SolverConfig config = problem.config();
    // A resumed run keeps its windows, whatever memory it has.
    Windows cut = config.checkpoints().remember("windows", Windows.class, () -> windows);
    BitSet empty = problem.stats().emptySlices(time.firstMode());
    int[] observed =
        IntStream.range(0, cut.count())
            .filter(window -> empty.nextClearBit((int) cut.start(window)) < cut.end(window))
            .toArray();
    WindowSolver solver =
        new WindowSolver(
            algorithm,
            time,
            cut,
            observed[observed.length - 1],
            IntStream.range(0, problem.data().shape().order())
                .mapToObj(problem.stats()::emptySlices)
                .toList(),
            config.precision(),
            config.checkpoints());
    List<Runnable> releases = new ArrayList<>();
    try {
      long cells =
          Arrays.stream(observed)
              .mapToLong(window -> shape(problem, cut, window).cells())
              .max()
              .orElseThrow();
      boolean inTasks =
          problem.data().engine().isInMemory()
              || (cells <= resources.maxTaskCells() && config.route() != Route.SHUFFLE);
      Solved solved =
          inTasks
              ? solveInTasks(problem, solver, observed, releases)
              : solveInTurn(problem, solver, observed, releases);
      return joined(problem, solver, solved, releases);
    } catch (Throwable e) {
      releases.forEach(Runnable::run);
      throw e;
    }
  }

  private Shape shape(Problem problem, Windows cut, int window) {
    long[] sizes = problem.data().shape().sizes();
    sizes[time.firstMode()] = cut.end(window) - cut.start(window);
    return Shape.of(sizes);
  }

  /** The reports in the order of the windows, and all their pieces. */
  private record Solved(List<WindowReport> reports, long resumed, Records<WindowPiece> pieces) {}

  /** A window that a task has finished. */
  private static final class TaskResult implements Serializable {
    private static final long serialVersionUID = 1L;

    final JavaSerialized<WindowReport> report;
    final WindowPiece[] pieces;
    final boolean resumed;

    TaskResult(WindowSolver.Finished finished) {
      report = new JavaSerialized<>(finished.report());
      resumed = finished.resumed();
      pieces = finished.pieces().records().collect().toArray(WindowPiece[]::new);
    }
  }

  private Solved solveInTasks(
      Problem problem, WindowSolver solver, int[] observed, List<Runnable> releases) {
    BlockTensor data = problem.data();
    Precision precision = data.precision();
    Windows cut = solver.windows();
    Box[] regions =
        Arrays.stream(observed)
            .mapToObj(window -> region(data.shape(), time, cut.start(window), cut.end(window)))
            .toArray(Box[]::new);
    SolverConfig config = problem.config().with(Progress.SILENT).with(Checkpoints.NONE);
    PerBlock<TaskResult> results =
        data.engine()
            .numbers(observed.length, observed.length)
            .receive(
                data.perBlock()
                    .records()
                    .flatMap(
                        block ->
                            IntStream.range(0, regions.length)
                                .boxed()
                                .flatMap(
                                    task ->
                                        block
                                            .within(regions[task])
                                            .map(part -> new Tuple2<>(task, part))
                                            .stream())
                                .toList()),
                (task, parts) -> {
                  Grid grid = Grid.whole(regions[task].shape());
                  return new TaskResult(
                      solver.solve(
                          observed[task],
                          Engine.IN_TASK,
                          () ->
                              BlockTensor.assemble(
                                  grid, precision, Records.of(Engine.IN_TASK, parts), 1),
                          config));
                })
            .cache("horpca window results");
    releases.add(results::uncache);
    List<Tuple2<WindowReport, Boolean>> reports =
        Parts.collect(
            results,
            result -> new Tuple2<>(result.report.open(), result.resumed),
            done -> announce(problem, done, observed.length));
    return new Solved(
        reports.stream().map(Tuple2::_1).toList(),
        reports.stream().filter(Tuple2::_2).count(),
        results.records().flatMap(result -> List.of(result.pieces)));
  }

  private static void announce(Problem problem, long done, int windows) {
    problem
        .config()
        .progress()
        .announce("solving, with %s of %s windows done".formatted(done, windows));
  }

  private Solved solveInTurn(
      Problem problem, WindowSolver solver, int[] observed, List<Runnable> releases) {
    BlockTensor data = problem.data();
    Windows cut = solver.windows();
    List<WindowSolver.Finished> finished = new ArrayList<>();
    for (int window : observed) {
      announce(problem, finished.size(), observed.length);
      Shape shape = shape(problem, cut, window);
      Grid grid =
          GridPlanner.plan(
              shape, algorithm.workload(shape, data.precision(), solver.precision()), resources);
      long[] origin = region(data.shape(), time, cut.start(window), cut.end(window)).origin();
      // Solver states are of one grid, and a resumed run may plan another.
      SolverConfig config =
          problem
              .config()
              .with(
                  solver
                      .checkpoints(window)
                      .stage(
                          "blocks-"
                              + Arrays.stream(grid.blockShape())
                                  .mapToObj(Long::toString)
                                  .collect(Collectors.joining("x"))));
      WindowSolver.Finished own =
          solver.solve(window, data.engine(), () -> data.crop(grid, origin), config);
      releases.add(own.pieces()::unpersist);
      finished.add(own);
    }
    return new Solved(
        finished.stream().map(WindowSolver.Finished::report).toList(),
        finished.stream().filter(WindowSolver.Finished::resumed).count(),
        Records.union(finished.stream().map(each -> each.pieces().records()).toList()));
  }

  private Solution joined(
      Problem problem, WindowSolver solver, Solved solved, List<Runnable> releases) {
    Grid grid = problem.data().grid();
    Windows cut = solver.windows();
    CrossFade fade = new CrossFade(time, cut, solver.precision(), problem.stats().quantile(0.5));
    PerBlock<DenseBuffer[]> blocks =
        problem
            .data()
            .perBlock()
            .receive(solved.pieces().flatMap(piece -> piece.split(grid)), fade::join)
            .cache("horpca joined windows");
    releases.add(blocks::uncache);
    IntFunction<BlockTensor> tensor =
        channel ->
            new BlockTensor(
                grid,
                channel == WindowPiece.FAULT ? Precision.SINGLE : solver.precision(),
                blocks.mapNumbered((block, cells) -> new Block(grid.box(block), cells[channel])));

    List<WindowReport> reports = solved.reports();
    WindowReport last = reports.get(reports.size() - 1);
    Map<String, Object> settings = new LinkedHashMap<>(last.diagnostics().settings());
    settings.put("windows", cut.count());
    settings.put("resumedWindows", solved.resumed());
    settings.put(LastWindow.START, cut.start(solver.kept()));
    settings.put(LastWindow.END, cut.end(solver.kept()));
    Diagnostics diagnostics =
        new Diagnostics(
            settings,
            WindowReport.warnings(reports),
            last.diagnostics().ranks(),
            WindowReport.heldOut(reports));
    return new Solution(
            tensor.apply(WindowPiece.LOW_RANK),
            tensor.apply(CrossFade.SPARSE),
            WindowReport.trace(reports),
            diagnostics,
            () -> releases.forEach(Runnable::run))
        .with(
            new Repairs(
                tensor.apply(WindowPiece.ESTIMATE),
                new Repairs.Interval(
                    tensor.apply(WindowPiece.LOWER), tensor.apply(WindowPiece.UPPER)),
                tensor.apply(WindowPiece.FAULT),
                () -> Optional.ofNullable(last.model())));
  }
}
