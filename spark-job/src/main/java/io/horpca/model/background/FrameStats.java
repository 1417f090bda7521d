package io.horpca.model.background;

import io.horpca.model.background.mask.Blob;
import io.horpca.model.background.mask.Components;
import io.horpca.model.background.scene.FrameSize;
import io.horpca.model.background.scene.Separation;
import java.io.Serializable;
import java.util.Comparator;
import java.util.List;

/**
 * What the driver learns of one frame.
 *
 * @param foreground the number of pixels
 * @param shake how far the camera was from its usual place, or NaN if that was not found
 */
public record FrameStats(int foreground, List<Blob> objects, float shake) implements Serializable {
  /** More objects than this are a crowd or rain, in which no pass can be followed. */
  private static final int MAX_OBJECTS = 64;

  /** Sums up a frame. */
  public static FrameStats of(Separation frame, FrameSize size) {
    return new FrameStats(
        frame.foreground().area(),
        Components.eightConnected(frame.foreground()).blobs().stream()
            .filter(blob -> blob.area() >= size.minObjectArea())
            .sorted(Comparator.comparingInt(Blob::area).reversed())
            .limit(MAX_OBJECTS)
            .toList(),
        frame.isAligned() ? frame.shake() : Float.NaN);
  }
}
