package io.horpca.model.auto.validation;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.horpca.model.auto.noise.NoiseMap;
import io.horpca.model.auto.noise.SliceScales;
import io.horpca.stats.RobustScale;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;

/**
 * How well one iterate predicts the validation entries, in the data's units. Checkpoints store it.
 *
 * @param step its continuation step
 * @param rank the sum of its ranks
 * @param signalRank the part of that sum whose singular values lie above those of the noise
 * @param errors prediction minus observation, for each entry, times its variable's weight.
 *     Read-only
 * @param noise their trimmed root mean square
 * @param scaledNoise the same, with each error unweighted and divided by its entry's scale
 * @param signalScale the standard deviation of the predictions themselves
 */
@SuppressWarnings("ArrayRecordComponent")
public // Never compared, and too many numbers to box.
record ValidationScore(
    int step,
    int rank,
    @JsonProperty("clearRank") int signalRank,
    double[] errors,
    double noise,
    @JsonProperty("balancedNoise") double scaledNoise,
    NoiseMap noiseMap,
    @JsonProperty("size") double signalScale)
    implements Serializable {

  /**
   * A trimmed error understates the mean square, which the tolerance is meant to bound. Without
   * this margin, exact trials also disagree on their misses, and the search goes on.
   */
  private static final double EXACT_FRACTION = 0.25;

  /** A residual within this many tolerances may be the solver's own error. */
  private static final double SOLVER_ERRORS = 10;

  /**
   * Errors below this fraction of the signal count as nearly noiseless data. Half of it serves as
   * well; with no limit, fits run on into the noise of loud slices.
   */
  private static final double LOW_NOISE = 0.02;

  /** Returns the target of a fit that could not be validated: to run to a step and flag nothing. */
  public static ValidationScore unvalidated(int lastStep, SliceScales scales, double signalScale) {
    NoiseMap unknown = new NoiseMap(Double.POSITIVE_INFINITY, scales, List.of());
    return new ValidationScore(lastStep, 0, 0, new double[0], 0, 0, unknown, signalScale);
  }

  /** Returns the target of a final fit that stops at a step, and flags outliers by a noise map. */
  public ValidationScore asTarget(int last, NoiseMap map) {
    return new ValidationScore(
        last, rank, signalRank, errors, noise, scaledNoise, map, signalScale);
  }

  /**
   * Tells whether the errors are small, and most components smaller still. Then the spectrum decays
   * slowly with no noise floor, and early stopping has little to gain.
   */
  public boolean hasNoNoiseFloor() {
    return noise < LOW_NOISE * signalScale && rank > 2 * signalRank;
  }

  /**
   * Tells whether the inliers are predicted within a tolerance.
   *
   * @param residual the solver's, which shows whether some part of the tensor has yet to converge
   */
  public boolean isExact(double residual, double tolerance) {
    return noise <= EXACT_FRACTION * tolerance * signalScale
        && residual <= SOLVER_ERRORS * tolerance;
  }

  /** Counts the errors that are too large to be the solver's own. */
  public int misses(double tolerance) {
    double limit = SOLVER_ERRORS * tolerance * signalScale;
    return (int) Arrays.stream(errors).filter(error -> Math.abs(error) > limit).count();
  }

  /** Returns the noise level against which singular values are counted as ranks. */
  public double noiseFloor(double tolerance) {
    return Math.max(scaledNoise, SOLVER_ERRORS * tolerance * signalScale);
  }

  /** Returns the residual beyond which an entry is an outlier, given the error to expect. */
  public double outlierBound(double expected, double tolerance) {
    return Math.max(RobustScale.GROSS_ERROR * expected, SOLVER_ERRORS * tolerance * signalScale);
  }
}
