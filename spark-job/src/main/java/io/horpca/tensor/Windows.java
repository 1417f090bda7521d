package io.horpca.tensor;

import java.io.Serializable;
import java.util.Objects;

/**
 * A range of steps, cut into windows that overlap their neighbours. Each step is in the core of
 * exactly one window, and a window is its core with a margin on either side.
 *
 * <pre>
 * steps     0 . . . . . . . . . . . . . . . . . . . . . . . length
 * window 0  [ core              | margin ]
 * window 1             [ margin | core     | margin ]
 * window 2                        [ margin | core         ]
 * </pre>
 *
 * @param length the number of steps
 * @param count the number of windows, whose cores differ in length by at most one step
 * @param margin the steps on either side of a core; none lie outside the range
 */
public record Windows(long length, int count, long margin) implements Serializable {
  /** Refuses cores that are empty, or so short that a step would be in three windows. */
  public Windows {
    if (count < 1 || count > length || margin < 0 || (count > 1 && 2 * margin > length / count)) {
      throw new IllegalArgumentException(
          "Cannot cut %s steps into %s windows with margins of %s"
              .formatted(length, count, margin));
    }
  }

  /**
   * Returns the fewest windows of at most {@code size} steps each, margins included. The margin is
   * shortened where the cores would be too short for it.
   */
  public static Windows of(long length, long size, long margin) {
    if (length <= size) {
      return new Windows(length, 1, 0);
    }
    long own = Math.min(margin, size / 4);
    long core = size - 2 * own;
    int count = Math.toIntExact((length + core - 1) / core);
    return new Windows(length, count, Math.min(own, length / count / 2));
  }

  /** Returns the first step of a window's core. */
  public long coreStart(int window) {
    Objects.checkIndex(window, count + 1);
    return window * (length / count) + Math.min(window, length % count);
  }

  /** Returns the step after the last of a window's core. */
  public long coreEnd(int window) {
    return coreStart(window + 1);
  }

  /** Returns the first step of a window. */
  public long start(int window) {
    return Math.max(0, coreStart(window) - margin);
  }

  /** Returns the step after the last of a window. */
  public long end(int window) {
    return Math.min(length, coreEnd(window) + margin);
  }

  /** Returns the window whose core holds a step. */
  public int owner(long step) {
    Objects.checkIndex(step, length);
    long core = length / count;
    long inLongerCores = (length % count) * (core + 1);
    return (int) (step < inLongerCores ? step / (core + 1) : (step - length % count) / core);
  }

  /**
   * Returns a window's weight at a step, for a linear cross-fade over each overlap. At every step
   * the weights of all windows sum to 1.
   */
  public double weight(int window, long step) {
    if (step < start(window) || step >= end(window)) {
      return 0;
    }
    double overlap = 2.0 * (double) margin;
    double rising = window == 0 ? 1 : ((double) (step - start(window)) + 0.5) / overlap;
    double falling = window == count - 1 ? 1 : ((double) (end(window) - step) - 0.5) / overlap;
    return Math.min(1, Math.min(rising, falling));
  }
}
