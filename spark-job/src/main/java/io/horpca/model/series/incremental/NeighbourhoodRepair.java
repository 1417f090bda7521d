package io.horpca.model.series.incremental;

import io.horpca.model.series.NeighbourhoodModel;
import io.horpca.model.series.faults.Episode;
import io.horpca.model.series.faults.LoneSeries;
import io.horpca.model.series.faults.Panel;
import io.horpca.model.series.fill.BrownianBridge;
import io.horpca.model.series.fill.Filler;
import io.horpca.model.series.fill.GapFolds;
import io.horpca.model.series.fill.GapTotals;
import io.horpca.model.series.fill.HeldOutReading;
import io.horpca.model.series.fill.Predictors;
import io.horpca.model.series.layout.Patch;
import io.horpca.tensor.FaultKind;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * Cleans the new readings of one neighbourhood. They are put on one time axis with the window's, so
 * that a fault or a gap that crosses midnight is one. Arrays are by series and time.
 */
final class NeighbourhoodRepair {
  // The columns of the patch.
  static final int ESTIMATE = 0;
  static final int LOWER = 1;
  static final int UPPER = 2;
  static final int FAULT = 3;
  static final int IS_OUTLIER = 4;

  /**
   * What the fit knows of some series.
   *
   * @param model null if they have none, and are only grouped to share a task
   * @param young those with too short a past to be judged by the others
   */
  record Past(@Nullable NeighbourhoodModel model, SlidingWindow window, BitSet young)
      implements Serializable {}

  /** What the driver needs to know of the new readings. */
  record Findings(
      long readings, long outliers, int episodes, GapTotals gaps, List<HeldOutReading> heldOut)
      implements Serializable {}

  private final Past past;
  private final Panel added;

  /** The range of the new times on the common axis. */
  private final int from;

  private final int to;
  private final int memory;
  private final Panel all;

  /** The readings that are not known to be faulty. */
  private final double[][] sound;

  /** At each new time, the kind of the fault; null for none. */
  private final @Nullable FaultKind[][] kinds;

  private final Patch.Builder patch = new Patch.Builder(IS_OUTLIER + 1);
  private final GapTotals gaps = new GapTotals();
  private int episodes;

  /**
   * Finds the faults of new readings.
   *
   * @param isSuspect tells, of a series and a new time, whether the low-rank fit has an outlier
   */
  NeighbourhoodRepair(
      Past past, Panel added, long firstPeriod, BiPredicate<Integer, Integer> isSuspect) {
    this.past = past;
    this.added = added;
    SlidingWindow window = past.window();
    int count = added.values().length;
    int length = added.values()[0].length;
    long[] periods = LongStream.range(firstPeriod, firstPeriod + length / added.period()).toArray();
    PeriodLayout layout =
        new PeriodLayout(added.period(), SlidingWindow.union(window.periods(), periods));
    from = layout.start(firstPeriod);
    to = from + length;
    memory = layout.memory();
    double[][] readings = new double[count][];
    sound = new double[count][];
    for (int s = 0; s < count; s++) {
      int series = s;
      readings[s] = layout.place(window.periods(), window.readings()[s]);
      sound[s] =
          layout.place(
              window.periods(),
              IntStream.range(0, window.times())
                  .mapToDouble(t -> window.sound(series, t))
                  .toArray());
      for (int t = 0; t < length; t++) {
        if (!Double.isNaN(added.values()[s][t])) {
          readings[s][from + t] = added.values()[s][t];
          sound[s][from + t] = added.values()[s][t];
        }
      }
    }
    all = panel(readings);
    kinds = new FaultKind[count][length];
    detect(isSuspect);
  }

  private void detect(BiPredicate<Integer, Integer> isSuspect) {
    List<Episode> unjudged = new ArrayList<>();
    for (int s = past.young().nextSetBit(0); s >= 0; s = past.young().nextSetBit(s + 1)) {
      LoneSeries.find(all.values(), s).forEach(this::flag);
      unjudged.add(new Episode(s, 0, sound[s].length, FaultKind.OTHER));
    }
    NeighbourhoodModel model = past.model();
    if (model == null) {
      return;
    }
    model.detector().find(all.without(unjudged)).forEach(this::flag);
    BitSet[] spikes =
        model
            .detector()
            .spikes(
                panel(sound).without(unjudged),
                (s, t) -> t >= from && t < to && isSuspect.test(s, t - from));
    for (int s = 0; s < spikes.length; s++) {
      for (int t = spikes[s].nextSetBit(from); t >= 0 && t < to; t = spikes[s].nextSetBit(t + 1)) {
        flag(new Episode(s, t, t + 1, FaultKind.SPIKE));
      }
    }
  }

