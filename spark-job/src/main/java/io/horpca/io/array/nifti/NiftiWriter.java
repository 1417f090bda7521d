package io.horpca.io.array.nifti;

import io.horpca.io.array.store.ContiguousWriter;
import io.horpca.io.array.store.Extents;
import io.horpca.io.array.store.Permutation;
import io.horpca.io.fs.StoredFile;
import io.horpca.spark.BlockTensor;
import io.horpca.tensor.Box;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Shape;
import java.io.IOException;

/** Writes a tensor as a {@code .nii} file, under the header of the volume that it came from. */
public final class NiftiWriter {
  /** The format's name. */
  public static final String FORMAT = "nifti";

  private NiftiWriter() {}

  /**
   * Creates or replaces a file, from the executors. NIfTI is column-major, so this shuffles every
   * cell.
   *
   * @param original the header of a volume of the tensor's shape, with its extensions
   */
  public static void write(StoredFile file, byte[] original, BlockTensor tensor)
      throws IOException {
    NiftiHeader header = NiftiHeader.of(original).orElseThrow();
    Permutation reversal = Permutation.reversal(tensor.shape().order());
    Box whole = reversal.apply(Box.of(tensor.shape()));
    long blockCells =
        Math.max(tensor.grid().box(0).cells(), 4 * tensor.shape().cells() / Grid.MAX_BLOCKS);
    Grid slabs = Extents.grid(Shape.of(Extents.sizes(whole)), Extents.run(whole, blockCells));
    BlockTensor transposed =
        BlockTensor.assemble(
            slabs,
            tensor.precision(),
            tensor.blocks().values().map(block -> reversal.apply(block)));
    ContiguousWriter.write(header.forFloats(tensor.precision()), transposed, header.order(), file);
  }
}
