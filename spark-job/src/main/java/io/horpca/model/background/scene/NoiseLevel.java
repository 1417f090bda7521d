package io.horpca.model.background.scene;

import io.horpca.model.background.raster.Rows;
import java.util.List;
import java.util.function.IntFunction;

/**
 * Two robust estimates of the standard deviation of the noise, from the differences of pictures.
 *
 * @param typical from the lower tercile of all differences, which dense traffic inflates
 * @param calm from the calmest 2% of all short runs of points
 */
record NoiseLevel(float typical, float calm) {
  private static final int RUN = 9;

  /** Texture makes a codec's noise about this much larger than in the calmest places. */
  private static final float MAX_OVER_CALM = 2.5f;

  /** Values agree within this many standard deviations of the noise, or else ... */
  private static final float RADIUS_IN_NOISE = 3;

  /** ... within this fraction of the contrast, if that is more. Empirical. */
  private static final float RADIUS_IN_CONTRAST = 0.15f;

  /** The lower tercile of |x| for a standard normal x. */
  private static final float NORMAL_TERCILE = 0.431f;

  /** The 2% quantile of the mean of nine of those. */
  private static final float RUN_QUANTILE = 0.43f;

  /** Compares frames a third of the sample apart, since a codec repeats the noise of close ones. */
  static NoiseLevel between(List<float[][]> frames) {
    return of(frames, k -> frames.get((k + 1 + frames.size() / 3) % frames.size()), Math.sqrt(2));
  }

  /** Compares frames with a picture that has no noise of its own. */
  static NoiseLevel about(List<float[][]> frames, float[][] picture) {
    return of(frames, k -> picture, 1);
  }

  /** Returns the distance, as the root mean square over the channels, within which values agree. */
  static float radius(float noise, Levels levels) {
    return Math.max(RADIUS_IN_NOISE * noise, RADIUS_IN_CONTRAST * levels.contrast());
  }

  /** Returns that of the typical noise, unless it is so far above the calm as to be objects. */
  float radius(Levels levels) {
    return radius(Math.min(typical, MAX_OVER_CALM * calm), levels);
  }

  /** Returns one within which the scene recurs, and the surface of a moving object does not. */
  float tightRadius(Levels levels) {
    return Math.max(RADIUS_IN_NOISE * calm, RADIUS_IN_CONTRAST / 3 * levels.contrast());
  }

  private static NoiseLevel of(List<float[][]> frames, IntFunction<float[][]> other, double scale) {
    float[] differences = new float[frames.size() * frames.get(0)[0].length];
    int count = 0;
    for (int k = 0; k < frames.size(); k++) {
      int channel = k % frames.get(k).length;
      float[] first = frames.get(k)[channel];
      float[] second = other.apply(k)[channel];
      for (int point = 0; point < first.length; point++) {
        differences[count] = (float) (Math.abs(first[point] - second[point]) / scale);
        count += Float.isNaN(differences[count]) ? 0 : 1;
      }
    }
    float[] runs = new float[count / RUN];
    for (int i = 0; i < runs.length * RUN; i++) {
      runs[i / RUN] += differences[i] / RUN;
    }
    float typical = count == 0 ? 0 : Rows.quantile(differences, count, 1 / 3.0) / NORMAL_TERCILE;
    float calm = runs.length == 0 ? typical : Rows.quantile(runs, runs.length, 0.02) / RUN_QUANTILE;
    return new NoiseLevel(typical, Math.min(typical, calm));
  }
}
