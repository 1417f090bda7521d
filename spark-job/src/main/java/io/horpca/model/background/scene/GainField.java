package io.horpca.model.background.scene;

import io.horpca.model.background.raster.Rows;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Estimates the uneven part of a frame's light, such as a lamp or a soft shadow: a gain for each
 * channel at each node of the {@link Lattice}.
 *
 * <p>Light keeps the texture and varies smoothly, whereas an object has edges. So at each node a
 * plane of gains is fitted to the four cells around it, and the node is valid if that leaves only
 * noise. The field then grows through valid nodes, from those that agree with the {@link Exposure}.
 * It cannot cross an object's outline, and is interpolated behind it.
 */
final class GainField {
  /**
   * A node is valid up to this multiple of the lower tercile of all nodes' residuals. Empirical.
   */
  private static final double MAX_RESIDUAL = 1.8;

  /** The curvature of a lamp leaves this fraction of its brightening in the residual. Empirical. */
  private static final double CURVATURE = 0.03;

  /** A gain within this of 1 agrees with the exposure. */
  private static final double SEED_GAIN = 0.03;

  /** The ratio of two neighbours' gains beyond which an edge lies between them. Empirical. */
  private static final double MAX_STEP = 1.2;

  /** Gains are shrunk to 1 by the non-negative garrote, at this many standard errors. */
  private static final double SIGNIFICANCE = 2.5;

  /** Twice the parameters of a plane. */
  private static final int MIN_POINTS = 6;

  /** An extrapolated gain stays positive, since frames are divided by it. */
  private static final float MIN_GAIN = 0.05f;

  private static final int SMOOTHING_SWEEPS = 4;

  /** The sums of 1, ee, then pp times 1, x, y, xx, xy, yy, then pe times 1, x, y. */
  private static final int MOMENTS = 11;

  /** Where the cells are few, the gain may still change by this much across the frame. */
  private static final double MAX_SLOPE = 2.5;

  private final int rows;
  private final int columns;
  private final float[][] gains;
  private final float[] residuals;
  private final float[] brightening;

  private GainField(Lattice lattice) {
    rows = lattice.cellRows() + 1;
    columns = lattice.cellColumns() + 1;
    gains = new float[lattice.size().channels()][rows * columns];
    residuals = new float[rows * columns];
    brightening = new float[rows * columns];
  }

  /** Returns the gains by channel and node, in row-major order. */
  static float[][] fit(
      Lattice lattice, float[][] frame, float[][] reference, Exposure exposure, Levels levels) {
    GainField field = new GainField(lattice);
    float[] counts = new float[field.residuals.length];
    for (int c = 0; c < frame.length; c++) {
      double[] cells = cellMoments(lattice, frame[c], reference[c], exposure, c);
      for (int node = 0; node < counts.length; node++) {
        counts[node] += field.fitNode(cells, c, node, levels);
      }
    }
    for (int node = 0; node < counts.length; node++) {
      field.residuals[node] = (float) Math.sqrt(field.residuals[node] / counts[node]);
    }
    boolean[] reached = field.grow(field.validNodes(levels));
    for (float[] channel : field.gains) {
      float[] trend = field.trend(channel, reached);
      Rows.addScaled(-1, trend, channel);
      field.interpolate(channel, reached);
      Rows.add(trend, channel);
      Rows.clamp(MIN_GAIN, Float.MAX_VALUE, channel);
    }
    return field.gains;
  }

