package io.horpca.io;

/**
 * One file of a recording.
 *
 * @param firstFrame the number of its first frame in the recording
 * @param startSeconds the length of the clips before it
 */
public record Clip(String name, long firstFrame, double startSeconds, double frameSeconds) {
  /** Returns when one of its frames is shown, in seconds from the clip's start. */
  public double seconds(long frame) {
    return (double) (frame - firstFrame) * frameSeconds;
  }
}
