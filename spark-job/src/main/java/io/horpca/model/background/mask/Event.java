package io.horpca.model.background.mask;

import java.io.Serializable;

/**
 * One object's pass through the picture.
 *
 * @param path the box around all its positions, with its largest area in any frame
 * @param peakFrame the frame in which it has that area
 */
public record Event(long firstFrame, long lastFrame, Blob path, long peakFrame)
    implements Serializable {
  /** Returns the pass that covers both. */
  Event join(Event other) {
    Event larger = other.path.area() > path.area() ? other : this;
    Blob box = path.union(other.path);
    return new Event(
        Math.min(firstFrame, other.firstFrame),
        Math.max(lastFrame, other.lastFrame),
        new Blob(box.top(), box.left(), box.bottom(), box.right(), larger.path.area()),
        larger.peakFrame);
  }
}
