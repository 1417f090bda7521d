package io.horpca.model.background.scene;

import io.horpca.model.background.raster.Rows;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * One frame's differences from the scene, and their Mahalanobis distances. One pass computes them
 * row by row, while the row is in the cache. An instance is reused for all frames of a task.
 */
final class FrameResiduals {
  /** An error code counts as no more than a difference of this many contrasts. */
  private static final float MAX_CONTRASTS = 1000;

  private final Scene scene;
  private final float[][][] values;
  private final float[][] distances;
  private final float[][] observed;
  private final float[][] backgrounds;
  private final float[] scores;
  private final float[] other;

  /** For each row, the columns that have a second mode. */
  private final int[][] bimodal;

  FrameResiduals(Scene scene) {
    this.scene = scene;
    FrameSize size = scene.canvas();
    values = size.planes();
    distances = size.plane();
    observed = size.plane();
    backgrounds = new float[size.channels()][size.columns()];
    scores = new float[size.columns()];
    other = new float[size.channels()];
    bimodal = new int[size.rows()][];
    Arrays.setAll(bimodal, y -> finiteColumns(scene.secondMode()[0][y]));
  }

  private static int[] finiteColumns(float[] row) {
    return IntStream.range(0, row.length).filter(x -> !Float.isNaN(row[x])).toArray();
  }

  /** Returns the frame minus its nearer mode by channel, with 0 where it is missing. */
  float[][][] values() {
    return values;
  }

  /** Returns their lengths in standard deviations of the noise. */
  float[][] distances() {
    return distances;
  }

  /** Returns 1 where any channel is observed, and else 0. */
  float[][] observed() {
    return observed;
  }

  /** Compares an aligned frame with the scene under its light. */
  void compute(Pixels frame, Lighting lighting) {
    Pixels background = lighting.applyTo(scene.reference());
    for (int y = 0; y < distances.length; y++) {
      for (int c = 0; c < values.length; c++) {
        frame.read(c, y, values[c][y]);
        background.read(c, y, backgrounds[c]);
        Rows.addScaled(-1, backgrounds[c], values[c][y]);
      }
      float[] squares = distances[y];
      Arrays.fill(squares, 0);
      for (int c = 0, entry = 0; c < values.length; c++) {
        Rows.multiply(scene.whitening()[entry++][y], values[0][y], scores);
        for (int j = 1; j <= c; j++) {
          Rows.addProduct(scene.whitening()[entry++][y], values[j][y], scores);
        }
        Rows.addProduct(scores, scores, squares);
      }
      Arrays.fill(observed[y], 1);
      for (int x = 0; x < squares.length; x++) {
        if (!(squares[x] < MAX_CONTRASTS * MAX_CONTRASTS)) {
          repairPixel(y, x);
        }
      }
      for (int x : bimodal[y]) {
        trySecondMode(y, x, lighting.exposure());
      }
      squareRoots(squares);
    }
  }

  private static void squareRoots(float[] squares) {
    for (int x = 0; x < squares.length; x++) {
      squares[x] = (float) Math.sqrt(squares[x]);
    }
  }

  /** Handles a pixel with a missing or a gross value. */
  private void repairPixel(int y, int x) {
    float limit = MAX_CONTRASTS * scene.levels().contrast();
    observed[y][x] = 0;
    for (int c = 0; c < values.length; c++) {
      float value = values[c][y][x];
      observed[y][x] = Float.isNaN(value) ? observed[y][x] : 1;
      other[c] = Float.isNaN(value) ? 0 : Math.max(-limit, Math.min(limit, value));
      values[c][y][x] = other[c];
    }
    distances[y][x] = squaredDistance(y, x);
  }

  private void trySecondMode(int y, int x, Exposure exposure) {
    for (int c = 0; c < values.length; c++) {
      float step = scene.secondMode()[c][y][x] - scene.reference()[c][y][x];
      other[c] = values[c][y][x] - exposure.gain(c) * step;
    }
    float square = squaredDistance(y, x);
    if (square < distances[y][x]) {
      distances[y][x] = square;
      for (int c = 0; c < values.length; c++) {
        values[c][y][x] = other[c];
      }
    }
  }

  private float squaredDistance(int y, int x) {
    float sum = 0;
    for (int c = 0, entry = 0; c < other.length; c++) {
      float score = 0;
      for (int j = 0; j <= c; j++) {
        score += scene.whitening()[entry++][y][x] * other[j];
      }
      sum += score * score;
    }
    return sum;
  }
}
