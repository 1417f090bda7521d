package io.horpca.io.array.mat;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.FormatSniffer;
import io.horpca.io.array.ArrayCatalog;
import io.horpca.io.array.ArrayReader;
import io.horpca.io.array.ArrayRequest;
import io.horpca.io.array.Variable;
import io.horpca.io.array.store.ArrayStore;
import io.horpca.io.array.store.InflatingByteSource;
import io.horpca.io.array.store.Permutation;
import io.horpca.io.fs.ByteSource;
import io.horpca.io.fs.CorruptFiles;
import io.horpca.io.fs.StoredFile;
import java.io.IOException;
import java.util.Arrays;

/**
 * Reads level 5 MAT files: a header, then an element for each variable, which may be compressed.
 * The driver reads only their metadata. MAT v7.3 is HDF5, which the HDF5 reader handles.
 */
public final class MatReader extends ArrayReader {
  private static final long serialVersionUID = 1L;

  private static final int HEADER_BYTES = 128;
  private static final int COMPRESSED = 15;

  // The header ends with the version and the letters "MI", in the file's byte order.
  private static final byte[] LITTLE_ENDIAN = {0, 1, 'I', 'M'};
  private static final byte[] BIG_ENDIAN = {1, 0, 'M', 'I'};

  @Override
  public boolean accepts(FormatSniffer sniffer) {
    return sniffer.hasBytes(HEADER_BYTES - 4, LITTLE_ENDIAN)
        || sniffer.hasBytes(HEADER_BYTES - 4, BIG_ENDIAN)
        || (sniffer.status().isFile() && sniffer.extension().equals("mat"));
  }

  @Override
  protected Variable variable(StoredFile file, ArrayRequest request) throws IOException {
    ArrayCatalog.Entry<CorruptFiles.IoCallable<ArrayStore>> chosen =
        list(file).choose(request.name());
    ArrayStore store = chosen.array().run();
    return new Variable("mat", chosen.name(), store, Permutation.reversal(store.whole().order()));
  }

  private static ArrayCatalog<CorruptFiles.IoCallable<ArrayStore>> list(StoredFile file)
      throws IOException {
    ArrayCatalog<CorruptFiles.IoCallable<ArrayStore>> catalog = new ArrayCatalog<>();
    long length = file.length();
    try (ByteSource.RangeReader reader = file.open()) {
      byte[] endianIndicator =
          length < HEADER_BYTES ? new byte[0] : reader.copy(HEADER_BYTES - 4, 4);
      boolean bigEndian = Arrays.equals(endianIndicator, BIG_ENDIAN);
      require(
          bigEndian || Arrays.equals(endianIndicator, LITTLE_ENDIAN),
          "It is damaged, or older than MAT v5; save it again with -v7 or -v7.3.");
      MatElementParser fileParser = new MatElementParser(file, reader, bigEndian, catalog);
      for (long at = HEADER_BYTES; at < length; ) {
        MatElementParser.Tag tag = fileParser.tag(at, length);
        if (tag.type() == COMPRESSED) {
          listCompressed(file, tag, bigEndian, catalog);
        } else {
          fileParser.listVariable(tag);
        }
        at = tag.type() == COMPRESSED ? tag.end() : tag.next();
      }
    }
    return catalog;
  }

  private static void listCompressed(
      StoredFile file,
      MatElementParser.Tag outer,
      boolean bigEndian,
      ArrayCatalog<CorruptFiles.IoCallable<ArrayStore>> catalog)
      throws IOException {
    ByteSource inflated = new InflatingByteSource(file, outer.start(), null);
    try (ByteSource.RangeReader reader = inflated.open()) {
      MatElementParser parser = new MatElementParser(inflated, reader, bigEndian, catalog);
      parser.listVariable(parser.tag(0, outer.size() * InflatingByteSource.MAX_COMPRESSION_RATIO));
    }
  }
}
