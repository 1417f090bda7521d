package io.horpca.io.array.tiff;

import static io.horpca.tensor.BadInputException.require;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.COMPRESSION_NONE;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.NEW_SUBFILE_TYPE_REDUCED_RESOLUTION;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.NEW_SUBFILE_TYPE_TRANSPARENCY;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.SAMPLE_FORMAT_FLOATING_POINT;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_BITS_PER_SAMPLE;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_IMAGE_DESCRIPTION;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_NEW_SUBFILE_TYPE;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_SAMPLE_FORMAT;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_STRIP_OFFSETS;

import io.horpca.io.FormatSniffer;
import io.horpca.io.array.ArrayReader;
import io.horpca.io.array.ArrayRequest;
import io.horpca.io.array.Attributes;
import io.horpca.io.array.Auxiliary;
import io.horpca.io.array.CfDecodedStore;
import io.horpca.io.array.Dimension;
import io.horpca.io.array.FileMetadata;
import io.horpca.io.array.Variable;
import io.horpca.io.array.store.ArrayStore;
import io.horpca.io.array.store.ChunkStore;
import io.horpca.io.array.store.ContiguousStore;
import io.horpca.io.array.store.ElementType;
import io.horpca.io.array.store.Extents;
import io.horpca.io.array.store.Permutation;
import io.horpca.io.fs.CorruptFiles;
import io.horpca.io.fs.StoredFile;
import io.horpca.tensor.BadInputException;
import io.horpca.tensor.Box;
import java.io.EOFException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;

/**
 * Reads the pages and bands of a TIFF file as one array, without any change of colour. A raster has
 * its bands before its rows, as GDAL shows it; any other file keeps the stored order, as tifffile
 * does.
 */
public final class TiffReader extends ArrayReader {
  /** The format's name for a raster. */
  public static final String GEOTIFF = "geotiff";

  private static final long serialVersionUID = 1L;

  @Override
  public boolean accepts(FormatSniffer sniffer) {
    return Stream.of("II*\0", "MM\0*", "II+\0", "MM\0+")
        .anyMatch(magic -> sniffer.hasBytes(0, magic.getBytes(ISO_8859_1)));
  }

  /**
   * Tells whether a file is more than a picture, so that a folder of such files is an array and not
   * a video.
   */
  public static boolean holdsMeasurements(StoredFile file) throws IOException {
    try {
      List<TiffPage> pages = TiffPage.readAll(file);
      TiffPage first = pages.get(0);
      boolean isFloat = first.integer(TAG_SAMPLE_FORMAT, 0) == SAMPLE_FORMAT_FLOATING_POINT;
      return TiffEncoding.isSupported(first)
          && (new GeoTags(first).isRaster()
              || pages.size() > 1
              || first.bigTiff()
              || first.integer(TAG_BITS_PER_SAMPLE, 1) > (isFloat ? 32 : 16));
    } catch (BadInputException | EOFException damaged) {
      return false; // The reader of frames says what is wrong.
    }
  }

