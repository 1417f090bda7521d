package io.horpca.model.background.scene;

import io.horpca.model.background.mask.Mask;
import java.io.Serializable;

/** One frame's background and foreground, in compact form. All frames share their scene. */
public final class Separation implements Serializable {
  private static final long serialVersionUID = 1L;

  private final Scene scene;
  private final Shift shift;
  private final Lighting lighting;
  private final Mask foreground;
  private final boolean aligned;

  Separation(Scene scene, Shift shift, Lighting lighting, Mask foreground, boolean aligned) {
    this.scene = scene;
    this.shift = shift;
    this.lighting = lighting;
    this.foreground = foreground;
    this.aligned = aligned;
  }

  /** Returns the background, as the camera would have recorded it. Rows are computed when read. */
  public Pixels background() {
    return scene.background(shift, lighting);
  }

  /** Returns the foreground. It includes missing pixels that lie within an object. */
  public Mask foreground() {
    return foreground;
  }

  /** Returns the same background with no object. */
  public Separation withoutForeground() {
    return new Separation(scene, shift, lighting, new Mask(), aligned);
  }

  /** Tells whether the frame's place in the scene was found. */
  public boolean isAligned() {
    return aligned;
  }

  /** Returns how far the camera was from its usual place, in pixels. */
  public float shake() {
    return shift.length();
  }
}
