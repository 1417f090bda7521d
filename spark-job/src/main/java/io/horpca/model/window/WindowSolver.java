package io.horpca.model.window;

import io.horpca.io.result.AlignedBlocks;
import io.horpca.io.result.OutputTensors;
import io.horpca.io.result.TensorKey;
import io.horpca.model.Algorithm;
import io.horpca.model.Problem;
import io.horpca.model.Repairs;
import io.horpca.model.Solution;
import io.horpca.model.series.SeriesModel;
import io.horpca.solver.SolverConfig;
import io.horpca.solver.checkpoint.CheckpointFile;
import io.horpca.solver.checkpoint.Checkpoints;
import io.horpca.spark.BlockTensor;
import io.horpca.spark.Engine;
import io.horpca.spark.PerBlock;
import io.horpca.spark.TensorStats;
import io.horpca.tensor.Block;
import io.horpca.tensor.Box;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Precision;
import io.horpca.tensor.SeriesGrid;
import io.horpca.tensor.Timeline;
import io.horpca.tensor.Windows;
import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * Solves one window, on whichever engine holds its data, or reads what an earlier run has left of
 * it. A finished window's checkpoint is a file {@code piece-N} for each block and, written last, a
 * file {@code report}.
 *
 * @param kept the window whose fit is kept
 * @param empty for each mode, the slices that have no reading in any window
 * @param finished the checkpoints of the finished windows
 */
