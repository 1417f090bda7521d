package io.horpca.report.sensors;

import java.io.Serializable;

/** Cuts the slots from {@code first} to {@code last} into a bounded number of equal bins. */
record SlotBins(long first, long last) implements Serializable {
  /** About one bin for every two pixels of the page's width. */
  private static final int MAX_BINS = 480;

  /** Returns the number of slots in a bin. The last bin may have fewer. */
  int width() {
    return (int) ((last - first) / MAX_BINS + 1);
  }

  int count() {
    return of(last) + 1;
  }

  /** Returns the bin of a slot. */
  int of(long slot) {
    return (int) ((Math.max(first, Math.min(last, slot)) - first) / width());
  }
}
