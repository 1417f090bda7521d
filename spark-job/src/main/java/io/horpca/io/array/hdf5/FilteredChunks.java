package io.horpca.io.array.hdf5;

import io.horpca.io.array.codec.Codec;
import io.horpca.io.array.store.ChunkStore;
import io.horpca.io.array.store.NumberEncoding;
import io.horpca.io.fs.ByteSource;
import io.horpca.io.fs.StoredFile;
import io.horpca.spark.Engine;
import io.horpca.tensor.Box;
import io.horpca.tensor.DenseBuffer;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The chunks of an HDF5 dataset.
 *
 * @param filters in the order in which they were applied
 */
record FilteredChunks(
    StoredFile file, Engine.Shared<ChunkIndex> index, List<Codec> filters, NumberEncoding encoding)
    implements ChunkStore.FileChunks {
  @Override
  public @Nullable DenseBuffer decode(ByteSource.RangeReader reader, Box chunk) throws IOException {
    ChunkIndex chunkIndex = index.value();
    int number = chunkIndex.number(chunk);
    if (chunkIndex.length(number) == 0) {
      return null;
    }
    byte[] bytes = reader.copy(chunkIndex.offset(number), chunkIndex.length(number));
    for (int filter = filters.size() - 1; filter >= 0; filter--) {
      if (!chunkIndex.skips(number, filter)) {
        bytes = filters.get(filter).decode(bytes, chunk.cells() * encoding.type().bytes());
      }
    }
    return encoding.decodeChunk(ByteBuffer.wrap(bytes), chunk);
  }
}
