package io.horpca.report.video;

import io.horpca.model.background.scene.FrameSize;
import io.horpca.model.background.scene.Pixels;
import io.horpca.model.background.scene.Separation;
import java.io.Serializable;

/**
 * A frame, its background and its foreground as {@link Jpeg} pictures, made where it was decoded.
 *
 * @param area the number of foreground pixels
 */
public record Still(long frame, int area, String input, String background, String foreground)
    implements Serializable {
  /** Reduces a separated frame. */
  public static Still of(
      long frame, FrameSize size, int whiteLevel, Pixels input, Separation separation) {
    float[][] flags = new float[size.rows()][size.columns()];
    separation.foreground().paint(flags, 0, 1);
    Pixels foreground =
        (channel, row, into) -> {
          input.read(channel, row, into);
          for (int x = 0; x < into.length; x++) {
            into[x] = flags[row][x] == 0 ? whiteLevel / 2f : into[x];
          }
        };
    return new Still(
        frame,
        separation.foreground().area(),
        Jpeg.of(input, size, whiteLevel),
        Jpeg.of(separation.background(), size, whiteLevel),
        Jpeg.of(foreground, size, whiteLevel));
  }
}
