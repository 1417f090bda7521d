package io.horpca.pipeline;

import io.horpca.linalg.Hashing;
import io.horpca.spark.BlockTensor;
import io.horpca.tensor.Block;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Shape;
import java.util.HexFormat;

/**
 * A 64-bit digest of a tensor's cells, whatever its grid, path or file format: the sum of a hash of
 * each cell's index and value. Stored checkpoints hold it, so it is part of their format.
 */
final class Fingerprint {
  private Fingerprint() {}

  /** Computes it in one pass. */
  static String of(BlockTensor tensor) {
    Shape shape = tensor.shape();
    return HexFormat.of().toHexDigits(tensor.aggregate(block -> of(block, shape), Long::sum));
  }

  private static long of(Block block, Shape shape) {
    DenseBuffer cells = block.cells();
    long[] sum = {0};
    block
        .box()
        .forEachCell(
            shape,
            (offset, index) ->
                sum[0] += Hashing.mix(Double.doubleToLongBits(cells.get(offset)), index));
    return sum[0];
  }
}