record WindowSolver(
    Algorithm algorithm,
    Timeline time,
    Windows windows,
    int kept,
    List<BitSet> empty,
    Precision precision,
    Checkpoints finished)
    implements Serializable {
  private static final String REPORT = "report";

  private static final String NO_READINGS =
      "Some sensor or variable has no reading in a whole window, so its gaps there are left empty. A longer `window` would fill them.";

  /** A finished window. The caller unpersists the pieces. */
  record Finished(WindowReport report, PerBlock<WindowPiece> pieces, boolean resumed) {}

  /** Returns the checkpoints of a window, whose name says which steps it has. */
  Checkpoints checkpoints(int window) {
    return finished.stage("window-" + windows.start(window) + "-" + windows.end(window));
  }

  /**
   * Solves a window.
   *
   * @param data gives its cells, numbered from its own start. It is not asked if they are not
   *     needed
   */
  Finished solve(int window, Engine engine, Supplier<BlockTensor> data, SolverConfig config) {
    Checkpoints own = checkpoints(window);
    if (own.isEnabled() && own.isIntact(REPORT)) {
      WindowReport report = own.read(REPORT, in -> CheckpointFile.readJson(in, WindowReport.class));
      if (engine
          .numbers(report.pieces(), report.pieces())
          .map(piece -> own.isIntact(file(piece)))
          .reduce(Boolean::logicalAnd)) {
        return new Finished(report, stored(window, engine, report.pieces()), true);
      }
      own.clear();
    }
    BlockTensor cells = data.get().persist("horpca window");
    try {
      return solve(window, new Problem(cells, TensorStats.of(cells), config), own);
    } finally {
      cells.unpersist();
    }
  }

  private Finished solve(int window, Problem problem, Checkpoints own) {
    TensorStats stats = problem.stats();
    List<BitSet> silent =
        IntStream.range(0, stats.shape().order())
            .mapToObj(mode -> time.spans(mode) ? new BitSet() : stats.emptySlices(mode))
            .toList();
    IntStream.range(0, silent.size()).forEach(mode -> silent.get(mode).andNot(empty.get(mode)));
    try (Solution solution = algorithm.solve(problem)) {
      PerBlock<WindowPiece> pieces = pieces(window, problem.data(), solution, silent);
      SeriesModel model =
          window == kept
                  && solution.repairs().state().get().orElse(null) instanceof SeriesModel series
              ? series
              : null;
      WindowReport report =
          new WindowReport(
              problem.data().grid().blocks(),
              stats.shape().cells() - stats.observed(),
              solution.trace(),
              solution
                  .diagnostics()
                  .plusWarnings(
                      silent.stream().allMatch(BitSet::isEmpty) ? List.of() : List.of(NO_READINGS)),
              model);
      if (!own.isEnabled()) {
        PerBlock<WindowPiece> held = pieces.persist("horpca window result");
        held.collect(piece -> true); // While the solver's state is cached.
        return new Finished(report, held, false);
      }
      pieces
          .mapNumbered(
              (number, piece) -> {
                own.write(file(number), piece::writeTo);
                return true;
              })
          .reduce(Boolean::logicalAnd);
      own.write(REPORT, out -> CheckpointFile.writeJson(out, report));
      problem.config().checkpoints().clear();
      return new Finished(report, stored(window, problem.data().engine(), report.pieces()), false);
    }
  }

  private PerBlock<WindowPiece> stored(int window, Engine engine, int pieces) {
    Checkpoints own = checkpoints(window);
    return engine
        .numbers(pieces, pieces)
        .map(piece -> own.read(file(piece), in -> WindowPiece.readFrom(in, window, precision)));
  }

  private static String file(int piece) {
    return "piece-" + piece;
  }

  private PerBlock<WindowPiece> pieces(
      int window, BlockTensor data, Solution solution, List<BitSet> silent) {
    Repairs repairs = solution.repairs();
    Repairs.Interval interval = repairs.interval();
    return new OutputTensors(data, solution.lowRank(), solution.sparse(), List.of())
        .with(TensorKey.ESTIMATE, repairs.estimate())
        .with(TensorKey.FAULT, repairs.faults())
        .with(TensorKey.LOWER, interval == null ? null : interval.lower())
        .with(TensorKey.UPPER, interval == null ? null : interval.upper())
        .join(
            data.grid(),
            TensorKey.LOW_RANK,
            TensorKey.SPARSE,
            TensorKey.ESTIMATE,
            TensorKey.FAULT,
            TensorKey.LOWER,
            TensorKey.UPPER)
        .map(blocks -> piece(window, blocks, silent));
  }

  private WindowPiece piece(int window, AlignedBlocks blocks, List<BitSet> silent) {
    Box box = blocks.input().box();
    Block lowRank = blocks.get(TensorKey.LOW_RANK);
    Block estimate = Objects.requireNonNullElse(blocks.find(TensorKey.ESTIMATE), lowRank);
    Block lower = blocks.find(TensorKey.LOWER);
    Block upper = blocks.find(TensorKey.UPPER);
    Block faults = blocks.find(TensorKey.FAULT);
    DenseBuffer sparse = blocks.get(TensorKey.SPARSE).cells();
    DenseBuffer[] cells = new DenseBuffer[WindowPiece.CHANNELS];
    Arrays.setAll(
        cells,
        channel ->
            channel == WindowPiece.LOW_RANK
                ? lowRank.cells().in(precision)
                : DenseBuffer.filled(precision, box.cells(), Double.NaN));
    SeriesGrid.forEachSeries(
        box,
        time,
        (first, stride, length) -> {
          long[] series = box.coordinates(first);
          if (IntStream.range(0, series.length)
              .anyMatch(mode -> silent.get(mode).get((int) series[mode]))) {
            return;
          }
          for (int t = 0, i = first; t < length; t++, i += stride) {
            if (sparse.get(i) != 0) {
              cells[WindowPiece.FAULT].set(i, faults == null ? 0 : faults.cells().get(i));
            }
            if (sparse.get(i) != 0 || !Double.isFinite(blocks.input().cells().get(i))) {
              cells[WindowPiece.ESTIMATE].set(i, estimate.cells().get(i));
              cells[WindowPiece.LOWER].set(i, lower == null ? Double.NaN : lower.cells().get(i));
              cells[WindowPiece.UPPER].set(i, upper == null ? Double.NaN : upper.cells().get(i));
            }
          }
        });
    long[] origin = box.origin();
    origin[time.firstMode()] += windows.start(window);
    Box inWhole = new Box(origin, box.extents());
    return new WindowPiece(
        window, Arrays.stream(cells).map(own -> new Block(inWhole, own)).toArray(Block[]::new));
  }
}
