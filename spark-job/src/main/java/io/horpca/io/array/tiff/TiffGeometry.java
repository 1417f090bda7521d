package io.horpca.io.array.tiff;

import static io.horpca.tensor.BadInputException.require;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.PLANAR_CONFIGURATION_PLANAR;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_IMAGE_LENGTH;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_IMAGE_WIDTH;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_PLANAR_CONFIGURATION;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_ROWS_PER_STRIP;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_SAMPLES_PER_PIXEL;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_STRIP_BYTE_COUNTS;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_STRIP_OFFSETS;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_TILE_BYTE_COUNTS;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_TILE_LENGTH;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_TILE_OFFSETS;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_TILE_WIDTH;

import io.horpca.io.fs.CorruptFiles;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * The size of a page, and of its strips or tiles.
 *
 * @param planar whether each band is stored apart, and not interleaved by pixel
 */
record TiffGeometry(
    int height,
    int width,
    int bands,
    boolean planar,
    boolean tiled,
    int chunkHeight,
    int chunkWidth) {
  /** The driver holds 16 bytes for each strip or tile. */
  private static final int MAX_CHUNKS = 1 << 23;

  /** A tile may exceed a small image, but not by more than writers choose. */
  private static final int MAX_OVERHANG = 4096;

  static TiffGeometry of(TiffPage page) {
    int height = page.integer(TAG_IMAGE_LENGTH, 0);
    int width = page.integer(TAG_IMAGE_WIDTH, 0);
    int bands = page.integer(TAG_SAMPLES_PER_PIXEL, 1);
    boolean tiled = page.integer(TAG_TILE_WIDTH, 0) != 0;
    int rows =
        tiled
            ? page.integer(TAG_TILE_LENGTH, 0)
            : Math.min(height, page.integer(TAG_ROWS_PER_STRIP, height));
    int columns = page.integer(TAG_TILE_WIDTH, width);
    CorruptFiles.check(
        IntStream.of(height, width, bands, rows, columns).allMatch(size -> size > 0)
            && Math.max(rows - height, columns - width) <= MAX_OVERHANG,
        "A page has an impossible size");
    boolean planar = page.integer(TAG_PLANAR_CONFIGURATION, 0) == PLANAR_CONFIGURATION_PLANAR;
    return new TiffGeometry(height, width, bands, planar && bands > 1, tiled, rows, columns);
  }

  /** Returns the number of a pixel's samples that lie together. */
  int interleaved() {
    return planar ? 1 : bands;
  }

  /**
   * Returns some values in the stored order of the modes, given those of the pages' modes and of an
   * image's.
   */
  <T> List<T> inStoredOrder(List<T> pages, T band, T row, T column) {
    List<T> modes = new ArrayList<>(pages);
    modes.addAll(List.of(row, column));
    if (bands > 1) {
      modes.add(planar ? pages.size() : modes.size(), band);
    }
    return modes;
  }

  /**
   * Returns the position and length of every chunk, or refuses those that are not all within the
   * file.
   */
  long[] index(List<TiffPage> pages, long chunks, long maxLength, long fileLength) {
    require(
        chunks <= MAX_CHUNKS,
        "It has more than the limit of %d strips or tiles; use larger ones.",
        MAX_CHUNKS);
    LongStream.Builder index = LongStream.builder();
    for (TiffPage page : pages) {
      double[] offsets = page.numbers(tiled ? TAG_TILE_OFFSETS : TAG_STRIP_OFFSETS);
      double[] lengths = page.numbers(tiled ? TAG_TILE_BYTE_COUNTS : TAG_STRIP_BYTE_COUNTS);
      CorruptFiles.check(
          offsets.length == chunks / pages.size() && lengths.length == offsets.length,
          "A page lacks the positions of its strips or tiles");
      for (int i = 0; i < offsets.length; i++) {
        // GDAL leaves both at 0 for a tile without data.
        CorruptFiles.check(
            offsets[i] >= 0 && lengths[i] >= 0 && (offsets[i] == 0) == (lengths[i] == 0),
            "A strip or tile is misplaced");
        require(
            offsets[i] + lengths[i] <= (double) fileLength,
            "It ends too soon. It looks truncated; copy or export it again.");
        index.add((long) offsets[i]).add(Math.min(maxLength, (long) lengths[i]));
      }
    }
    return index.build().toArray();
  }
}
