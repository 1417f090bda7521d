package io.horpca.io.video.ffmpeg;

import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_FLAG_KEY;
import static org.bytedeco.ffmpeg.global.avcodec.av_packet_alloc;
import static org.bytedeco.ffmpeg.global.avcodec.av_packet_free;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_alloc_context3;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_find_encoder_by_name;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_free_context;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_open2;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_parameters_from_context;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_receive_packet;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_send_frame;
import static org.bytedeco.ffmpeg.global.avutil.AVCHROMA_LOC_LEFT;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_PRI_BT709;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_RANGE_JPEG;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_RANGE_MPEG;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_SPC_BT709;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_TRC_BT709;
import static org.bytedeco.ffmpeg.global.avutil.AV_PIX_FMT_GRAY8;
import static org.bytedeco.ffmpeg.global.avutil.AV_PIX_FMT_RGB24;
import static org.bytedeco.ffmpeg.global.avutil.AV_PIX_FMT_YUV420P;
import static org.bytedeco.ffmpeg.global.avutil.av_frame_alloc;
import static org.bytedeco.ffmpeg.global.avutil.av_frame_free;
import static org.bytedeco.ffmpeg.global.avutil.av_frame_get_buffer;
import static org.bytedeco.ffmpeg.global.avutil.av_frame_make_writable;
import static org.bytedeco.ffmpeg.global.avutil.av_frame_unref;

import io.horpca.io.video.frame.Frame;
import io.horpca.io.video.frame.Playback;
import io.horpca.tensor.Shape;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.bytedeco.ffmpeg.avcodec.AVCodecContext;
import org.bytedeco.ffmpeg.avcodec.AVCodecParameters;
import org.bytedeco.ffmpeg.avcodec.AVPacket;
import org.bytedeco.ffmpeg.avutil.AVDictionary;
import org.bytedeco.ffmpeg.avutil.AVFrame;
import org.jspecify.annotations.Nullable;

/**
 * Encodes a segment of frames. Both codecs emit each packet without delay and start with a key
 * frame, so segments can be concatenated.
 */
public final class Encoder implements AutoCloseable {
  /**
   * The quantisation parameter. It is constant, so that quality does not jump between segments, and
   * 18 is the conventional value for little visible loss.
   */
  private static final int QP = 18;

  /** The maximum number of frames from one key frame to the next: about five seconds. */
  private static final int GOP_SIZE = 120;

  private static final int MACROBLOCK = 16;

  /** The frame size of level 5.2, OpenH264's highest: 4096x2304. */
  private static final int MAX_MACROBLOCKS = 36_864;

  /** A codec with its container. */
  public enum Codec {
    /** Lossy 8-bit 4:2:0, which every player opens. */
    H264("libopenh264", "mp4", "mp4"),
    /** Lossless 8-bit grey. */
    FFV1("ffv1", "matroska", "mkv");

    private final String encoder;
    private final String container;
    private final String extension;

    Codec(String encoder, String container, String extension) {
      this.encoder = encoder;
      this.container = container;
      this.extension = extension;
    }

    String container() {
      return container;
    }

    /** Returns what the name of its file ends in. */
    public String extension() {
      return extension;
    }
  }

  private final Shape shape;
  private final Codec kind;
  private final AVCodecContext codec;
  private final AVFrame input = av_frame_alloc();
  private final AVFrame yuv = av_frame_alloc();
  private final AVPacket packet = av_packet_alloc();
  private final Scaler scaler = new Scaler();

  private Encoder(Shape shape, Codec kind) {
    this.shape = shape;
    this.kind = kind;
    codec = avcodec_alloc_context3(avcodec_find_encoder_by_name(kind.encoder));
  }

  /** Opens an encoder for the frames of a video tensor. */
  public static Encoder open(Shape shape, Playback playback, Codec kind) throws IOException {
    Ffmpeg.load();
    Encoder encoder = new Encoder(shape, kind);
    try {
      encoder.start(playback);
      return encoder;
    } catch (IOException e) {
      encoder.close();
      throw e;
    }
  }

  /** Tells whether the frames of a tensor are within the encoder's maximum size. */
  public static boolean fits(Shape shape) {
    return macroblocks(shape.size(1)) * macroblocks(shape.size(2)) <= MAX_MACROBLOCKS;
  }

  private static long macroblocks(long pixels) {
    return (pixels + MACROBLOCK - 1) / MACROBLOCK;
  }

  /** Returns the size at which a side is written: even, for 4:2:0, and at least a macroblock. */
  public static int padded(long side) {
    return (int) Math.max(MACROBLOCK, side + side % 2);
  }

