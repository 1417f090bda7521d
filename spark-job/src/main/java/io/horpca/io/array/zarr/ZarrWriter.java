package io.horpca.io.array.zarr;

import io.horpca.io.array.Auxiliary;
import io.horpca.io.array.ResultSchema;
import io.horpca.io.array.store.ElementType;
import io.horpca.io.array.store.Extents;
import io.horpca.io.array.store.NumberEncoding;
import io.horpca.io.fs.StoredFile;
import io.horpca.io.fs.TaskAttemptFiles;
import io.horpca.spark.BlockTensor;
import io.horpca.tensor.Block;
import io.horpca.tensor.Box;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Grid;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Writes a tensor as Zarr from the executors. Chunks divide the blocks, so each task writes whole
 * chunks and nothing is shuffled.
 *
 * <p>If there are coordinates or several variables, the result is a group that xarray opens.
 * Otherwise it is the bare array.
 */
public record ZarrWriter(int version, ResultSchema schema) {
  /** The name of the format's version 2. */
  public static final String V2 = "zarr";

  /** The name of the format's version 3. */
  public static final String V3 = "zarr3";

  /** 16 MB of doubles: large enough for an object store, small enough to read one slice. */
  private static final int CHUNK_CELLS = 1 << 21;

  /**
   * If the blocks divide only into chunks smaller than this, the tensor is shuffled into other
   * blocks first.
   */
  private static final int MIN_CHUNK_CELLS = CHUNK_CELLS / 64;

  /** Creates the folder. */
  public void write(StoredFile folder, BlockTensor tensor) throws IOException {
    boolean group = !schema.auxiliaries().isEmpty() || schema.isStacked();
    if (group) {
      ZarrArraySpec.writeGroup(version, folder, schema.global());
      for (Auxiliary auxiliary : schema.auxiliaries()) {
        writeAuxiliary(folder, auxiliary);
      }
    }
    BlockTensor aligned = aligned(tensor);
    Box whole = Box.of(tensor.shape());
    int[] extents = chunk(aligned.grid());
    extents[0] = schema.isStacked() ? 1 : extents[0];
    Box chunk = new Box(whole.origin(), extents);
    int order = whole.order() - (schema.isStacked() ? 1 : 0);
    List<ChunkFiles> files = new ArrayList<>();
    for (ResultSchema.DataVariable variable : schema.variables()) {
      files.add(
          new ZarrArraySpec(
                  version,
                  last(order, whole),
                  last(order, chunk),
                  ElementType.of(tensor.precision()),
                  schema.dimensions(),
                  variable.attributes())
              .writeMetadata(group ? folder.child(variable.name()) : folder));
    }
    try (TaskAttemptFiles attempts = TaskAttemptFiles.of(folder)) {
      aligned.blocks().values().foreach(block -> writeChunks(block, chunk, files, attempts));
    }
  }

  /** Returns a box's last modes, which leaves out that of the variables. */
  private static Box last(int modes, Box box) {
    int from = box.order() - modes;
    return new Box(
        Arrays.copyOfRange(box.origin(), from, box.order()),
        Arrays.copyOfRange(box.extents(), from, box.order()));
  }

  private static BlockTensor aligned(BlockTensor tensor) {
    Grid grid = tensor.grid();
    if (Extents.cells(chunk(grid)) >= Math.min(MIN_CHUNK_CELLS, grid.box(0).cells())) {
      return tensor;
    }
    return tensor.reblock(
        Extents.grid(grid.shape(), Extents.run(Box.of(grid.shape()), CHUNK_CELLS)));
  }

  /**
   * Shrinks a block to a chunk, the first modes first. Along a mode with several blocks it must
   * divide the block.
   */
  static int[] chunk(Grid grid) {
    int[] chunk = grid.box(0).extents();
    for (int mode = 0; mode < chunk.length; mode++) {
      int extent = chunk[mode];
      long pieces = Math.min(extent, (Extents.cells(chunk) - 1) / CHUNK_CELLS + 1);
      chunk[mode] = (int) ((extent - 1) / pieces + 1);
      while (grid.blocksAlong(mode) > 1 && extent % chunk[mode] != 0) {
        chunk[mode]--;
      }
    }
    return chunk;
  }

  private static void writeChunks(
      Block block, Box first, List<ChunkFiles> byVariable, TaskAttemptFiles attempts)
      throws IOException {
    for (Box box : Extents.tiles(block.box(), first)) {
      ChunkFiles files = byVariable.get(byVariable.size() == 1 ? 0 : (int) box.start(0));
      Block chunk =
          new Block(box, DenseBuffer.filled(block.cells().precision(), box.cells(), Double.NaN));
      chunk.paste(block);
      attempts.writeAtomically(
          files.fileOf(last(files.first().order(), box)), ZarrArraySpec.encode(chunk.cells()));
    }
  }

  private void writeAuxiliary(StoredFile group, Auxiliary auxiliary) throws IOException {
    Box whole = new Box(new long[auxiliary.sizes().length], auxiliary.sizes());
    ElementType type = auxiliary.store() == null ? null : auxiliary.numbers().type().writable();
    byte[] chunk =
        type == null
            ? StringArrays.encode(auxiliary.texts())
            : new NumberEncoding(type, false).encode(auxiliary.numbers().cells());
    new ZarrArraySpec(version, whole, whole, type, auxiliary.dimensions(), auxiliary.attributes())
        .writeMetadata(group.child(auxiliary.name()))
        .fileOf(whole)
        .write(ZarrArraySpec.compress(chunk));
  }
}
