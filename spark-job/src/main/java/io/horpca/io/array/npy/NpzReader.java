package io.horpca.io.array.npy;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.FormatSniffer;
import io.horpca.io.array.ArrayCatalog;
import io.horpca.io.array.ArrayReader;
import io.horpca.io.array.ArrayRequest;
import io.horpca.io.array.Variable;
import io.horpca.io.array.store.InflatingByteSource;
import io.horpca.io.array.store.NumberEncoding;
import io.horpca.io.fs.ByteSource;
import io.horpca.io.fs.CorruptFiles;
import io.horpca.io.fs.RangeChannel;
import io.horpca.io.fs.StoredFile;
import java.io.IOException;
import java.util.Collections;
import java.util.List;
import java.util.zip.ZipEntry;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;

/** Reads {@code .npz} files: ZIP archives of {@code .npy} files, stored or deflated. */
public final class NpzReader extends ArrayReader {
  private static final long serialVersionUID = 1L;

  private static final byte[] ZIP_MAGIC = {'P', 'K', 3, 4};
  private static final String SUFFIX = ".npy";

  @Override
  public boolean accepts(FormatSniffer sniffer) {
    // Workbooks are ZIP files too.
    return sniffer.hasBytes(0, ZIP_MAGIC) && !sniffer.extension().matches("xls[xmb]|ods");
  }

  @Override
  protected Variable variable(StoredFile file, ArrayRequest request) throws IOException {
    List<ZipArchiveEntry> entries =
        entries(file).stream().filter(entry -> entry.getName().endsWith(SUFFIX)).toList();
    require(
        !entries.isEmpty(),
        "It is a ZIP archive without .npy arrays; unpack it, or export a spreadsheet as CSV.");
    ArrayCatalog<Member> catalog = new ArrayCatalog<>();
    for (ZipArchiveEntry entry : entries) {
      Member member = member(file, entry);
      String name = entry.getName().substring(0, entry.getName().length() - SUFFIX.length());
      boolean real = NumberEncoding.parse(member.header.type()).isPresent();
      catalog.add(name, member.header.shape(), real, member);
    }
    ArrayCatalog.Entry<Member> chosen = catalog.choose(request.name());
    Member member = chosen.array();
    return new Variable(
        "npz", chosen.name(), member.header.store(member.bytes, member.end), member.header.order());
  }

  private static List<ZipArchiveEntry> entries(StoredFile file) throws IOException {
    try (RangeChannel channel = new RangeChannel(file)) {
      return CorruptFiles.parsing(
          "Its ZIP directory is missing or invalid",
          () -> {
            try (ZipFile zip = new ZipFile(channel)) {
              return Collections.list(zip.getEntries());
            }
          });
    }
  }

  private static Member member(StoredFile file, ZipArchiveEntry entry) throws IOException {
    boolean stored = entry.getMethod() == ZipEntry.STORED;
    require(
        (stored || entry.getMethod() == ZipEntry.DEFLATED)
            && !entry.getGeneralPurposeBit().usesEncryption(),
        "%s is encrypted or not deflated; save it with numpy.savez or savez_compressed.",
        entry.getName());
    long size = entry.getSize();
    CorruptFiles.check(
        size / (stored ? 1 : InflatingByteSource.MAX_COMPRESSION_RATIO)
            <= entry.getCompressedSize(),
        "%s declares more bytes than it can hold",
        entry.getName());
    ByteSource bytes =
        stored ? file : new InflatingByteSource(file, entry.getDataOffset(), entry.getCrc());
    long start = stored ? entry.getDataOffset() : 0;
    try (ByteSource.RangeReader reader = bytes.open()) {
      return new Member(bytes, NpyHeader.read(reader, start), start + size);
    }
  }

  private record Member(ByteSource bytes, NpyHeader header, long end) {}
}
