package io.horpca.testing;

import java.util.Arrays;
import java.util.Random;

/** Seeded damage to files. {@code -Dfuzz.trials=N} makes a longer search. */
public final class Fuzz {
  public static final int TRIALS = Integer.getInteger("fuzz.trials", 150);

  private static final byte[] TELLING_BYTES = {0, 1, 2, 8, 127, -128, -1, '0', '9', '-', '"', ','};

  private Fuzz() {}

  /** Changes a few bytes, more often near the start, and sometimes cuts the end off. */
  public static byte[] damaged(byte[] intact, Random random) {
    byte[] bytes = damaged(intact, 0, intact.length, random);
    return random.nextInt(10) == 0 ? Arrays.copyOf(bytes, random.nextInt(bytes.length)) : bytes;
  }

  /** Changes a few bytes within a range, more often near its start. */
  public static byte[] damaged(byte[] intact, int start, int length, Random random) {
    byte[] bytes = intact.clone();
    for (int left = 1 + random.nextInt(3); left > 0; left--) {
      int at = random.nextInt(1 + random.nextInt(length));
      bytes[start + (random.nextInt(4) == 0 ? length - 1 - at : at)] =
          random.nextBoolean()
              ? TELLING_BYTES[random.nextInt(TELLING_BYTES.length)]
              : (byte) random.nextInt();
    }
    return bytes;
  }
}
