package io.horpca.report;

import io.horpca.model.background.scene.FrameSize;
import io.horpca.model.background.scene.Pixels;
import io.horpca.model.background.scene.Separation;
import io.horpca.tensor.Box;
import java.io.Serializable;

/** A reduced picture of one frame, its background and its foreground, made where it was decoded. */
public final class Still implements Serializable {
  private static final long serialVersionUID = 1L;

  /** A square colour frame of this side takes 1 MB of the page. */
  private static final int MAX_SIDE = 320;

  private final long frame;
  private final int foreground;
  private final SliceImage image;

  private Still(long frame, int foreground, SliceImage image) {
    this.frame = frame;
    this.foreground = foreground;
    this.image = image;
  }

  /** Reduces a separated frame. */
  public static Still of(
      long frame, FrameSize size, int whiteLevel, Pixels input, Separation separation) {
    int step = (Math.max(size.rows(), size.columns()) - 1) / MAX_SIDE + 1;
    int height = (size.rows() - 1) / step + 1;
    int width = (size.columns() - 1) / step + 1;
    Window.View view =
        new Window.View(new Box(new long[3], new int[] {height, width, size.channels()}));
    float[][] flags = new float[size.rows()][size.columns()];
    separation.foreground().paint(flags, 0, 1);
    Pixels background = separation.background();
    float[] seen = new float[size.columns()];
    float[] expected = new float[size.columns()];
    for (int line = 0; line < height * size.channels(); line++) {
      int y = line / size.channels();
      int channel = line % size.channels();
      input.read(channel, y * step, seen);
      background.read(channel, y * step, expected);
      for (int x = 0; x < width; x++) {
        int at = (y * width + x) * size.channels() + channel;
        view.input[at] = seen[x * step];
        view.lowRank[at] = expected[x * step];
        view.sparse[at] = flags[y * step][x * step] * (seen[x * step] - expected[x * step]);
      }
    }
    String across = "column, 0 to " + (size.columns() - 1);
    String down = "row, 0 to " + (size.rows() - 1);
    return new Still(
        frame,
        separation.foreground().area(),
        SliceImage.ofFrame(view, width, height, whiteLevel, across, down));
  }

  /** Returns the frame's number in its recording. */
  public long frame() {
    return frame;
  }

  /** Returns its number of foreground pixels. */
  public int foreground() {
    return foreground;
  }

  SliceImage image() {
    return image;
  }
}
