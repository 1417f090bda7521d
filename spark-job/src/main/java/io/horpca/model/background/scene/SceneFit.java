package io.horpca.model.background.scene;

import io.horpca.model.background.mask.Mask;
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
 *   <li>{@link PixelModes} finds each pixel's background in time, and {@link GhostRemoval} corrects
 *       it by continuity in space;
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

  /** A shift of this many pixels is well beyond the aligner's error on a steady camera. */
  static final float MIN_SHAKE = 0.3f;

  /** With fewer observations on average, some pixels are observed only behind objects. */
  private static final int FEW_OBSERVATIONS = 20;

  private static final int MAX_LIGHTING_ROUNDS = 8;

  /** Another round follows one that has cut the noise to this fraction. */
  private static final float MIN_PROGRESS = 0.97f;

  private static final int NOISE_ROUNDS = 2;

  /** Values agree within this many standard deviations of the noise, or else ... */
  private static final float RADIUS_IN_NOISE = 3;

  /** ... within this fraction of the contrast, if that is more. Empirical. */
  private static final float RADIUS_IN_CONTRAST = 0.15f;

  private final FrameSize size;
  private final Levels levels;
  private final List<Pixels> frames;
  private final List<Lighting> lightings = new ArrayList<>();
  private List<Pixels> aligned = List.of();
  private int margin;

  /** The share of each frame that is foreground. */
  private final double[] covered;

  private SceneFit(List<Pixels> sample, FrameSize size) {
    this.size = size;
    levels = Levels.of(sample, size);
    frames = sample.stream().map(levels::aboveBlack).toList();
    covered = new double[frames.size()];
  }

  /**
   * Fits frames in time order. If a light with sharp shadows is switched or the camera is turned,
   * no smooth gain explains both states, and each gets a scene of its own.
   *
   * @param observedFraction the share of the values that are not missing
   */
  public static List<Scene> of(List<Pixels> sample, FrameSize size, double observedFraction) {
    SceneFit whole = new SceneFit(sample, size);
    Scene scene = whole.fit(observedFraction);
    IntPredicate inSecondState = whole.secondState();
    List<Scene> scenes = new ArrayList<>();
    boolean improves = false;
    for (IntPredicate inState : List.of(inSecondState, inSecondState.negate())) {
      int[] members = IntStream.range(0, sample.size()).filter(inState).toArray();
      if (Math.min(members.length, sample.size() - members.length) < MIN_FRAMES) {
        return List.of(scene);
      }
      SceneFit part = new SceneFit(Arrays.stream(members).mapToObj(sample::get).toList(), size);
      scenes.add(part.fit(observedFraction));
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
  private IntPredicate secondState() {
    if (Arrays.stream(covered).filter(share -> share > Separator.MAX_COVERED).count()
        >= MIN_FRAMES) {
      return k -> covered[k] > Separator.MAX_COVERED / 2;
    }
    double[] brightness = lightings.stream().mapToDouble(Lighting::brightness).toArray();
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

  private Scene fit(double observedFraction) {
    alignToEachOther();
    FrameSize canvas = new Scene.Parameters(size, margin, 0, levels, 0).canvas();
    Lattice lattice = Lattice.of(canvas, observedFraction);
    float noise = estimateLighting(lattice);
    float radius = Math.max(RADIUS_IN_NOISE * noise, RADIUS_IN_CONTRAST * levels.contrast());

    PixelModes modes = new PixelModes(normalized(), canvas, radius);
    float[][][] reference = modes.main(null);
    if (observedFraction < 1) {
      reference = modes.main(Inpainting.neighbourMedians(reference));
    }
    Inpainting.fill(reference);
    removeGhosts(reference, canvas, radius);

    if (margin > 0) {
      place(shifts(Scene.aligner(reference, size, margin)));
    }
    float[][] points = lattice.gather(Scene.pixels(reference), levels);
    lightings.clear();
    aligned.forEach(
        frame ->
            lightings.add(new Lighting(lattice, lattice.gather(frame, levels), points, levels)));
    return withNoise(
        new Scene.Parameters(size, margin, lattice.side(), levels, noise),
        reference,
        radius,
        observedFraction);
  }

  private void removeGhosts(float[][][] reference, FrameSize canvas, float radius) {
    GhostRemoval ghosts = new GhostRemoval(reference, canvas, radius);
    if (ghosts.sweep(normalized())) {
      ghosts.sweep(normalized()); // A ghost's rest may border on background only now.
    }
  }

  /** Aligns the frames to the middle one, and centres the canvas on their median shift. */
  private void alignToEachOther() {
    List<Shift> shifts = shifts(new Aligner(frames.get(frames.size() / 2), size));
    float[] downs = new float[shifts.size()];
    float[] rights = new float[shifts.size()];
    for (int k = 0; k < downs.length; k++) {
      downs[k] = shifts.get(k).down();
      rights[k] = shifts.get(k).right();
    }
    float down = Rows.quantile(downs, downs.length, 0.5);
    float right = Rows.quantile(rights, rights.length, 0.5);
    long shaken = shifts.stream().filter(s -> s.plus(-down, -right).length() > MIN_SHAKE).count();
    boolean shakes = shaken >= Math.max(2, shifts.size() / 20);
    List<Shift> centred =
        shifts.stream()
            .map(s -> shakes ? s.plus(-Math.round(down), -Math.round(right)) : Shift.NONE)
            .toList();
    margin = (int) Math.ceil(centred.stream().mapToDouble(Shift::length).max().orElse(0));
    place(centred);
  }

  private List<Shift> shifts(Aligner aligner) {
    return frames.stream().map(frame -> aligner.align(frame).orElse(Shift.NONE)).toList();
  }

  private void place(List<Shift> shifts) {
    aligned =
        IntStream.range(0, frames.size())
            .mapToObj(k -> Scene.onCanvas(frames.get(k), shifts.get(k), size, margin))
            .toList();
  }

  private List<Pixels> normalized() {
    return IntStream.range(0, frames.size())
        .mapToObj(k -> lightings.get(k).removeFrom(aligned.get(k)))
        .toList();
  }

  /**
   * Alternates between the median of the frames and their light, for as long as the noise falls,
   * and returns the typical noise. The exposure comes first and alone: a field of gains would take
   * the errors of a rough median for light, and so preserve them.
   */
  private float estimateLighting(Lattice lattice) {
    List<float[][]> raw = aligned.stream().map(frame -> lattice.gather(frame, levels)).toList();
    float[][] rough = median(raw);
    List<float[][]> corrected =
        raw.stream().map(frame -> Exposure.fit(frame, rough).removeFrom(frame)).toList();
    float noise = noise(corrected);
    float before = Float.POSITIVE_INFINITY;
    for (int round = 0; round < MAX_LIGHTING_ROUNDS && noise < MIN_PROGRESS * before; round++) {
      float[][] median = median(corrected);
      lightings.clear();
      raw.forEach(frame -> lightings.add(new Lighting(lattice, frame, median, levels)));
      corrected =
          IntStream.range(0, raw.size())
              .mapToObj(k -> lightings.get(k).removeFrom(raw.get(k)))
              .toList();
      before = noise;
      noise = noise(corrected);
    }
    return noise;
  }

  private static float[][] median(List<float[][]> frames) {
    float[][] median = new float[frames.get(0).length][frames.get(0)[0].length];
    float[] values = new float[frames.size()];
    for (int c = 0; c < median.length; c++) {
      for (int point = 0; point < median[c].length; point++) {
        int count = 0;
        for (float[][] frame : frames) {
          values[count] = frame[c][point];
          count += Float.isNaN(values[count]) ? 0 : 1;
        }
        median[c][point] = Rows.quantile(values, count, 0.5);
      }
    }
    return median;
  }

  /** Returns the MAD scale of the differences between frames a third of the sample apart. */
  private static float noise(List<float[][]> frames) {
    int points = frames.get(0)[0].length;
    float[] differences = new float[frames.size() * points];
    int count = 0;
    for (int k = 0; k < frames.size(); k++) {
      float[] first = frames.get(k)[k % frames.get(k).length];
      float[] second =
          frames.get((k + 1 + frames.size() / 3) % frames.size())[k % frames.get(k).length];
      for (int point = 0; point < points; point++) {
        differences[count] = Math.abs(first[point] - second[point]);
        count += Float.isNaN(differences[count]) ? 0 : 1;
      }
    }
    // The lower tercile of |x - y| for standard normal x and y.
    return count == 0 ? 0 : Rows.quantile(differences, count, 1 / 3.0) / 0.609f;
  }

  private Scene withNoise(
      Scene.Parameters parameters, float[][][] reference, float radius, double observedFraction) {
    FrameSize canvas = parameters.canvas();
    float[][] spread = canvas.plane();
    float[][][] second = new PixelModes(normalized(), canvas, radius).second(reference, spread);
    int entries = size.channels() * (size.channels() + 1) / 2;
    float[][][] whitening = new float[entries][canvas.rows()][canvas.columns()];
    Scene scene = new Scene(parameters, reference, second, whitening);
    NoiseEstimator estimator = new NoiseEstimator(canvas);
    estimator.addSpread(spread);
    estimator.whiten(levels, whitening);
    FrameResiduals residuals = new FrameResiduals(scene);
    ForegroundMrf mrf = new ForegroundMrf(canvas);
    for (int round = 0; round < NOISE_ROUNDS; round++) {
      estimator.clear();
      for (int k = 0; k < frames.size(); k++) {
        residuals.compute(aligned.get(k), lightings.get(k));
        Mask foreground = mrf.label(residuals);
        covered[k] = (double) foreground.area() / canvas.pixels();
        estimator.add(residuals, foreground);
      }
      estimator.recentre(reference);
      if (observedFraction * frames.size() < FEW_OBSERVATIONS && observedFraction < 1) {
        estimator.eraseUnseen(reference);
        Inpainting.fill(reference);
      }
      estimator.whiten(levels, whitening);
    }
    return scene;
  }
}
