package io.horpca.model.background;

import io.horpca.model.background.scene.FrameSize;
import io.horpca.model.background.scene.Scene;
import java.io.Serializable;
import java.util.List;

/**
 * What {@code apply} needs to separate later frames: the scenes of a recording's last window.
 *
 * @param timeMode the mode of the frames in the tensor that was fitted
 */
public record BackgroundFit(int timeMode, Units units, List<Scene> scenes) implements Serializable {
  /** Returns the size of the frames that it fits. */
  public FrameSize size() {
    return scenes.get(0).parameters().size();
  }
}
