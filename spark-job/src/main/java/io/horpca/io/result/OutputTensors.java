package io.horpca.io.result;

import io.horpca.spark.BlockTensor;
import io.horpca.spark.PerBlock;
import io.horpca.tensor.Block;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Scaling;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.api.java.JavaPairRDD;
import org.jspecify.annotations.Nullable;

/**
 * The input and the named tensors recovered from it, all lazy and of one shape. A writer gets them
 * in the user's units.
 *
 * @param input NaN or infinite where a cell is missing
 * @param named at least {@link TensorKey#LOW_RANK} and {@link TensorKey#SPARSE}
 * @param emptySlices for each mode, the slices without an observation, which cannot be imputed
 * @param keepsOutliers whether the repaired tensor keeps the readings that are flagged
 */
public record OutputTensors(
    BlockTensor input,
    Map<TensorKey, BlockTensor> named,
    List<BitSet> emptySlices,
    boolean keepsOutliers) {
  /** Copies the map. */
  public OutputTensors {
    named = Map.copyOf(named);
  }

  /** Creates the tensors that every model gives. */
  public OutputTensors(
      BlockTensor input, BlockTensor lowRank, BlockTensor sparse, List<BitSet> emptySlices) {
    this(input, Map.of(TensorKey.LOW_RANK, lowRank, TensorKey.SPARSE, sparse), emptySlices, false);
  }

  /** Returns these tensors with one more, or one replaced; the same tensors if it is null. */
  public OutputTensors with(TensorKey key, @Nullable BlockTensor tensor) {
    if (tensor == null) {
      return this;
    }
    Map<TensorKey, BlockTensor> more = new HashMap<>(named);
    more.put(key, tensor);
    return new OutputTensors(input, more, emptySlices, keepsOutliers);
  }

  /**
   * Returns a named tensor. The repaired one is derived from the others, the estimate is the
   * low-rank tensor unless the model has a better one, and an interval that it lacks is NaN.
   */
  public BlockTensor get(TensorKey key) {
    if (named.containsKey(key)) {
      return named.get(key);
    } else if (key.equals(TensorKey.REPAIRED)) {
      return repaired();
    } else if (key.equals(TensorKey.MASK)) {
      return sparse().map(Precision.SINGLE, block -> mask(block.cells()));
    } else if (key.equals(TensorKey.ESTIMATE)) {
      return lowRank();
    } else if (key.equals(TensorKey.LOWER) || key.equals(TensorKey.UPPER)) {
      Precision precision = input.precision();
      return input.map(
          precision, block -> DenseBuffer.filled(precision, block.box().cells(), Double.NaN));
    }
    throw new IllegalArgumentException("The result has no tensor " + key.name());
  }

  private static DenseBuffer mask(DenseBuffer sparse) {
    float[] flags = new float[sparse.length()];
    for (int i = 0; i < flags.length; i++) {
      flags[i] = sparse.get(i) != 0 ? 1 : 0;
    }
    return DenseBuffer.of(flags);
  }

  /** Returns the recovered tensor. */
  public BlockTensor lowRank() {
    return get(TensorKey.LOW_RANK);
  }

  /** Returns the input minus the low-rank tensor at the outliers, and 0 elsewhere. */
  public BlockTensor sparse() {
    return get(TensorKey.SPARSE);
  }

  /**
   * Returns the named tensors in the user's units.
   *
   * @param original the input before scaling, which unscaling would not restore bit for bit
   */
  public OutputTensors unscaled(BlockTensor original, @Nullable Scaling scaling) {
    Map<TensorKey, BlockTensor> unscaled = new HashMap<>(named);
    unscaled.replaceAll((key, tensor) -> Unscaling.apply(tensor, key.kind(), scaling));
    return new OutputTensors(original, unscaled, emptySlices, keepsOutliers);
  }

  /**
   * Joins the blocks of the input and of those of some tensors that the result has. It shuffles
   * only the tensors that lie on another grid.
   */
  public PerBlock<AlignedBlocks> join(Grid grid, TensorKey... keys) {
    PerBlock<AlignedBlocks> joined = input.reblock(grid).perBlock().map(AlignedBlocks::new);
    for (TensorKey key : keys) {
      BlockTensor tensor = named.get(key);
      if (tensor != null) {
        joined =
            joined.zip(
                tensor.reblock(grid, joined.partitions()).perBlock(),
                (blocks, block) -> blocks.with(key, block));
      }
    }
    return joined;
  }

  /** Returns the blocks of {@link #join} as an aligned RDD. */
  public JavaPairRDD<Integer, AlignedBlocks> align(Grid grid, TensorKey... keys) {
    return join(grid, keys).rdd();
  }

  /**
   * Computes a tensor on the input's grid from the blocks of the input and of some named tensors.
   */
  public BlockTensor derive(
      Precision precision,
      PerBlock.Mapper<AlignedBlocks, DenseBuffer> function,
      TensorKey... keys) {
    return new BlockTensor(
        input.grid(),
        precision,
        join(input.grid(), keys)
            .map(blocks -> new Block(blocks.input().box(), function.apply(blocks))));
  }

  /** Returns the input, bit for bit, with estimates at its outliers and missing cells. */
  private BlockTensor repaired() {
    OutputTensors all = with(TensorKey.ESTIMATE, get(TensorKey.ESTIMATE));
    return keepsOutliers
        ? all.derive(
            input.precision(), OutputTensors::repair, TensorKey.ESTIMATE, TensorKey.COVERAGE)
        : all.derive(
            input.precision(),
            OutputTensors::repair,
            TensorKey.ESTIMATE,
            TensorKey.COVERAGE,
            TensorKey.SPARSE);
  }

  private static DenseBuffer repair(AlignedBlocks blocks) {
    DenseBuffer cells = blocks.input().cells().copy(blocks.input().cells().precision());
    DenseBuffer estimate = blocks.get(TensorKey.ESTIMATE).cells();
    Block sparse = blocks.find(TensorKey.SPARSE);
    Block coverage = blocks.find(TensorKey.COVERAGE);
    for (int i = 0; i < cells.length(); i++) {
      if (!Double.isFinite(cells.get(i))) {
        cells.set(i, Coverage.at(coverage, i).isFilled() ? estimate.get(i) : Double.NaN);
      } else if (sparse != null && sparse.cells().get(i) != 0) {
        cells.set(i, estimate.get(i));
      }
    }
    return cells;
  }
}
