package io.horpca.model.background;

import io.horpca.linalg.Hashing;
import io.horpca.model.background.scene.FrameSize;
import io.horpca.tensor.Windows;
import java.io.Serializable;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * How a recording is cut into windows, and which frames of each are sampled to fit its scene. A
 * window shares half its span with its neighbours, so their scenes agree where they meet. The plan
 * does not depend on the cluster, and so neither does the answer.
 */
public record FrameWindows(Windows windows, int sampleSize, long seed) implements Serializable {
  /** The shortest window that a user may ask for. */
  static final int MIN_GIVEN_WINDOW = 8;

  /** By default a window has about this many pixels: the fit is then a small part of its work. */
  private static final long WINDOW_PIXELS = 1 << 30;

  /** A minute, so that someone who waits is seen to come or go. */
  private static final long MIN_WINDOW = 1500;

  /** Four minutes, in which the light seldom changes its pattern. */
  private static final long MAX_WINDOW = 6000;

  /** The sample has about this many values, within the two limits below. */
  private static final long SAMPLE_CELLS = 1 << 25;

  /** With a pixel covered half the time, this leaves its variance a dozen observations. */
  private static final int MIN_SAMPLE = 24;

  /** More frames than this did not raise the F1 score. */
  private static final int MAX_SAMPLE = 96;

  /** What a fit and a separation hold at once for each value of a frame, beside the sample. */
  private static final int WORK_BYTES_PER_CELL = 56;

  /**
   * Plans a recording.
   *
   * @param window the user's number of frames, if any
   */
  public static FrameWindows of(
      long frames, FrameSize size, double observedFraction, @Nullable Long window, long seed) {
    long length =
        window != null
            ? window
            : Math.max(MIN_WINDOW, Math.min(MAX_WINDOW, WINDOW_PIXELS / size.pixels()));
    double affordable = SAMPLE_CELLS / Math.sqrt(observedFraction) / size.cells();
    double sampleSize = Math.max(MIN_SAMPLE, Math.min(MAX_SAMPLE / observedFraction, affordable));
    return new FrameWindows(Windows.of(frames, length, length / 4), (int) sampleSize, seed);
  }

  /** Returns a random frame from each of equal strata, which no periodic flicker can alias with. */
  public long[] sample(int window) {
    long start = windows.start(window);
    long length = windows.end(window) - start;
    long count = Math.min(sampleSize, length);
    return LongStream.range(0, count)
        .map(
            stratum -> {
              long first = stratum * length / count;
              long width = (stratum + 1) * length / count - first;
              return start + first + Math.floorMod(Hashing.mix(seed, stratum), width);
            })
        .toArray();
  }

  /** Returns the heap that one task needs, if a sampled value takes so many bytes. */
  public long taskBytes(FrameSize size, int sampleBytes) {
    return (long) size.cells() * (WORK_BYTES_PER_CELL + (long) sampleSize * sampleBytes);
  }
}
