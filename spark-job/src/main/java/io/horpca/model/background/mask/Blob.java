package io.horpca.model.background.mask;

import java.io.Serializable;

/**
 * The bounding box of some pixels. The bottom row and the right column lie just outside it.
 *
 * @param area the number of those pixels
 */
public record Blob(int top, int left, int bottom, int right, int area) implements Serializable {
  /** Returns the number of rows. */
  public int height() {
    return bottom - top;
  }

  /** Returns the number of columns. */
  public int width() {
    return right - left;
  }

  /** Returns the blob of the pixels of both, which must share none. */
  Blob union(Blob other) {
    return new Blob(
        Math.min(top, other.top),
        Math.min(left, other.left),
        Math.max(bottom, other.bottom),
        Math.max(right, other.right),
        area + other.area);
  }

  Blob moved(int down, int across) {
    return new Blob(top + down, left + across, bottom + down, right + across, area);
  }

  Blob grown(int margin) {
    return new Blob(top - margin, left - margin, bottom + margin, right + margin, area);
  }

  /** Returns the part of the box that lies in another, with no pixels. */
  Blob within(Blob outer) {
    return new Blob(
        Math.max(top, outer.top),
        Math.max(left, outer.left),
        Math.min(bottom, outer.bottom),
        Math.min(right, outer.right),
        0);
  }

  /** Returns the distance between the centres of the two boxes. */
  double distanceTo(Blob other) {
    return Math.hypot(
            top + bottom - other.top - other.bottom, left + right - other.left - other.right)
        / 2;
  }

  double boxArea() {
    return (double) height() * width();
  }

  /** Returns the area that the two boxes share. */
  double overlap(Blob other) {
    double rows = Math.min(bottom, other.bottom) - Math.max(top, other.top);
    double columns = Math.min(right, other.right) - Math.max(left, other.left);
    return Math.max(0, rows) * Math.max(0, columns);
  }

  /** Returns the intersection over union (IoU) of the two boxes. */
  double intersectionOverUnion(Blob other) {
    return overlap(other) / (boxArea() + other.boxArea() - overlap(other));
  }
}
