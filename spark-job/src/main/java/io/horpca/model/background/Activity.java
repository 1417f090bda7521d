package io.horpca.model.background;

import io.horpca.model.Diagnostics;
import io.horpca.model.background.mask.Event;
import io.horpca.model.background.mask.Tracker;
import io.horpca.model.background.scene.FrameSize;
import io.horpca.model.background.scene.Scene;
import io.horpca.model.background.scene.Separator;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * Sums up a recording on the driver, frame by frame: its events, its foreground over time, and what
 * to warn of. Only the list of events grows with the recording.
 */
public final class Activity {
  /** A camera that turns leaves noise of this fraction of the contrast; one at night has less. */
  private static final double MAX_RELATIVE_NOISE = 0.25;

  /** One frame in a hundred may fail to align, behind a passing lorry, without a warning. */
  private static final double MAX_FAILED_SHARE = 0.01;

  /** An object of this share of the frame is an event even if one frame alone shows it. */
  private static final double CERTAIN_SHARE = 0.01;

  /** About one for each pixel of a chart's width. */
  private static final int MAX_BINS = 1000;

  private final FrameSize size;
  private final long frames;
  private final Tracker tracker;
  private final double[] peaks;
  private final List<Double> noises = new ArrayList<>();
  private long next;
  private long foreground;
  private long unaligned;
  private long covered;
  private float maxShake;
  private double maxRelativeNoise;

  /** Starts a recording of so many frames. */
  public Activity(long frames, FrameSize size) {
    this.size = size;
    this.frames = frames;
    tracker = new Tracker((int) Math.max(4 * size.minObjectArea(), CERTAIN_SHARE * size.pixels()));
    peaks = new double[(int) Math.min(frames, MAX_BINS)];
  }

  /** Takes the next frames, and the parameters of the scenes that they were separated under. */
  public void add(List<FrameStats> stats, List<Scene.Parameters> scenes) {
    for (Scene.Parameters scene : scenes) {
      noises.add((double) scene.noise());
      maxRelativeNoise = Math.max(maxRelativeNoise, scene.relativeNoise());
    }
    for (FrameStats frame : stats) {
      tracker.add(frame.objects());
      double share = (double) frame.foreground() / size.pixels();
      int bin = (int) (next++ * peaks.length / frames);
      peaks[bin] = Math.max(peaks[bin], share);
      foreground += frame.foreground();
      covered += share > Separator.MAX_COVERED ? 1 : 0;
      unaligned += Float.isNaN(frame.shake()) ? 1 : 0;
      maxShake = frame.shake() > maxShake ? frame.shake() : maxShake;
    }
  }

  /** Returns the events, once all frames have been added. */
  public List<Event> events() {
    return tracker.finish();
  }

  /** Returns the number of foreground pixels in all frames. */
  public long foregroundPixels() {
    return foreground;
  }

  /** Returns the largest share of foreground in each of up to 1,000 equal spans of time. */
  public List<Double> peakShares() {
    return Arrays.stream(peaks).boxed().toList();
  }

  /** Returns the settings and the warnings, once all frames have been added. */
  public Diagnostics diagnostics(int timeMode, Units units, int windows) {
    Map<String, Object> settings = new LinkedHashMap<>();
    settings.put("mode", timeMode);
    settings.put("windows", windows);
    settings.put("noise", units.scale() * noises.stream().sorted().toList().get(noises.size() / 2));
    settings.put("foregroundPixels", foreground);
    settings.put("events", events().size());
    settings.put("shake", Math.rint(10 * maxShake) / 10);
    // Scripts written for the first release, which iterated, may read these two.
    settings.put("tolerance", 0.0);
    settings.put("maxIterations", 0);
    List<String> warnings = new ArrayList<>();
    if (maxRelativeNoise > MAX_RELATIVE_NOISE) {
      warnings.add(
          String.format(
              Locale.ROOT,
              "The frames have little in common: the background leaves noise of %.0f%% of the contrast. Check that the camera is fixed and that time is mode %d (`mode`).",
              100 * maxRelativeNoise,
              timeMode));
    }
    if ((double) unaligned > MAX_FAILED_SHARE * (double) frames) {
      warnings.add(
          "The camera moves, and %s of %s frames could not be aligned, so their foreground may be the scene itself. Only shifts are corrected: stabilise a camera that pans, turns or zooms first."
              .formatted(unaligned, frames));
    }
    if ((double) covered > MAX_FAILED_SHARE * (double) frames) {
      warnings.add(
          "%s of %s frames are mostly foreground. Check that the camera is fixed; if the scene has changed, recover it anew, or with a shorter `window`."
              .formatted(covered, frames));
    }
    return new Diagnostics(settings, warnings, null, null);
  }
}
