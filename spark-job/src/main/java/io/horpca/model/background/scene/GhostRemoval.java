package io.horpca.model.background.scene;

import io.horpca.model.background.mask.Components;
import io.horpca.model.background.mask.Mask;
import java.util.Arrays;
import java.util.List;

/**
 * Chooses the background by continuity with its surroundings. An object that stands for most of the
 * time is the main mode of its pixels, and leaves a ghost in the frames without it. Along a ghost's
 * outline the reference has an edge and the frame has none; along an object's it is the reverse. So
 * each still region in which a frame differs replaces the reference if its outline is smoother.
 */
final class GhostRemoval {
  /** The frames compared. A region is still if three in a row agree: a twelfth of the time. */
  private static final int FRAMES = 24;

  /** A blank object in the mean colour of a texture has 0.71 of its edge, and must not win. */
  private static final double MAX_EDGE_RATIO = 0.65;

  /** The least share of an outline that must border on background for it to be judged. */
  private static final double MIN_OPEN_OUTLINE = 0.3;

  private static final int[][] SIDES = {{0, 1}, {0, -1}, {1, 0}, {-1, 0}};

  private static final float AGREES = 0;
  private static final float STILL = 1;
  private static final float MOVING = -1;

  /** This share of the texture beside an outline is taken to lie across it too. Empirical. */
  private static final double TEXTURE_SHARE = 0.6;

  /** An edge stands out from that texture from this ratio on. */
  private static final double MIN_EDGE_OVER_TEXTURE = 1.3;

  /** The sums along a region's outline. Edges are measured where it is open to the background. */
  private static final class Outline {
    int length;
    int open;
    double frameEdge;
    double referenceEdge;
    double texture;

    boolean isOfGhost() {
      double floor = referenceEdge > MIN_EDGE_OVER_TEXTURE * texture ? TEXTURE_SHARE * texture : 0;
      return open > MIN_OPEN_OUTLINE * length
          && frameEdge < MAX_EDGE_RATIO * referenceEdge + (1 - MAX_EDGE_RATIO) * floor;
    }
  }

  private final float[][][] reference;
  private final FrameSize size;
  private final float radius;
  private final float[][] states;
  private final float[][] motion;
  private float[][][] frame;
  private float[][][] next;

  private GhostRemoval(float[][][] reference, FrameSize size, float radius) {
    this.reference = reference;
    this.size = size;
    this.radius = radius;
    states = size.plane();
    motion = size.plane();
    frame = size.planes();
    next = size.planes();
  }

  /**
   * Mends a reference in place from frames under its light.
   *
   * @param radius the root mean square over the channels within which values agree
   */
  static void apply(float[][][] reference, List<Pixels> frames, FrameSize size, float radius) {
    GhostRemoval ghosts = new GhostRemoval(reference, size, radius);
    if (ghosts.sweep(frames)) {
      ghosts.sweep(frames); // A ghost's rest may border on background only now.
    }
  }

  /** Tells whether the reference has changed. */
  private boolean sweep(List<Pixels> frames) {
    boolean changed = false;
    int count = Math.min(FRAMES, frames.size());
    float[] after = new float[size.columns()];
    float[] difference = new float[size.columns()];
    float limit = radius * radius * size.channels();
    for (int i = 0; i < count; i++) {
      Pixels source = frames.get(i * (frames.size() - 1) / Math.max(1, count - 1));
      Mask still = new Mask();
      for (int y = 0; y < size.rows(); y++) {
        for (int c = 0; c < size.channels(); c++) {
          source.read(c, y, next[c][y]);
        }
        squaredDistances(frame, next, y, after);
        squaredDistances(frame, reference, y, difference);
        for (int x = 0; x < after.length; x++) {
          boolean isStill = after[x] < limit && motion[y][x] < limit && difference[x] > 0;
          states[y][x] = difference[x] < 2 * limit ? AGREES : isStill ? STILL : MOVING;
        }
        System.arraycopy(after, 0, motion[y], 0, after.length);
        still.addPositive(y, states[y]);
      }
      changed |= i >= 2 && replaceGhosts(still);
      float[][][] spare = frame;
      frame = next;
      next = spare;
    }
    return changed;
  }

