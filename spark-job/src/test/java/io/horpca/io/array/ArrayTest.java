package io.horpca.io.array;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.horpca.io.Input;
import io.horpca.io.ReadOptions;
import io.horpca.io.TableOptions;
import io.horpca.io.TensorSource;
import io.horpca.io.array.store.ArrayStore;
import io.horpca.io.array.store.Extents;
import io.horpca.io.fs.CorruptFiles;
import io.horpca.io.fs.HadoopStorage;
import io.horpca.io.fs.StoredFile;
import io.horpca.io.registry.Readers;
import io.horpca.io.registry.Writers;
import io.horpca.io.result.OutputTensors;
import io.horpca.io.result.TensorKey;
import io.horpca.spark.BlockTensor;
import io.horpca.spark.Engine;
import io.horpca.tensor.BadInputException;
import io.horpca.tensor.Block;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Shape;
import io.horpca.testing.SparkTest;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.assertj.core.api.AbstractStringAssert;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.io.TempDir;

/** The base of tests that open array files. */
public abstract class ArrayTest extends SparkTest {
  @TempDir protected Path folder;

  private @Nullable HadoopStorage storage;

  protected HadoopStorage storage() {
    if (storage == null) {
      storage = new HadoopStorage(jsc());
    }
    return storage;
  }

  protected Input input(Object location, ReadOptions options) {
    return new Input(jsc(), storage(), location.toString(), options);
  }

  protected TensorSource open(Object location) throws IOException {
    return open(location, null);
  }

  protected TensorSource open(Object location, @Nullable String variable) throws IOException {
    return Readers.open(
        input(location, new ReadOptions(variable, List.of(), null, TableOptions.NONE)));
  }

  /** Returns a fresh copy of one of the {@link Fixtures}. */
  protected Path fixture(String name) throws IOException {
    return Fixtures.unpack(name, folder);
  }

  /** Reads an array's numbers as they are stored, without a Spark job, to save the time. */
  protected double[] stored(ArrayReader reader, Path path, @Nullable String name)
      throws IOException {
    StoredFile file = StoredFile.at(storage(), hadoop(path));

    return CorruptFiles.withFileName(
        file,
        () -> {
          Variable variable = reader.variable(file, new ArrayRequest(name, Engine.IN_TASK));
          ArrayStore store = variable.decoded();
          BadInputException.require(Extents.cells(store.whole()) < 1 << 22, "It is too large.");
          return variable
              .order()
              .apply(new Block(store.whole(), store.readAll()))
              .cells()
              .doubles();
        });
  }

  protected Variable describe(ArrayReader reader, Path path, @Nullable String name)
      throws IOException {
    return reader.describe(
        StoredFile.at(storage(), hadoop(path)), new ArrayRequest(name, Engine.IN_TASK));
  }

  /** Returns the values of an auxiliary variable. */
  protected static double[] numbersOf(FileMetadata metadata, String name) throws IOException {
    return metadata.auxiliary(name).orElseThrow().loaded().numbers().cells().doubles();
  }

  /** Asserts that a source holds 0, 1, 2, ... in the shape 3x4x5, reading it in ragged blocks. */
  protected static void assertCounts(TensorSource source) {
    assertThat(source.shape()).isEqualTo(Shape.of(3, 4, 5));
    assertThat(cells(source, 2, 4, 3)).containsExactly(counting(60));
  }

  /** Writes a source's tensor as the low-rank part of a result, and returns the writer's notes. */
  protected List<String> write(TensorSource source, @Nullable String format, Path output)
      throws IOException {
    BlockTensor tensor = source.read(Grid.whole(source.shape()));
    OutputTensors result = new OutputTensors(tensor, tensor, tensor, List.of());
    return Writers.of(source, format).write(result, List.of(TensorKey.LOW_RANK), hadoop(output));
  }

  /** Reads all cells on a grid with these blocks, or as one block. */
  protected static double[] cells(TensorSource source, long... block) {
    Shape shape = source.shape();
    return source.read(block.length == 0 ? Grid.whole(shape) : Grid.of(shape, block)).toArray();
  }

  /** Returns 0, 1, 2, ... */
  protected static double[] counting(long cells) {
    return IntStream.range(0, (int) cells).asDoubleStream().toArray();
  }

  /** Returns the tensor whose cells hold their row-major indices. */
  protected BlockTensor counting(Shape shape, long... block) {
    return BlockTensor.of(jsc(), Grid.of(shape, block), DenseBuffer.of(counting(shape.cells())));
  }

  protected static org.apache.hadoop.fs.Path hadoop(Object location) {
    return new org.apache.hadoop.fs.Path(location.toString());
  }

  /** Asserts that a step is refused as bad input, on the driver or in a task. */
  protected static AbstractStringAssert<?> assertBadInput(ThrowingCallable step) {
    Throwable failure = catchThrowable(step);
    assertThat(failure).as("the refusal").isNotNull();
    return assertThat(
        BadInputException.within(failure)
            .orElseThrow(() -> new AssertionError(failure))
            .getMessage());
  }
}
