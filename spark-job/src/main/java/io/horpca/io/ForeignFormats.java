package io.horpca.io;

import static io.horpca.tensor.BadInputException.require;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Formats that are not read, but are recognised so that a sound file is not called damaged. */
public final class ForeignFormats {
  /** The first 4 KB are all that is known of a file. */
  private static final int HEAD_BYTES = 4096;

  /**
   * A format's first bytes, as a pattern over ISO 8859-1, and a command in which FILE is the file.
   */
  private record Format(Pattern start, String name, String command) {}

  private static final String GDAL = "gdal_translate -of netCDF FILE out.nc";
  private static final String NIBABEL = "nib-convert FILE out.nii";
  private static final String BIO_FORMATS = "bfconvert FILE out.ome.tif";

  /**
   * GRIB and BUFR may follow the short text header of a WMO bulletin. Their eighth byte is the
   * edition.
   */
  private static final List<Format> FORMATS =
      List.of(
          format(
              "[\\x01\\r\\n -~]{0,80}GRIB...[\\x01\\x02]", "GRIB", "cdo -f nc4 copy FILE out.nc"),
          format(
              "[\\x01\\r\\n -~]{0,80}BUFR...[\\x02-\\x04]",
              "BUFR",
              "bufr_dump -jf FILE > out.json"),
          format(".{128}DICM\\x02\\x00", "DICOM", "dcm2niix -o . FILE"),
          format("\\x0e\\x03\\x13\\x01", "HDF4", "h4toh5 FILE out.h5"),
          format(
              "\\xcd[\\xf2\\xf3][\\x00\\x60][\\x01\\x02]",
              "NASA's CDF",
              "cdflib's cdf_to_xarray and to_netcdf in Python"),
          format("SIMPLE  = {21}T", "FITS", GDAL),
          format("\\x00\\x00\\x00\\x0cjP  |\\xff\\x4f\\xff\\x51", "JPEG 2000", GDAL),
          format("EHFA_HEADER_TAG", "ERDAS Imagine", GDAL),
          format("(?i)ncols[ \\t]+\\d+\\s+nrows[ \\t]+\\d", "Esri ASCII grid", GDAL),
          format(
              "ENVI\\r?\\n\\s*\\w[\\w ]*=", "ENVI", "gdal_translate -of netCDF DATA_FILE out.nc"),
          format("NRRD000\\d", "NRRD", "c3d FILE -o out.nii"),
          format("ObjectType = Image", "MetaImage", "c3d FILE -o out.nii"),
          format(
              "(\\x5c\\x01\\x00\\x00|\\x00\\x00\\x01\\x5c).{340}\\x00{4}", "Analyze 7.5", NIBABEL),
          format(".{208}MAP [\\x44\\x11].\\x00", "MRC", "mrc2tif -s FILE out.tif"),
          format("\\x89PNG", "PNG outside a folder of frames", GDAL),
          format("Obj\\x01", "Avro", "avro-tools tojson FILE > out.jsonl"),
          format(
              "\\$FL[23]@|<stata_dta>|\\x00{12}\\xc2\\xea\\x81\\x60",
              "SPSS, Stata or SAS",
              "readstat FILE out.csv"),
          format("TDSm", "LabVIEW TDMS", "npTDMS's as_dataframe and to_parquet in Python"),
          format("ZISRAWFILE", "Zeiss CZI", BIO_FORMATS),
          format("\\xda\\xce\\xbe\\x0a", "Nikon ND2", BIO_FORMATS),
          format("\\x70\\x00\\x00\\x00....\\x2a", "Leica LIF", BIO_FORMATS),
          format(
              "SQLite format 3\\x00",
              "SQLite or GeoPackage",
              "sqlite3 -csv -header FILE 'select * from TABLE' > out.csv"),
          format("\\x00\\x00\\x27\\x0a\\x00{20}", "shapefile", "ogr2ogr -f CSV out.csv FILE"),
          format(
              "ARROW1\\x00|FEA1.*\\x00",
              "Arrow or Feather",
              "python -c \"import pandas; pandas.read_feather('FILE').to_parquet('out.parquet')\""),
          format(
              "RD[XA][23]\\n|X\\n\\x00\\x00\\x00[\\x02\\x03]",
              "R data",
              "write.csv or RcppCNPy::npySave in R"),
          format(
              "\\x80[\\x04\\x05]\\x95",
              "Python pickle",
              "numpy.save or DataFrame.to_parquet in Python"));

  /** Array formats whose cells can be read only once the file is unpacked. */
  private static final Pattern NEEDS_SEEKS =
      Pattern.compile("CDF[\\x01\\x02\\x05]|\\x89HDF|\\x93NUMPY|II[*+]\\x00|MM\\x00[*+]");

  private ForeignFormats() {}

  private static Format format(String start, String name, String command) {
    return new Format(Pattern.compile(start, Pattern.DOTALL), name, command);
  }

  /** Refuses a file in one of these formats, by the format's name and with a way to convert it. */
  public static void refuse(FormatSniffer sniffer) throws IOException {
    String head = new String(sniffer.inflatedHead(HEAD_BYTES), ISO_8859_1);
    String name = sniffer.path().getName();
    require(
        !sniffer.isGzip() || !NEEDS_SEEKS.matcher(head).lookingAt(),
        "Cannot read %s: it is a gzipped array, which cannot be read in parts. Unpack it with: gunzip %1$s",
        name);
    for (Format format : FORMATS) {
      require(
          !format.start.matcher(head).lookingAt(),
          "Cannot read %s: its format, %s, is not supported. Convert it with: %s",
          name,
          format.name,
          format.command.replaceAll("\\bFILE\\b", Matcher.quoteReplacement(name)));
    }
  }
}
