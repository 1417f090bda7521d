package io.horpca.io.array.npy;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.horpca.io.FormatSniffer;
import io.horpca.io.array.ArrayReader;
import io.horpca.io.array.ArrayRequest;
import io.horpca.io.array.Variable;
import io.horpca.io.fs.StoredFile;
import java.io.IOException;

/** Reads {@code .npy} files. */
public final class NpyReader extends ArrayReader {
  private static final long serialVersionUID = 1L;

  @Override
  public boolean accepts(FormatSniffer sniffer) {
    return sniffer.hasBytes(0, NpyHeader.MAGIC.getBytes(ISO_8859_1));
  }

  @Override
  protected Variable variable(StoredFile file, ArrayRequest request) throws IOException {
    requireNoName(request);
    NpyHeader header = Npy.header(file);
    return new Variable("npy", "", header.store(file, file.length()), header.order());
  }
}
