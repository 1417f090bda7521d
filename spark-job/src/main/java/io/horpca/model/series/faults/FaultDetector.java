package io.horpca.model.series.faults;

import io.horpca.model.series.gaussian.GaussianModel;
import io.horpca.model.series.gaussian.ShiftedBlocks;
import io.horpca.stats.Descriptive;
import io.horpca.stats.RobustScale;
import io.horpca.tensor.FaultKind;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What is usual for a few series, by which their lasting faults are found. Fits store it as JSON,
 * so that later readings are judged by the history.
 *
 * <p>Each series is predicted from the others at the same time. Its own past is left out, since
 * within a fault the past predicts the fault. An event that the series share is predicted, and so
 * stays.
 *
 * @param regression a model of order 0
 * @param scanned by series, whether departures are looked for. They are not in a series that mostly
 *     rests at one value, as rain does, whose events would all look like faults
 */
public record FaultDetector(
    GaussianModel regression,
    FlatLines flatLines,
    SeasonalNoise seasonalNoise,
    Thresholds thresholds,
    List<Boolean> scanned)
    implements Serializable {
  /** Rounds of fitting without the faults found so far. Two see them, and two their ends. */
  private static final int ROUNDS = 4;

  /** The rounds end early once the faults' total length changes by no more than this fraction. */
  private static final double SETTLED = 0.02;

  /**
   * Each series is taken to have noise of its own of at least this fraction of its variance. Else
   * quantities that nearly determine each other, as temperature, dew point and humidity do, would
   * be flagged for the curvature of their relation.
   */
  private static final double NUGGET = 0.01;

  /** The other series can confirm a reading only if they explain over half of its variance. */
  private static final double MAX_UNEXPLAINED = 0.5;

  /** A detector, and the faults of the series that it was fitted to. */
  public record Fitted(FaultDetector detector, List<Episode> episodes) {}

  /** Fits a detector, by turns with finding the faults that must stay out of that fit. */
  public static Fitted fit(Panel panel) {
    double[][] values = panel.values();
    FlatLines flatLines = FlatLines.fit(values, panel.variables());
    List<Episode> flat = flatLines.find(values, panel.variables());
    Panel rest = panel.without(flat);
    double[][] moving = rest.values();
    List<Boolean> scanned = Arrays.stream(moving).map(FaultDetector::mostlyMoves).toList();
    GaussianModel regression = GaussianModel.initial(moving, panel.floors(), panel.period());
    List<Episode> episodes = flat;
    for (int round = 1; ; round++) {
      BitSet[] faulty = masks(episodes, values.length);
      LeaveOneOut residuals = residuals(regression, rest, faulty);
      SeasonalNoise seasonalNoise = SeasonalNoise.fit(residuals.scores(), panel.period());
      seasonalNoise.discount(residuals.scores());
      List<double[]> sound =
          IntStream.range(0, values.length)
              .mapToObj(
                  s ->
                      Descriptive.select(
                          residuals.scores()[s],
                          informative(moving[s], residuals.scores()[s])
                              .filter(t -> !faulty[s].get(t))
                              .toArray()))
              .toList();
      FaultDetector detector =
          new FaultDetector(
              regression,
              flatLines,
              seasonalNoise,
              Thresholds.fit(sound, values[0].length),
              scanned);
      long before = length(episodes);
      episodes =
          Stream.concat(flat.stream(), detector.departures(moving, residuals).stream()).toList();
      if (round == ROUNDS
          || (round > 1 && Math.abs(length(episodes) - before) <= SETTLED * before)) {
        return new Fitted(detector, episodes);
      }
      double[][] inliers = panel.without(episodes).values();
      detector.removeSpikes(inliers, residuals);
      for (int s = 0; round == 1 && s < inliers.length; s++) {
        double[] own = inliers[s];
        ShiftedBlocks.of(residuals.scores()[s]).stream().forEach(t -> own[t] = Double.NaN);
      }
      regression = regression.refined(inliers, panel.period(), 2);
    }
  }

  /** Returns the lasting faults of later readings of the same series. */
  public List<Episode> find(Panel panel) {
    List<Episode> flat = flatLines.find(panel.values(), panel.variables());
    Panel rest = panel.without(flat);
    double[][] moving = rest.values();
    List<Episode> found = List.of();
    for (int round = 0; round < ROUNDS / 2; round++) {
      LeaveOneOut residuals = residuals(regression, rest, masks(found, moving.length));
      seasonalNoise.discount(residuals.scores());
      found = departures(moving, residuals);
    }
    return Stream.concat(flat.stream(), found.stream()).toList();
  }

  /**
   * Returns, by series, the times of the spikes among readings that are in no lasting fault: those
   * very far from what the other series predict, and the suspects that those do not confirm.
   *
   * @param isSuspect tells, of a series and a time, whether another model takes it for an outlier
   */
  public BitSet[] spikes(Panel panel, BiPredicate<Integer, Integer> isSuspect) {
    double[][] precision = regression.process().precisionWithNugget(NUGGET);
    double[][] scores = residuals(regression, panel, masks(List.of(), precision.length)).scores();
    seasonalNoise.discount(scores);
    BitSet[] spikes = masks(List.of(), precision.length);
    for (int s = 0; s < scores.length; s++) {
      boolean predictable = 1 / precision[s][s] < MAX_UNEXPLAINED;
      int[] times = informative(panel.values()[s], scores[s]).toArray();
      double limit =
          scanned.get(s)
              ? thresholds.ofOneResidual(s, Descriptive.select(scores[s], times))
              : Double.POSITIVE_INFINITY;
      for (int t : times) {
        double size = Math.abs(scores[s][t]);
        boolean unconfirmed = !predictable || size > LeaveOneOut.REJECTED;
        spikes[s].set(t, size > limit || (unconfirmed && isSuspect.test(s, t)));
      }
    }
    return spikes;
  }

  private static long length(List<Episode> episodes) {
    return episodes.stream().mapToLong(each -> each.to() - each.from()).sum();
  }

  private static boolean mostlyMoves(double[] series) {
    return Descriptive.interquartileRange(Descriptive.finiteSample(series)) > 0;
  }

  private static BitSet[] masks(List<Episode> episodes, int count) {
    BitSet[] masks = Stream.generate(BitSet::new).limit(count).toArray(BitSet[]::new);
    episodes.forEach(episode -> masks[episode.series()].set(episode.from(), episode.to()));
    return masks;
  }

  private static LeaveOneOut residuals(GaussianModel regression, Panel panel, BitSet[] faulty) {
    LeaveOneOut residuals =
        LeaveOneOut.of(
            regression.standardizer().anomalies(panel.values()),
            regression.process().precisionWithNugget(NUGGET),
            faulty);
    SharedDispersion.discount(residuals.scores(), panel.variables());
    return residuals;
  }

  /** Returns the times of a series' readings, less the repeats that were expected, as at night. */
  private static IntStream informative(double[] values, double[] scores) {
    return IntStream.range(0, values.length)
        .filter(
            t ->
                !Double.isNaN(values[t])
                    && !(t > 0 && values[t] == values[t - 1] && Math.abs(scores[t]) < 1));
  }

  private List<Episode> departures(double[][] values, LeaveOneOut residuals) {
    List<Episode> found = new ArrayList<>();
    for (int s = 0; s < values.length; s++) {
      if (!scanned.get(s)) {
        continue;
      }
      int series = s;
      int[] times = informative(values[s], residuals.scores()[s]).toArray();
      double[] scores = Descriptive.select(residuals.scores()[s], times);
      for (Departures.Span span :
          Departures.find(scores, thresholds.limits()[s], thresholds.scales()[s])) {
        int[] own = Arrays.copyOfRange(times, span.from(), span.to());
        double[] predicted =
            Arrays.stream(own)
                .mapToDouble(
                    t ->
                        regression
                            .standardizer()
                            .value(series, t, residuals.predicted()[series][t]))
                .toArray();
        FaultKind kind = FaultClassifier.classify(Descriptive.select(values[s], own), predicted);
        found.add(new Episode(s, own[0], own[own.length - 1] + 1, kind));
      }
    }
    return found;
  }

  private void removeSpikes(double[][] values, LeaveOneOut residuals) {
    for (int s = 0; s < values.length; s++) {
      double limit = RobustScale.GROSS_ERROR * Math.max(1, thresholds.scales()[s]);
      for (int t = 0; t < values[s].length; t++) {
        if (Math.abs(residuals.scores()[s][t]) > limit) {
          values[s][t] = Double.NaN;
        }
      }
    }
  }
}
