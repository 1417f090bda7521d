package io.horpca.model.background.scene;

import io.horpca.model.background.raster.Rows;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * Finds the translation of a frame against a reference picture. It searches an image pyramid from
 * coarse to fine, by comparing gradients at the strongest edge of each cell of a grid, and ends
 * with robust Lucas-Kanade steps. Every cell has one bounded vote, so objects are outvoted.
 */
final class Aligner {
  /** The top of the pyramid has no side below this, and is searched over a sixth of it. */
  private static final int MIN_SIDE = 32;

  private static final int SEARCH_RADIUS = 5;
  private static final int CELLS = 24;

  /** Equal gradients have a dissimilarity of 0, and unrelated ones of about 0.75. */
  private static final float MAX_MATCH_DISSIMILARITY = 0.3f;

  /** About 13% of unrelated gradients match, and an object in a blank scene holds few cells. */
  private static final double MIN_MATCHED_SHARE = 0.3;

  /** About 2% of unrelated gradients match this closely. */
  private static final float CLOSE = 0.1f;

  /** Three times that share is no chance. */
  private static final double MIN_STILL_SHARE = 0.06;

  private static final int SUBPIXEL_STEPS = 3;

  /**
   * A fraction of a pixel below this is within the estimate's error, and not worth a resampling.
   */
  private static final float MIN_FRACTION = 0.08f;

  private final FrameSize size;
  private final List<float[][]> reference;
  private final List<float[][]> frame;

  /** For each level, the row and the column of each edge. */
  private final List<int[][]> edges = new ArrayList<>();

  Aligner(Pixels picture, FrameSize size) {
    this.size = size;
    reference = emptyPyramid(size);
    frame = emptyPyramid(size);
    fill(reference, picture);
    reference.forEach(level -> edges.add(strongestEdges(level)));
  }

  /** Returns a frame's shift, or nothing if too little of it matches the reference anywhere. */
  Optional<Shift> align(Pixels picture) {
    if (Math.min(size.rows(), size.columns()) < MIN_SIDE) {
      return Optional.empty();
    }
    fill(frame, picture);
    int[] best = {0, 0};
    for (int level = frame.size() - 1; level >= 0; level--) {
      best = search(level, 2 * best[0], 2 * best[1], level == frame.size() - 1 ? SEARCH_RADIUS : 1);
    }
    if (stays(best[0], best[1])) {
      best = new int[] {0, 0};
    }
    int down = best[0];
    int right = best[1];
    int[][] matched =
        Arrays.stream(edges.get(0))
            .filter(edge -> dissimilarity(0, edge, down, right) < MAX_MATCH_DISSIMILARITY)
            .toArray(int[][]::new);
    if (matched.length < MIN_MATCHED_SHARE * edges.get(0).length) {
      return Optional.empty();
    }
    Shift shift = new Shift(down, right);
    for (int step = 0; step < SUBPIXEL_STEPS; step++) {
      shift = lucasKanade(matched, shift);
    }
    return Optional.of(new Shift(snapped(shift.down()), snapped(shift.right())));
  }

  /** Tells whether part of the scene stands still, so that it is a large object that has moved. */
  private boolean stays(int down, int right) {
    int still = 0;
    for (int[] edge : edges.get(0)) {
      still +=
          dissimilarity(0, edge, 0, 0) < CLOSE && dissimilarity(0, edge, down, right) > 2 * CLOSE
              ? 1
              : 0;
    }
    return still > MIN_STILL_SHARE * edges.get(0).length;
  }

  /** Returns the share of the reference's edges at which a plane exceeds a limit. */
  double shareOfEdgesAbove(float[][] plane, float limit) {
    int above = 0;
    for (int[] edge : edges.get(0)) {
      above += plane[edge[0]][edge[1]] > limit ? 1 : 0;
    }
    return (double) above / Math.max(1, edges.get(0).length);
  }

  private static float snapped(float distance) {
    int whole = Math.round(distance);
    return Math.abs(distance - whole) < MIN_FRACTION ? whole : distance;
  }

  private int[] search(int level, int down, int right, int radius) {
    int[] best = {down, right};
    double least = Double.POSITIVE_INFINITY;
    for (int y = down - radius; y <= down + radius; y++) {
      for (int x = right - radius; x <= right + radius; x++) {
        double cost = 0.1 * (Math.abs(y) + Math.abs(x)); // Breaks the ties of a repeating pattern.
        for (int[] edge : edges.get(level)) {
          cost += dissimilarity(level, edge, y, x);
        }
        if (cost < least) {
          least = cost;
          best = new int[] {y, x};
        }
      }
    }
    return best;
  }

  /** Returns |g - h| / (|g| + |h|) for the two gradients, which a change of light alters little. */
  private float dissimilarity(int level, int[] edge, int down, int right) {
    float[][] mine = reference.get(level);
    float[][] theirs = frame.get(level);
    int y = Math.max(1, Math.min(theirs.length - 2, edge[0] + down));
    int x = Math.max(1, Math.min(theirs[0].length - 2, edge[1] + right));
    float gy = gradientDown(mine, edge[0], edge[1]);
    float gx = gradientRight(mine, edge[0], edge[1]);
    float hy = gradientDown(theirs, y, x);
    float hx = gradientRight(theirs, y, x);
    float ratio =
        (Math.abs(gy - hy) + Math.abs(gx - hx))
            / (Math.abs(gy) + Math.abs(gx) + Math.abs(hy) + Math.abs(hx));
    return ratio <= 1 ? ratio : 1; // NaN where a pixel is missing or both are flat.
  }

