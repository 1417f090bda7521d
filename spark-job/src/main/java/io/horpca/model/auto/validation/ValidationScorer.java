package io.horpca.model.auto.validation;

import io.horpca.model.auto.noise.NoiseMap;
import io.horpca.model.auto.noise.SliceScales;
import io.horpca.solver.block.CellBatch;
import io.horpca.solver.svt.Spectrum;
import io.horpca.stats.Descriptive;
import io.horpca.stats.LocationScale;
import io.horpca.stats.RobustScale;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Holds the validation entries out of a fit, and scores its predictions of them. Each has a counter
 * of its own, in which its prediction travels to the driver.
 */
public final class ValidationScorer implements Serializable {
  private static final long serialVersionUID = 1L;

  /** This many errors give their scale to a few percent. */
  private static final int MAX_NOISE_ENTRIES = 2048;

  /**
   * Observations are clipped at this many standard deviations, so that an error code does not swamp
   * a sum.
   */
  private static final double CLIP = 1e6;

  /** The part of the predictions' mean that counts towards their size, so that it is never 0. */
  private static final double MEAN_WEIGHT = 0.1;

  private final ProblemInfo info;
  private final long[] heldOut;
  private final int[] counters;
  private final double[] observations;
  private final double[] weights;
  private final int[] groups;
  private final int[] noiseEntries;

  /** The coordinates of the entries whose errors estimate the noise. */
  private final long[][] noiseCells;

  /**
   * Takes ascending indices of entries.
   *
   * @param scored those of the held-out entries whose observed values and weights are given
   * @param groups for each of those, the number of the group that it was held out with
   * @param candidates indices into those, of the entries whose errors estimate the noise
   */
  ValidationScorer(
      ProblemInfo info,
      long[] heldOut,
      long[] scored,
      double[] observations,
      double[] weights,
      int[] groups,
      int[] candidates) {
    this.info = info;
    this.weights = weights;
    this.groups = groups;
    this.heldOut = heldOut;
    counters = Arrays.stream(scored).mapToInt(cell -> Arrays.binarySearch(heldOut, cell)).toArray();
    LocationScale units = info.locationScale();
    double min = units.median() - CLIP * units.scale();
    double max = units.median() + CLIP * units.scale();
    this.observations =
        Arrays.stream(observations)
            .map(value -> Math.max(min, Math.min(max, value)) - info.shift())
            .toArray();
    noiseEntries = new int[Math.min(MAX_NOISE_ENTRIES, candidates.length)];
    Arrays.setAll(
        noiseEntries, i -> candidates[(int) ((long) i * candidates.length / noiseEntries.length)]);
    noiseCells = new long[noiseEntries.length][];
    Arrays.setAll(noiseCells, i -> info.shape().coordinates(scored[noiseEntries[i]]));
  }

  /** Returns the scorer that holds nothing out. */
  public static ValidationScorer none(ProblemInfo info) {
    return new ValidationScorer(
        info, new long[0], new long[0], new double[0], new double[0], new int[0], new int[0]);
  }

  /** Returns the scorer that holds out these ascending entries of a tensor, with equal weights. */
  public static ValidationScorer ofEntries(ProblemInfo info, int[] entries, double[] tensor) {
    long[] indices = Arrays.stream(entries).asLongStream().toArray();
    double[] weights = new double[entries.length];
    Arrays.fill(weights, 1);
    int[] all = IntStream.range(0, entries.length).toArray();
    return new ValidationScorer(
        info, indices, indices, Descriptive.select(tensor, entries), weights, all, all);
  }

  /** Returns the number of held-out entries. */
  public int heldOutCount() {
    return heldOut.length;
  }

  /** Visits the held-out entries of a batch. */
  public void forEachHeldOut(CellBatch batch, Visitor visitor) {
    if (heldOut.length == 0) {
      return;
    }
    CellBatch.Rows rows = batch.rows();
    for (int next = -1; rows.next(); ) {
      long first = rows.index();
      if (next < 0 || (next < heldOut.length && heldOut[next] < first)) {
        int found = Arrays.binarySearch(heldOut, Math.max(0, next), heldOut.length, first);
        next = found < 0 ? -found - 1 : found;
      }
      for (; next < heldOut.length && heldOut[next] < first + rows.length(); next++) {
        visitor.visit(rows.offset() + (int) (heldOut[next] - first), next);
      }
    }
  }

  /** Takes a held-out entry's offset in its batch, and the index of its counter. */
  public interface Visitor {
    void visit(int offset, int counter);
  }

  /** Scores the predictions that a pass has summed. */
  public ValidationScore score(
      int step, double[] predicted, Map<Integer, Spectrum> spectra, SliceScales scales) {
    double[] errors = new double[observations.length];
    Arrays.setAll(errors, i -> weights[i] * (predicted[counters[i]] - observations[i]));
    double[] predictions =
        Arrays.stream(noiseEntries).mapToDouble(i -> predicted[counters[i]]).toArray();
    double[] plain = new double[noiseEntries.length];
    double[] cellScales = new double[noiseEntries.length];
    double[] scaled = new double[noiseEntries.length];
    for (int g = 0; g < noiseEntries.length; g++) {
      plain[g] = predictions[g] - observations[noiseEntries[g]];
      cellScales[g] = scales.at(noiseCells[g]);
      scaled[g] = plain[g] / cellScales[g];
    }
    double scaledNoise = RobustScale.trimmedRms(scaled);
    return new ValidationScore(
        step,
        spectra.values().stream().mapToInt(Spectrum::rank).sum(),
        signalRank(spectra, scaledNoise),
        errors,
        RobustScale.trimmedRms(Descriptive.select(errors, noiseEntries)),
        scaledNoise,
        NoiseMap.fit(scales, cellScales, plain),
        Math.hypot(
            Descriptive.standardDeviation(predictions),
            MEAN_WEIGHT * Descriptive.mean(predictions)));
  }

  /** Returns the predictions that gave a score, in the data's units. */
  double[] predictions(ValidationScore score) {
    double[] predictions = new double[observations.length];
    Arrays.setAll(
        predictions, i -> score.errors()[i] / weights[i] + observations[i] + info.shift());
    return predictions;
  }

  /**
   * Returns what one score gains over another, by Huber's loss with a delta of so many times the
   * noise.
   */
  public PairedGain gain(ValidationScore score, ValidationScore other, double delta) {
    return PairedGain.of(score, other, groups, delta);
  }

  private int signalRank(Map<Integer, Spectrum> spectra, double noise) {
    List<Integer> modes = ProblemInfo.spectralModes(info.shape());
    int rank = 0;
    for (var term : spectra.entrySet()) {
      double edge = noise * info.noiseEdge(modes.get(term.getKey()));
      rank += term.getValue().rankAbove(edge);
    }
    return rank;
  }
}
