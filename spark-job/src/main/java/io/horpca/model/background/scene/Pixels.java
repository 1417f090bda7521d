package io.horpca.model.background.scene;

/** A frame that is read row by row, however it is stored. One thread uses it at a time. */
@FunctionalInterface
public interface Pixels {
  /** Writes one channel of a row into an array of the row's length. A missing value is NaN. */
  void read(int channel, int row, float[] into);
}
