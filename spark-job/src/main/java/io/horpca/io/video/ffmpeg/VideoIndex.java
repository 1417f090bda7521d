package io.horpca.io.video.ffmpeg;

import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_FLAG_DISCARD;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_FLAG_KEY;
import static org.bytedeco.ffmpeg.global.avutil.AV_NOPTS_VALUE;
import static org.bytedeco.ffmpeg.global.avutil.av_q2d;

import io.horpca.io.video.frame.DecodeErrors;
import io.horpca.io.video.frame.Frame;
import io.horpca.io.video.frame.Playback;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.LongStream;
import org.bytedeco.ffmpeg.avcodec.AVCodecParameters;
import org.bytedeco.ffmpeg.avcodec.AVPacket;

/**
 * The key frames and metadata of a video, from one pass over its packets without decoding.
 *
 * @param keys the first key frame, and the later ones that a seek can reach
 * @param pixels the number in one frame, according to the header
 */
public record VideoIndex(
    List<KeyFrame> keys, long packets, long pixels, Playback playback, List<String> warnings)
    implements Serializable {
  /**
   * A frame interval above this multiple of the median interval means that frames were dropped. One
   * dropped frame gives 2, and the margin below that allows for rounded timestamps.
   */
  private static final double DROPPED_FRAME_RATIO = 1.75;

  /** Reads all packets of a file, or refuses it if its container is corrupt. */
  public static VideoIndex of(Demuxer demuxer) throws IOException {
    AVCodecParameters stream = demuxer.stream().codecpar();
    Frame.requireSize(demuxer.file(), stream.height(), stream.width());
    List<KeyFrame> keys = new ArrayList<>();
    LongStream.Builder times = LongStream.builder();
    long packets = 0;
    for (long maxPosition = -1; demuxer.advance(); packets++) {
      demuxer.requireIntact();
      AVPacket packet = demuxer.packet();
      boolean key = (packet.flags() & AV_PKT_FLAG_KEY) != 0;
      boolean displayed = (packet.flags() & AV_PKT_FLAG_DISCARD) == 0;
      long time = packet.dts() != AV_NOPTS_VALUE ? packet.dts() : packet.pts();
      if (key && keys.isEmpty()) {
        keys.add(new KeyFrame(packets, KeyFrame.UNKNOWN, packet.size(), time));
      } else if (key && displayed && time != AV_NOPTS_VALUE && packet.pos() > maxPosition) {
        keys.add(new KeyFrame(packets, packet.pos(), packet.size(), time));
      }
      maxPosition = Math.max(maxPosition, packet.pos());
      if (packet.dts() != AV_NOPTS_VALUE) {
        times.add(packet.dts());
      }
    }
    demuxer.requireIntact();
    if (keys.isEmpty()) {
      throw DecodeErrors.corrupt(demuxer.file(), "it has no key frame");
    }
    List<String> warnings = warnings(demuxer, keys.get(0), times.build().toArray());
    long pixels = Math.max(1, (long) stream.height() * stream.width());
    return new VideoIndex(keys, packets, pixels, demuxer.playback(), warnings);
  }

  /** Returns the key frames that split the video into segments of at least so many packets. */
  public List<KeyFrame> segmentStarts(long minPackets) {
    List<KeyFrame> chosen = new ArrayList<>(keys.subList(0, 1));
    for (KeyFrame key : keys) {
      if (key.packet() - chosen.get(chosen.size() - 1).packet() >= minPackets) {
        chosen.add(key);
      }
    }
    return chosen;
  }

  private static List<String> warnings(Demuxer demuxer, KeyFrame first, long[] times) {
    List<String> warnings = new ArrayList<>();
    if (demuxer.videoStreams() > 1) {
      warnings.add("Only the first of the file's " + demuxer.videoStreams() + " videos was read.");
    }
    if (first.packet() > 0) {
      warnings.add(
          "The video starts with %d frame(s) before its first key frame, which cannot be decoded and were left out."
              .formatted(first.packet()));
    }
    long[] intervals =
        LongStream.range(1, times.length)
            .map(i -> times[(int) i] - times[(int) i - 1])
            .sorted()
            .toArray();
    if (intervals.length > 0
        && intervals[intervals.length - 1]
            > DROPPED_FRAME_RATIO * (double) intervals[intervals.length / 2]) {
      warnings.add(
          String.format(
              Locale.ROOT,
              "The video's frames are up to %.3g s apart, not evenly spaced. Each is one slice, and"
                  + " videos are written at the average rate.",
              (double) intervals[intervals.length - 1] * av_q2d(demuxer.stream().time_base())));
    }
    return warnings;
  }
}
