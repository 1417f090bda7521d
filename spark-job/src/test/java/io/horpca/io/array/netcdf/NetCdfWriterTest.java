package io.horpca.io.array.netcdf;

import static org.assertj.core.api.Assertions.assertThat;

import io.horpca.io.array.ArrayTest;
import io.horpca.io.array.ResultSchema;
import io.horpca.io.array.store.ArrayStore;
import io.horpca.tensor.Box;
import io.horpca.tensor.Precision;
import io.horpca.tensor.Shape;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NetCdfWriterTest extends ArrayTest {
  /** The cells are a hole in the file, but for the last. */
  @ParameterizedTest
  @CsvSource({"1023, 2", "1025, 5"})
  void aVariableOfOver4GibTakesTheFormatWith64BitData(int slices, int version) throws IOException {
    Shape shape = Shape.of(slices, 1024, 1024);
    byte[] prefix = new NetCdfWriter(ResultSchema.BARE, shape, Precision.SINGLE).prefix();
    assertThat(prefix[3]).isEqualTo((byte) version);
    Path file = Files.write(folder.resolve("large.nc"), prefix);
    try (RandomAccessFile out = new RandomAccessFile(file.toFile(), "rw")) {
      out.seek(prefix.length + Float.BYTES * (shape.cells() - 1));
      out.writeFloat(7);
    }
    Box end = new Box(new long[] {slices - 1, 1023, 1022}, new int[] {1, 1, 2});
    try (ArrayStore.Cursor cursor = describe(new NetCdfReader(), file, "values").store().open()) {
      assertThat(cursor.read(end).doubles()).containsExactly(0, 7);
    }
  }
}
