package io.horpca.io.array.nifti;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.FormatSniffer;
import io.horpca.io.array.ArrayReader;
import io.horpca.io.array.ArrayRequest;
import io.horpca.io.array.Attributes;
import io.horpca.io.array.Dimension;
import io.horpca.io.array.FileMetadata;
import io.horpca.io.array.Variable;
import io.horpca.io.array.store.ContiguousStore;
import io.horpca.io.array.store.Extents;
import io.horpca.io.array.store.InflatingByteSource;
import io.horpca.io.array.store.Permutation;
import io.horpca.io.fs.ByteSource;
import io.horpca.io.fs.CorruptFiles;
import io.horpca.io.fs.StoredFile;
import java.io.IOException;
import java.util.List;

/** Reads NIfTI files, plain or gzipped, with the modes in the order that NiBabel shows. */
public final class NiftiReader extends ArrayReader {
  private static final long serialVersionUID = 1L;

  /** The header with its extensions. Version 1 states this size as a float, exact up to here. */
  private static final int MAX_PREFIX_BYTES = 1 << 24;

  private static final List<String> MODES = List.of("i", "j", "k", Dimension.TIME, "u", "v", "w");

  @Override
  public boolean accepts(FormatSniffer sniffer) throws IOException {
    return NiftiHeader.of(sniffer.inflatedHead(NiftiHeader.MAX_BYTES)).isPresent();
  }

  @Override
  protected Variable variable(StoredFile file, ArrayRequest request) throws IOException {
    requireNoName(request);
    FormatSniffer sniffer = new FormatSniffer(file.files(), file.path());
    NiftiHeader header =
        NiftiHeader.of(sniffer.inflatedHead(NiftiHeader.MAX_BYTES))
            .orElseThrow(() -> CorruptFiles.error("It has no NIfTI header", null));
    long[] sizes = header.sizes();
    require(
        header.dataOffset() <= MAX_PREFIX_BYTES,
        "Its header and extensions take more than the limit of 16 MiB; save it without extensions.");
    Permutation order = Permutation.reversal(sizes.length);
    StoredFile voxels = header.isPair() ? imageBeside(file) : file;
    ContiguousStore store =
        new ContiguousStore(
            bytes(voxels, sniffer),
            header.dataOffset(),
            header.encoding(),
            order.apply(Extents.whole(sizes)));
    store.requireLength(
        voxels.length() * (sniffer.isGzip() ? InflatingByteSource.MAX_COMPRESSION_RATIO : 1));
    byte[] prefix;
    try (ByteSource.RangeReader reader = bytes(file, sniffer).open()) {
      prefix = reader.copy(0, header.isPair() ? header.size() : (int) header.dataOffset());
    }
    return new Variable(
        NiftiWriter.FORMAT,
        "",
        store,
        order,
        MODES.stream()
            .limit(sizes.length)
            .map(name -> Dimension.labelled(name, List.of()))
            .toList(),
        header.scaling(),
        new FileMetadata(Attributes.NONE, List.of(), prefix, List.of()));
  }

  private static ByteSource bytes(StoredFile file, FormatSniffer header) {
    return header.isGzip() ? InflatingByteSource.ofGzip(file) : file;
  }

  private static StoredFile imageBeside(StoredFile header) throws IOException {
    String name = header.path().getName().replaceFirst("\\.hdr(?=(\\.gz)?$)", ".img");
    StoredFile image = header.child("../" + name);
    require(
        !name.equals(header.path().getName()) && image.files().exists(image.path()),
        "It is the header of a pair; name it NAME.hdr, and put NAME.img beside it.");
    return image;
  }
}
