package io.horpca.io.array.hdf5;

import io.horpca.io.array.store.ArrayStore;
import io.horpca.io.array.store.ChunkStore;
import io.horpca.io.array.store.ContiguousStore;
import io.horpca.io.array.store.ElementType;
import io.horpca.io.array.store.Extents;
import io.horpca.io.array.store.InMemoryStore;
import io.horpca.io.array.store.NumberEncoding;
import io.horpca.io.fs.CorruptFiles;
import io.horpca.io.fs.StoredFile;
import io.horpca.spark.Engine;
import io.horpca.tensor.BadInputException;
import io.horpca.tensor.Box;
import io.horpca.tensor.DenseBuffer;
import io.jhdf.HdfFile;
import io.jhdf.ObjectHeader;
import io.jhdf.api.Dataset;
import io.jhdf.api.dataset.ChunkedDataset;
import io.jhdf.api.dataset.ContiguousDataset;
import io.jhdf.dataset.DatasetBase;
import io.jhdf.object.datatype.BitField;
import io.jhdf.object.datatype.DataType;
import io.jhdf.object.datatype.EnumDataType;
import io.jhdf.object.datatype.FixedPoint;
import io.jhdf.object.datatype.FloatingPoint;
import io.jhdf.object.message.FillValueMessage;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;

/**
 * Creates the {@link ArrayStore} of an HDF5 dataset from its storage layout: chunked, contiguous or
 * compact.
 */
record DatasetStores(Engine engine, StoredFile file, HdfFile hdf) {
  /** The mantissa bits of each IEEE format, by its size in bytes. This excludes bfloat16. */
  private static final Map<Integer, Integer> FRACTION_BITS = Map.of(2, 10, 4, 23, 8, 52, 16, 64);

  /** Returns the encoding of a type, if it is a real number. Booleans are enumerations or bits. */
  static Optional<NumberEncoding> encoding(DataType type) {
    int size = type.getSize();
    if (type instanceof FixedPoint fixed && fixed.getBitPrecision() == 8 * size) {
      return encoding(fixed.isSigned() ? 'i' : 'u', size, fixed.getByteOrder());
    }
    if (type instanceof BitField bits) {
      return encoding('u', size, bits.getByteOrder());
    }
    if (type instanceof FloatingPoint floating
        && floating.getMantissaSize() == FRACTION_BITS.getOrDefault(size, 0)) {
      return encoding('f', size, floating.getByteOrder());
    }
    return type instanceof EnumDataType names ? encoding(names.getBaseType()) : Optional.empty();
  }

  private static Optional<NumberEncoding> encoding(char kind, int size, ByteOrder order) {
    return ElementType.of(kind, size)
        .map(type -> new NumberEncoding(type, order.equals(ByteOrder.BIG_ENDIAN)));
  }

  /** Returns the store of a dataset of real numbers. */
  ArrayStore store(Dataset dataset) {
    NumberEncoding encoding = encoding(dataset.getDataType()).orElseThrow();
    Box whole =
        dataset.isScalar() ? Extents.whole(1) : Extents.whole(dataset.getDimensionsAsLong());
    DatasetBase base = (DatasetBase) dataset;
    if (dataset instanceof ChunkedDataset chunked) {
      long[] sizes = Arrays.stream(chunked.getChunkDimensions()).asLongStream().toArray();
      Box chunk = ChunkStore.firstChunk(whole, sizes, encoding.type().bytes());
      ChunkIndex index = ChunkIndex.read(hdf, base, whole, chunk);
      FilteredChunks chunks =
          new FilteredChunks(file, engine.share(index), Hdf5Filters.of(base.getHeader()), encoding);
      return new ChunkStore(
          whole, chunk, encoding.type(), fill(base.getHeader(), encoding), chunks);
    }
    if (dataset instanceof ContiguousDataset contiguous) {
      BadInputException.require(
          !contiguous.isEmpty(),
          "'%s' was created but never written. Check the step that wrote it.",
          dataset.getName());
      long offset = hdf.getUserBlockSize() + contiguous.getDataAddress();
      CorruptFiles.check(offset >= 0, "A dataset lies outside the file");
      ContiguousStore store = new ContiguousStore(file, offset, encoding, whole);
      store.requireLength(hdf.size());
      return store;
    }
    DenseBuffer compact = encoding.decodeChunk(base.getDataBuffer(), whole);
    return new InMemoryStore(whole, encoding.type(), compact);
  }

  private static double fill(ObjectHeader header, NumberEncoding encoding) {
    return header.getMessagesOfType(FillValueMessage.class).stream()
        .filter(FillValueMessage::isFillValueDefined)
        .map(message -> encoding.decode(message.getFillValue()))
        .filter(value -> value.length() == 1)
        .mapToDouble(value -> value.get(0))
        .findFirst()
        .orElse(0);
  }
}
