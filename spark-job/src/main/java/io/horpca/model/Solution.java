package io.horpca.model;

import io.horpca.solver.ConvergenceTrace;
import io.horpca.solver.SolverResult;
import io.horpca.solver.block.OutputSlot;
import io.horpca.solver.svt.Spectrum;
import io.horpca.spark.BlockTensor;
import io.horpca.spark.Engine;
import io.horpca.spark.IdempotentCounter;
import io.horpca.spark.PerBlock;
import io.horpca.tensor.Block;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * The answer to a {@link Problem}. Its tensors lie on the data's grid and are lazy views of the
 * solver's cached state, so they are valid until it is closed.
 *
 * @param sparse the data minus the low-rank tensor at the outliers, and 0 elsewhere
 * @param outlierCounter to which a pass over the sparse tensor reports, and perhaps any other pass
 * @param components for a mixture, the part that is of low rank in each mode; else empty
 * @param spectra by mode, where the solver already knows that of the low-rank tensor (as closely as
 *     it has converged)
 * @param release frees the cached state
 */
public record Solution(
    BlockTensor lowRank,
    BlockTensor sparse,
    IdempotentCounter outlierCounter,
    Repairs repairs,
    Map<Integer, BlockTensor> components,
    Map<Integer, Spectrum> spectra,
    ConvergenceTrace trace,
    Diagnostics diagnostics,
    Runnable release)
    implements AutoCloseable {
  /** Creates a solution without components or spectra. */
  public Solution(
      BlockTensor lowRank,
      BlockTensor sparse,
      ConvergenceTrace trace,
      Diagnostics diagnostics,
      Runnable release) {
    this(lowRank, sparse, new IdempotentCounter(sparse.engine()), trace, diagnostics, release);
  }

  private Solution(
      BlockTensor lowRank,
      BlockTensor sparse,
      IdempotentCounter counter,
      ConvergenceTrace trace,
      Diagnostics diagnostics,
      Runnable release) {
    this(
        lowRank,
        sparse.countingNonZeros(counter),
        counter,
        Repairs.NONE,
        Map.of(),
        Map.of(),
        trace,
        diagnostics,
        release);
  }

  /** Returns the solution that takes over a solver's outputs and its cached state. */
  public static Solution of(
      Engine engine,
      SolverResult<?, BlockTensor> result,
      Map<Integer, BlockTensor> components,
      Map<Integer, Spectrum> spectra,
      Diagnostics diagnostics) {
    IdempotentCounter counter = new IdempotentCounter(engine);
    return new Solution(
        result.outputs().get(OutputSlot.LOW_RANK, counter),
        result.outputs().get(OutputSlot.SPARSE, counter),
        counter,
        Repairs.NONE,
        components,
        spectra,
        result.trace(),
        diagnostics,
        result.release());
  }

  /** Returns the same tensors with another account of how they were found. */
  public Solution with(ConvergenceTrace otherTrace, Diagnostics otherDiagnostics) {
    return new Solution(
        lowRank,
        sparse,
        outlierCounter,
        repairs,
        components,
        spectra,
        otherTrace,
        otherDiagnostics,
        release);
  }

  /** Returns the same solution with other repairs. */
  public Solution with(Repairs other) {
    return new Solution(
        lowRank, sparse, outlierCounter, other, components, spectra, trace, diagnostics, release);
  }

  /** Returns the same solution, which also unpersists a tensor when it is closed. */
  public Solution owning(BlockTensor cached) {
    Runnable both =
        () -> {
          cached.unpersist();
          release.run();
        };
    return new Solution(
        lowRank, sparse, outlierCounter, repairs, components, spectra, trace, diagnostics, both);
  }

  /**
   * Returns the same solution with its low-rank and sparse tensors cached, and closes this one.
   * They take less memory than the state, which makes room for another solve. One pass for each.
   * Like the state, they have no lineage. Components and repairs are left behind.
   */
  public Solution materialize() {
    List<Runnable> releases = new ArrayList<>();
    Runnable releaseAll = () -> releases.forEach(Runnable::run);
    try {
      return new Solution(
          materialize(lowRank, "horpca low-rank tensor", releases),
          materialize(sparse, "horpca sparse tensor", releases),
          outlierCounter,
          Repairs.NONE,
          Map.of(),
          spectra,
          trace,
          diagnostics,
          releaseAll);
    } catch (Throwable e) {
      releaseAll.run();
      throw e;
    } finally {
      close();
    }
  }

  private static BlockTensor materialize(BlockTensor tensor, String name, List<Runnable> releases) {
    PerBlock<Block> kept = tensor.perBlock().persist(name);
    releases.add(kept::unpersist);
    kept.collect(block -> true);
    return new BlockTensor(tensor.grid(), tensor.precision(), kept);
  }

  /** Returns the number of outliers. That takes a pass only if none has counted them yet. */
  public long outliers() {
    long cells = sparse.shape().cells();
    if (outlierCounter.total(cells).isEmpty()) {
      sparse.perBlock().collect(block -> true);
    }
    return outlierCounter.total(cells).orElseThrow();
  }

  @Override
  public void close() {
    release.run();
  }
}