  @Override
  protected Variable variable(StoredFile file, ArrayRequest request) throws IOException {
    requireNoName(request);
    List<TiffPage> all = TiffPage.readAll(file);
    List<TiffPage> pages =
        all.stream()
            .filter(
                page ->
                    !isKind(
                        page, NEW_SUBFILE_TYPE_REDUCED_RESOLUTION | NEW_SUBFILE_TYPE_TRANSPARENCY))
            .toList();
    require(!pages.isEmpty(), "It holds only overviews or masks; give the file of the full image.");
    TiffPage first = pages.get(0);
    TiffGeometry image = TiffGeometry.of(first);
    GeoTags geo = new GeoTags(first);
    String description = first.text(TAG_IMAGE_DESCRIPTION);
    long images = Math.max(pages.size(), PageModes.declaredImages(description));
    PageModes modes = PageModes.of(description, images);
    Attributes attributes = geo.attributes(image.bands());
    List<Long> sizes =
        image.inStoredOrder(
            modes.sizes(), (long) image.bands(), (long) image.height(), (long) image.width());
    Box whole = Extents.whole(sizes.stream().mapToLong(Long::longValue).toArray());
    ArrayStore store =
        images > pages.size()
            ? contiguous(file, pages, whole)
            : chunked(file, request, pages, whole, attributes);

    List<String> stored =
        image.inStoredOrder(modes.names(), geo.isRaster() ? "band" : "sample", "y", "x");
    List<String> shown = new ArrayList<>(stored);
    if (shown.remove("band")) {
      shown.add(modes.names().size(), "band");
    }
    Permutation order = new Permutation(shown.stream().mapToInt(stored::indexOf).toArray());
    FileMetadata metadata = geo.metadata(image.height(), image.width());
    if (all.stream().anyMatch(page -> isKind(page, NEW_SUBFILE_TYPE_TRANSPARENCY))) {
      metadata =
          metadata.withWarning(
              "A mask within the TIFF is not applied. Extract it with gdal_translate -b mask, and give it as `mask`.");
    }
    List<Dimension> dimensions = new ArrayList<>();
    for (String name : shown) {
      Auxiliary coordinate = metadata.auxiliary(name).orElse(null);
      dimensions.add(
          coordinate == null
              ? Dimension.labelled(name, List.of())
              : Dimension.numeric(name, coordinate.numbers(), coordinate.attributes()));
    }
    return new Variable(
        geo.isRaster() ? GEOTIFF : "tiff", "", store, order, dimensions, attributes, metadata);
  }

  private static boolean isKind(TiffPage page, int flags) {
    return (page.integer(TAG_NEW_SUBFILE_TYPE, 0) & flags) != 0;
  }

  /** Describes a stack whose images follow the only page's, as ImageJ writes a large one. */
  private static ArrayStore contiguous(StoredFile file, List<TiffPage> pages, Box whole)
      throws IOException {
    TiffEncoding encoding = TiffEncoding.of(pages.get(0), 1, 1);
    double[] offsets = pages.get(0).numbers(TAG_STRIP_OFFSETS);
    CorruptFiles.check(
        pages.size() == 1
            && encoding.compression() == COMPRESSION_NONE
            && offsets.length > 0
            && offsets[0] > 0,
        "It has fewer pages than ImageJ's description of it says");
    ContiguousStore store = new ContiguousStore(file, (long) offsets[0], encoding.numbers(), whole);
    store.requireLength(file.length());
    return store;
  }

  private static ArrayStore chunked(
      StoredFile file, ArrayRequest request, List<TiffPage> pages, Box whole, Attributes attributes)
      throws IOException {
    TiffGeometry image = TiffGeometry.of(pages.get(0));
    TiffEncoding encoding = TiffEncoding.of(pages.get(0), image.interleaved(), image.chunkWidth());
    for (TiffPage page : pages) {
      require(
          TiffGeometry.of(page).equals(image)
              && TiffEncoding.of(page, image.interleaved(), image.chunkWidth()).equals(encoding),
          "Its pages differ in size, type or compression; save those that belong together as one stack.");
    }
    int pageModes = whole.order() - (image.bands() > 1 ? 3 : 2);
    List<Integer> extents =
        image.inStoredOrder(
            Collections.nCopies(pageModes, 1),
            image.interleaved(),
            image.chunkHeight(),
            image.chunkWidth());
    ElementType type = encoding.numbers().type();
    Box chunk =
        ChunkStore.firstChunk(
            whole, extents.stream().mapToLong(Integer::longValue).toArray(), type.bytes());
    // LZW can grow random bytes by half.
    long maxLength = 3L * chunk.cells() * type.bytes() / 2 + 1024;
    long[] index =
        image.index(pages, Extents.cells(Extents.counts(whole, chunk)), maxLength, file.length());
    boolean hasNodata = !attributes.text(CfDecodedStore.NODATA).isEmpty();
    int rowMode = pageModes + (image.planar() ? 1 : 0);
    return new ChunkStore(
        whole,
        chunk,
        type,
        hasNodata ? Double.NaN : 0,
        new TiffChunks(file, request.engine().share(index), encoding, whole, rowMode));
  }
}
