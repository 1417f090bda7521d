package io.horpca.report.video;

import io.horpca.io.Clip;
import io.horpca.report.page.Formatting;
import io.horpca.report.page.TimeChart.Tick;
import io.horpca.report.page.TimeChart.Times;
import java.util.List;
import java.util.Locale;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Writes frames as a player shows them, with the clips end to end.
 *
 * @param clips none if the frames are images, which have only numbers
 */
record TimeCodes(List<Clip> clips, long frames) {
  private static final int MAX_TICKS = 7;
  private static final double HOUR = 3600;

  /** Returns a frame's time, as in "1:07.4". */
  String label(long frame) {
    return isTimed() ? code(seconds(frame), true) : "frame " + Formatting.count(frame);
  }

  /** Returns where to find a frame if there are several clips, as in "b.mp4 at 0:07.4". */
  String inClip(long frame) {
    if (clips.size() < 2 || !isTimed()) {
      return "";
    }
    Clip clip = clipOf(frame);
    return Formatting.abbreviate(clip.name()) + " at " + code(clip.seconds(frame), true);
  }

  /** Returns the length of the frames from {@code first} up to but not {@code end}. */
  String duration(long first, long end) {
    if (!isTimed()) {
      return Formatting.count(end - first, "frame");
    }
    double seconds = seconds(end) - seconds(first);
    if (seconds >= 2 * HOUR) {
      return Formatting.number(seconds / HOUR, 2) + " hours";
    }
    return seconds >= 120
        ? Formatting.number(seconds / 60, 2) + " minutes"
        : Formatting.number(seconds, 2) + " s";
  }

  /** Returns an axis of so many equal spans of the recording. */
  Times axis(int bins) {
    List<Long> starts =
        IntStream.range(0, bins).mapToObj(bin -> (bin * frames + bins - 1) / bins).toList();
    List<String> labels = starts.stream().map(this::label).toList();
    double length = isTimed() ? seconds(frames) : 0;
    double step =
        DoubleStream.concat(
                DoubleStream.of(1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800),
                DoubleStream.iterate(HOUR, hours -> 2 * hours))
            .filter(each -> length <= MAX_TICKS * each)
            .findFirst()
            .orElseThrow();
    if (length <= step) {
      return Times.evenly(labels);
    }
    // A frame's time is a rounded multiple, which may fall just short of a round second.
    double[] steps =
        starts.stream().mapToDouble(at -> Math.floor(seconds(at) / step + 1e-6)).toArray();
    return new Times(
        labels,
        IntStream.range(0, bins)
            .filter(bin -> bin == 0 || steps[bin] > steps[bin - 1])
            .mapToObj(bin -> new Tick(bin, code(steps[bin] * step, false)))
            .toList());
  }

  boolean isTimed() {
    return !clips.isEmpty() && Double.isFinite(seconds(frames));
  }

  private double seconds(long frame) {
    Clip clip = clipOf(frame);
    return clip.startSeconds() + clip.seconds(frame);
  }

  private Clip clipOf(long frame) {
    int index = clips.size() - 1;
    while (index > 0 && clips.get(index).firstFrame() > frame) {
      index--;
    }
    return clips.get(index);
  }

  private String code(double time, boolean withTenths) {
    long tenths = Math.round(10 * time);
    long seconds = tenths / 10;
    String whole =
        seconds(frames) >= HOUR
            ? String.format(
                Locale.ROOT, "%d:%02d:%02d", seconds / 3600, seconds / 60 % 60, seconds % 60)
            : String.format(Locale.ROOT, "%d:%02d", seconds / 60, seconds % 60);
    return withTenths ? whole + "." + tenths % 10 : whole;
  }
}
