package io.horpca.pipeline.domain;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * The values that one variable can take. The summary stores it under these names.
 *
 * @param lower the stated lower bound, if any
 * @param upper the stated upper bound, if any
 * @param period for an angle, a full turn
 * @param increments for a running total, how its increments are standardized
 * @param signed whether it has negative values. If not, its estimates are at least 0 unless a lower
 *     bound is stated. A signed angle lies within half a turn of 0
 */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record Domain(
    @Nullable Double lower,
    @Nullable Double upper,
    @Nullable Double period,
    @Nullable Increments increments,
    boolean signed)
    implements Serializable {
  /** The domain of a variable of which nothing is stated, and no negative reading is known. */
  static final Domain UNSTATED = new Domain(null, null, null, null, false);

  /** The location and scale of a running total's increments. */
  public record Increments(double centre, double scale) implements Serializable {}

  Domain withBounds(@Nullable Double newLower, @Nullable Double newUpper) {
    return new Domain(newLower, newUpper, period, increments, signed);
  }

  Domain withPeriod(@Nullable Double newPeriod) {
    return new Domain(lower, upper, newPeriod, increments, signed);
  }

  Domain withIncrements(@Nullable Increments newIncrements) {
    return new Domain(lower, upper, period, newIncrements, signed);
  }

  Domain withSigned(boolean newSigned) {
    return new Domain(lower, upper, period, increments, newSigned);
  }

  /** Tells whether some finite readings are impossible. */
  boolean excludesReadings() {
    return lower != null || upper != null || period != null;
  }

  /** Tells whether a finite reading is impossible. An angle may be written signed or unsigned. */
  boolean excludes(double reading) {
    return period != null
        ? reading < -period / 2 || reading > period
        : (lower != null && reading < lower) || (upper != null && reading > upper);
  }

  /** Returns the least estimate allowed. Angles are wrapped instead. */
  public double floor() {
    if (lower != null) {
      return lower;
    }
    return signed || period != null ? Double.NEGATIVE_INFINITY : Math.min(0, ceiling());
  }

  /** Returns the greatest estimate allowed. */
  public double ceiling() {
    return upper == null ? Double.POSITIVE_INFINITY : upper;
  }

  /** Returns how the variable's series are fitted; null if as they are. */
  @Nullable SeriesTransform transform() {
    if (period != null) {
      return new AngleTransform(period, signed ? -period / 2 : 0);
    }
    return increments == null ? null : new TotalTransform();
  }
}
