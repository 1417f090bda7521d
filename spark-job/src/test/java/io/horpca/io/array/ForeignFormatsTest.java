package io.horpca.io.array;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A sound file in a format that is not read is named, and never called damaged. */
class ForeignFormatsTest extends ArrayTest {
  @ParameterizedTest
  @CsvSource({
    "0, 4752494200000002, GRIB, cdo",
    "0, 0d0d0a4752494200100001, GRIB, cdo",
    "128, 4449434d0200, DICOM, dcm2niix",
    "0, 0e031301, HDF4, h4toh5"
  })
  void aFileOrAFolderOfThemIsNamedWithACommand(
      int offset, String start, String name, String command) throws IOException {
    Path scans = Files.createDirectory(folder.resolve("scans"));
    byte[] bytes = ByteBuffer.allocate(600).put(offset, HexFormat.of().parseHex(start)).array();
    Files.write(scans.resolve("0001"), bytes);
    Files.write(scans.resolve("0002"), bytes);
    for (Path input : List.of(scans, scans.resolve("0001"))) {
      assertBadInput(() -> open(input)).contains(name, command, "0001").doesNotContain("damaged");
    }
  }

  @Test
  void analyzeIsToldFromNifti() {
    assertBadInput(() -> open(fixture("nifti/analyze.hdr"))).contains("Analyze", "nib-convert");
  }

  @Test
  void aGzippedArrayAsksToBeUnpacked() throws IOException {
    Path file = folder.resolve("ocean.nc.gz");
    try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(file))) {
      Files.copy(fixture("ocean-3.nc"), out);
    }
    assertBadInput(() -> open(file)).contains("gunzip ocean.nc.gz");
  }
}