  private static double[] cellMoments(
      Lattice lattice, float[] frame, float[] reference, Exposure exposure, int channel) {
    double[] sums = new double[lattice.cellRows() * lattice.cellColumns() * MOMENTS];
    int[] columns = lattice.frameColumns();
    float[] across = new float[columns.length];
    for (int j = 0; j < across.length; j++) {
      across[j] = lattice.across(columns[j]);
    }
    float offset = exposure.offset(channel);
    float gain = exposure.gain(channel);
    for (int i = 0, point = 0; i < lattice.rows(); i++) {
      double y = lattice.down(lattice.row(i));
      int first = ((int) y) * lattice.cellColumns();
      for (int j = 0; j < across.length; j++, point++) {
        double p = offset + gain * reference[point];
        double e = frame[point] - p;
        if (!Double.isNaN(e)) {
          double x = across[j];
          int at = (first + (int) across[j]) * MOMENTS;
          sums[at]++;
          sums[at + 1] += e * e;
          sums[at + 2] += p * p;
          sums[at + 3] += p * p * x;
          sums[at + 4] += p * p * y;
          sums[at + 5] += p * p * x * x;
          sums[at + 6] += p * p * x * y;
          sums[at + 7] += p * p * y * y;
          sums[at + 8] += p * e;
          sums[at + 9] += p * e * x;
          sums[at + 10] += p * e * y;
        }
      }
    }
    return sums;
  }

  /** Fits one channel at a node, and returns the degrees of freedom of its residual. */
  private float fitNode(double[] cells, int channel, int node, Levels levels) {
    int y = node / columns;
    int x = node % columns;
    double[] s = new double[MOMENTS];
    for (int i = Math.max(0, y - 1); i <= Math.min(rows - 2, y); i++) {
      for (int j = Math.max(0, x - 1); j <= Math.min(columns - 2, x); j++) {
        for (int k = 0, at = (i * (columns - 1) + j) * MOMENTS; k < MOMENTS; k++) {
          s[k] += cells[at + k];
        }
      }
    }
    gains[channel][node] = 1;
    if (s[0] < MIN_POINTS || s[2] < s[0] * 0.01 * levels.contrast() * levels.contrast()) {
      return 0; // Too few points, or too dark to show a gain.
    }
    double meanX = s[3] / s[2];
    double meanY = s[4] / s[2];
    double mean = s[8] / s[2];
    double ridge = 1e-3 * s[2];
    double xx = s[5] - meanX * s[3] + ridge;
    double xy = s[6] - meanX * s[4];
    double yy = s[7] - meanY * s[4] + ridge;
    double xe = s[9] - meanX * s[8];
    double ye = s[10] - meanY * s[8];
    double slopeX = (yy * xe - xy * ye) / (xx * yy - xy * xy);
    double slopeY = (xx * ye - xy * xe) / (xx * yy - xy * xy);
    double squares = Math.max(0, s[1] - mean * s[8] - slopeX * xe - slopeY * ye);
    double dx = x - meanX;
    double dy = y - meanY;
    double change = mean + slopeX * dx + slopeY * dy;
    double variance = squares / (s[0] - 3) * (1 / s[2] + dx * dx / xx + dy * dy / yy);
    if (change * change > SIGNIFICANCE * SIGNIFICANCE * variance) {
      gains[channel][node] += (float) (change - SIGNIFICANCE * SIGNIFICANCE * variance / change);
    }
    residuals[node] += (float) squares;
    brightening[node] =
        (float) Math.max(brightening[node], Math.abs(s[8]) / Math.sqrt(s[2] * s[0]));
    return (float) s[0] - 3;
  }

  private boolean[] validNodes(Levels levels) {
    float[] known = new float[residuals.length];
    int count = 0;
    for (float residual : residuals) {
      known[count] = residual;
      count += Float.isNaN(residual) ? 0 : 1;
    }
    // Objects may touch more than two thirds of the nodes, and then the decile holds.
    double usual =
        Math.min(Rows.quantile(known, count, 1 / 3.0), 2 * Rows.quantile(known, count, 0.1));
    double limit = MAX_RESIDUAL * usual + 0.01 * levels.contrast();
    boolean[] valid = new boolean[residuals.length];
    for (int node = 0; node < valid.length; node++) {
      valid[node] = residuals[node] <= limit + CURVATURE * brightening[node];
    }
    return valid;
  }

