package io.horpca.model.auto.garrote;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.horpca.model.auto.noise.SliceScales;
import io.horpca.model.auto.validation.ValidationScore;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * The driver's state of a {@link GarroteAdmm}. Checkpoints store it as JSON.
 *
 * @param iteration counted from 1
 * @param step the continuation step: how often the noise level has fallen
 * @param previousStep the step of the previous iteration, whose predictions reach the driver now
 * @param best the score of the best iterate so far; in a final fit, that of the iterate to reach
 *     again
 * @param plateauStep the last step whose validation loss was within a standard error of the best
 */
public record GarroteState(
    int iteration,
    int step,
    @JsonProperty("stepBefore") int previousStep,
    SliceScales scales,
    @Nullable ValidationScore best,
    @JsonProperty("plateau") int plateauStep,
    Stage stage)
    implements Serializable {

  /** Whether the continuation goes on, and if not, why. */
  public enum Stage {
    /** The noise level is still falling. */
    FALLING,
    /** The validation entries are predicted within the tolerance, and have rejoined the fit. */
    EXACT,
    /** A lower noise level would be no better. */
    ENDED
  }
}