  private Shift lucasKanade(int[][] matched, Shift shift) {
    float[][] mine = reference.get(0);
    float[] seen = new float[matched.length];
    float[] ratios = new float[matched.length];
    int count = 0;
    for (int i = 0; i < seen.length; i++) {
      seen[i] = bilinear(frame.get(0), matched[i][0] + shift.down(), matched[i][1] + shift.right());
      ratios[count] = mine[matched[i][0]][matched[i][1]] / seen[i];
      count += Float.isFinite(ratios[count]) ? 1 : 0;
    }
    float gain = Rows.quantile(ratios, count, 0.5);
    double[] sums = {1, 0, 1, 0, 0}; // The normal equations, with a ridge of one edge's weight.
    for (int i = 0; i < seen.length; i++) {
      double gy = gradientDown(mine, matched[i][0], matched[i][1]);
      double gx = gradientRight(mine, matched[i][0], matched[i][1]);
      double error = mine[matched[i][0]][matched[i][1]] - gain * seen[i];
      // Cauchy weights, on the error as a distance in units of half a pixel.
      double weight = 1 / (gy * gy + gx * gx + 4 * error * error);
      if (Double.isFinite(weight * error)) {
        sums[0] += weight * gy * gy;
        sums[1] += weight * gy * gx;
        sums[2] += weight * gx * gx;
        sums[3] += weight * gy * error;
        sums[4] += weight * gx * error;
      }
    }
    double determinant = sums[0] * sums[2] - sums[1] * sums[1];
    return shift.plus(
        (float) ((sums[2] * sums[3] - sums[1] * sums[4]) / determinant),
        (float) ((sums[0] * sums[4] - sums[1] * sums[3]) / determinant));
  }

  private static float bilinear(float[][] plane, float y, float x) {
    int top = (int) Math.floor(y);
    int left = (int) Math.floor(x);
    if (top < 0 || left < 0 || top + 1 >= plane.length || left + 1 >= plane[0].length) {
      return Float.NaN;
    }
    float upper = plane[top][left] + (x - left) * (plane[top][left + 1] - plane[top][left]);
    float[] next = plane[top + 1];
    return upper + (y - top) * (next[left] + (x - left) * (next[left + 1] - next[left]) - upper);
  }

  private static float gradientDown(float[][] plane, int y, int x) {
    return (plane[y + 1][x] - plane[y - 1][x]) / 2;
  }

  private static float gradientRight(float[][] plane, int y, int x) {
    return (plane[y][x + 1] - plane[y][x - 1]) / 2;
  }

  private static int[][] strongestEdges(float[][] plane) {
    int rows = plane.length - 2;
    int columns = plane[0].length - 2;
    int down = Math.min(CELLS, rows / 3);
    int across = Math.min(CELLS, columns / 3);
    int[][] edges = new int[Math.max(0, down) * Math.max(0, across)][];
    for (int cell = 0; cell < edges.length; cell++) {
      int top = 1 + cell / across * rows / down;
      int left = 1 + cell % across * columns / across;
      edges[cell] = new int[] {top, left};
      float strongest = 0;
      for (int y = top; y < top + rows / down; y++) {
        for (int x = left; x < left + columns / across; x++) {
          float strength =
              Math.abs(gradientDown(plane, y, x)) + Math.abs(gradientRight(plane, y, x));
          if (strength > strongest) {
            strongest = strength;
            edges[cell] = new int[] {y, x};
          }
        }
      }
    }
    return edges;
  }

  private static List<float[][]> emptyPyramid(FrameSize size) {
    List<float[][]> levels = new ArrayList<>();
    levels.add(size.plane());
    for (int step = 2; Math.min(size.rows(), size.columns()) / step >= MIN_SIDE; step *= 2) {
      levels.add(new float[size.rows() / step][size.columns() / step]);
    }
    return levels;
  }

  /** Uses the middle channel, which in colour is green and carries most of the luminance. */
  private void fill(List<float[][]> pyramid, Pixels picture) {
    for (int y = 0; y < size.rows(); y++) {
      picture.read(size.channels() / 2, y, pyramid.get(0)[y]);
    }
    for (int level = 1; level < pyramid.size(); level++) {
      float[][] coarse = pyramid.get(level);
      for (int y = 0; y < coarse.length; y++) {
        float[] upper = pyramid.get(level - 1)[2 * y];
        float[] lower = pyramid.get(level - 1)[2 * y + 1];
        for (int x = 0; x < coarse[y].length; x++) {
          coarse[y][x] = upper[2 * x] + upper[2 * x + 1] + lower[2 * x] + lower[2 * x + 1];
        }
      }
    }
  }
}
