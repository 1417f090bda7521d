package io.horpca.io.array.tiff;

import static io.horpca.tensor.BadInputException.require;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.COMPRESSION_DEFLATE;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.COMPRESSION_LZW;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.COMPRESSION_NONE;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.COMPRESSION_PACKBITS;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.COMPRESSION_ZLIB;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.FILL_ORDER_LEFT_TO_RIGHT;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.PHOTOMETRIC_INTERPRETATION_Y_CB_CR;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.PREDICTOR_HORIZONTAL_DIFFERENCING;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.PREDICTOR_NONE;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.SAMPLE_FORMAT_FLOATING_POINT;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.SAMPLE_FORMAT_SIGNED_INTEGER;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.SAMPLE_FORMAT_UNDEFINED;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.SAMPLE_FORMAT_UNSIGNED_INTEGER;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_BITS_PER_SAMPLE;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_COMPRESSION;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_FILL_ORDER;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_PHOTOMETRIC_INTERPRETATION;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_PREDICTOR;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_SAMPLE_FORMAT;

import com.twelvemonkeys.io.enc.DecoderStream;
import com.twelvemonkeys.io.enc.PackBitsDecoder;
import io.horpca.io.array.codec.Compression;
import io.horpca.io.array.store.ElementType;
import io.horpca.io.array.store.NumberEncoding;
import io.horpca.io.fs.CorruptFiles;
import io.horpca.tensor.DenseBuffer;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.Serializable;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Optional;
import java.util.Set;

/**
 * How the samples of a strip or a tile are stored.
 *
 * @param samples those of one pixel that lie together
 * @param width of a strip or a tile, in pixels
 */
