package io.horpca.report.video;

import io.horpca.model.background.scene.FrameSize;
import io.horpca.model.background.scene.Pixels;
import java.awt.image.BufferedImage;
import java.awt.image.WritableRaster;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Base64;
import javax.imageio.ImageIO;
import javax.imageio.stream.ImageOutputStream;
import javax.imageio.stream.MemoryCacheImageOutputStream;

/** Reduces a frame to a small picture for the page. It needs no display. */
public final class Jpeg {
  /** Even a square of pure noise of this side takes under 250 KB of the page. */
  private static final int MAX_SIDE = 480;

  private static final int RGB_CHANNELS = 3;

  private Jpeg() {}

  /**
   * Returns Base64 of a JPEG file. A large frame is subsampled, and a small one enlarged, since the
   * format would blur its single pixels.
   */
  public static String of(Pixels frame, FrameSize size, int whiteLevel) {
    int longer = Math.max(size.rows(), size.columns());
    int height = (int) Math.max(1, (long) size.rows() * MAX_SIDE / longer);
    int width = (int) Math.max(1, (long) size.columns() * MAX_SIDE / longer);
    BufferedImage image = new BufferedImage(width, height, BufferedImage.TYPE_3BYTE_BGR);
    WritableRaster raster = image.getRaster();
    float[] line = new float[size.columns()];
    int[] samples = new int[width];
    for (int y = 0; y < height; y++) {
      for (int band = 0; band < RGB_CHANNELS; band++) {
        frame.read(size.channels() < RGB_CHANNELS ? 0 : band, y * size.rows() / height, line);
        for (int x = 0; x < width; x++) {
          float level = 0xff * line[x * size.columns() / width] / whiteLevel;
          samples[x] = Math.max(0, Math.min(0xff, Math.round(level)));
        }
        raster.setSamples(0, y, width, 1, band, samples);
      }
    }
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ImageOutputStream out = new MemoryCacheImageOutputStream(bytes)) {
      ImageIO.write(image, "jpeg", out);
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot encode a picture for the report", e);
    }
    return Base64.getEncoder().encodeToString(bytes.toByteArray());
  }
}