  private void start(Playback playback) throws IOException {
    if (kind == Codec.H264) {
      codec.height(padded(shape.size(1))).width(padded(shape.size(2))).pix_fmt(AV_PIX_FMT_YUV420P);
      codec.colorspace(AVCOL_SPC_BT709).color_range(AVCOL_RANGE_MPEG);
      codec.color_primaries(AVCOL_PRI_BT709).color_trc(AVCOL_TRC_BT709).qmin(QP).qmax(QP);
    } else {
      codec.height((int) shape.size(1)).width((int) shape.size(2)).pix_fmt(AV_PIX_FMT_GRAY8);
      codec.color_range(AVCOL_RANGE_JPEG).level(1); // Version 1 repeats its header in key frames.
    }
    codec.framerate().num(playback.rateNumerator()).den(playback.rateDenominator());
    codec.time_base().num(playback.rateDenominator()).den(playback.rateNumerator());
    codec.sample_aspect_ratio().num(playback.pixelWidth()).den(playback.pixelHeight());
    codec.gop_size(GOP_SIZE).thread_count(1);
    Ffmpeg.check(
        avcodec_open2(codec, null, (AVDictionary) null), "open its encoder " + kind.encoder);

    input.width(codec.width()).height(codec.height());
    input.format(kind == Codec.H264 ? AV_PIX_FMT_RGB24 : AV_PIX_FMT_GRAY8);
    Ffmpeg.check(av_frame_get_buffer(input.color_range(AVCOL_RANGE_JPEG), 0), "allocate a frame");
  }

  /** Copies the codec parameters to a muxer's stream. */
  void describe(AVCodecParameters stream) throws IOException {
    Ffmpeg.check(avcodec_parameters_from_context(stream, codec), "describe its encoder");
  }

  /** Encodes the next frame, given as 8-bit samples in the tensor's order. */
  public Packet encode(long number, byte[] samples) throws IOException {
    Ffmpeg.check(av_frame_make_writable(input), "allocate a frame");
    fill(samples);
    if (kind == Codec.H264) {
      av_frame_unref(yuv);
      yuv.width(codec.width()).height(codec.height()).format(codec.pix_fmt());
      yuv.chroma_location(AVCHROMA_LOC_LEFT); // As H.264 implies.
      scaler.convert(input, yuv.colorspace(codec.colorspace()).color_range(codec.color_range()));
    }
    Ffmpeg.check(
        avcodec_send_frame(codec, (kind == Codec.H264 ? yuv : input).pts(number)),
        "encode a frame");
    Ffmpeg.check(avcodec_receive_packet(codec, packet), "encode a frame");
    byte[] bytes = new byte[packet.size()];
    packet.data().get(bytes);
    return new Packet(bytes, (packet.flags() & AV_PKT_FLAG_KEY) != 0);
  }

  /** Copies the samples to the input frame, and repeats the last row and column in its padding. */
  private void fill(byte[] samples) {
    int rows = (int) shape.size(1);
    int columns = (int) shape.size(2);
    int channels = Frame.channelsOf(shape);
    int wanted = kind == Codec.H264 ? 3 : 1;
    int stride = input.linesize(0);
    int height = input.height();
    byte[] line = new byte[input.width() * wanted];
    ByteBuffer target = input.data(0).capacity((long) height * stride).asByteBuffer();
    int copied = channels == wanted ? columns * channels : 0;
    for (int row = 0; row < height; row++) {
      int first = Math.min(row, rows - 1) * columns * channels;
      System.arraycopy(samples, first, line, 0, copied);
      for (int x = copied / wanted, at = copied; at < line.length; x++) {
        for (int channel = 0; channel < wanted; channel++) {
          line[at++] =
              samples[
                  first + Math.min(x, columns - 1) * channels + Math.min(channel, channels - 1)];
        }
      }
      target.put(row * stride, line);
    }
  }

  @Override
  public void close() {
    scaler.close();
    av_packet_free(packet);
    av_frame_free(yuv);
    av_frame_free(input);
    avcodec_free_context(codec);
  }

  /** One compressed frame. */
  public static final class Packet {

    private final byte[] bytes;
    private final boolean key;

    private Packet(byte[] bytes, boolean key) {
      this.bytes = bytes;
      this.key = key;
    }

    /** Reads the next packet that {@link #writeTo} wrote, or returns null at the end. */
    public static @Nullable Packet readFrom(DataInputStream in) throws IOException {
      int key = in.read();
      if (key < 0) {
        return null;
      }
      byte[] bytes = new byte[in.readInt()];
      in.readFully(bytes);
      return new Packet(bytes, key == 1);
    }

    /** Appends the packet to a temporary file. */
    public void writeTo(DataOutputStream out) throws IOException {
      out.writeBoolean(key);
      out.writeInt(bytes.length);
      out.write(bytes);
    }

    byte[] bytes() {
      return bytes;
    }

    boolean isKey() {
      return key;
    }
  }
}
