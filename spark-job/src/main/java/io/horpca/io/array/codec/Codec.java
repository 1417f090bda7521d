package io.horpca.io.array.codec;

import java.io.Serializable;

/** One step that was applied to a chunk's bytes before they were stored. */
@FunctionalInterface
public interface Codec extends Serializable {
  /**
   * Undoes the step, or refuses damaged bytes.
   *
   * @param size about how many bytes the result has; one far larger is refused, not allocated
   */
  byte[] decode(byte[] encoded, int size);

  /** Returns the most that steps such as checksums or a second compression make of some bytes. */
  static int withOverhead(int size) {
    return size + size / 4 + 1024;
  }
}
