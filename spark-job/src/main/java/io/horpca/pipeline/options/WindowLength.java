package io.horpca.pipeline.options;

import static io.horpca.tensor.BadInputException.require;

import io.horpca.io.table.time.TimeSpan;
import java.io.Serializable;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The option {@code window}: a number of steps or frames, or a length of time. */
public record WindowLength(TimeSpan span) implements Serializable {
  /** The mean length of a Gregorian month. */
  private static final double MONTH = 30.436875 * TimeSpan.DAY;

  /** Parses the option, or refuses it. */
  public static WindowLength parse(String text) {
    TimeSpan span = TimeSpan.parse("`window`", text);
    require(
        span.unit() != TimeSpan.Unit.MILLIONTHS || span.amount() % TimeSpan.SECOND == 0,
        "`window` is %s; use a whole number of steps or frames, or a length such as 30d.",
        text);
    return new WindowLength(span);
  }

  /**
   * Returns the number of steps, at least 1, or refuses a length of time that cannot be counted.
   *
   * @param step the time from one step or frame to the next; null if the input does not tell
   */
  public long steps(@Nullable TimeSpan step) {
    if (span.unit() == TimeSpan.Unit.MILLIONTHS) {
      return span.amount() / TimeSpan.SECOND;
    }
    require(
        step != null && step.unit() != TimeSpan.Unit.MILLIONTHS,
        "`window` is %s, and the input does not say how long a step lasts; give a number of steps.",
        span);
    return Math.max(1, Math.round(micros(span) / micros(Objects.requireNonNull(step))));
  }

  private static double micros(TimeSpan span) {
    return (double) span.amount() * (span.unit() == TimeSpan.Unit.MONTHS ? MONTH : 1);
  }

  @Override
  public String toString() {
    return span.toString();
  }
}
