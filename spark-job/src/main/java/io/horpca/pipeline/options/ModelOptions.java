package io.horpca.pipeline.options;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.Clip;
import io.horpca.io.table.time.TimeSpan;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The model, and the options that only some models can use. A null or an empty list was not given.
 *
 * @param name the model's name in the registry
 * @param mode a mode's number or name
 * @param smooth a mode's number or name
 * @param warmStart the location of an earlier result
 * @param window how much of time is recovered at once
 */
public record ModelOptions(
    String name,
    @Nullable Double lambda,
    List<Double> weights,
    List<Integer> ranks,
    @Nullable String mode,
    @Nullable Double mu,
    @Nullable String smooth,
    @Nullable String warmStart,
    @Nullable WindowLength window)
    implements Serializable {
  /** Refuses values that suit no tensor. */
  public ModelOptions {
    requirePositive("lambda", lambda);
    requirePositive("mu", mu);
    weights = List.copyOf(weights);
    ranks = List.copyOf(ranks);
    for (int i = 0; i < weights.size(); i++) {
      double weight = weights.get(i);
      require(
          weight >= 0 && Double.isFinite(weight),
          "`weights` gives %s for mode %d; use 0 or more.",
          weight,
          i);
    }
    for (int i = 0; i < ranks.size(); i++) {
      require(ranks.get(i) >= 1, "`ranks` gives %d for mode %d; use 1 or more.", ranks.get(i), i);
    }
  }

  /** Returns the window as a number of frames, at the rate of the first clip if there is one. */
  public @Nullable Long windowFrames(List<Clip> clips) {
    TimeSpan frame =
        clips.isEmpty()
            ? null
            : new TimeSpan(
                Math.round(clips.get(0).frameSeconds() * TimeSpan.SECOND), TimeSpan.Unit.MICROS);
    return window == null ? null : window.steps(frame);
  }

  private static void requirePositive(String name, @Nullable Double value) {
    require(
        value == null || (value > 0 && Double.isFinite(value)),
        "`%s` is %s; use a positive number.",
        name,
        value);
  }

  /** Returns the options that were given, by name, without the model. */
  public Map<String, String> given() {
    return new OptionMap()
        .add("lambda", lambda)
        .add("weights", weights)
        .add("ranks", ranks)
        .add("mode", mode)
        .add("mu", mu)
        .add("smooth", smooth)
        .add("warm-start", warmStart)
        .add("window", window)
        .toMap();
  }
}
