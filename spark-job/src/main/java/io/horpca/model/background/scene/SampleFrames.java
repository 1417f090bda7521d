package io.horpca.model.background.scene;

import io.horpca.model.background.raster.Rows;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** The frames that a scene is fitted to, with the latest estimate of each one's shift and light. */
final class SampleFrames {
  /** A shift of this many pixels is well beyond the aligner's error on a steady camera. */
  static final float MIN_SHAKE = 0.3f;

  private static final int MAX_LIGHTING_ROUNDS = 8;

  /** Another round follows one that has cut the noise to this fraction. */
  private static final float MIN_PROGRESS = 0.97f;

  /** The frames are left as they are if that halves the variance of their noise. */
  private static final float MAX_UNLIT_RATIO = 0.7f;

  private final FrameSize size;
  private final Levels levels;
  private final List<Pixels> frames;
  private final Lattice lattice;
  private final List<Lighting> lightings = new ArrayList<>();
  private List<Pixels> aligned = List.of();
  private int margin;

  /** Aligns frames in time order to each other. Call {@link #estimateLighting} next. */
  SampleFrames(List<Pixels> sample, FrameSize size, double observedFraction) {
    this.size = size;
    levels = Levels.of(sample, size);
    frames = sample.stream().map(levels::aboveBlack).toList();
    alignToEachOther();
    lattice =
        Lattice.of(new Scene.Parameters(size, margin, 0, levels, 0).canvas(), observedFraction);
  }

  FrameSize canvas() {
    return lattice.size();
  }

  Levels levels() {
    return levels;
  }

  List<Pixels> aligned() {
    return aligned;
  }

  List<Lighting> lightings() {
    return lightings;
  }

  Scene.Parameters parameters(float noise) {
    return new Scene.Parameters(size, margin, lattice.side(), levels, noise);
  }

  /** Returns a picture's values at the lattice's points. */
  float[][] points(float[][][] picture) {
    return lattice.gather(Scene.pixels(picture), levels);
  }

  /** Returns each frame's interquartile mean of its ratios to a picture, or 1 if it has none. */
  double[] brightness(float[][][] picture) {
    int channel = size.channels() / 2;
    float[] own = points(picture)[channel];
    return aligned.stream()
        .map(frame -> lattice.gather(frame, levels)[channel])
        .map(
            values ->
                IntStream.range(0, own.length)
                    .mapToDouble(point -> values[point] / own[point])
                    .filter(ratio -> ratio > 0 && Double.isFinite(ratio))
                    .sorted()
                    .toArray())
        .mapToDouble(
            ratios ->
                Arrays.stream(ratios, ratios.length / 4, 3 * ratios.length / 4).average().orElse(1))
        .toArray();
  }

  FrameSelection selection(float radius) {
    List<Pixels> normalized = normalized();
    List<float[][]> points =
        normalized.stream().map(frame -> lattice.gather(frame, levels)).toList();
    return new FrameSelection(normalized, points, lattice, radius);
  }

  /** Fits each frame's shift and light to a reference, and returns the noise about it. */
  NoiseLevel fitTo(float[][][] reference) {
    if (margin > 0) {
      place(shifts(Scene.aligner(reference, size, margin)));
    }
    float[][] points = points(reference);
    lightings.clear();
    List<float[][]> corrected = new ArrayList<>();
    for (Pixels frame : aligned) {
      float[][] raw = lattice.gather(frame, levels);
      Lighting lighting = new Lighting(lattice, raw, points, levels);
      lightings.add(lighting);
      corrected.add(lighting.removeFrom(raw));
    }
    return NoiseLevel.about(corrected, points);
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

  /** Returns the frames on the canvas and under the reference's light. */
  List<Pixels> normalized() {
    return IntStream.range(0, frames.size())
        .mapToObj(k -> lightings.get(k).removeFrom(aligned.get(k)))
        .toList();
  }

  /**
   * Alternates between the median of the frames and their light, for as long as the noise falls,
   * and returns the noise. The exposure comes first and alone: a field of gains would take the
   * errors of a rough median for light, and so preserve them.
   */
  NoiseLevel estimateLighting() {
    List<float[][]> raw = aligned.stream().map(frame -> lattice.gather(frame, levels)).toList();
    float[][] rough = median(raw);
    List<float[][]> corrected =
        raw.stream().map(frame -> Exposure.fit(frame, rough).removeFrom(frame)).toList();
    NoiseLevel noise = NoiseLevel.between(corrected);
    float before = Float.POSITIVE_INFINITY;
    for (int round = 0;
        round < MAX_LIGHTING_ROUNDS && noise.typical() < MIN_PROGRESS * before;
        round++) {
      float[][] median = median(corrected);
      lightings.clear();
      raw.forEach(frame -> lightings.add(new Lighting(lattice, frame, median, levels)));
      corrected =
          IntStream.range(0, raw.size())
              .mapToObj(k -> lightings.get(k).removeFrom(raw.get(k)))
              .toList();
      before = noise.typical();
      noise = NoiseLevel.between(corrected);
    }
    // Where objects hide most of the scene, the median is not of it, and its light is an artefact.
    NoiseLevel unlit = NoiseLevel.between(raw);
    if (unlit.tightRadius(levels) < MAX_UNLIT_RATIO * noise.tightRadius(levels)) {
      lightings.clear();
      raw.forEach(frame -> lightings.add(new Lighting(lattice, frame, frame, levels)));
      return unlit;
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
}
