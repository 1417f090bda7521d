package io.horpca.model.background.scene;

import io.horpca.model.background.mask.Mask;
import java.util.List;
import java.util.Optional;

/**
 * Splits frames into background and foreground under a {@link Scene}. No frame depends on another,
 * so a fit serves any frames in any order. It holds buffers, and lives within one task.
 */
public final class Separator {
  /** A frame with a larger share of foreground no longer shows the scene. */
  public static final double MAX_COVERED = 0.6;

  /**
   * A steady camera's frame is aligned only if this share of the edges differs, as after a jolt.
   */
  private static final double MIN_MOVED_SHARE = 0.25;

  /** The distance, in standard deviations, from which an edge differs. */
  private static final float MIN_MOVED_DISTANCE = 4;

  private final Scene scene;
  private final Lattice lattice;
  private final float[][] points;
  private final Aligner aligner;
  private final FrameResiduals residuals;
  private final ForegroundMrf mrf;
  private final ShadowRemoval shadows;

  /** Prepares the buffers for a scene. */
  public Separator(Scene scene) {
    this.scene = scene;
    Scene.Parameters parameters = scene.parameters();
    lattice = new Lattice(scene.canvas(), parameters.cellSide());
    points = lattice.gather(Scene.pixels(scene.reference()), scene.levels());
    aligner = Scene.aligner(scene.reference(), parameters.size(), parameters.margin());
    residuals = new FrameResiduals(scene);
    shadows = new ShadowRemoval(scene);
    mrf = new ForegroundMrf(scene.canvas());
  }

  /** Separates a frame under whichever of the scenes leaves it the least foreground. */
  public static Separation separate(List<Separator> scenes, Pixels frame) {
    return scenes.stream()
        .map(each -> each.separate(frame))
        .reduce(Separator::better)
        .orElseThrow();
  }

  private static Separation better(Separation first, Separation second) {
    return second.foreground().area() < first.foreground().area() ? second : first;
  }

  private Separation separate(Pixels input) {
    Pixels frame = scene.levels().aboveBlack(input);
    if (scene.parameters().margin() > 0) {
      Optional<Shift> shift = aligner.align(frame);
      return separate(frame, shift.orElse(Shift.NONE), shift.isPresent());
    }
    Separation steady = separate(frame, Shift.NONE, true);
    if (aligner.shareOfEdgesAbove(residuals.distances(), MIN_MOVED_DISTANCE) < MIN_MOVED_SHARE) {
      return steady;
    }
    return aligner
        .align(frame)
        .filter(shift -> shift.length() > SampleFrames.MIN_SHAKE)
        .map(shift -> better(steady, separate(frame, shift, true)))
        .orElse(steady);
  }

  private Separation separate(Pixels frame, Shift shift, boolean isAligned) {
    FrameSize size = scene.parameters().size();
    int margin = scene.parameters().margin();
    Pixels aligned = Scene.onCanvas(frame, shift, size, margin);
    Lighting lighting =
        new Lighting(lattice, lattice.gather(aligned, scene.levels()), points, scene.levels());
    residuals.compute(aligned, lighting);
    int down = Math.round(shift.down()) - margin;
    int right = Math.round(shift.right()) - margin;
    Mask mask =
        shadows
            .apply(mrf.label(residuals), residuals, lighting)
            .moved(down, right, size.rows(), size.columns());
    return new Separation(scene, shift, lighting, mask, isAligned);
  }
}
