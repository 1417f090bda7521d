package io.horpca.model.background.scene;

import io.horpca.model.background.raster.Rows;
import java.io.Serializable;
import java.util.Arrays;

/**
 * The change of light that a whole frame shares: each channel is offset + gain * reference. It is
 * fitted by iteratively reweighted least squares (IRLS) on Tukey's biweight, from the mode of the
 * ratios, and holds as long as a third of the frame is background.
 */
final class Exposure implements Serializable {
  private static final long serialVersionUID = 1L;

  /** The share of the points that must fit. */
  private static final double COVERAGE = 1 / 3.0;

  /** The biweight's cutoff in units of that quantile of the residuals: 4.685 / 0.43 if normal. */
  private static final float CUTOFF = 8;

  private static final int MAX_POINTS = 800;
  private static final int ITERATIONS = 3;

  /** An offset is confounded with uneven light, so it must cut the residuals to this fraction. */
  private static final double MAX_OFFSET_SCALE = 0.7;

  /** A frame that is this many times darker or brighter than the scene does not show it. */
  private static final float MAX_GAIN = 20;

  private final float[] offsets;
  private final float[] gains;

  /** The lower tercile of the residuals. */
  private float scale;

  private Exposure(int channels, float gain) {
    offsets = new float[channels];
    gains = new float[channels];
    Arrays.fill(gains, gain);
  }

  /** Fits a frame's values at the lattice's points to the reference's. Both may have NaN. */
  static Exposure fit(float[][] frame, float[][] reference) {
    int[] points = observedPoints(frame, reference);
    float mode = modeOfRatios(frame, reference, points);
    Exposure plain = new Exposure(frame.length, mode).refine(frame, reference, points, 0);
    Exposure offset = new Exposure(frame.length, mode).refine(frame, reference, points, 1);
    if (offset.isPlausible() && offset.scale < MAX_OFFSET_SCALE * plain.scale) {
      return offset;
    }
    return plain.isPlausible() ? plain : new Exposure(frame.length, 1);
  }

  float offset(int channel) {
    return offsets[channel];
  }

  float gain(int channel) {
    return gains[channel];
  }

  /** Returns a frame's values at the lattice's points as they would be at the reference's. */
  float[][] removeFrom(float[][] points) {
    float[][] corrected = new float[points.length][];
    for (int c = 0; c < points.length; c++) {
      corrected[c] = points[c].clone();
      Rows.affine(1 / gains[c], -offsets[c] / gains[c], corrected[c]);
    }
    return corrected;
  }

  private boolean isPlausible() {
    for (float gain : gains) {
      if (!(gain > 1 / MAX_GAIN && gain < MAX_GAIN)) {
        return false;
      }
    }
    return true;
  }

  private static int[] observedPoints(float[][] frame, float[][] reference) {
    int[] points = new int[frame[0].length];
    int count = 0;
    for (int point = 0; point < points.length; point++) {
      int channel = point % frame.length;
      points[count] = point;
      count += Float.isNaN(frame[channel][point] + reference[channel][point]) ? 0 : 1;
    }
    int[] spaced = new int[Math.min(count, MAX_POINTS)];
    for (int i = 0; i < spaced.length; i++) {
      spaced[i] = points[(int) ((long) i * count / spaced.length)];
    }
    return spaced;
  }

  /** Returns the middle of the shortest interval, on a log scale, that holds a third of them. */
  private static float modeOfRatios(float[][] frame, float[][] reference, int[] points) {
    float[] ratios = new float[points.length];
    int count = 0;
    for (int point : points) {
      ratios[count] = frame[point % frame.length][point] / reference[point % frame.length][point];
      count += ratios[count] > 0 && Float.isFinite(ratios[count]) ? 1 : 0;
    }
    Arrays.sort(ratios, 0, count);
    int span = (int) (COVERAGE * count);
    int best = 0;
    for (int i = 1; i + span < count; i++) {
      best = ratios[i + span] / ratios[i] < ratios[best + span] / ratios[best] ? i : best;
    }
    return count == 0 ? 1 : ratios[best + span / 2];
  }

  /** Runs IRLS with one weight for all channels, and with 0 or 1 offsets. */
  private Exposure refine(float[][] frame, float[][] reference, int[] points, int intercepts) {
    float[] squares = new float[points.length];
    for (int iteration = 0; points.length > 0; iteration++) {
      Arrays.fill(squares, Float.MIN_NORMAL);
      for (int c = 0; c < gains.length; c++) {
        for (int i = 0; i < points.length; i++) {
          float error = frame[c][points[i]] - offsets[c] - gains[c] * reference[c][points[i]];
          squares[i] += Float.isNaN(error) ? 0 : error * error;
        }
      }
      scale = (float) Math.sqrt(Rows.quantile(squares.clone(), squares.length, COVERAGE));
      if (iteration == ITERATIONS + intercepts) {
        break;
      }
      // A sum over several channels varies less, so its quantile lies nearer to the cutoff.
      float cutoff = CUTOFF * scale / (gains.length == 1 ? 1 : 2);
      for (int i = 0; i < squares.length; i++) {
        float complement = Math.max(0, 1 - squares[i] / (cutoff * cutoff));
        squares[i] = complement * complement;
      }
      for (int c = 0; c < gains.length; c++) {
        regress(c, frame[c], reference[c], points, squares, intercepts);
      }
    }
    return this;
  }

  private void regress(int c, float[] y, float[] x, int[] points, float[] weights, int intercepts) {
    double n = 0;
    double sx = 0;
    double sy = 0;
    double sxx = 0;
    double sxy = 0;
    for (int i = 0; i < points.length; i++) {
      double u = x[points[i]];
      double v = y[points[i]];
      if (weights[i] > 0 && !Double.isNaN(u + v)) {
        n += weights[i];
        sx += weights[i] * u;
        sy += weights[i] * v;
        sxx += weights[i] * u * u;
        sxy += weights[i] * u * v;
      }
    }
    double variation = sxx - intercepts * sx * sx / n;
    if (variation > 0) {
      gains[c] = (float) ((sxy - intercepts * sx * sy / n) / variation);
      offsets[c] = (float) (intercepts * (sy - gains[c] * sx) / n);
    }
  }
}
