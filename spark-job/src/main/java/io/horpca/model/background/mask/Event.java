package io.horpca.model.background.mask;

import java.io.Serializable;

/**
 * One object's pass through the picture.
 *
 * @param path the box around all its positions, with its largest area in any frame
 * @param peakFrame the frame in which it has that area
 * @param peak its box in that frame
 */
public record Event(long firstFrame, long lastFrame, Blob path, long peakFrame, Blob peak)
    implements Serializable {
  /** Returns one sighting. */
  static Event of(long frame, Blob blob) {
    return new Event(frame, frame, blob, frame, blob);
  }

  /** Returns the pass that covers both. */
  Event join(Event other) {
    Event larger = other.path.area() > path.area() ? other : this;
    Blob box = path.union(other.path);
    return new Event(
        Math.min(firstFrame, other.firstFrame),
        Math.max(lastFrame, other.lastFrame),
        new Blob(box.top(), box.left(), box.bottom(), box.right(), larger.path.area()),
        larger.peakFrame,
        larger.peak);
  }
}
