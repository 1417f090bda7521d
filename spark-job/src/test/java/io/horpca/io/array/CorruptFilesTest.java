package io.horpca.io.array;

import static org.assertj.core.api.Assertions.assertThat;

import io.horpca.io.array.hdf5.Hdf5Reader;
import io.horpca.io.array.mat.MatReader;
import io.horpca.io.array.netcdf.NetCdfReader;
import io.horpca.io.array.nifti.NiftiReader;
import io.horpca.io.array.npy.NpyReader;
import io.horpca.io.array.npy.NpzReader;
import io.horpca.io.array.tiff.TiffReader;
import io.horpca.io.array.zarr.ZarrReader;
import io.horpca.tensor.BadInputException;
import io.horpca.testing.Fuzz;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.function.ObjIntConsumer;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.assertj.core.api.AbstractStringAssert;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A corrupted file is either read or rejected as bad input: no parser fails in another way, or
 * hangs.
 */
class CorruptFilesTest extends ArrayTest {
  /** Its index has no checksum, so that damage reaches the offsets and lengths. */
  private static final String SHARDED =
      """
      {"zarr_format":3,"node_type":"array","data_type":"uint8","shape":[2,2],"fill_value":0,
       "chunk_grid":{"name":"regular","configuration":{"chunk_shape":[2,2]}},
       "chunk_key_encoding":{"name":"default","configuration":{"separator":"."}},
       "dimension_names":["y","x"],"codecs":[{"name":"sharding_indexed","configuration":{
       "chunk_shape":[1,2],"index_location":"start",
       "codecs":[{"name":"transpose","configuration":{"order":[1,0]}},{"name":"bytes"}],
       "index_codecs":[{"name":"bytes","configuration":{"endian":"little"}}]}}]}""";

  /** The signatures of HDF5's chunk indexes: B-trees, and fixed and extensible arrays. */
  private static final Pattern CHUNK_INDEX =
      Pattern.compile("TREE\\x01|BT(HD|LF)\\x00[\\x0a\\x0b]|FAHD|FADB|EAHD|EAIB|EADB");

  // Offsets within a node of a version 1 B-tree, for three modes.
  private static final int LEVEL = 5;
  private static final int ENTRIES = 6;
  private static final int FIRST_ORIGIN = 32;
  private static final int FIRST_CHILD = 64;

  @ParameterizedTest
  @CsvSource({
    "fortran.npy, , ",
    "deflated.npz, , data",
    "stored.npz, , ",
    "labelled-3.nc, , temp",
    "cdf5-2.nc, , data",
    "ocean-3.nc, , sst",
    "nifti/plain.nii, , ",
    "nifti/two.nii, , ",
    "nifti/scaled.nii.gz, , ",
    "tiff/lzw.tif, , ",
    "tiff/big.tif, , ",
    "tiff/packbits.tif, , ",
    "tiff/bands.tif, , ",
    "tiff/one-directory.tif, , ",
    "long-lzw.tif, , ",
    "ome.tif, , ",
    "rasters/ndvi.A2024059.tif, , ",
    "plain.mat, , data",
    "compressed.mat, , study/data",
    "earliest.h5, , filtered",
    "latest.h5, , roomy",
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
    int noticed = refusals(input, victim, variable, Fuzz::damaged);
    // A damaged coordinate costs only its labels.
    assertThat(noticed == 0).isEqualTo(name.equals("labelled.zarr"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"zarr.json", "c.0.0"})
  void aDamagedShardedArrayIsReadOrRefused(String part) throws IOException {
    Path array = Files.createDirectory(folder.resolve("sharded.zarr"));
    Files.writeString(array.resolve("zarr.json"), SHARDED);
    ByteBuffer shard = ByteBuffer.allocate(36).order(ByteOrder.LITTLE_ENDIAN);
    shard.putLong(34).putLong(2).putLong(32).putLong(2).put(new byte[] {2, 3, 0, 1});
    Files.write(array.resolve("c.0.0"), shard.array());
    assertThat(stored(new ZarrReader(), array, null)).isEqualTo(counting(4));
    assertThat(refusals(array, array.resolve(part), null, Fuzz::damaged)).isPositive();
  }

  @ParameterizedTest
  @CsvSource({
    "earliest.h5, filtered",
    "latest.h5, filtered",
    "latest.h5, unlimited-2",
    "latest.h5, unlimited-all"
  })
  void aDamagedChunkIndexIsReadOrRefused(String name, String variable) throws IOException {
    Path file = fixture(name);
    int[] nodes = indexNodes(file);
    BiFunction<byte[], Random, byte[]> everyNode =
        (intact, random) -> {
          byte[] bytes = intact;
          for (int node : nodes) {
            bytes = Fuzz.damaged(bytes, node, Math.min(160, bytes.length - node), random);
          }
          return bytes;
        };
    assertThat(refusals(file, file, variable, everyNode)).isPositive();
  }

  @Test
  void aChunkTreeThatHoldsItselfIsRefused() throws IOException {
    assertRefusalOfTrees(
            (tree, at) ->
                tree.put(at + LEVEL, (byte) 1)
                    .putShort(at + ENTRIES, (short) 1)
                    .putLong(at + FIRST_CHILD, at))
        .contains("earliest.h5", "damaged");
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2})
  void aMisplacedChunkIsRefused(long firstRow) throws IOException {
    // Chunks have two rows: row 1 starts none, and row 2 starts another.
    assertRefusalOfTrees((tree, at) -> tree.putLong(at + FIRST_ORIGIN, firstRow))
        .contains("misplaces a chunk");
  }

  /** Changes each chunk tree of the old HDF5 format, which has no checksums. */
  private AbstractStringAssert<?> assertRefusalOfTrees(ObjIntConsumer<ByteBuffer> change)
      throws IOException {
    Path file = fixture("earliest.h5");
    ByteBuffer bytes = ByteBuffer.wrap(Files.readAllBytes(file)).order(ByteOrder.LITTLE_ENDIAN);
    for (int node : indexNodes(file)) {
      change.accept(bytes, node);
    }
    Files.write(file, bytes.array());
    return assertBadInput(() -> stored(new Hdf5Reader(), file, "filtered"));
  }

  private static int[] indexNodes(Path file) throws IOException {
    String bytes = Files.readString(file, StandardCharsets.ISO_8859_1);
    return CHUNK_INDEX.matcher(bytes).results().mapToInt(MatchResult::start).toArray();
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

  /** Reads an input again and again with one of its files damaged, and counts the refusals. */
  private int refusals(
      Path input, Path victim, @Nullable String variable, BiFunction<byte[], Random, byte[]> damage)
      throws IOException {
    String name = folder.relativize(input).toString();
    byte[] intact = Files.readAllBytes(victim);
    Random random = new Random(name.hashCode());
    int refusals = 0;
    for (int trial = 0; trial < Fuzz.TRIALS; trial++) {
      Files.write(victim, damage.apply(intact, random));
      try {
        stored(reader(name), input, variable);
      } catch (BadInputException refusal) {
        assertThat(refusal.getMessage()).startsWith("Cannot read " + input);
        refusals++;
      }
    }
    return refusals;
  }

  private static ArrayReader reader(String name) {
    return switch (name.substring(name.lastIndexOf('.') + 1)) {
      case "npy" -> new NpyReader();
      case "npz" -> new NpzReader();
      case "nc" -> new NetCdfReader();
      case "nii", "gz" -> new NiftiReader();
      case "tif" -> new TiffReader();
      case "h5" -> new Hdf5Reader();
      case "mat" -> new MatReader();
      default -> new ZarrReader();
    };
  }
}
