package io.horpca.tensor;

/** How cells are stored. Arithmetic is always done in double precision. */
public enum Precision {
  SINGLE(Float.BYTES),
  DOUBLE(Double.BYTES);

  private final int bytes;

  Precision(int bytes) {
    this.bytes = bytes;
  }

  /** Returns the size of one cell. */
  public int bytes() {
    return bytes;
  }
}
