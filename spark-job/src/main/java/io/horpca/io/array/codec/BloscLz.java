package io.horpca.io.array.codec;

import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * Decodes Blosc's own LZ77 format. A control byte under 32 announces that many literal bytes, plus
 * one. Any other starts a match: its top three bits give the length and its low five the high part
 * of the distance, and at their largest values further bytes extend them.
 */
final class BloscLz {
  private static final int LONG_MATCH = 7;
  private static final int FAR_DISTANCE = 8191;

  private BloscLz() {}

  /** Decodes at most {@code size} bytes. A position out of bounds throws an unchecked exception. */
  static byte[] decode(byte[] encoded, int size) {
    ByteBuffer in = ByteBuffer.wrap(encoded);
    byte[] out = new byte[size];
    int at = 0;
    while (in.hasRemaining()) {
      int control = at == 0 ? next(in) & 31 : next(in);
      if (control < 32) {
        in.get(out, at, control + 1);
        at += control + 1;
      } else {
        int end = at + length(control >> 5, in);
        // Byte by byte, since a match may overlap what it produces.
        for (int from = at - distance(control & 31, in); at < end; ) {
          out[at++] = out[from++];
        }
      }
    }
    return at == size ? out : Arrays.copyOf(out, at);
  }

  private static int length(int code, ByteBuffer in) {
    int length = code + 2;
    for (boolean more = code == LONG_MATCH; more; ) {
      int extra = next(in);
      length += extra;
      more = extra == 255;
    }
    return length;
  }

  private static int distance(int high, ByteBuffer in) {
    int near = (high << 8) + next(in);
    return 1 + (near == FAR_DISTANCE ? near + in.getChar() : near);
  }

  private static int next(ByteBuffer in) {
    return Byte.toUnsignedInt(in.get());
  }
}
