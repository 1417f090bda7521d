package io.horpca.model.factored;

import io.horpca.decompose.TuckerDecomposition;
import io.horpca.model.Diagnostics;
import io.horpca.model.Problem;
import io.horpca.model.Repairs;
import io.horpca.model.Solution;
import io.horpca.model.factored.kernel.OutputKernel;
import io.horpca.solver.ConvergenceTrace;
import io.horpca.spark.BlockRdds;
import io.horpca.spark.BlockTensor;
import io.horpca.spark.IdempotentCounter;
import io.horpca.spark.PerBlock;
import io.horpca.tensor.Block;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Precision;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoubleFunction;

/**
 * The answer of a {@link FactoredSolver}. Its tensors are computed from the model and the input
 * whenever they are read, so it caches nothing.
 *
 * @param model the low-rank tensor, with orthonormal factors
 * @param data the input, as it was solved
 */
public record FactoredSolution(
    Solution solution, TuckerDecomposition model, BlockTensor data, OutputKernel kernel) {
  /** Seventeen digits, a sign, a point, an exponent and a separator. */
  private static final int JSON_BYTES_PER_NUMBER = 23;

  static FactoredSolution of(
      Problem problem,
      Refinement last,
      ErrorScales scales,
      ConvergenceTrace trace,
      Diagnostics diagnostics) {
    BlockTensor data = problem.data();
    Grid grid = data.grid();
    Precision result = problem.config().precision();
    TuckerDecomposition model = last.model();
    IdempotentCounter outliers = new IdempotentCounter(data.spark());
    OutputKernel.OutlierListener ofWholeBlocks =
        (box, count) -> {
          if (box.equals(grid.box(grid.blocksTouching(box)[0]))) {
            outliers.report(box, count);
          }
        };
    OutputKernel kernel =
        new OutputKernel(
            model, FactoredSolver.arithmetic(problem), scales.outlierBound(), ofWholeBlocks);
    BlockTensor lowRank =
        new BlockTensor(
            grid,
            result,
            BlockRdds.numbers(data.spark(), grid.blocks(), data.blocks().getNumPartitions())
                .mapValues(grid::box)
                .mapValues(box -> new Block(box, kernel.lowRank(box, result))));
    DoubleFunction<BlockTensor> limit =
        offset -> data.map(result, block -> kernel.shiftedFills(block, result, offset));
    Repairs.Interval interval =
        new Repairs.Interval(limit.apply(last.lower()), limit.apply(last.upper()));
    Solution solution =
        new Solution(
            lowRank,
            data.map(result, block -> kernel.sparse(block, result)),
            outliers,
            new Repairs(null, interval, null, Optional::empty),
            Map.of(),
            Map.of(),
            trace,
            diagnostics,
            () -> {});
    return new FactoredSolution(solution, model, data, kernel);
  }

  /** Returns about how much its checkpoints take: a model for each pass, as JSON. */
  public long checkpointBytes() {
    long numbers =
        model.core().length + model.factors().stream().mapToLong(u -> u.values().length).sum();
    return solution.trace().history().size() * numbers * JSON_BYTES_PER_NUMBER;
  }

  /** Returns the function that gives any box of {@link #repaired} from that of the input. */
  public PerBlock.Mapper<Block, DenseBuffer> toRepaired(double floor, double ceiling) {
    OutputKernel own = kernel;
    return block -> own.repaired(block, floor, ceiling);
  }

  /** Returns the function that gives any box of the sparse tensor from that of the input. */
  public PerBlock.Mapper<Block, DenseBuffer> toSparse() {
    OutputKernel own = kernel;
    Precision result = solution.sparse().precision();
    return block -> own.sparse(block, result);
  }

  /**
   * Returns the input with the model, clamped to a range, at its gaps and outliers. It reads the
   * input once.
   */
  public BlockTensor repaired(double floor, double ceiling) {
    return data.map(data.precision(), toRepaired(floor, ceiling)::apply);
  }
}
