package io.horpca.model.background;

import io.horpca.spark.TensorStats;
import java.io.Serializable;

/** Maps a tensor's values to the floats that the kernel computes in: (value - offset) / scale. */
public record Units(double offset, double scale) implements Serializable {
  /** For pixels, and any values of a similar size. */
  public static final Units IDENTITY = new Units(0, 1);

  /** An error code is cut off here, so that its square is still a float. */
  private static final double LIMIT = 1e15;

  /** A float has 24 bits. With an offset of this many spreads, 14 are left for the scene. */
  private static final double MAX_OFFSET = 1 << 10;

  /** Values within this factor of 1 keep the fourth power of their noise in a float's range. */
  private static final double MAX_SCALE = 1 << 17;

  /** Returns the identity, unless the values are extreme. A power of two changes no digit. */
  static Units of(TensorStats stats) {
    double median = stats.quantile(0.5);
    double spread = stats.quantile(0.75) - stats.quantile(0.25);
    double offset =
        Math.abs(median) > MAX_OFFSET * spread && Math.abs(median) > MAX_SCALE ? median : 0;
    double size = Math.max(spread, Math.abs(median - offset));
    boolean ordinary = size == 0 || (size > 1 / Math.sqrt(MAX_SCALE) && size < MAX_SCALE);
    return new Units(offset, ordinary ? 1 : Math.scalb(1.0, Math.getExponent(size)));
  }

  /** Returns NaN for a value that is not finite. */
  float encode(double value) {
    double scaled = (value - offset) / scale;
    if (Math.abs(scaled) < LIMIT) {
      return (float) scaled;
    }
    return Double.isFinite(value) ? (float) Math.copySign(LIMIT, scaled) : Float.NaN;
  }

  double decode(float value) {
    return offset + scale * value;
  }
}
