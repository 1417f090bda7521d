package io.horpca.model.auto.search;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.model.auto.garrote.Hyperparameters;
import java.io.Serializable;
import java.util.Map;
import java.util.Optional;

/**
 * What a run takes from an earlier result.
 *
 * @param noise the scale of that run's validation errors
 */
public record WarmStart(Hyperparameters hyperparameters, double noise) implements Serializable {
  // Keys among the settings of a result.
  public static final String TUNING = "tuning";
  public static final String NOISE = "noise";

  /** Validation errors that grow more than this show that the data has changed its nature. */
  private static final double MAX_GROWTH = 2;

  /** Reads the settings of a run's diagnostics, as they are or as read back from JSON. */
  public static WarmStart from(Map<String, ?> settings) {
    Optional<Hyperparameters> hyperparameters =
        settings.get(TUNING) instanceof Map<?, ?> stored
            ? Hyperparameters.from(stored)
            : Optional.empty();
    require(
        hyperparameters.isPresent(),
        "The result that `warm-start` names holds no tuning; name one made by `model` auto.");
    double noise = settings.get(NOISE) instanceof Number number ? number.doubleValue() : 0;
    return new WarmStart(hyperparameters.orElseThrow(), noise);
  }

  /** Tells whether the hyperparameters still suit the data that they were tried on. */
  public boolean suits(Trial trial) {
    return trial.exact() || !trial.converged() || trial.best().noise() <= MAX_GROWTH * noise;
  }
}
