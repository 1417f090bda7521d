package io.horpca.model.background.scene;

import io.horpca.model.background.mask.Components;
import io.horpca.model.background.mask.Mask;
import io.horpca.model.background.raster.Rows;

/**
 * Takes cast shadows out of a colour frame's foreground. A pixel is shaded if it is darker than its
 * background, keeps its chromaticity (Horprasert, Harwood and Davis, 1999), and keeps its texture:
 * its neighbours are darkened alike. A grey object can pass those tests too, so a shaded region is
 * removed only if it is open to the background and touches an object, of which a fair part is not
 * shaded.
 */
final class ShadowRemoval {
  /**
   * A shadow in the sun keeps about this much of the light, which comes from the sky. Empirical.
   */
  private static final float MIN_LIGHT = 0.42f;

  /** The change of colour in a shadow, as a fraction of its brightness. Empirical. */
  private static final float MAX_TINT = 0.035f;

  /** The departure of a pixel's share of light from the mean of its neighbours. Empirical. */
  private static final float MAX_ROUGHNESS = 0.015f;

  /** Both limits are widened by this many standard deviations of the noise. */
  private static final float NOISE_MARGIN = 1;

  /** A component of which less than this share is unshaded has nothing that casts the shadow. */
  private static final double MIN_CASTER = 0.25;

  /** A shadow borders on at least this much background for each pixel of object. Empirical. */
  private static final double MIN_OPEN = 0.5;

  private final Scene scene;
  private final FrameSize size;
  private final float[][] members;
  private final float[][] light;
  private final float[][] votes;
  private final float[][] backgrounds;
  private final float[] sums;
  private final float[] counts;
  private final float[] work;

  ShadowRemoval(Scene scene) {
    this.scene = scene;
    size = scene.canvas();
    members = size.plane();
    light = size.plane();
    votes = size.plane();
    backgrounds = new float[size.channels()][size.columns()];
    sums = new float[size.columns()];
    counts = new float[size.columns()];
    work = new float[size.columns()];
  }

  /** Returns the foreground without its shadows. The planes are all zeros between two calls. */
  Mask apply(Mask mask, FrameResiduals residuals, Lighting lighting) {
    if (size.channels() != 3 || mask.size() == 0) {
      return mask;
    }
    mask.paint(members, 0, 1);
    measure(mask, residuals.values(), lighting.applyTo(scene.reference()));
    testTexture(mask);
    // The light is no longer needed, so its plane takes the labels: 1 for an object, 0 for shade.
    for (int run = 0; run < mask.size(); run++) {
      int y = mask.row(run);
      if (run == 0 || y != mask.row(run - 1)) {
        Rows.boxSum(votes, y, size.stride(), sums, work);
      }
      for (int x = mask.start(run); x < mask.end(run); x++) {
        light[y][x] = sums[x] > 0 ? 0 : 1;
      }
    }
    keepEnclosed(mask);
    Mask kept = casters(mask);
    for (float[][] plane : new float[][][] {members, light, votes}) {
      mask.paint(plane, 0, 0);
    }
    return kept;
  }

  /**
   * Writes each pixel's share of light, and votes with its tolerance for shade or with -1 against.
   */
  private void measure(Mask mask, float[][][] residuals, Pixels background) {
    float noise = NOISE_MARGIN * scene.parameters().noise();
    for (int run = 0; run < mask.size(); run++) {
      int y = mask.row(run);
      for (int c = 0; c < 3 && (run == 0 || y != mask.row(run - 1)); c++) {
        background.read(c, y, backgrounds[c]);
      }
      for (int x = mask.start(run); x < mask.end(run); x++) {
        float bb = Float.MIN_NORMAL;
        float br = 0;
        float rr = 0;
        for (int c = 0; c < 3; c++) {
          bb += backgrounds[c][x] * backgrounds[c][x];
          br += backgrounds[c][x] * residuals[c][y][x];
          rr += residuals[c][y][x] * residuals[c][y][x];
        }
        float share = 1 + br / bb;
        float brightness = (float) Math.sqrt(bb);
        float tint = MAX_TINT * share * brightness + noise;
        boolean shaded = share > MIN_LIGHT && share < 1 && rr - br * br / bb < tint * tint;
        light[y][x] = Math.min(2, share);
        votes[y][x] = shaded ? MAX_ROUGHNESS + noise / brightness : -1;
      }
    }
  }

  /** Turns the tolerances into votes of 1 or -1. */
  private void testTexture(Mask mask) {
    for (int run = 0; run < mask.size(); run++) {
      int y = mask.row(run);
      if (run == 0 || y != mask.row(run - 1)) {
        Rows.boxSum(light, y, size.stride(), sums, work);
        Rows.boxSum(members, y, size.stride(), counts, work);
      }
      for (int x = mask.start(run); x < mask.end(run); x++) {
        votes[y][x] = Math.abs(light[y][x] - sums[x] / counts[x]) < votes[y][x] ? 1 : -1;
      }
    }
  }

  /** Relabels the shaded regions that border mostly on their object, such as a grey coat. */
  private void keepEnclosed(Mask mask) {
    Mask shade = new Mask();
    for (int run = 0; run < mask.size(); run++) {
      for (int x = mask.start(run), y = mask.row(run); x < mask.end(run); x++) {
        shade.add(y, x, light[y][x] == 0 ? x + 1 : x);
      }
    }
    Components regions = Components.eightConnected(shade);
    int[][] borders = new int[regions.blobs().size()][2];
    int reach = 1 + size.stride(); // Past the penumbra, which fails the test of texture.
    for (int run = 0; run < shade.size(); run++) {
      int y = shade.row(run);
      int[] own = borders[regions.label(run)];
      countBorder(y, shade.start(run) - reach, own);
      countBorder(y, shade.end(run) - 1 + reach, own);
      for (int x = shade.start(run); x < shade.end(run); x++) {
        countBorder(y - reach, x, own);
        countBorder(y + reach, x, own);
      }
    }
    shade
        .filter(run -> borders[regions.label(run)][0] < MIN_OPEN * borders[regions.label(run)][1])
        .paint(light, 0, 1);
  }

  /** Counts a pixel as background or as object, unless it is shaded or outside the frame. */
  private void countBorder(int y, int x, int[] counts) {
    if (y >= 0 && y < size.rows() && x >= 0 && x < size.columns()) {
      counts[0] += members[y][x] == 0 ? 1 : 0;
      counts[1] += light[y][x] > 0 ? 1 : 0;
    }
  }

  /** Returns the unshaded pixels, and the whole of each component that has too few of them. */
  private Mask casters(Mask mask) {
    Components objects = Components.eightConnected(mask);
    double[] unshaded = objects.sums(light);
    mask.filter(
            run ->
                unshaded[objects.label(run)]
                    < MIN_CASTER * objects.blobs().get(objects.label(run)).area())
        .paint(light, 0, 1);
    Mask kept = new Mask();
    for (int run = 0; run < mask.size(); run++) {
      if (run == 0 || mask.row(run) != mask.row(run - 1)) {
        kept.addPositive(mask.row(run), light[mask.row(run)]);
      }
    }
    return kept;
  }
}