  private static void squaredDistances(float[][][] a, float[][][] b, int y, float[] into) {
    Arrays.fill(into, 0);
    for (int c = 0; c < a.length; c++) {
      float[] first = a[c][y];
      float[] second = b[c][y];
      for (int x = 0; x < into.length; x++) {
        into[x] += (first[x] - second[x]) * (first[x] - second[x]);
      }
    }
  }

  private boolean replaceGhosts(Mask still) {
    Components regions = Components.eightConnected(still);
    Outline[] outlines = new Outline[regions.blobs().size()];
    Arrays.setAll(outlines, label -> new Outline());
    for (int run = 0; run < still.size(); run++) {
      if (regions.blobs().get(regions.label(run)).area() >= 2 * size.minObjectArea()) {
        for (int x = still.start(run); x < still.end(run); x++) {
          measure(still.row(run), x, outlines[regions.label(run)]);
        }
      }
    }
    Mask ghosts = still.filter(run -> outlines[regions.label(run)].isOfGhost());
    // The blurred rim of a ghost differs too little to be part of it.
    int rim = size.stride();
    ghosts.paint(states, rim, Float.NaN);
    for (int y = 0; ghosts.size() > 0 && y < size.rows(); y++) {
      for (int x = 0; x < size.columns(); x++) {
        if (Float.isNaN(states[y][x])
            && distance(frame, next, y, x, y, x)
                < Math.max(radius, distance(frame, reference, y, x, y, x) / 4)) {
          for (int c = 0; c < size.channels(); c++) {
            reference[c][y][x] = (frame[c][y][x] + next[c][y][x]) / 2;
          }
        }
      }
    }
    return ghosts.size() > 0;
  }

  /** Compares pixels a little inside and outside the outline, since lenses blur an edge. */
  private void measure(int y, int x, Outline outline) {
    int reach = size.stride();
    for (int[] side : SIDES) {
      int outerY = y + side[0] * (1 + reach);
      int outerX = x + side[1] * (1 + reach);
      if (!contains(outerY, outerX) || states[y + side[0]][x + side[1]] == STILL) {
        continue;
      }
      outline.length += states[outerY][outerX] == STILL ? 0 : 1;
      if (states[outerY][outerX] == AGREES) {
        int innerY = y - side[0] * reach;
        int innerX = x - side[1] * reach;
        boolean deep = contains(innerY, innerX) && states[innerY][innerX] == STILL;
        innerY = deep ? innerY : y;
        innerX = deep ? innerX : x;
        outline.open++;
        outline.frameEdge += distance(frame, frame, innerY, innerX, outerY, outerX);
        outline.referenceEdge += distance(reference, reference, innerY, innerX, outerY, outerX);
        int farY = Math.max(0, Math.min(size.rows() - 1, 2 * outerY - innerY));
        int farX = Math.max(0, Math.min(size.columns() - 1, 2 * outerX - innerX));
        outline.texture +=
            Math.min(
                distance(frame, frame, farY, farX, outerY, outerX),
                distance(reference, reference, farY, farX, outerY, outerX));
      }
    }
  }

  private boolean contains(int y, int x) {
    return y >= 0 && y < size.rows() && x >= 0 && x < size.columns();
  }

  private static double distance(
      float[][][] a, float[][][] b, int y, int x, int otherY, int otherX) {
    double sum = 0;
    for (int c = 0; c < a.length; c++) {
      double difference = a[c][y][x] - b[c][otherY][otherX];
      sum += difference * difference;
    }
    return Math.sqrt(sum / a.length);
  }
}
