package io.horpca.model.background.scene;

import io.horpca.model.background.mask.Mask;
import io.horpca.model.background.raster.Inpainting;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Fits a {@link Scene} to a sample of frames:
 *
 * <ol>
 *   <li>the {@link Aligner} finds each frame's shift, if the camera shakes;
 *   <li>the frames' {@link Lighting} and a reference are estimated in turn, on the {@link Lattice};
 *   <li>{@link PixelModes} finds each pixel's background among the frames of a {@link
 *       FrameSelection}, {@link GhostRemoval} corrects it by continuity in space, and the frames
 *       that agree with the result refine it;
 *   <li>the foreground and the noise outside it are estimated in turn.
 * </ol>
 */
public final class SceneFit {
  /** A jump in brightness by this factor is a switched light, and no automatic exposure. */
  private static final double MIN_SWITCH = 1.25;

  /** The fewest frames from which a second scene is fitted. */
  private static final int MIN_FRAMES = 4;

  /** A second scene must explain this much more of its frames, and halve their foreground. */
  private static final double MIN_GAIN = 0.03;

  /** Or else both scenes must halve the variance of the noise. */
  private static final double MAX_NOISE_RATIO = 0.7;

  /** With fewer observations on average, some pixels are observed only behind objects. */
  private static final int FEW_OBSERVATIONS = 20;

  /** With more gaps, too few points are observed in two frames to show motion. */
  private static final double MIN_OBSERVED_TO_SELECT = 0.8;

  private static final int NOISE_ROUNDS = 2;

  private final SampleFrames frames;
  private final FrameSize canvas;
  private final Levels levels;
  private final double observedFraction;

  /** The share of each frame that is foreground. */
  private final double[] covered;

  private SceneFit(List<Pixels> sample, FrameSize size, double observedFraction) {
    this.observedFraction = observedFraction;
    frames = new SampleFrames(sample, size, observedFraction);
    canvas = frames.canvas();
    levels = frames.levels();
    covered = new double[sample.size()];
  }

  /**
   * Fits frames in time order. If a light with sharp shadows is switched or the camera is turned,
   * no smooth gain explains both states, and each gets a scene of its own.
   *
   * @param observedFraction the share of the values that are not missing
   */
  public static List<Scene> of(List<Pixels> sample, FrameSize size, double observedFraction) {
    SceneFit whole = new SceneFit(sample, size, observedFraction);
    Scene scene = whole.fit();
    IntPredicate inSecondState = whole.secondState(scene);
    List<Scene> scenes = new ArrayList<>();
    boolean improves = false;
    for (IntPredicate inState : List.of(inSecondState, inSecondState.negate())) {
      int[] members = IntStream.range(0, sample.size()).filter(inState).toArray();
      if (Math.min(members.length, sample.size() - members.length) < MIN_FRAMES) {
        return List.of(scene);
      }
      SceneFit part =
          new SceneFit(
              Arrays.stream(members).mapToObj(sample::get).toList(), size, observedFraction);
      scenes.add(part.fit());
      double before = Arrays.stream(members).mapToDouble(k -> whole.covered[k]).sum();
      double after = Arrays.stream(part.covered).sum();
      improves |= 2 * after < before && before - after > MIN_GAIN * members.length;
    }
    // Where the states are about equally frequent, one scene takes their difference for noise.
    improves |=
        scenes.stream()
            .allMatch(
                part -> part.parameters().noise() < MAX_NOISE_RATIO * scene.parameters().noise());
    return improves ? List.copyOf(scenes) : List.of(scene);
  }

  /** Selects the frames that the scene hardly fits, or else those beyond a jump in brightness. */
  private IntPredicate secondState(Scene scene) {
    if (Arrays.stream(covered).filter(share -> share > Separator.MAX_COVERED).count()
        >= MIN_FRAMES) {
      return k -> covered[k] > Separator.MAX_COVERED / 2;
    }
    double[] brightness = frames.brightness(scene.reference());
    double[] sorted = Arrays.stream(brightness).sorted().toArray();
    double widest = MIN_SWITCH;
    double above = Double.POSITIVE_INFINITY;
    for (int i = MIN_FRAMES; i <= sorted.length - MIN_FRAMES; i++) {
      if (sorted[i] > widest * sorted[i - 1]) {
        widest = sorted[i] / sorted[i - 1];
        above = sorted[i];
      }
    }
    double threshold = above;
    return k -> brightness[k] >= threshold;
  }

  private Scene fit() {
    NoiseLevel rough = frames.estimateLighting();
    boolean isDense = observedFraction >= MIN_OBSERVED_TO_SELECT;
    float tight = rough.tightRadius(levels);
    float[][][] reference =
        isDense
            ? mainModes(frames.selection(tight).likeliest(), tight)
            : modesOfFewValues(rough.radius(levels));
    NoiseLevel noise = frames.fitTo(reference);
    float radius = noise.radius(levels);
    GhostRemoval.apply(reference, frames.normalized(), canvas, radius);
    frames.fitTo(reference);
    List<Pixels> selected = frames.normalized();
    if (isDense) {
      FrameSelection selection = frames.selection(radius);
      reference = mainModes(selection.agreeingWith(frames.points(reference)), radius);
      selected = selection.mostlyAgreeingWith(frames.points(reference));
    }
    return withNoise(Math.min(rough.typical(), noise.typical()), reference, selected);
  }

  private float[][][] mainModes(List<Pixels> selected, float radius) {
    float[][][] picture = new PixelModes(selected, canvas, radius).main(null);
    Inpainting.fill(picture);
    return picture;
  }

  private float[][][] modesOfFewValues(float radius) {
    PixelModes modes = new PixelModes(frames.normalized(), canvas, radius);
    float[][][] picture = modes.main(Inpainting.neighbourMedians(modes.main(null)));
    Inpainting.fill(picture);
    return picture;
  }

  private Scene withNoise(float noise, float[][][] reference, List<Pixels> selected) {
    float[][] spread = canvas.plane();
    float[][][] second =
        new PixelModes(selected, canvas, NoiseLevel.radius(noise, levels))
            .second(reference, spread);
    int entries = canvas.channels() * (canvas.channels() + 1) / 2;
    float[][][] whitening = new float[entries][canvas.rows()][canvas.columns()];
    Scene scene = new Scene(frames.parameters(noise), reference, second, whitening);
    NoiseEstimator estimator = new NoiseEstimator(canvas);
    estimator.addSpread(spread);
    estimator.whiten(levels, whitening);
    FrameResiduals residuals = new FrameResiduals(scene);
    ForegroundMrf mrf = new ForegroundMrf(canvas);
    for (int round = 0; round < NOISE_ROUNDS; round++) {
      estimator.clear();
      for (int k = 0; k < covered.length; k++) {
        residuals.compute(frames.aligned().get(k), frames.lightings().get(k));
        Mask foreground = mrf.label(residuals);
        covered[k] = (double) foreground.area() / canvas.pixels();
        estimator.add(residuals, foreground);
      }
      estimator.recentre(reference);
      if (observedFraction * covered.length < FEW_OBSERVATIONS && observedFraction < 1) {
        estimator.eraseUnseen(reference);
        Inpainting.fill(reference);
      }
      estimator.whiten(levels, whitening);
    }
    return scene;
  }
}
