package io.horpca.io.video.ffmpeg;

import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_FLAG_KEY;
import static org.bytedeco.ffmpeg.global.avcodec.av_new_packet;
import static org.bytedeco.ffmpeg.global.avcodec.av_packet_alloc;
import static org.bytedeco.ffmpeg.global.avcodec.av_packet_free;
import static org.bytedeco.ffmpeg.global.avcodec.av_packet_rescale_ts;
import static org.bytedeco.ffmpeg.global.avformat.av_guess_format;
import static org.bytedeco.ffmpeg.global.avformat.av_interleaved_write_frame;
import static org.bytedeco.ffmpeg.global.avformat.av_write_trailer;
import static org.bytedeco.ffmpeg.global.avformat.avformat_alloc_context;
import static org.bytedeco.ffmpeg.global.avformat.avformat_free_context;
import static org.bytedeco.ffmpeg.global.avformat.avformat_new_stream;
import static org.bytedeco.ffmpeg.global.avformat.avformat_write_header;

import io.horpca.io.video.frame.Playback;
import io.horpca.tensor.Shape;
import java.io.File;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.util.concurrent.atomic.AtomicLong;
import org.bytedeco.ffmpeg.avcodec.AVPacket;
import org.bytedeco.ffmpeg.avformat.AVFormatContext;
import org.bytedeco.ffmpeg.avformat.AVStream;
import org.bytedeco.ffmpeg.avutil.AVDictionary;
import org.bytedeco.ffmpeg.avutil.AVRational;

/** Muxes an {@link Encoder}'s packets into a file, which must be local to allow seeking. */
public final class Muxer {
  /** Takes packets. */
  @FunctionalInterface
  public interface Sink {
    /** Takes the packet of the next frame. */
    void accept(Encoder.Packet packet) throws IOException;
  }

  /** Gives packets. */
  @FunctionalInterface
  public interface Source {
    /** Hands the packet of each frame to a sink, in order. */
    void drainTo(Sink sink) throws IOException;
  }

  private Muxer() {}

  /** Writes a packet for each frame of a tensor, in order. */
  public static void write(
      File file, Shape shape, Playback playback, Encoder.Codec codec, Source packets)
      throws IOException {
    Ffmpeg.load();
    AVFormatContext format = avformat_alloc_context();
    AVPacket packet = av_packet_alloc();
    try (Avio bytes = Avio.writing(new RandomAccessFile(file, "rw"));
        AVRational timeBase =
            new AVRational().num(playback.rateDenominator()).den(playback.rateNumerator())) {
      bytes.attachTo(format.oformat(av_guess_format(codec.container(), null, null)));
      AVStream stream = avformat_new_stream(format, null).time_base(timeBase);
      try (Encoder encoder = Encoder.open(shape, playback, codec)) {
        encoder.describe(stream.codecpar());
      }
      stream.avg_frame_rate().num(playback.rateNumerator()).den(playback.rateDenominator());
      stream.sample_aspect_ratio(stream.codecpar().sample_aspect_ratio());
      check(bytes, avformat_write_header(format, (AVDictionary) null));
      AtomicLong frames = new AtomicLong();
      packets.drainTo(
          next -> {
            long frame = frames.getAndIncrement();
            check(bytes, av_new_packet(packet, next.bytes().length));
            packet.data().put(next.bytes());
            packet.pts(frame).dts(frame).duration(1).flags(next.isKey() ? AV_PKT_FLAG_KEY : 0);
            av_packet_rescale_ts(packet, timeBase, stream.time_base());
            check(bytes, av_interleaved_write_frame(format, packet));
          });
      check(bytes, av_write_trailer(format));
    } finally {
      av_packet_free(packet);
      avformat_free_context(format);
    }
  }

  private static void check(Avio bytes, int result) throws IOException {
    bytes.rethrow();
    Ffmpeg.check(result, "write a video file");
  }
}
