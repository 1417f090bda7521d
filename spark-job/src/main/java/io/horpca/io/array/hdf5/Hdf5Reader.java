package io.horpca.io.array.hdf5;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.horpca.io.FormatSniffer;
import io.horpca.io.array.ArrayReader;
import io.horpca.io.array.ArrayRequest;
import io.horpca.io.array.Variable;
import io.horpca.io.fs.StoredFile;
import java.io.IOException;
import java.util.stream.IntStream;

/**
 * Reads HDF5, NetCDF-4 and MAT v7.3 files. The driver reads their structure with jHDF; the
 * executors read the numbers without it, from the positions that the driver found.
 */
public final class Hdf5Reader extends ArrayReader {
  private static final long serialVersionUID = 1L;

  private static final byte[] SIGNATURE = "\u0089HDF\r\n\u001a\n".getBytes(ISO_8859_1);

  @Override
  public boolean accepts(FormatSniffer sniffer) {
    // The signature may follow a block for the user, as it does in a MAT file.
    return IntStream.of(0, 512, 1024, 2048).anyMatch(offset -> sniffer.hasBytes(offset, SIGNATURE))
        || (sniffer.status().isFile() && sniffer.extension().matches("h5|hdf5"));
  }

  @Override
  protected Variable variable(StoredFile file, ArrayRequest request) throws IOException {
    return Hdf5Metadata.variable(file, request);
  }
}
