package io.horpca.model.series;

import io.horpca.model.series.faults.Episode;
import io.horpca.model.series.faults.FaultDetector;
import io.horpca.model.series.faults.Panel;
import io.horpca.model.series.fill.Filler;
import io.horpca.model.series.fill.GapTotals;
import io.horpca.model.series.fill.HeldOutGaps;
import io.horpca.model.series.fill.HeldOutReading;
import io.horpca.model.series.fill.Predictors;
import io.horpca.model.series.layout.Patch;
import io.horpca.model.series.layout.SeriesAxes;
import io.horpca.model.series.layout.SeriesShuffle;
import io.horpca.spark.JavaSerialized;
import io.horpca.stats.Descriptive;
import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * What a task does to one neighbourhood in each step of a {@link SeriesRun}. Arrays are by series
 * and time. A low-rank array holds predictions at the cells to fill, and NaN at the readings to
 * keep.
 */
record NeighbourhoodSteps(SeriesAxes axes, SeriesShuffle shuffle) implements Serializable {
  // The columns of a patch of repairs.
  static final int ESTIMATE = 0;
  static final int LOWER = 1;
  static final int UPPER = 2;
  static final int FAULT = 3;

  /**
   * A neighbourhood's lasting faults, and its other readings in brief.
   *
   * @param missing the number of missing cells within the series' lives, the faults included
   */
  record Faults(
      int number,
      FaultDetector detector,
      List<Episode> episodes,
      List<SensorScales.Entry> scales,
      long readings,
      long missing)
      implements Serializable {}

  /** The predictors that did not see the held-out gaps, and what they predicted there. */
  record Trial(Predictors predictors, List<HeldOutReading> heldOut) implements Serializable {}

  /** The repairs of a neighbourhood, the totals of its gaps, and its model. */
  static final class Repaired implements Serializable {
    private static final long serialVersionUID = 1L;

    final Patch patch;
    final JavaSerialized<GapTotals> totals;
    final JavaSerialized<NeighbourhoodModel> model;

    Repaired(Patch patch, GapTotals totals, NeighbourhoodModel model) {
      this.patch = patch;
      this.totals = new JavaSerialized<>(totals);
      this.model = new JavaSerialized<>(model);
    }
  }

  Faults detect(int number, double[][] values) {
    Panel panel = panel(number, values);
    FaultDetector.Fitted found = FaultDetector.fit(panel);
    double[][] sound = panel.without(found.episodes()).values();
    int[] series = shuffle.members(number);
    return new Faults(
        number,
        found.detector(),
        found.episodes(),
        IntStream.range(0, series.length)
            .mapToObj(s -> SensorScales.Entry.of(series[s], sound[s]))
            .toList(),
        Arrays.stream(sound).mapToLong(Descriptive::countFinite).sum(),
        HeldOutGaps.countMissing(sound, axes.period()));
  }

  /** Returns the cells of the lasting faults, with no values. */
  Patch faultyCells(Faults faults) {
    Patch.Builder cells = new Patch.Builder(0);
    for (Episode episode : faults.episodes()) {
      IntStream.range(episode.from(), episode.to())
          .forEach(t -> cells.add(offset(episode.series(), t)));
    }
    return cells.build();
  }

  /** Returns some times of each series as cells, with no values. */
  Patch cells(BitSet[] times) {
    Patch.Builder cells = new Patch.Builder(0);
    IntStream.range(0, times.length)
        .forEach(s -> times[s].stream().forEach(t -> cells.add(offset(s, t))));
    return cells.build();
  }

  /** Returns, by series, the times of the held-out gaps. */
  BitSet[] hidden(double[][] values, Faults faults, HeldOutGaps gaps) {
    long[] sensors =
        Arrays.stream(shuffle.members(faults.number())).mapToLong(axes::sensorOf).toArray();
    return gaps.choose(
        panel(faults.number(), values).without(faults.episodes()).values(), sensors, axes.period());
  }

  /**
   * Predicts the held-out gaps.
   *
   * @param pilot the predictions of the low-rank fit that did not see them
   * @param probability with which each held-out reading is returned
   */
  Trial trial(
      double[][] values,
      Faults faults,
      double[][] lowRank,
      double[][] pilot,
      BitSet[] hidden,
      double probability) {
    double[][] kept = kept(values, lowRank);
    double[][] rest = Arrays.stream(kept).map(double[]::clone).toArray(double[][]::new);

    IntStream.range(0, rest.length)
        .forEach(s -> hidden[s].stream().forEach(t -> rest[s][t] = Double.NaN));
    Panel training = panel(faults.number(), rest);
    Predictors predictors = Predictors.fit(faults.detector().regression(), training);
    return new Trial(predictors, predictors.heldOut(training, kept, pilot, probability));
  }

  Repaired repair(
      double[][] values, Faults faults, double[][] lowRank, Predictors tried, Filler filler) {
    Panel panel = panel(faults.number(), kept(values, lowRank));
    Predictors predictors = tried.refined(panel);
    byte[][] kinds = new byte[values.length][values[0].length];
    // A flat line that lies within a longer departure is named for itself, and comes first.
    for (int i = faults.episodes().size() - 1; i >= 0; i--) {
      Episode episode = faults.episodes().get(i);
      Arrays.fill(
          kinds[episode.series()], episode.from(), episode.to(), (byte) episode.kind().code());
    }
    BitSet[] gaps = GapTotals.counted(values, axes.period());
    Patch.Builder patch = new Patch.Builder(FAULT + 1);
    GapTotals totals = new GapTotals();
    predictors.predict(
        panel,
        lowRank,
        (s, t, gap, prediction) -> {
          Filler.Fill fill = filler.fill(prediction);
          patch.add(offset(s, t), fill.estimate(), fill.lower(), fill.upper(), kinds[s][t]);
          if (gaps[s].get(t)) {
            totals.add(prediction);
          }
        });
    return new Repaired(
        patch.build(),
        totals,
        new NeighbourhoodModel(shuffle.members(faults.number()), faults.detector(), predictors));
  }

  /** Returns the readings that are neither in a lasting fault nor spikes. */
  private static double[][] kept(double[][] values, double[][] lowRank) {
    double[][] kept = new double[values.length][values[0].length];
    for (int s = 0; s < values.length; s++) {
      for (int t = 0; t < kept[s].length; t++) {
        kept[s][t] = Double.isNaN(lowRank[s][t]) ? values[s][t] : Double.NaN;
      }
    }
    return kept;
  }

  private Panel panel(int number, double[][] values) {
    return SeriesTensors.panel(axes, shuffle.members(number), values);
  }

  private int offset(int row, int time) {
    return row * (int) axes.times() + time;
  }
}