  /**
   * Returns the valid nodes that a path of small steps joins to one that agrees with the exposure.
   */
  private boolean[] grow(boolean[] valid) {
    boolean[] reached = new boolean[valid.length];
    int[] queue = new int[valid.length];
    int size = 0;
    // On a steep ramp, the nearest nodes to the exposure's gain lie half a step from it.
    double tolerance = Math.max(SEED_GAIN, 0.5 / Math.max(rows, columns));
    for (int node = 0; node < valid.length; node++) {
      reached[node] = valid[node];
      for (float[] channel : gains) {
        reached[node] &= Math.abs(channel[node] - 1) < tolerance;
      }
      queue[size] = node;
      size += reached[node] ? 1 : 0;
    }
    for (int head = 0; head < size; head++) {
      for (int side = 0; side < 4; side++) {
        int next = neighbour(queue[head], side);
        if (!reached[next] && valid[next] && isSmallStep(queue[head], next)) {
          reached[next] = true;
          queue[size++] = next;
        }
      }
    }
    return reached;
  }

  private boolean isSmallStep(int from, int to) {
    double step = Math.max(MAX_STEP, 1 + MAX_SLOPE / Math.max(rows, columns));
    for (float[] channel : gains) {
      if (!(channel[to] < step * channel[from] && channel[from] < step * channel[to])) {
        return false;
      }
    }
    return true;
  }

  /** Returns the node above, below, left or right; at the edge, the node itself. */
  private int neighbour(int node, int side) {
    return switch (side) {
      case 0 -> node >= columns ? node - columns : node;
      case 1 -> node + columns < rows * columns ? node + columns : node;
      case 2 -> node % columns > 0 ? node - 1 : node;
      default -> node % columns < columns - 1 ? node + 1 : node;
    };
  }

  /** Returns the least-squares plane of the reached gains, which carries a ramp past objects. */
  private float[] trend(float[] channel, boolean[] reached) {
    int[] nodes = IntStream.range(0, reached.length).filter(node -> reached[node]).toArray();
    double meanX = Arrays.stream(nodes).map(node -> node % columns).average().orElse(0);
    double meanY = Arrays.stream(nodes).map(node -> node / columns).average().orElse(0);
    double mean = Arrays.stream(nodes).mapToDouble(node -> channel[node]).average().orElse(1);
    // The ridge flattens the plane if the nodes span less than a tenth of the frame.
    double ridge = 1 + 1e-3 * nodes.length * rows * columns;
    double xx = ridge;
    double xy = 0;
    double yy = ridge;
    double xg = 0;
    double yg = 0;
    for (int node : nodes) {
      double x = node % columns - meanX;
      double y = Math.floorDiv(node, columns) - meanY;
      xx += x * x;
      xy += x * y;
      yy += y * y;
      xg += x * channel[node];
      yg += y * channel[node];
    }
    double slopeX = (yy * xg - xy * yg) / (xx * yy - xy * xy);
    double slopeY = (xx * yg - xy * xg) / (xx * yy - xy * xy);
    float[] plane = new float[reached.length];
    for (int node = 0; node < plane.length; node++) {
      double down = slopeY * (Math.floorDiv(node, columns) - meanY);
      plane[node] = (float) (mean + slopeX * (node % columns - meanX) + down);
    }
    return plane;
  }

  /** Gives the other nodes their nearest reached one's value, and relaxes them to a harmonic. */
  private void interpolate(float[] values, boolean[] reached) {
    boolean[] filled = reached.clone();
    int[] queue = new int[reached.length];
    int size = 0;
    for (int node = 0; node < reached.length; node++) {
      queue[size] = node;
      size += reached[node] ? 1 : 0;
      values[node] = reached[node] ? values[node] : 0;
    }
    int known = size;
    for (int head = 0; head < size; head++) {
      for (int side = 0; side < 4; side++) {
        int next = neighbour(queue[head], side);
        if (!filled[next]) {
          filled[next] = true;
          queue[size++] = next;
          values[next] = values[queue[head]];
        }
      }
    }
    for (int step = 0; step < SMOOTHING_SWEEPS * (size - known); step++) {
      int node = queue[known + step % (size - known)];
      float sum = 0;
      for (int side = 0; side < 4; side++) {
        sum += values[neighbour(node, side)];
      }
      values[node] = sum / 4;
    }
  }
}
