package io.horpca.model.auto.garrote;

import io.horpca.model.auto.garrote.GarroteState.Stage;
import io.horpca.model.auto.validation.ProblemInfo;
import io.horpca.model.auto.validation.ValidationScore;
import io.horpca.model.auto.validation.ValidationScorer;
import java.io.Serializable;

/**
 * The continuation of a {@link GarroteAdmm}: a noise level that falls geometrically, and the early
 * stopping rule that ends it.
 */
public record ContinuationSchedule(ProblemInfo info, double decayRate) implements Serializable {

  /**
   * The initial noise level, in standard deviations of the data. Noise of this level would hide all
   * but the dominant components.
   */
  private static final double INITIAL_LEVEL = 3;

  /**
   * The least relative gain in validation loss that is worth the noise that a lower level lets in.
   * A paired test in its place gave the same errors in a third more iterations.
   */
  private static final double MIN_GAIN = 3e-3;

  /** Early stopping: the level has halved, or the ranks have doubled, for no gain. */
  private static final double PATIENCE = 0.5;

  /**
   * The final noise level over (scale x tolerance). It is far below 1 because gross errors can
   * inflate the scale.
   */
  private static final double FINAL_LEVEL = 1e-3;

  /** Below this many times the scale, a noise level is rounding error. */
  private static final double ROUNDING = 1e-13;

  /** Returns the noise level after so many steps, in the data's units. */
  public double at(int step) {
    return INITIAL_LEVEL * info.locationScale().tailScale() * Math.pow(decayRate, step);
  }

  /**
   * Returns the step of the next iteration. A saturated sketch has missed components, and is wide
   * enough some two doublings later. A level that would halve meanwhile waits for it. A slower one
   * must not: each iteration lets more noise into the multipliers, so a final fit that waited
   * longer than its trial would pass the iterate that was validated.
   */
  int nextStep(int step, boolean saturated) {
    return saturated && decayRate * decayRate < 0.5 ? step : step + 1;
  }

  /** Returns the last step of any continuation. */
  public int lastStep() {
    double last = Math.max(ROUNDING, FINAL_LEVEL * info.tolerance()) * info.locationScale().scale();
    return (int) Math.ceil(Math.log(last / at(0)) / Math.log(decayRate));
  }

  /**
   * Returns a later iterate if it should replace the best one, and else that. The loss is close to
   * the absolute error, so that a crude early iterate cannot stay the best by its luck with a few
   * gross errors.
   */
  static ValidationScore better(
      ValidationScore later, ValidationScore best, ValidationScorer scorer) {
    return scorer.gain(later, best, 1).fraction() > MIN_GAIN ? later : best;
  }

  /** Tells whether a later iterate predicts within a standard error of the best one. */
  static boolean isOnPlateau(ValidationScore later, ValidationScore best, ValidationScorer scorer) {
    return !scorer.gain(best, later, 1).isSignificant();
  }

  /**
   * Returns how to go on after an iterate that is not exact. While the level is above the remaining
   * noise, weak components may be yet to appear, so a pause in the gains does not stop the run.
   */
  Stage after(ValidationScore latest, ValidationScore best) {
    double level = at(latest.step());
    boolean belowNoise = level < latest.scaledNoise() * Math.sqrt(info.observedFraction());

    boolean ranksDoubled = PATIENCE * latest.rank() > best.rank();
    boolean stalled = belowNoise && (ranksDoubled || level <= PATIENCE * at(best.step()));
    return stalled || latest.step() >= lastStep() ? Stage.ENDED : Stage.FALLING;
  }
}
