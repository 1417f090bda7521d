package io.horpca.io.video.ffmpeg;

import static io.horpca.tensor.BadInputException.require;
import static org.bytedeco.ffmpeg.avutil.AVFrame.AV_FRAME_FLAG_CORRUPT;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_FLAG_BITEXACT;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_ID_H264;
import static org.bytedeco.ffmpeg.global.avcodec.AV_EF_CRCCHECK;
import static org.bytedeco.ffmpeg.global.avcodec.AV_EF_EXPLODE;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_alloc_context3;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_find_decoder;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_free_context;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_get_name;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_open2;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_parameters_to_context;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_receive_frame;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_send_packet;
import static org.bytedeco.ffmpeg.global.avutil.AVERROR_EOF;
import static org.bytedeco.ffmpeg.global.avutil.av_frame_alloc;
import static org.bytedeco.ffmpeg.global.avutil.av_frame_free;
import static org.bytedeco.ffmpeg.presets.avutil.AVERROR_EAGAIN;

import io.horpca.io.video.frame.DecodeErrors;
import io.horpca.io.video.frame.Frame;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import org.bytedeco.ffmpeg.avcodec.AVCodec;
import org.bytedeco.ffmpeg.avcodec.AVCodecContext;
import org.bytedeco.ffmpeg.avcodec.AVCodecParameters;
import org.bytedeco.ffmpeg.avutil.AVDictionary;
import org.bytedeco.ffmpeg.avutil.AVFrame;

/**
 * Decodes from a demuxer's current packet onwards, and yields the frames in display order. A frame
 * is identified by the number of its packet, since timestamps may be absent, repeated or wrong.
 */
final class Decoder implements Closeable {
  private final Demuxer demuxer;
  private final AVCodecContext codec = avcodec_alloc_context3(null);
  private final AVFrame frame = av_frame_alloc();
  private final Scaler scaler = new Scaler();
  private long nextPacket;
  private boolean drained;

  /** The size and format of the last frame that was converted. */
  private List<Integer> converted = List.of();

  /** Takes ownership of a demuxer positioned at this packet. Call {@link #start} next. */
  Decoder(Demuxer demuxer, long packetNumber) {
    this.demuxer = demuxer;
    nextPacket = packetNumber;
  }

  /** Opens the codec, or refuses one that FFmpeg lacks. */
  void start() throws IOException {
    AVCodecParameters stream = demuxer.stream().codecpar();
    AVCodec decoder = avcodec_find_decoder(stream.codec_id());
    require(
        decoder != null,
        "%s is in a codec (%s) that we cannot decode; convert it to H.264.",
        demuxer.file(),
        avcodec_get_name(stream.codec_id()).getString());
    Ffmpeg.check(avcodec_parameters_to_context(codec, stream), "set up a decoder");
    codec.thread_count(1).max_pixels(Frame.MAX_PIXELS).flags(AV_CODEC_FLAG_BITEXACT);
    // The H.264 decoder flags the frames in which it conceals errors. With AV_EF_EXPLODE it would
    // also fail on the missing reference frames of a valid stream that starts in an open GOP.
    boolean flagsConcealment = stream.codec_id() == AV_CODEC_ID_H264;
    codec.err_recognition(AV_EF_CRCCHECK | (flagsConcealment ? 0 : AV_EF_EXPLODE));
    check(avcodec_open2(codec, decoder, (AVDictionary) null));
  }

  /** Moves to the next frame, or returns false at the end. */
  boolean advance() throws IOException {
    Ffmpeg.clearLoggedErrors();
    int result = avcodec_receive_frame(codec, frame);
    while (result == AVERROR_EAGAIN()) {
      sendPacket();
      result = avcodec_receive_frame(codec, frame);
    }
    if (result == AVERROR_EOF) {
      return false;
    }
    check(result);
    return true;
  }

  private void sendPacket() throws IOException {
    if (drained) {
      check(avcodec_send_packet(codec, null));
    } else {
      check(avcodec_send_packet(codec, demuxer.packet().pts(nextPacket++)));
      drained = !demuxer.advance();
    }
  }

  /** Returns the number of the packet that the current frame came from. */
  long packetNumber() {
    return frame.pts();
  }

  /** Returns the current frame upright, or refuses it if the decoder concealed errors in it. */
  Frame frame() throws IOException {
    converted = format();
    if (isBroken()) {
      throw DecodeErrors.corrupt(
          demuxer.file(), "the picture near frame " + packetNumber() + " is broken");
    }
    return demuxer.orientation().apply(scaler.toFrame(frame, demuxer.file()));
  }

  /** Tells whether the current frame is intact, and in the format of the last that was returned. */
  boolean isLikeTheLast() {
    return !isBroken() && format().equals(converted);
  }

  private boolean isBroken() {
    return frame.decode_error_flags() != 0 || (frame.flags() & AV_FRAME_FLAG_CORRUPT) != 0;
  }

  private List<Integer> format() {
    return List.of(frame.width(), frame.height(), frame.format());
  }

  private void check(int result) {
    if (result < 0) {
      throw DecodeErrors.corrupt(
          demuxer.file(),
          "decoding fails near frame %d (%s)"
              .formatted(Math.max(0, nextPacket - 1), Ffmpeg.explain(result)));
    }
  }

  @Override
  public void close() throws IOException {
    scaler.close();
    av_frame_free(frame);
    avcodec_free_context(codec);
    demuxer.close();
  }
}
