package io.horpca.report;

import io.horpca.model.background.Activity;
import io.horpca.model.background.mask.Event;
import io.horpca.report.Page.Metric;
import io.horpca.tensor.Shape;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Renders {@code report.html} for a recording that was streamed. It takes no pass: the tasks have
 * collected all that it shows. Every text in it is shown, so none may hold a secret.
 *
 * @param stills of the busiest frames, which lie in different windows
 * @param command the arguments of {@code submit.sh} that repeat the run
 */
public record RecordingReport(
    String title,
    Shape shape,
    Activity activity,
    List<Still> stills,
    Map<String, Object> settings,
    List<String> warnings,
    List<String> command) {
  /** Three pictures keep the page under 5 MB. */
  public static final int MAX_STILLS = 3;

  private static final int MAX_EVENTS = 20;

  /** Returns the page. */
  public String render() {
    Page page = new Page("Recovery of " + Formatting.abbreviate(title, Report.MAX_TITLE_LENGTH));
    long frames = shape.size(0);
    long pixels = frames * shape.size(1) * shape.size(2);
    List<Event> events = activity.events();
    page.metrics(
        List.of(
            new Metric(
                "Frames",
                Formatting.count(frames),
                "of %s × %s pixels".formatted(shape.size(2), shape.size(1))),
            new Metric(
                "Flagged as foreground",
                Formatting.percentage(activity.foregroundPixels(), pixels),
                Formatting.count(activity.foregroundPixels()) + " pixels"),
            new Metric("Events", Formatting.count(events.size()), "passes of an object")));
    SummarySection.writeWarnings(page, warnings);
    page.heading("Activity");
    page.charts(List.of(activityChart(frames)));
    if (!events.isEmpty()) {
      page.heading("Largest events");
      page.table(
          List.of("First frame", "Last frame", "Largest in frame", "Area in pixels"),
          0,
          events.stream()
              .sorted(Comparator.comparingInt((Event event) -> event.path().area()).reversed())
              .limit(MAX_EVENTS)
              .map(RecordingReport::row)
              .toList());
    }
    page.heading("Frames");
    page.note("Those with the most foreground, at most one from each window.");
    stills.stream()
        .sorted(Comparator.comparingLong(Still::frame))
        .forEach(still -> page.figure("picture", "frame = " + still.frame(), still.image()));
    ProvenanceSection.writeSettings(
        page,
        command,
        settings.entrySet().stream()
            .map(each -> List.of(each.getKey(), each.getValue().toString()))
            .toList());
    return page.html();
  }

  private Chart activityChart(long frames) {
    List<Double> shares = activity.peakShares();
    Chart.Series series =
        new Chart.Series(
            "Foreground",
            Chart.Style.LINE,
            IntStream.range(0, shares.size())
                .mapToObj(bin -> Math.floor((double) bin * (double) frames / shares.size()))
                .toList(),
            shares.stream().map(share -> 100 * share).toList());
    return Chart.of(
        "Foreground over time", "frame", "% of the picture", Chart.Scale.LINEAR, List.of(series));
  }

  private static List<String> row(Event event) {
    return Stream.of(
            event.firstFrame(), event.lastFrame(), event.peakFrame(), (long) event.path().area())
        .map(Formatting::count)
        .toList();
  }
}