  /** Masks a fault. A reading that is in several keeps the kind of the first. */
  private void flag(Episode fault) {
    int s = fault.series();
    Arrays.fill(sound[s], fault.from(), fault.to(), Double.NaN);
    boolean isNew = false;
    for (int t = Math.max(from, fault.from()); t < Math.min(to, fault.to()); t++) {
      if (kinds[s][t - from] == null && !Double.isNaN(added.values()[s][t - from])) {
        kinds[s][t - from] = fault.kind();
        isNew = true;
      }
    }
    episodes += isNew && fault.kind() != FaultKind.SPIKE ? 1 : 0;
  }

  /**
   * The repairs of the new cells, which the patch numbers by series and new time, and the findings.
   */
  record Outcome(Patch patch, Findings findings) {}

  /**
   * Fills the new gaps and replaces the new outliers. Call it once.
   *
   * @param probability with which each held-out reading is returned
   */
  Outcome repair(Filler filler, double probability, long seed) {
    NeighbourhoodModel model = past.model();
    List<HeldOutReading> heldOut = List.of();
    if (model == null) {
      IntStream.range(0, sound.length)
          .forEach(s -> BrownianBridge.fill(sound[s], (fill, t) -> put(s, t, fill)));
    } else {
      heldOut = krige(model.predictors(), filler, probability, seed);
    }
    long readings = 0;
    long outliers = 0;
    for (int s = 0; s < sound.length; s++) {
      for (int t = from; t < to; t++) {
        if (!Double.isNaN(added.values()[s][t - from])) {
          readings++;
          outliers += kinds[s][t - from] == null ? 0 : 1;
        } else if (!Double.isNaN(sound[s][t])) { // An earlier batch had this reading.
          put(s, t, new Filler.Fill(sound[s][t], sound[s][t], sound[s][t]));
        }
      }
    }
    return new Outcome(patch.build(), new Findings(readings, outliers, episodes, gaps, heldOut));
  }

  /** Fills from the times within reach, and returns the predictions of held-out new readings. */
  private List<HeldOutReading> krige(
      Predictors predictors, Filler filler, double probability, long seed) {
    int start = Math.max(0, from - memory);
    int end = Math.min(sound[0].length, to + memory);
    double[][] near = slice(sound, start, end);
    // The times around the first and the last new reading only pad a period.
    int[] due =
        IntStream.range(0, to - from)
            .filter(t -> Arrays.stream(added.values()).anyMatch(own -> !Double.isNaN(own[t])))
            .toArray();
    int first = from + (due.length == 0 ? 0 : due[0]);
    int last = due.length == 0 ? to - 1 : from + due[due.length - 1];
    double[][] everywhere = new double[near.length][end - start];
    predictors.predict(
        panel(near),
        everywhere,
        (s, time, gap, prediction) -> {
          int t = start + time;
          put(s, t, filler.fill(prediction.withoutLowRank()));
          if (t >= first && t <= last && Double.isNaN(added.values()[s][t - from])) {
            gaps.add(prediction);
          }
        });
    List<HeldOutReading> heldOut = new ArrayList<>();
    for (BitSet[] hidden : GapFolds.of(near, first - start, last + 1 - start, seed)) {
      double[][] rest = slice(near, 0, end - start);
      IntStream.range(0, rest.length)
          .forEach(s -> hidden[s].stream().forEach(t -> rest[s][t] = Double.NaN));
      predictors
          .heldOut(panel(rest), near, everywhere, probability)
          .forEach(each -> heldOut.add(each.withoutLowRank()));
    }
    return heldOut;
  }

  /** Adds a fill to the patch, if its time on the common axis is a new one. */
  private void put(int series, int time, Filler.Fill fill) {
    if (time >= from && time < to) {
      FaultKind kind = kinds[series][time - from];
      patch.add(
          series * (to - from) + time - from,
          fill.estimate(),
          fill.lower(),
          fill.upper(),
          kind == null ? 0 : kind.code(),
          kind == null ? 0 : 1);
    }
  }

  private Panel panel(double[][] values) {
    return new Panel(values, added.variables(), added.zeros(), added.period());
  }

  private static double[][] slice(double[][] values, int start, int end) {
    return Arrays.stream(values)
        .map(series -> Arrays.copyOfRange(series, start, end))
        .toArray(double[][]::new);
  }
}
