package io.horpca.io.video.frame;

import java.io.Serializable;

/**
 * A video's frame rate and pixel aspect ratio. It is serialized only in Spark closures.
 *
 * @param rateNumerator over {@code rateDenominator}, the frames per second
 * @param pixelWidth over {@code pixelHeight}, the pixel aspect ratio; 0 if unknown
 */
public record Playback(int rateNumerator, int rateDenominator, int pixelWidth, int pixelHeight)
    implements Serializable {
  /** For input that states no frame rate: 25 frames per second. */
  public static final Playback DEFAULT = new Playback(25, 1, 0, 1);

  /** Returns how long a frame is shown. */
  public double frameSeconds() {
    return (double) rateDenominator / rateNumerator;
  }

  /** Returns the playback of frames to which an orientation has been applied. */
  public Playback oriented(Orientation orientation) {
    return orientation.transposes() && pixelWidth > 0
        ? new Playback(
            rateNumerator,
            rateDenominator,
            /* pixelWidth= */ pixelHeight,
            /* pixelHeight= */ pixelWidth)
        : this;
  }
}
