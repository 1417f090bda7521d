package io.horpca.tensor;

import java.io.Serializable;

/**
 * The modes that hold time: one, or two adjacent ones when time is folded into (period, position in
 * the period). Stepping through them in row-major order steps through time evenly.
 */
public record Timeline(int firstMode, int lastMode) implements Serializable {
  /** Returns the timeline along one mode. */
  public static Timeline of(int mode) {
    return new Timeline(mode, mode);
  }

  /** Tells whether a mode is one of these. */
  public boolean spans(int mode) {
    return mode >= firstMode && mode <= lastMode;
  }
}
