package io.horpca.io.video.ffmpeg;

import static io.horpca.tensor.BadInputException.require;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_PRI_UNSPECIFIED;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_RANGE_JPEG;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_SPC_RESERVED;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_SPC_UNSPECIFIED;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_TRC_UNSPECIFIED;
import static org.bytedeco.ffmpeg.global.avutil.AV_PIX_FMT_FLAG_PAL;
import static org.bytedeco.ffmpeg.global.avutil.AV_PIX_FMT_FLAG_RGB;
import static org.bytedeco.ffmpeg.global.avutil.av_color_space_name;
import static org.bytedeco.ffmpeg.global.avutil.av_frame_alloc;
import static org.bytedeco.ffmpeg.global.avutil.av_frame_free;
import static org.bytedeco.ffmpeg.global.avutil.av_frame_unref;
import static org.bytedeco.ffmpeg.global.avutil.av_get_pix_fmt;
import static org.bytedeco.ffmpeg.global.avutil.av_get_pix_fmt_name;
import static org.bytedeco.ffmpeg.global.avutil.av_pix_fmt_desc_get;
import static org.bytedeco.ffmpeg.global.swscale.SWS_ACCURATE_RND;
import static org.bytedeco.ffmpeg.global.swscale.SWS_BILINEAR;
import static org.bytedeco.ffmpeg.global.swscale.SWS_BITEXACT;
import static org.bytedeco.ffmpeg.global.swscale.SWS_FULL_CHR_H_INT;
import static org.bytedeco.ffmpeg.global.swscale.sws_alloc_context;
import static org.bytedeco.ffmpeg.global.swscale.sws_free_context;
import static org.bytedeco.ffmpeg.global.swscale.sws_scale_frame;
import static org.bytedeco.ffmpeg.global.swscale.sws_test_colorspace;
import static org.bytedeco.ffmpeg.global.swscale.sws_test_format;

import io.horpca.io.video.frame.Frame;
import io.horpca.tensor.BadInputException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.bytedeco.ffmpeg.avutil.AVFrame;
import org.bytedeco.ffmpeg.avutil.AVPixFmtDescriptor;
import org.bytedeco.ffmpeg.swscale.SwsContext;
import org.bytedeco.javacpp.BytePointer;

/** Converts between FFmpeg's pixel formats, with the same result on every processor. */
final class Scaler implements AutoCloseable {
  /** Where red, green and blue lie in FFmpeg's planar RGB. */
  private static final int[] RGB_PLANES = {2, 0, 1};

  private final SwsContext context = sws_alloc_context();
  private final AVFrame planar = av_frame_alloc();

  Scaler() {
    context.flags(SWS_BILINEAR | SWS_ACCURATE_RND | SWS_BITEXACT | SWS_FULL_CHR_H_INT);
  }

  /** Fills {@code target}, whose size, format and colour matrix are set, from {@code source}. */
  void convert(AVFrame source, AVFrame target) throws IOException {
    Ffmpeg.check(sws_scale_frame(context, target, source), "convert a frame's colours");
  }

  /** Returns a decoded frame as grey or RGB at its own bit depth, by its own matrix and range. */
  Frame toFrame(AVFrame frame, Object file) throws IOException {
    AVPixFmtDescriptor format = av_pix_fmt_desc_get(frame.format());
    boolean grey = format.nb_components() < 3 && (format.flags() & AV_PIX_FMT_FLAG_PAL) == 0;
    int bits = Math.max(8, format.comp(0).depth());
    require(bits <= 16, "%s has %d bits a sample; convert it to 16 or fewer.", file, bits);
    // With these unknown on both sides, swscale maps neither tones nor gamut.
    frame.color_trc(AVCOL_TRC_UNSPECIFIED).color_primaries(AVCOL_PRI_UNSPECIFIED);
    boolean yuv = !grey && (format.flags() & (AV_PIX_FMT_FLAG_RGB | AV_PIX_FMT_FLAG_PAL)) == 0;
    if (!yuv || frame.colorspace() == AVCOL_SPC_RESERVED) {
      frame.colorspace(AVCOL_SPC_UNSPECIFIED);
    }
    requireConvertible(frame, file);
    av_frame_unref(planar);
    planar.width(frame.width()).height(frame.height()).flags(frame.flags());
    planar.format(av_get_pix_fmt((grey ? "gray" : "gbrp") + (bits > 8 ? bits + "le" : "")));
    planar.color_range(AVCOL_RANGE_JPEG);
    if (grey) {
      frame.color_range(AVCOL_RANGE_JPEG); // Grey samples may be measurements: keep them as stored.
    }
    convert(frame, planar);
    int channels = grey ? 1 : 3;
    if (bits == 8) {
      byte[][] planes = new byte[channels][];
      Arrays.setAll(planes, channel -> readBytes(grey ? 0 : RGB_PLANES[channel], 1));
      return new Frame(frame.height(), frame.width(), planes);
    }
    float[] values = new float[frame.width() * frame.height() * channels];
    for (int channel = 0; channel < channels; channel++) {
      byte[] plane = readBytes(grey ? 0 : RGB_PLANES[channel], 2);
      for (int i = 0; i < plane.length; i += 2) {
        values[i / 2 * channels + channel] = (plane[i] & 0xff) | (plane[i + 1] & 0xff) << 8;
      }
    }
    return new Frame(frame.height(), frame.width(), (1 << bits) - 1, values);
  }

  private static void requireConvertible(AVFrame frame, Object file) {
    if (sws_test_format(frame.format(), 0) == 0) {
      throw new BadInputException(
          "%s has the pixel format %s, which we cannot turn into RGB; convert it to H.264."
              .formatted(file, av_get_pix_fmt_name(frame.format()).getString()));
    }
    if (sws_test_colorspace(frame.colorspace(), 0) == 0) {
      BytePointer name = av_color_space_name(frame.colorspace());
      throw new BadInputException(
          ("%s has the colour matrix %s, which we cannot turn into RGB; convert it to BT.709, as"
                  + " with ffmpeg -vf zscale=matrix=709.")
              .formatted(file, name == null ? frame.colorspace() : name.getString()));
    }
  }

  private byte[] readBytes(int plane, int sampleBytes) {
    int length = planar.width() * sampleBytes;
    int rows = planar.height();
    int stride = planar.linesize(plane);
    ByteBuffer source = planar.data(plane).capacity((rows - 1L) * stride + length).asByteBuffer();
    byte[] bytes = new byte[rows * length];
    for (int row = 0; row < rows; row++) {
      source.get(row * stride, bytes, row * length, length);
    }
    return bytes;
  }

  @Override
  public void close() {
    av_frame_free(planar);
    sws_free_context(context);
  }
}
