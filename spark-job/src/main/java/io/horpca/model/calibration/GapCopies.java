package io.horpca.model.calibration;

import io.horpca.linalg.Hashing;
import io.horpca.tensor.Block;
import io.horpca.tensor.Box;
import io.horpca.tensor.DenseBuffer;
import io.horpca.tensor.Shape;
import io.horpca.tensor.Timeline;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Hides observed cells under copies of the tensor's own gaps, as oceanographers move clouds to a
 * clear day. A copy is the pattern of a block's gaps, shifted cyclically along time, or without
 * time along any one mode. Rare gaps are copied many times. Of common ones only some are, since a
 * fit to far fewer cells would overstate the error.
 *
 * @param copies how many times the gaps are copied; 0 if they are scattered
 * @param probability that a copied gap is used
 * @param wholeModes the modes along which a copied gap is used or dropped as a whole, first that
 *     along which gaps extend most
 */
record GapCopies(
    Shape shape,
    @Nullable Timeline time,
    int copies,
    double probability,
    List<Integer> wholeModes,
    long seed)
    implements Serializable {
  /**
   * The share of the observed cells to hide. As in validation, it leaves the problem almost as it
   * is.
   */
  static final double HIDDEN_FRACTION = 0.1;

  /**
   * Beside the copies, single cells stand for the outliers, which are replaced with their
   * neighbours observed.
   */
  private static final double SINGLES_BESIDE_COPIES = 0.02;

  /** This many copies of one gap give their error to a few percent. */
  private static final int MAX_COPIES = 400;

  /**
   * Multiples of this, modulo 1, fall below any probability at regular intervals, so that no draw
   * uses no gap.
   */
  private static final double GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

  static GapCopies of(Shape shape, @Nullable Timeline time, GapSurvey survey, long seed) {
    List<Integer> extended = survey.extendedModes();
    if (extended.isEmpty()) {
      return new GapCopies(shape, time, 0, 0, List.of(), seed);
    }
    // Copies that far outnumber the gaps would crowd each other.
    double hidden = Math.max(HIDDEN_FRACTION / 2, Math.min(HIDDEN_FRACTION, survey.gapFraction()));
    double wanted = hidden / survey.gapFraction();
    int copies = (int) Math.min(MAX_COPIES, Math.ceil(wanted));
    // Some mode must tell one gap from the next.
    long others = Arrays.stream(shape.sizes()).filter(size -> size > 1).count() - 1;
    List<Integer> whole =
        extended.stream()
            .filter(mode -> survey.correlation(mode) > survey.correlation(extended.get(0)) / 2)
            .limit(Math.max(1, others))
            .toList();
    return new GapCopies(shape, time, copies, wanted / copies, whole, seed);
  }

  /** Returns a copy of a block's cells in which the hidden ones are NaN. */
  DenseBuffer hide(Block block) {
    DenseBuffer cells = block.cells().copy(block.cells().precision());
    double singles = copies == 0 ? HIDDEN_FRACTION : SINGLES_BESIDE_COPIES;
    block
        .box()
        .forEachCell(
            shape,
            (offset, index) -> {
              if (Hashing.uniform(~seed, index) < singles) {
                cells.set(offset, Double.NaN);
              }
            });
    if (copies > 0) {
      hideUnderCopies(GapMask.of(block, time), cells);
    }
    return cells;
  }

  private void hideUnderCopies(GapMask mask, DenseBuffer cells) {
    Box box = mask.box();
    // The single cells already stand for the lone gaps, whose copies would only crowd them.
    int[] gaps =
        IntStream.range(0, box.cells())
            .filter(i -> mask.extendsAlong(wholeModes.get(0), i))
            .toArray();
    int[] modes = shiftModes(box);
    for (int copy = 0; copy < copies && modes.length > 0; copy++) {
      long own = Hashing.mix(seed, copy);
      int mode = modes[copy % modes.length];
      int stride = mask.stride(mode);
      int extent = box.extent(mode);
      // From a quarter to three quarters of the way round, so that a gap hardly meets its own copy.
      int shift = Math.max(1, (int) (extent * (1 + 2 * Hashing.uniform(own, 0)) / 4));
      for (int gap : gaps) {
        int position = gap / stride % extent;
        int target = gap + ((position + shift) % extent - position) * stride;
        if (isUsed(box.coordinates(target), Hashing.uniform(own, 1))) {
          cells.set(target, Double.NaN);
        }
      }
    }
  }

  /**
   * Returns the modes to shift along. A gap that spans a mode would only cover itself along that
   * one.
   */
  private int[] shiftModes(Box box) {
    int[] modes = IntStream.range(0, box.order()).filter(mode -> box.extent(mode) > 1).toArray();
    int[] ofTime =
        Arrays.stream(modes).filter(mode -> time != null && time.spans(mode)).limit(1).toArray();
    int[] across = Arrays.stream(modes).filter(mode -> !wholeModes.contains(mode)).toArray();
    return ofTime.length > 0 ? ofTime : across.length > 0 ? across : modes;
  }

  private boolean isUsed(long[] cell, double phase) {
    long index = 0;
    for (int mode = 0; mode < cell.length; mode++) {
      index = wholeModes.contains(mode) ? index : index * shape.size(mode) + cell[mode];
    }
    return (phase + (double) index * GOLDEN_RATIO) % 1 < probability;
  }
}
