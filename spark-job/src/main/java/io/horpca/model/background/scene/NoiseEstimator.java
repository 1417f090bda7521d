package io.horpca.model.background.scene;

import io.horpca.model.background.mask.Mask;
import io.horpca.model.background.raster.Rows;
import java.util.Arrays;

/**
 * Estimates each pixel's mean and its covariance across the channels, from the residuals of frames
 * outside their foreground. Leaves, water and a shaking edge vary along one direction in colour, so
 * a full covariance stays sensitive to the others.
 */
final class NoiseEstimator {
  /** No channel's noise is taken to be below this fraction of the contrast. Empirical. */
  private static final float MIN_NOISE = 0.03f;

  /** The same for the noise that the channels share, where faint shadows and reflections lie. */
  private static final float MIN_SHARED_NOISE = 0.05f;

  /** A residual beyond this many standard deviations has Huber's bounded influence. Empirical. */
  private static final float MAX_INFLUENCE = 4;

  /** The weight of the 3 x 3 neighbourhood's covariance, in which the same leaves move. */
  private static final float POOLING = 0.6f;

  /** The lower quartile of the absolute value of a standard normal variable. */
  private static final float NORMAL_QUARTILE = 0.3186f;

  private final FrameSize size;
  private final float[][] weights;
  private final float[][] frameWeights;
  private final float[][][] sums;

  /** The lower triangle, row by row. */
  private final float[][][] products;

  NoiseEstimator(FrameSize size) {
    this.size = size;
    weights = size.plane();
    frameWeights = size.plane();
    sums = size.planes();
    products = new float[size.channels() * (size.channels() + 1) / 2][size.rows()][size.columns()];
  }

  /** Forgets all frames. */
  void clear() {
    for (int y = 0; y < size.rows(); y++) {
      Arrays.fill(weights[y], 0);
      for (float[][] plane : sums) {
        Arrays.fill(plane[y], 0);
      }
      for (float[][] plane : products) {
        Arrays.fill(plane[y], 0);
      }
    }
  }

  /** Starts from each pixel's lower quartile of absolute residuals, as if from one frame. */
  void addSpread(float[][] quartiles) {
    // The root mean square of several channels varies less, and has a quartile of about 0.6.
    float quartile = size.channels() == 1 ? NORMAL_QUARTILE : 0.5f;
    for (int y = 0; y < size.rows(); y++) {
      Arrays.fill(weights[y], 1);
      for (int x = 0; x < size.columns(); x++) {
        float deviation = quartiles[y][x] > 0 ? quartiles[y][x] / quartile : 0;
        for (int c = 0; c < size.channels(); c++) {
          products[c * (c + 3) / 2][y][x] = deviation * deviation;
        }
      }
    }
  }

  /** Adds a frame's residuals, except in and around its foreground. */
  void add(FrameResiduals frame, Mask foreground) {
    for (int y = 0; y < size.rows(); y++) {
      huberWeights(frame.distances()[y], frame.observed()[y], frameWeights[y]);
    }
    foreground.paint(frameWeights, size.stride(), 0);
    float[] weighted = new float[size.columns()];
    for (int y = 0; y < size.rows(); y++) {
      Rows.add(frameWeights[y], weights[y]);
      for (int c = 0, entry = 0; c < size.channels(); c++) {
        Rows.multiply(frameWeights[y], frame.values()[c][y], weighted);
        Rows.add(weighted, sums[c][y]);
        for (int other = 0; other <= c; other++) {
          Rows.addProduct(weighted, frame.values()[other][y], products[entry++][y]);
        }
      }
    }
  }

  private static void huberWeights(float[] distances, float[] observed, float[] into) {
    for (int x = 0; x < into.length; x++) {
      float ratio = MAX_INFLUENCE / Math.max(MAX_INFLUENCE, distances[x]);
      into[x] = observed[x] * ratio * ratio;
    }
  }

  /** Adds the mean residual to a picture. */
  void recentre(float[][][] picture) {
    for (int c = 0; c < size.channels(); c++) {
      for (int y = 0; y < size.rows(); y++) {
        for (int x = 0; x < size.columns(); x++) {
          picture[c][y][x] += sums[c][y][x] / (weights[y][x] + 1);
        }
      }
    }
  }

  /** Marks the pixels of a picture as missing that were never seen outside the foreground. */
  void eraseUnseen(float[][][] picture) {
    for (float[][] plane : picture) {
      for (int y = 0; y < size.rows(); y++) {
        for (int x = 0; x < size.columns(); x++) {
          plane[y][x] = weights[y][x] > 0 ? plane[y][x] : Float.NaN;
        }
      }
    }
  }

  /**
   * Writes, for each pixel, the lower triangle of the inverse Cholesky factor of its covariance,
   * which turns a residual into independent standard scores.
   */
  void whiten(Levels levels, float[][][] into) {
    float[] pooledWeights = new float[size.columns()];
    float[] work = new float[size.columns()];
    float own = MIN_NOISE * MIN_NOISE * levels.contrast() * levels.contrast();
    float shared = MIN_SHARED_NOISE * MIN_SHARED_NOISE * levels.contrast() * levels.contrast();
    double[] matrix = new double[products.length];
    for (int y = 0; y < size.rows(); y++) {
      Rows.boxSum(weights, y, 1, pooledWeights, work);
      for (int entry = 0; entry < products.length; entry++) {
        Rows.boxSum(products[entry], y, 1, into[entry][y], work);
      }
      for (int x = 0; x < size.columns(); x++) {
        for (int entry = 0; entry < matrix.length; entry++) {
          float pooled = into[entry][y][x] / (pooledWeights[x] + Float.MIN_NORMAL);
          float alone = (products[entry][y][x] + pooled) / (weights[y][x] + 1);
          matrix[entry] = POOLING * pooled + (1 - POOLING) * alone + shared;
        }
        invertCholesky(matrix, own);
        for (int entry = 0; entry < matrix.length; entry++) {
          into[entry][y][x] = (float) matrix[entry];
        }
      }
    }
  }

  /** Overwrites a packed matrix with the inverse Cholesky factor of it plus a ridge. */
  private void invertCholesky(double[] matrix, double ridge) {
    for (int i = 0, row = 0; i < size.channels(); row += ++i) {
      double rest = matrix[row + i] + ridge;
      // The rows above are inverted already, so the factor's row is their product with this one.
      for (int j = i - 1; j >= 0; j--) {
        double entry = 0;
        for (int k = 0; k <= j; k++) {
          entry += matrix[j * (j + 1) / 2 + k] * matrix[row + k];
        }
        matrix[row + j] = entry;
        rest -= entry * entry;
      }
      double inverse = 1 / Math.sqrt(Math.max(ridge, rest));
      for (int j = 0; j < i; j++) {
        double entry = 0;
        for (int k = j; k < i; k++) {
          entry += matrix[row + k] * matrix[k * (k + 1) / 2 + j];
        }
        matrix[row + j] = -entry * inverse;
      }
      matrix[row + i] = inverse;
    }
  }
}
