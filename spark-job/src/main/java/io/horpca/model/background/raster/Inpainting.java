package io.horpca.model.background.raster;

/** Estimates the pixels of a picture from their neighbours. */
public final class Inpainting {
  private Inpainting() {}

  /** Returns the median of each pixel's eight neighbours, or NaN if they are all missing. */
  public static float[][][] neighbourMedians(float[][][] picture) {
    float[][][] medians = new float[picture.length][picture[0].length][picture[0][0].length];
    float[] values = new float[9];
    for (int c = 0; c < picture.length; c++) {
      for (int y = 0; y < medians[c].length; y++) {
        for (int x = 0; x < medians[c][y].length; x++) {
          medians[c][y][x] = neighbourMedian(picture[c], y, x, values);
        }
      }
    }
    return medians;
  }

  private static float neighbourMedian(float[][] plane, int y, int x, float[] values) {
    int count = 0;
    for (int i = Math.max(0, y - 1); i <= Math.min(plane.length - 1, y + 1); i++) {
      for (int j = Math.max(0, x - 1); j <= Math.min(plane[i].length - 1, x + 1); j++) {
        values[count] = plane[i][j];
        count += Float.isNaN(plane[i][j]) || (i == y && j == x) ? 0 : 1;
      }
    }
    return Rows.quantile(values, count, 0.5);
  }

  /** Fills the missing pixels in place, in a sweep from each of two opposite corners. */
  public static void fill(float[][][] picture) {
    float[] values = new float[9];
    for (float[][] plane : picture) {
      int columns = plane[0].length;
      int pixels = plane.length * columns;
      for (int step = 0; step < 2 * pixels; step++) {
        int pixel = step < pixels ? step : 2 * pixels - 1 - step;
        int y = pixel / columns;
        int x = pixel % columns;
        if (Float.isNaN(plane[y][x])) {
          float median = neighbourMedian(plane, y, x, values);
          // On the way back, only a plane without any observation leaves a pixel no neighbour.
          plane[y][x] = step >= pixels && Float.isNaN(median) ? 0 : median;
        }
      }
    }
  }
}
