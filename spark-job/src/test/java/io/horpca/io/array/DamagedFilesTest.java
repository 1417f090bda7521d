package io.horpca.io.array;

import static org.assertj.core.api.Assertions.assertThat;

import io.horpca.io.array.mat.MatReader;
import io.horpca.io.array.netcdf.NetCdfReader;
import io.horpca.io.array.npy.NpyReader;
import io.horpca.io.array.npy.NpzReader;
import io.horpca.io.array.zarr.ZarrReader;
import io.horpca.tensor.BadInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Whatever is done to a file, it is read or refused: no parser fails in another way, or hangs. */
class DamagedFilesTest extends ArrayTest {
  private static final int TRIALS = Integer.getInteger("fuzz.trials", 150);
  private static final byte[] TELLING_BYTES = {0, 1, 2, 8, 127, -128, -1, '0', '9', '-', '"', ','};

  @ParameterizedTest
  @CsvSource({
    "fortran.npy, , ",
    "deflated.npz, , data",
    "stored.npz, , ",
    "labelled-3.nc, , temp",
    "cdf5-2.nc, , data",
    "plain.mat, , data",
    "compressed.mat, , study/data",
    "codecs/checked.zarr, .zarray, ",
    "codecs/delta.zarr, .zarray, ",
    "labelled.zarr, station/.zarray, temp",
    "labelled.zarr, time/.zattrs, temp",
    "blosc/blosclz-1.zarr, 0.0, ",
    "blosc/lz4-2.zarr, 0.0, "
  })
  void aDamagedFileIsReadOrRefused(String name, @Nullable String part, @Nullable String variable)
      throws IOException {
    Path input = fixture(name);
    Path victim = part == null ? input : input.resolve(part);
    byte[] intact = Files.readAllBytes(victim);
    Random random = new Random(name.hashCode());
    int noticed = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
      Files.write(victim, damaged(intact, random));
      try {
        stored(reader(name), input, variable);
      } catch (BadInputException refusal) {
        assertThat(refusal.getMessage()).startsWith("Cannot read " + input);
        noticed++;
      }
    }
    // A damaged coordinate costs only its labels.
    assertThat(noticed == 0).isEqualTo(name.equals("labelled.zarr"));
  }

  @Test
  void noDamageToDeflatedNumbersGoesUnnoticed() throws IOException {
    Path file = fixture("zip64.npz");
    byte[] intact = Files.readAllBytes(file);
    for (int at = 0; at < intact.length; at++) {
      byte[] bytes = intact.clone();
      bytes[at] ^= 4;
      Files.write(file, bytes);
      try {
        assertThat(stored(new NpzReader(), file, null)).as("byte %d", at).isEqualTo(counting(60));
      } catch (BadInputException refusal) {
        assertThat(refusal.getMessage()).contains("zip64.npz");
      }
    }
  }

  private static ArrayReader reader(String name) {
    return switch (name.substring(name.lastIndexOf('.') + 1)) {
      case "npy" -> new NpyReader();
      case "npz" -> new NpzReader();
      case "nc" -> new NetCdfReader();
      case "mat" -> new MatReader();
      default -> new ZarrReader();
    };
  }

  /** Changes a few bytes, more often near the start, and sometimes cuts the end off. */
  private static byte[] damaged(byte[] intact, Random random) {
    byte[] bytes = intact.clone();
    for (int left = 1 + random.nextInt(3); left > 0; left--) {
      int at = random.nextInt(1 + random.nextInt(bytes.length));
      bytes[random.nextInt(4) == 0 ? bytes.length - 1 - at : at] =
          random.nextBoolean()
              ? TELLING_BYTES[random.nextInt(TELLING_BYTES.length)]
              : (byte) random.nextInt();
    }
    return random.nextInt(10) == 0 ? Arrays.copyOf(bytes, random.nextInt(bytes.length)) : bytes;
  }
}