record TiffEncoding(NumberEncoding numbers, int compression, int predictor, int samples, int width)
    implements Serializable {
  private static final int LZMA = 34925;
  private static final int ZSTD = 50000;
  private static final int FLOATING_POINT_PREDICTOR = 3;
  private static final String REWRITE =
      "rewrite it with gdal_translate -ot Float32 -co COMPRESS=DEFLATE.";

  /** Returns the encoding of a page, or refuses it. */
  static TiffEncoding of(TiffPage page, int samples, int width) {
    int bits = page.integer(TAG_BITS_PER_SAMPLE, 1);
    int format = page.integer(TAG_SAMPLE_FORMAT, SAMPLE_FORMAT_UNSIGNED_INTEGER);
    char kind =
        switch (format) {
          case SAMPLE_FORMAT_UNSIGNED_INTEGER, SAMPLE_FORMAT_UNDEFINED -> 'u';
          case SAMPLE_FORMAT_SIGNED_INTEGER -> 'i';
          case SAMPLE_FORMAT_FLOATING_POINT -> 'f';
          default -> '?';
        };
    Optional<ElementType> type =
        bits == 1 && kind == 'u'
            ? Optional.of(ElementType.BOOL)
            : ElementType.of(kind, bits % 8 == 0 && bits <= 64 ? bits / 8 : 0);
    require(
        type.isPresent()
            && Arrays.stream(page.numbers(TAG_BITS_PER_SAMPLE)).allMatch(each -> each == bits),
        "Its samples (%d bits, of TIFF format %d) are not supported; %s",
        bits,
        format,
        REWRITE);
    int compression = page.integer(TAG_COMPRESSION, COMPRESSION_NONE);
    require(
        isSupported(page),
        "Its TIFF compression %d or its colour model is not supported; %s",
        compression,
        REWRITE);
    boolean predicts = compression != COMPRESSION_NONE && compression != COMPRESSION_PACKBITS;
    int predictor = predicts ? page.integer(TAG_PREDICTOR, PREDICTOR_NONE) : PREDICTOR_NONE;
    require(
        predictor == PREDICTOR_NONE
            || (bits > 1 && predictor > 0 && predictor <= FLOATING_POINT_PREDICTOR),
        "Its TIFF predictor %d is not supported; %s",
        predictor,
        REWRITE);
    return new TiffEncoding(
        new NumberEncoding(type.orElseThrow(), page.bigEndian()),
        compression,
        predictor,
        samples,
        width);
  }

  /**
   * Tells whether a page is compressed without loss, and has neither subsampled colour nor reversed
   * bits.
   */
  static boolean isSupported(TiffPage page) {
    return Set.of(
                COMPRESSION_NONE,
                COMPRESSION_LZW,
                COMPRESSION_ZLIB,
                COMPRESSION_DEFLATE,
                COMPRESSION_PACKBITS,
                LZMA,
                ZSTD)
            .contains(page.integer(TAG_COMPRESSION, COMPRESSION_NONE))
        && page.integer(TAG_PHOTOMETRIC_INTERPRETATION, 0) != PHOTOMETRIC_INTERPRETATION_Y_CB_CR
        && page.integer(TAG_FILL_ORDER, FILL_ORDER_LEFT_TO_RIGHT) == FILL_ORDER_LEFT_TO_RIGHT;
  }

  /** Returns the size of a row. Rows of single bits are padded to whole bytes. */
  int rowBytes() {
    return numbers.type() == ElementType.BOOL
        ? (width * samples + 7) / 8
        : width * samples * numbers.type().bytes();
  }

  /**
   * Decodes a chunk of so many rows. It may overwrite the stored bytes.
   *
   * @param needed how many of the rows lie within the image, and so must be stored
   */
  DenseBuffer decode(byte[] stored, int rows, int needed) throws IOException {
    int size = rows * rowBytes();
    byte[] bytes = decompress(stored, size);
    CorruptFiles.check(
        bytes.length >= needed * rowBytes(),
        "A chunk has %d bytes where %d belong",
        bytes.length,
        needed * rowBytes());
    ByteBuffer buffer =
        ByteBuffer.wrap(bytes.length == size ? bytes : Arrays.copyOf(bytes, size))
            .order(numbers.order());
    for (int row = 0; row < needed; row++) {
      if (predictor == PREDICTOR_HORIZONTAL_DIFFERENCING) {
        sumDifferences(buffer, row * rowBytes(), numbers.type().bytes());
      } else if (predictor == FLOATING_POINT_PREDICTOR) {
        sumDifferences(buffer, row * rowBytes(), 1);
        interleave(buffer.array(), row * rowBytes());
      }
    }
    return numbers.type() == ElementType.BOOL ? unpackBits(buffer, rows) : numbers.decode(buffer);
  }

  private byte[] decompress(byte[] stored, int size) throws IOException {
    return switch (compression) {
      case COMPRESSION_NONE -> stored;
      case COMPRESSION_LZW -> Lzw.decode(stored, size);
      case COMPRESSION_PACKBITS ->
          CorruptFiles.parsing(
              "A chunk is not valid PackBits",
              () ->
                  new DecoderStream(new ByteArrayInputStream(stored), new PackBitsDecoder())
                      .readNBytes(size));
      case LZMA -> Compression.XZ.decode(stored, size);
      case ZSTD -> Compression.ZSTD.decode(stored, size);
      default -> Compression.ZLIB.decode(stored, size);
    };
  }

  /** Adds to each integer of a row the one of the pixel before it. */
  private void sumDifferences(ByteBuffer bytes, int start, int itemBytes) {
    int step = samples * itemBytes;
    for (int at = start + step, end = start + rowBytes(); at < end; at += itemBytes) {
      switch (itemBytes) {
        case 1 -> bytes.put(at, (byte) (bytes.get(at) + bytes.get(at - step)));
        case 2 -> bytes.putShort(at, (short) (bytes.getShort(at) + bytes.getShort(at - step)));
        case 4 -> bytes.putInt(at, bytes.getInt(at) + bytes.getInt(at - step));
        default -> bytes.putLong(at, bytes.getLong(at) + bytes.getLong(at - step));
      }
    }
  }

  /**
   * Such a row holds the most significant byte of each number, then the next of each, and so on.
   */
  private void interleave(byte[] bytes, int start) {
    byte[] planes = Arrays.copyOfRange(bytes, start, start + rowBytes());
    int size = numbers.type().bytes();
    int count = width * samples;
    for (int plane = 0; plane < size; plane++) {
      int first = start + (numbers.bigEndian() ? plane : size - 1 - plane);
      for (int i = 0; i < count; i++) {
        bytes[first + i * size] = planes[plane * count + i];
      }
    }
  }

  private DenseBuffer unpackBits(ByteBuffer bytes, int rows) {
    int count = width * samples;
    float[] bits = new float[rows * count];
    for (int i = 0; i < bits.length; i++) {
      int column = i % count;
      bits[i] = (float) ((bytes.get(i / count * rowBytes() + column / 8) >> (7 - column % 8)) & 1);
    }
    return DenseBuffer.of(bits);
  }
}
