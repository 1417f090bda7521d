package io.horpca.io.array.tiff;

import io.horpca.io.fs.CorruptFiles;
import java.util.Arrays;

/**
 * Decodes the LZW of TIFF 6.0, section 13, which neither the JDK nor TwelveMonkeys exposes. Each
 * string of the table has already been written to the output, so the table holds only its position.
 */
final class Lzw {
  private static final int CLEAR = 256;
  private static final int END = 257;
  private static final int MIN_BITS = 9;
  private static final int MAX_BITS = 12;

  private Lzw() {}

  /** Returns the decoded bytes, up to {@code size} of them. */
  static byte[] decode(byte[] encoded, int size) {
    byte[] out = new byte[size];
    int[] starts = new int[1 << MAX_BITS];
    int[] lengths = new int[1 << MAX_BITS];
    int written = 0;
    int next = END + 1;
    int previousLength = 0;
    long bit = 0;
    for (int bits = MIN_BITS; written < size && bit + bits <= 8L * encoded.length; ) {
      int code = code(encoded, bit, bits);
      bit += bits;
      if (code == END) {
        break;
      } else if (code == CLEAR) {
        next = END + 1;
        previousLength = 0;
      } else {
        if (previousLength > 0 && next < starts.length) {
          // The previous string, and the first byte of this one, which follows it in the output.
          starts[next] = written - previousLength;
          lengths[next++] = previousLength + 1;
        }
        CorruptFiles.check(code < next, "A chunk is not valid LZW");
        previousLength = code < CLEAR ? 1 : Math.min(lengths[code], size - written);
        for (int i = 0; i < previousLength; i++) {
          out[written++] = code < CLEAR ? (byte) code : out[starts[code] + i];
        }
      }
      // TIFF widens its codes one entry early.
      bits = Math.min(MAX_BITS, Integer.SIZE - Integer.numberOfLeadingZeros(next + 1));
    }
    return written == size ? out : Arrays.copyOf(out, written);
  }

  private static int code(byte[] encoded, long bit, int bits) {
    int window = 0;
    for (int at = (int) (bit / 8), end = at + 3; at < end; at++) {
      window = (window << 8) | (at < encoded.length ? Byte.toUnsignedInt(encoded[at]) : 0);
    }
    return (window >> (24 - (int) (bit % 8) - bits)) & ((1 << bits) - 1);
  }
}
