package io.horpca.io.array.zarr;

import static org.assertj.core.api.Assertions.assertThat;

import io.horpca.io.TensorSource;
import io.horpca.io.array.ArrayTest;
import io.horpca.io.array.ResultSchema;
import io.horpca.io.fs.StoredFile;
import io.horpca.tensor.Grid;
import io.horpca.tensor.Shape;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ZarrWriterTest extends ArrayTest {
  @ParameterizedTest
  @ValueSource(ints = {2, 3})
  void raggedBlocksComeBackAndKeepTheirVersion(int version) throws IOException {
    Path array = folder.resolve("array.zarr");
    new ZarrWriter(version, ResultSchema.BARE)
        .write(StoredFile.at(storage(), hadoop(array)), counting(Shape.of(3, 4, 5), 2, 3, 5));
    TensorSource source = open(array);
    assertCounts(source);
    assertThat(source.warnings()).isEmpty();

    write(source, "zarr", folder);
    assertThat(folder.resolve("low-rank.zarr").resolve(version == 2 ? ".zarray" : "zarr.json"))
        .exists();
    assertThat(folder.toFile().list()).containsExactlyInAnyOrder("array.zarr", "low-rank.zarr");
  }

  @Test
  void chunksAreSmallAndNeverStraddleBlocks() {
    Random random = new Random(1);
    for (int trial = 0; trial < 500; trial++) {
      Shape shape = Shape.of(random.longs(3, 1, 1000).toArray());
      Grid grid = Grid.of(shape, random.longs(3, 20, 1000).toArray());
      int[] chunk = ZarrWriter.chunk(grid);
      assertThat((long) chunk[0] * chunk[1] * chunk[2]).isLessThanOrEqualTo(1 << 21);
      for (int mode = 0; mode < 3; mode++) {
        assertThat(grid.box(grid.blocks() - 1).start(mode) % chunk[mode]).isZero();
      }
    }
  }
}
