package io.horpca.report.video;

import static io.horpca.report.page.Formatting.count;
import static io.horpca.report.page.Formatting.percentage;

import io.horpca.io.Clip;
import io.horpca.model.background.Activity;
import io.horpca.model.background.mask.Blob;
import io.horpca.model.background.mask.Event;
import io.horpca.report.page.Page;
import io.horpca.report.page.Page.Metric;
import io.horpca.report.page.Page.Tone;
import io.horpca.report.page.PageTable;
import io.horpca.report.page.TimeChart;
import io.horpca.report.page.TimeChart.Mark;
import io.horpca.report.page.TimeChart.Role;
import io.horpca.report.page.TimeChart.Trace;
import io.horpca.tensor.Shape;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Renders {@code report.html} for a recording that was streamed. It takes no pass. Every text in it
 * is shown, so none may hold a secret.
 *
 * @param clips none if the frames are images
 * @param busiest the frame with the most foreground
 * @param pictures a {@link Jpeg} of the peak frame of each of the {@link #mainEvents}, by its
 *     number
 * @param command the arguments of {@code submit.sh} that repeat the run
 */
public record RecordingReport(
    String title,
    Shape shape,
    List<Clip> clips,
    Activity activity,
    Still busiest,
    Map<Long, String> pictures,
    Map<String, Object> settings,
    List<String> warnings,
    List<String> command) {
  private static final int MAX_PICTURES = 6;
  private static final int MAX_ROWS = 1000;

  private static final Comparator<Event> LARGEST_FIRST =
      Comparator.comparingInt((Event event) -> -event.path().area());
  private static final Comparator<Event> EARLIEST_FIRST =
      Comparator.comparingLong(Event::firstFrame);

  /**
   * The data of a photograph in the page's script.
   *
   * @param box to outline: its top, left, height and width as shares of the picture's; or none
   */
  record Photo(String jpeg, List<Double> box) {}

  /**
   * Returns the events that get a picture, in the order of time: the largest, and first those that
   * are at their largest while no larger one is in view.
   */
  public static List<Event> mainEvents(List<Event> events) {
    List<Event> largest = events.stream().sorted(LARGEST_FIRST).toList();
    List<Event> apart = new ArrayList<>();
    for (Event next : largest) {
      long peak = next.peakFrame();
      if (apart.size() < MAX_PICTURES
          && apart.stream().allMatch(each -> peak < each.firstFrame() || peak > each.lastFrame())) {
        apart.add(next);
      }
    }
    return Stream.concat(apart.stream(), largest.stream())
        .distinct()
        .limit(MAX_PICTURES)
        .sorted(Comparator.comparingLong(Event::peakFrame))
        .toList();
  }

  /** Returns the page. */
  public String render() {
    List<Event> events = activity.events();
    List<Event> main = mainEvents(events);
    List<String> facts = new ArrayList<>(List.of(count(frames(), "frame")));
    if (clips.size() > 1) {
      facts.add(count(clips.size(), "clip"));
    }
    facts.add(shape.size(2) + " × " + shape.size(1) + " pixels");
    Page page = new Page("Video report", title, facts, warnings);
    writeSummary(page, events);
    writeActivity(page, main);
    if (!main.isEmpty()) {
      page.heading("Main events");
      page.note("The largest objects, each outlined at the moment when it fills the most pixels.");
      page.columns(
          () -> IntStream.range(0, main.size()).forEach(i -> writeEvent(page, i, main.get(i))));
    }
    writeSeparation(page);
    if (events.size() > main.size()) {
      writeEvents(page, events);
    }
    page.warnings();
    page.appendix(
        () -> {
          page.command(command);
          page.settings(settings);
        });
    return page.html();
  }

  private long frames() {
    return shape.size(0);
  }

  private long pixels() {
    return shape.size(1) * shape.size(2);
  }

  private TimeCodes time() {
    return new TimeCodes(clips, frames());
  }

  private void writeSummary(Page page, List<Event> events) {
    String length = time().duration(0, frames());
    long active = activeFrames(events);
    String peak = percentage(busiest.area(), pixels());
    if (events.isEmpty()) {
      page.verdict(Tone.GOOD, "No moving object was found in " + length + ".", List.of());
    } else {
      page.verdict(
          Tone.NEUTRAL,
          "%s passed in %s.".formatted(count(events.size(), "moving object"), length),
          List.of(
              "Something was moving for %s of the time.".formatted(percentage(active, frames())),
              "The scene was busiest at %s, when objects covered %s of the picture."
                  .formatted(time().label(busiest.frame()), peak)));
    }
    page.metrics(
        List.of(
            new Metric("Events", count(events.size()), "each one object's pass"),
            new Metric("Active", time().duration(0, active), "of " + length),
            new Metric(
                "Foreground",
                percentage(activity.foregroundPixels(), frames() * pixels()),
                "of the picture, on average"),
            new Metric("At the peak", peak, "at " + time().label(busiest.frame()))));
  }

  /** Counts the frames in any of some events, which are in the order of their first frames. */
  private static long activeFrames(List<Event> events) {
    long active = 0;
    long end = 0;
    for (Event event : events) {
      active += Math.max(0, event.lastFrame() + 1 - Math.max(end, event.firstFrame()));
      end = Math.max(end, event.lastFrame() + 1);
    }
    return active;
  }

  private void writeActivity(Page page, List<Event> main) {
    double[] percent = activity.peakShares().stream().mapToDouble(share -> 100 * share).toArray();
    List<Mark> marks = new ArrayList<>();
    for (Event event : main) {
      int bin = (int) (event.peakFrame() * percent.length / frames());
      marks.add(new Mark(bin, bin, Integer.toString(marks.size() + 1)));
    }
    page.heading("Activity");
    page.note(
        "The share of the picture that moving objects cover."
            + (main.isEmpty() ? "" : " The numbers are those of the pictures below."));
    page.figure(
        "series",
        "",
        "",
        new TimeChart(
            time().axis(percent.length),
            "%",
            List.of(Trace.of("Foreground", Role.AMOUNT, percent)),
            marks));
  }

  private void writeEvent(Page page, int index, Event event) {
    Blob box = event.peak();
    double rows = (double) shape.size(1);
    double columns = (double) shape.size(2);
    String clip = time().inClip(event.peakFrame());
    page.figure(
        "photo",
        "%s. From %s to %s"
            .formatted(
                index + 1, time().label(event.firstFrame()), time().label(event.lastFrame())),
        "Shown "
            + (clip.isEmpty() ? "at " + time().label(event.peakFrame()) : "in " + clip)
            + ", covering "
            + percentage(event.path().area(), pixels()),
        new Photo(
            Objects.requireNonNull(pictures.get(event.peakFrame())),
            List.of(
                box.top() / rows,
                box.left() / columns,
                box.height() / rows,
                box.width() / columns)));
  }

  private void writeSeparation(Page page) {
    page.heading("Background and foreground");
    page.note("How the busiest moment, at " + time().label(busiest.frame()) + ", was separated.");
    page.columns(
        () -> {
          page.figure("photo", "Input", "", new Photo(busiest.input(), List.of()));
          page.figure("photo", "Background", "", new Photo(busiest.background(), List.of()));
          page.figure("photo", "Foreground", "", new Photo(busiest.foreground(), List.of()));
        });
  }

  private void writeEvents(Page page, List<Event> events) {
    page.heading(
        events.size() > MAX_ROWS ? "The " + count(MAX_ROWS) + " largest events" : "All events");
    PageTable table = new PageTable().labels("From", "To").numbers("Length", "Largest size");
    boolean hasClips = !time().inClip(0).isEmpty();
    if (hasClips) {
      table.labels("Starts in");
    }
    for (Event event :
        events.stream().sorted(LARGEST_FIRST).limit(MAX_ROWS).sorted(EARLIEST_FIRST).toList()) {
      List<String> row =
          List.of(
              time().label(event.firstFrame()),
              time().label(event.lastFrame()),
              time().duration(event.firstFrame(), event.lastFrame() + 1),
              count(event.path().area(), "pixel"),
              time().inClip(event.firstFrame()));
      table.row(hasClips ? row : row.subList(0, row.size() - 1));
    }
    page.table(table);
  }
}
