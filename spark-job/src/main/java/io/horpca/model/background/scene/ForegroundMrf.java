package io.horpca.model.background.scene;

import io.horpca.model.background.mask.Blob;
import io.horpca.model.background.mask.Components;
import io.horpca.model.background.mask.Mask;
import io.horpca.model.background.raster.Rows;

/**
 * Labels the pixels of a frame by mean-field inference in a Markov random field (MRF). The unary
 * term rises with a pixel's Mahalanobis distance, and an Ising prior favours equal labels for
 * neighbours. Components without enough evidence are then dropped, and holes in objects are filled.
 *
 * <p>The constants are empirical. {@code docs/video.md} names the scenes that they were set on.
 */
final class ForegroundMrf {
  /** The distance at which a pixel of one channel is as likely foreground as background. */
  private static final float THRESHOLD = 3.4f;

  /** What each further channel adds to that: the mean distance of noise rises by about as much. */
  private static final float THRESHOLD_PER_CHANNEL = 0.4f;

  /** Lenses and codecs spill this fraction of the surrounding distances onto a pixel. */
  private static final float BLUR = 0.5f;

  /** The cap on the unary term, in units in which a perfect match has -1. */
  private static final float MAX_UNARY = 1.2f;

  /** What a neighbourhood adds to the unary term if it is all foreground. */
  private static final float COUPLING = 1.6f;

  private static final int ITERATIONS = 3;

  /** A pixel this many thresholds away is an outlier even if it is alone. */
  private static final float GROSS = 8;

  /** A component is kept if its mean distance is this many thresholds (hysteresis). */
  private static final float MIN_MEAN = 1.6f;

  /** From this many times the smallest area, a region needs less contrast to be no chance. */
  private static final float LARGE = 25;

  /** A hole is part of its object if its mean distance is this many thresholds. */
  private static final float MIN_HOLE_MEAN = 0.4f;

  private final FrameSize size;
  private final float threshold;
  private final float[][] unary;
  private final float[] work;
  private float[][] spins;
  private float[][] nextSpins;

  ForegroundMrf(FrameSize size) {
    this.size = size;
    threshold = THRESHOLD + THRESHOLD_PER_CHANNEL * (size.channels() - 1);
    unary = size.plane();
    spins = size.plane();
    nextSpins = size.plane();
    work = new float[size.columns()];
  }

  /** Returns the foreground. It includes missing pixels that lie within an object. */
  Mask label(FrameResiduals residuals) {
    float[][] distances = residuals.distances();
    for (int y = 0; y < size.rows(); y++) {
      Rows.boxSum(distances, y, 1, unary[y], work);
      unaryTerms(distances[y], residuals.observed()[y], unary[y]);
      System.arraycopy(unary[y], 0, spins[y], 0, size.columns());
      Rows.clamp(-1, 1, spins[y]);
    }
    for (int iteration = ITERATIONS - 1; iteration >= 0; iteration--) {
      int stride = iteration == 0 ? 1 : size.stride();
      for (int y = 0; y < size.rows(); y++) {
        Rows.boxSum(spins, y, stride, nextSpins[y], work);
        update(unary[y], nextSpins[y]);
      }
      float[][] spare = spins;
      spins = nextSpins;
      nextSpins = spare;
    }
    Mask mask = new Mask();
    for (int y = 0; y < size.rows(); y++) {
      addGross(distances[y], spins[y]);
      mask.addPositive(y, spins[y]);
    }
    return withoutHoles(withoutSpecks(mask, distances), distances);
  }

  /** Overwrites the box sums of the distances. A missing pixel leans slightly to the background. */
  private void unaryTerms(float[] distances, float[] observed, float[] sums) {
    float inverse = 1 / (threshold * (1 - BLUR));
    for (int x = 0; x < sums.length; x++) {
      sums[x] = (distances[x] - BLUR / 9 * sums[x]) * inverse - 1;
    }
    Rows.clamp(-1, MAX_UNARY, sums);
    for (int x = 0; x < sums.length; x++) {
      sums[x] = observed[x] * (sums[x] + 0.1f) - 0.1f;
    }
  }

  /** A spin is the tanh of its field, which clipping approximates. */
  private static void update(float[] unary, float[] sums) {
    for (int x = 0; x < sums.length; x++) {
      sums[x] = unary[x] + COUPLING / 9 * sums[x];
    }
    Rows.clamp(-1, 1, sums);
  }

  private void addGross(float[] distances, float[] spins) {
    float gross = GROSS * threshold;
    for (int x = 0; x < spins.length; x++) {
      spins[x] = Math.max(spins[x], distances[x] - gross);
    }
  }

  private Mask withoutSpecks(Mask mask, float[][] distances) {
    Components objects = Components.eightConnected(mask);
    double[] sums = objects.sums(distances);
    return mask.filter(
        run -> {
          int area = objects.blobs().get(objects.label(run)).area();
          double mean = sums[objects.label(run)] / area / threshold;
          double needed =
              1 + (MIN_MEAN - 1) * Math.min(1, Math.sqrt(LARGE * size.minObjectArea() / area));
          return area >= size.minObjectArea() ? mean >= needed : mean >= GROSS;
        });
  }

  /** A gap through which the background shows matches it closely, and stays open. */
  private Mask withoutHoles(Mask mask, float[][] distances) {
    Mask rest = mask.complement(size.rows(), size.columns());
    Components gaps = Components.fourConnected(rest);
    Mask enclosed = rest.filter(run -> isEnclosed(gaps.blobs().get(gaps.label(run))));
    if (enclosed.size() == 0) {
      return mask;
    }
    double[] sums = gaps.sums(distances);
    return rest.filter(
            run -> {
              Blob gap = gaps.blobs().get(gaps.label(run));
              return !isEnclosed(gap)
                  || (gap.area() > 4 * size.minObjectArea()
                      && sums[gaps.label(run)] < MIN_HOLE_MEAN * threshold * gap.area());
            })
        .complement(size.rows(), size.columns());
  }

  private boolean isEnclosed(Blob gap) {
    return gap.top() > 0
        && gap.left() > 0
        && gap.bottom() < size.rows()
        && gap.right() < size.columns();
  }
}
