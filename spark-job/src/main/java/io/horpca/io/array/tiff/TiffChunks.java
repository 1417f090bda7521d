package io.horpca.io.array.tiff;

import io.horpca.io.array.store.ChunkStore;
import io.horpca.io.array.store.Extents;
import io.horpca.io.fs.ByteSource;
import io.horpca.io.fs.StoredFile;
import io.horpca.spark.Engine;
import io.horpca.tensor.Box;
import io.horpca.tensor.DenseBuffer;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * The strips or tiles of all pages. In row-major order over the array they are in the file's order.
 *
 * @param index the position and then the length of each; a length of 0 marks an absent one
 * @param rowMode the mode of an image's rows
 */
record TiffChunks(
    StoredFile file, Engine.Shared<long[]> index, TiffEncoding encoding, Box whole, int rowMode)
    implements ChunkStore.FileChunks {
  @Override
  public @Nullable DenseBuffer decode(ByteSource.RangeReader reader, Box chunk) throws IOException {
    Box positions = new Box(whole.origin(), Extents.counts(whole, chunk));
    int at = 2 * positions.offsetOf(Extents.position(chunk, chunk));
    long[] entries = index.value();
    int rows = chunk.extent(rowMode);
    int needed = (int) Math.min(rows, whole.end(rowMode) - chunk.start(rowMode));
    return entries[at + 1] == 0
        ? null
        : encoding.decode(reader.copy(entries[at], (int) entries[at + 1]), rows, needed);
  }
}
