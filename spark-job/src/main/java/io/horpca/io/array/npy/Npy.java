package io.horpca.io.array.npy;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.array.store.ContiguousStore;
import io.horpca.io.array.store.ContiguousWriter;
import io.horpca.io.array.store.Extents;
import io.horpca.io.array.store.NumberEncoding;
import io.horpca.io.fs.ByteSource;
import io.horpca.io.fs.CorruptFiles;
import io.horpca.io.fs.HadoopStorage;
import io.horpca.io.fs.StoredFile;
import io.horpca.linalg.Matrix;
import io.horpca.spark.BlockTensor;
import io.horpca.tensor.Block;
import io.horpca.tensor.Box;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Grid;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteOrder;
import org.apache.hadoop.fs.Path;

/** Writes {@code .npy} files of any size, and reads small ones on the driver. */
public final class Npy {
  private Npy() {}

  /** Writes a tensor from the executors, as float32 or float64 by its precision. */
  public static void write(HadoopStorage storage, Path file, BlockTensor tensor)
      throws IOException {
    byte[] header =
        NpyHeader.bytes(NumberEncoding.of(tensor.precision()), false, tensor.shape().sizes());
    ContiguousWriter.write(header, tensor, ByteOrder.LITTLE_ENDIAN, StoredFile.at(storage, file));
  }

  /** Writes a row-major array that the driver holds. It may be a vector, or have no cells. */
  public static void write(HadoopStorage storage, Path file, long[] sizes, double[] values)
      throws IOException {
    write(storage, file, sizes, DenseBuffer.of(values));
  }

  /** Writes row-major values from the driver, in their own precision. */
  public static void write(HadoopStorage storage, Path file, long[] sizes, DenseBuffer values)
      throws IOException {
    try (DataOutputStream out = new DataOutputStream(StoredFile.at(storage, file).create())) {
      out.write(NpyHeader.bytes(NumberEncoding.of(values.precision()), false, sizes));
      values.writeTo(out);
    }
  }

  /** Writes a matrix that the driver holds, in row-major order. */
  public static void write(HadoopStorage storage, Path file, Matrix matrix) throws IOException {
    long[] sizes = {matrix.rows(), matrix.columns()};
    write(storage, file, sizes, matrix.transpose().values());
  }

  /** Reads a small array of any real type onto the driver. It may be a vector, or have no cells. */
  public static Block read(HadoopStorage storage, Path path) throws IOException {
    StoredFile file = StoredFile.at(storage, path);
    return CorruptFiles.withFileName(file, () -> read(file));
  }

  private static Block read(StoredFile file) throws IOException {
    NpyHeader header = header(file);
    if (header.sizes().contains(0L)) {
      int[] extents = header.sizes().stream().mapToInt(Math::toIntExact).toArray();
      return new Block(new Box(new long[extents.length], extents), DenseBuffer.of(new double[0]));
    }
    ContiguousStore store = header.store(file, file.length());
    require(
        Extents.cells(store.whole()) <= Grid.MAX_BLOCK_CELLS,
        "It has more than %d cells, which is too many for the driver.",
        Grid.MAX_BLOCK_CELLS);
    return header.order().apply(new Block(store.whole(), store.readAll()));
  }

  /** Reads a matrix onto the driver. */
  public static Matrix readMatrix(HadoopStorage storage, Path path) throws IOException {
    Block array = read(storage, path);
    Box box = array.box();
    require(box.order() == 2, "%s has %d modes, where a matrix belongs.", path, box.order());
    double[] values = array.cells().doubles();
    return new Matrix(box.extent(1), box.extent(0), values).transpose();
  }

  static NpyHeader header(StoredFile file) throws IOException {
    try (ByteSource.RangeReader reader = file.open()) {
      return NpyHeader.read(reader, 0);
    }
  }
}
